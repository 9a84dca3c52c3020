//! Mutat's interval structure. Each machine's range of times is cut into r equal intervals, and a
//! search for a job that fits looks only at the intervals that can hold one.
//!
//! As in the paper, a job's interval on each machine is fixed. Sets of jobs are bits, so a move
//! changes two of them, and a search meets the intervals with one machine's jobs a word at a time.

use super::Unrelated;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::draft::Draft;
use crate::{JobId, MachineId, Problem, Time};

/// More intervals would cost more memory than the times do. Their number changes no result.
const MOST_INTERVALS: usize = 64;

pub(super) struct Intervals {
    count: usize,
    /// The words of one set of jobs.
    words: usize,
    /// Each machine's least time, and its intervals for each unit of time.
    scales: Vec<(Time, f64)>,
    /// For each machine and each k from 0 to r, the jobs in its first k intervals.
    first: Vec<u64>,
    /// The jobs that each machine has.
    owned: Vec<u64>,
}

impl Intervals {
    /// `count` is r. The default is that of the paper's Table 1.
    pub fn new(shop: &Unrelated, count: Option<usize>) -> Self {
        let (jobs, machines) = (shop.size().jobs, shop.size().machines);
        let recommended = match jobs / machines {
            0..10 => 2,
            10..50 => 7,
            50..100 => 12,
            100..200 => 16,
            _ => 20,
        };
        let (count, words) = (count.unwrap_or(recommended).min(MOST_INTERVALS), jobs.div_ceil(64));
        let scale = |machine| {
            let times = shop.jobs().map(|job| shop.time(machine, job));
            let (least, most) = (times.clone().min().unwrap_or(0), times.max().unwrap_or(0));
            (least, count as f64 / (most - least + 1) as f64)
        };
        let mut intervals = Self {
            count,
            words,
            scales: shop.machines().map(scale).collect(),
            first: vec![0; machines * (count + 1) * words],
            owned: vec![0; machines * words],
        };
        for machine in shop.machines() {
            let start = machine.index() * (count + 1) * words;
            for job in shop.jobs() {
                let set =
                    start + (intervals.interval(machine, shop.time(machine, job)) + 1) * words;
                intervals.first[set + job.index() / 64] |= 1 << (job.index() % 64);
            }
            for word in start..start + count * words {
                intervals.first[word + words] |= intervals.first[word];
            }
        }
        intervals
    }

    pub fn load(&mut self, shop: &Unrelated, draft: &Draft) {
        self.owned.fill(0);
        for owner in shop.machines() {
            draft.on(owner).iter().for_each(|&job| self.flip(owner, job));
        }
    }

    /// Visits the owner's jobs in `machine`'s intervals up to the one that holds `time`.
    #[inline]
    pub fn up_to(
        &self,
        owner: MachineId,
        machine: MachineId,
        time: Time,
        visit: impl FnMut(JobId),
    ) {
        if time >= self.scales[machine.index()].0 {
            self.scan(owner, self.first(machine, self.interval(machine, time) + 1), 0, visit);
        }
    }

    /// Visits the owner's jobs in `machine`'s intervals from the one that holds `time`.
    #[inline]
    pub fn from(&self, owner: MachineId, machine: MachineId, time: Time, visit: impl FnMut(JobId)) {
        self.scan(owner, self.first(machine, self.interval(machine, time)), u64::MAX, visit);
    }

    pub fn transfer(&mut self, from: MachineId, to: MachineId, job: JobId) {
        self.flip(from, job);
        self.flip(to, job);
    }

    fn flip(&mut self, owner: MachineId, job: JobId) {
        self.owned[owner.index() * self.words + job.index() / 64] ^= 1 << (job.index() % 64);
    }

    /// With every bit of `invert` set, it visits the owner's jobs that are not in the set.
    #[inline]
    fn scan(&self, owner: MachineId, set: &[u64], invert: u64, mut visit: impl FnMut(JobId)) {
        for (word, (set, owned)) in
            set.iter().zip(&self.owned[owner.index() * self.words..]).enumerate()
        {
            let mut bits = (set ^ invert) & owned;
            while bits != 0 {
                visit(JobId::new(64 * word + bits.trailing_zeros() as usize));
                bits &= bits - 1;
            }
        }
    }

    fn first(&self, machine: MachineId, count: usize) -> &[u64] {
        &self.first[(machine.index() * (self.count + 1) + count) * self.words..][..self.words]
    }

    /// It never falls as the time grows, which is all that the searches rely on.
    #[inline]
    fn interval(&self, machine: MachineId, time: Time) -> usize {
        let (least, scale) = self.scales[machine.index()];
        (((time - least) as f64 * scale) as usize).min(self.count - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::unrelated::Family;

    #[test]
    fn a_search_misses_no_job_that_fits_and_visits_only_the_owners() {
        let shop = Unrelated::generate(Family::Uncorrelated, 150, 2, [0, 40], 1).unwrap();
        let sequences =
            [0, 1].map(|owner| shop.jobs().filter(|job| job.index() % 3 / 2 == owner).collect());
        let (draft, [owner, other]) = (Draft::of(&shop, &sequences), [0, 1].map(MachineId::new));
        for (count, time) in
            [1, 2, 7, 10_000].into_iter().flat_map(|count| (-2..44).map(move |time| (count, time)))
        {
            let mut intervals = Intervals::new(&shop, Some(count));
            intervals.load(&shop, &draft);
            let (mut short, mut long) = (Vec::new(), Vec::new());
            intervals.up_to(owner, other, time, |job| short.push(job));
            intervals.from(owner, other, time, |job| long.push(job));
            assert!(short.iter().chain(&long).all(|job| draft.on(owner).contains(job)));
            for job in draft.on(owner) {
                assert!(shop.time(other, *job) > time || short.contains(job));
                assert!(shop.time(other, *job) < time || long.contains(job));
            }
        }
    }
}
