//! Mutat's interval structure. Each machine's range of times is cut into r equal intervals, and a
//! search for a job that fits looks only at the intervals that can hold one.

use super::Unrelated;
use super::moves::Pair;
use crate::parallel::Machines;
use crate::parallel::draft::Draft;
use crate::{JobId, MachineId, Problem, Time};

pub(super) struct Intervals {
    /// Each machine's least time, and the width of its intervals.
    scales: Vec<(Time, Time)>,
    /// For a job's owner and any machine: the owner's jobs with their intervals on that machine, in
    /// the order of the intervals. An owner that never had a job has no lists.
    lists: Vec<Vec<Vec<(Time, JobId)>>>,
}

impl Intervals {
    /// `count` is r. The default is that of the paper's Table 1.
    pub fn new(shop: &Unrelated, count: Option<usize>) -> Self {
        let count = count.unwrap_or(match shop.size().jobs / shop.size().machines {
            0..10 => 2,
            10..50 => 7,
            50..100 => 12,
            100..200 => 16,
            _ => 20,
        });
        let scale = |machine| {
            let times = shop.jobs().map(|job| shop.time(machine, job));
            let (least, most) = (times.clone().min().unwrap_or(0), times.max().unwrap_or(0));
            (least, (most - least) / count as Time + 1)
        };
        Self { scales: shop.machines().map(scale).collect(), lists: Vec::new() }
    }

    pub fn load(&mut self, shop: &Unrelated, draft: &Draft) {
        self.lists = vec![Vec::new(); self.scales.len()];
        for owner in shop.machines() {
            draft.on(owner).iter().for_each(|&job| self.add(shop, owner, job));
        }
    }

    /// The owner's jobs in `machine`'s intervals up to the one that holds `time`.
    pub fn up_to(
        &self,
        owner: MachineId,
        machine: MachineId,
        time: Time,
    ) -> impl Iterator<Item = JobId> {
        let (list, last) = (self.list(owner, machine), self.interval(machine, time));
        list.iter().take_while(move |entry| entry.0 <= last).map(|entry| entry.1)
    }

    /// The owner's jobs in `machine`'s intervals from the one that holds `time`.
    pub fn from(
        &self,
        owner: MachineId,
        machine: MachineId,
        time: Time,
    ) -> impl Iterator<Item = JobId> {
        let (list, first) = (self.list(owner, machine), self.interval(machine, time));
        list.iter().rev().take_while(move |entry| entry.0 >= first).map(|entry| entry.1)
    }

    /// Moves a job from the heavier machine to the lighter, here and in the draft.
    pub fn transfer(&mut self, shop: &Unrelated, draft: &mut Draft, pair: Pair, job: JobId) {
        pair.transfer(shop, draft, job);
        self.lists[pair.heavy.index()]
            .iter_mut()
            .for_each(|list| list.retain(|entry| entry.1 != job));
        self.add(shop, pair.light, job);
    }

    fn add(&mut self, shop: &Unrelated, owner: MachineId, job: JobId) {
        self.lists[owner.index()].resize(self.scales.len(), Vec::new());
        for machine in shop.machines() {
            let interval = self.interval(machine, shop.time(machine, job));
            let list = &mut self.lists[owner.index()][machine.index()];
            list.insert(list.partition_point(|entry| entry.0 <= interval), (interval, job));
        }
    }

    fn list(&self, owner: MachineId, machine: MachineId) -> &[(Time, JobId)] {
        self.lists[owner.index()].get(machine.index()).map_or(&[], Vec::as_slice)
    }

    fn interval(&self, machine: MachineId, time: Time) -> Time {
        let (least, width) = self.scales[machine.index()];
        (time - least).div_euclid(width)
    }
}
