//! `iterated-search`: kick a few jobs that run at about the same time, descend, and keep the result if it
//! is not much worse.
//!
//! The descent looks only at jobs near a change. A job can move to any place, swap with a job that
//! starts at about its time, or take the rest of its machine's sequence to another machine.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Tardiness;
use crate::kernels::cooling::Cooling;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, improver};
use crate::kernels::parallel::{Machines, construct};
use crate::{JobId, Kind, MachineId, Objective, Param, Params, Rng, Time};

/// How many positions on either side of a job's time are tried for a swap.
const WINDOW: usize = 3;

pub(super) fn kind() -> Kind<Tardiness> {
    let about = "Iterated local search with insertions, swaps and exchanges of sequences' ends";
    improver(
        "iterated-search",
        about,
        (construct::insert_greedily, Alone::Restarts),
        IteratedSearch::new,
    )
    .param(Param::auto(
        "patience",
        1..=u32::MAX,
        "kicks without a new best that end a search; auto is 20 for each job",
    ))
    .param(Param::whole("kick", 4, 1..=1000, "the most swaps in a kick"))
    .param(Param::real(
        "temperature",
        0.02,
        0.0..=100.0,
        "the usual loss that is accepted, relative to a job's time by its weight",
    ))
}

/// A job's machine and position.
type Place = (MachineId, usize);

#[derive(Clone, Copy)]
enum Move {
    Swap(Place),
    /// The job and those after it change machines with the jobs from this place on.
    Ends(Place),
}

struct IteratedSearch {
    patience: usize,
    kick: usize,
    temperature: f64,
    /// For each machine and position, with one past the end: the start, and the cost of all before.
    prefixes: Vec<Vec<(Time, Objective)>>,
    places: Vec<Place>,
    /// The jobs to look at, and whether each is among them.
    pending: Vec<JobId>,
    is_pending: Vec<bool>,
    failures: usize,
    accepted: Draft,
    best: Draft,
}

impl IteratedSearch {
    fn new(shop: &Tardiness, params: &Params) -> Self {
        let jobs = shop.jobs.len();
        let scale =
            shop.jobs.iter().map(|job| (job.time * job.weight) as f64).sum::<f64>() / jobs as f64;
        Self {
            patience: params.auto("patience").unwrap_or(20 * jobs),
            kick: params.whole("kick"),
            temperature: params.real("temperature") * scale,
            prefixes: vec![Vec::new(); shop.machines],
            places: vec![(MachineId(0), 0); jobs],
            pending: Vec::new(),
            is_pending: vec![false; jobs],
            failures: 0,
            accepted: Draft::default(),
            best: Draft::default(),
        }
    }

    fn index(&mut self, shop: &Tardiness, draft: &Draft, machine: MachineId) {
        let (prefixes, mut time, mut cost) = (&mut self.prefixes[machine.index()], 0, 0);
        prefixes.clear();
        for (position, &job) in draft.on(machine).iter().enumerate() {
            prefixes.push((time, cost));
            self.places[job.index()] = (machine, position);
            time += shop.job(job).time;
            cost += shop.job(job).cost(time);
        }
        prefixes.push((time, cost));
    }

    /// Notes changes at these places, and wakes the jobs around them.
    fn changed(&mut self, shop: &Tardiness, draft: &Draft, places: [Place; 2]) {
        for (machine, position) in places {
            self.index(shop, draft, machine);
            for &job in draft.on(machine).iter().take(position + 3).skip(position.saturating_sub(1))
            {
                if !std::mem::replace(&mut self.is_pending[job.index()], true) {
                    self.pending.push(job);
                }
            }
        }
    }

    /// The first position of a machine that starts at `time` or later, or its end.
    fn position_at(&self, machine: MachineId, time: Time) -> usize {
        let prefixes = &self.prefixes[machine.index()];
        prefixes.partition_point(|prefix| prefix.0 < time).min(prefixes.len() - 1)
    }

    /// The change in a machine's cost if these runs of jobs replace those from a position on.
    #[inline]
    fn change(
        &self,
        shop: &Tardiness,
        draft: &Draft,
        (machine, position): Place,
        first: &[JobId],
        rest: &[JobId],
    ) -> Objective {
        let (start, before) = self.prefixes[machine.index()][position];
        let length: Time = first.iter().map(|&job| shop.job(job).time).sum();
        before + shop.cost_from(start, first) + shop.cost_from(start + length, rest)
            - draft.cost(machine)
    }

    fn price(&self, shop: &Tardiness, draft: &Draft, here: Place, mv: Move) -> Objective {
        let from = |(machine, position): Place| &draft.on(machine)[position..];
        match mv {
            Move::Ends(there) => {
                self.change(shop, draft, here, &[], from(there))
                    + self.change(shop, draft, there, &[], from(here))
            }
            Move::Swap(there) if there.0 != here.0 => {
                let (ours, theirs) = (from(here), from(there));
                self.change(shop, draft, here, &theirs[..1], &ours[1..])
                    + self.change(shop, draft, there, &ours[..1], &theirs[1..])
            }
            Move::Swap(there) => {
                let (jobs, prefixes) = (draft.on(here.0), &self.prefixes[here.0.index()]);
                let (low, high) = (here.1.min(there.1), here.1.max(there.1));
                let ((start, before), (end, after)) = (prefixes[low], prefixes[high + 1]);
                let (early, late) = (shop.job(jobs[high]), shop.job(jobs[low]));
                let between = shop.cost_from(start + early.time, &jobs[low + 1..high]);
                early.cost(start + early.time) + between + late.cost(end) - (after - before)
            }
        }
    }

    fn apply(&mut self, shop: &Tardiness, draft: &mut Draft, here: Place, mv: Move) {
        let (Move::Swap(there) | Move::Ends(there)) = mv;
        if let Move::Swap(_) = mv {
            let (ours, theirs) = (draft.on(here.0)[here.1], draft.on(there.0)[there.1]);
            draft.edit(shop, here.0, |jobs| jobs[here.1] = theirs);
            draft.edit(shop, there.0, |jobs| jobs[there.1] = ours);
        } else {
            let mut end = draft.on(there.0)[there.1..].to_vec();
            draft.edit(shop, here.0, |jobs| {
                end = jobs.splice(here.1.., std::mem::take(&mut end)).collect()
            });
            draft.edit(shop, there.0, |jobs| drop(jobs.splice(there.1.., end)));
        }
        self.changed(shop, draft, [here, there]);
    }

    /// Makes the job's best move, if it has one that gains.
    fn improve(&mut self, shop: &Tardiness, draft: &mut Draft, job: JobId) {
        let here = self.places[job.index()];
        let start = self.prefixes[here.0.index()][here.1].0;
        let mut best = (0, None);
        for machine in shop.machines() {
            let (centre, count) = (self.position_at(machine, start), draft.on(machine).len());
            let window = if machine == here.0 { 3 * WINDOW } else { WINDOW };
            let swaps = (centre.saturating_sub(window)..count.min(centre + window))
                .filter(|&at| (machine, at) != here);
            let ends = (centre.saturating_sub(1)..=centre).filter(|_| machine != here.0);
            for mv in swaps
                .map(|at| Move::Swap((machine, at)))
                .chain(ends.map(|at| Move::Ends((machine, at))))
            {
                let change = self.price(shop, draft, here, mv);
                if change < best.0 {
                    best = (change, Some(mv));
                }
            }
        }

        let cost = draft.cost(here.0);
        draft.remove(shop, here.0, here.1);
        let saved = cost - draft.cost(here.0);
        let insertions = shop
            .machines()
            .map(|machine| (machine, shop.best_insertion(machine, draft.on(machine), job)));
        if let Some((machine, place)) = insertions
            .min_by_key(|(_, place)| place.1)
            .filter(|(_, place)| place.1 - saved < best.0)
        {
            draft.insert(machine, job, place);
            return self.changed(shop, draft, [here, (machine, place.0)]);
        }
        draft.insert(here.0, job, (here.1, saved));
        if let Some(mv) = best.1 {
            self.apply(shop, draft, here, mv);
        }
    }

    fn kick(&mut self, shop: &Tardiness, draft: &mut Draft, rng: &mut Rng) {
        let mut here = self.places[rng.random_range(0..self.places.len())];
        for _ in 0..rng.random_range(1..=self.kick) {
            let machine = MachineId::new(rng.random_range(0..shop.machines));
            let centre = self.position_at(machine, self.prefixes[here.0.index()][here.1].0);
            // Now and then far, for jobs that are better late by much than by little.
            let window = if rng.random_range(0..8) == 0 { self.places.len() } else { WINDOW };
            let there = (
                machine,
                rng.random_range(
                    centre.saturating_sub(window)..=draft.on(machine).len().min(centre + window),
                ),
            );
            let is_job = there.1 < draft.on(machine).len();
            if machine != here.0 && (!is_job || rng.random_range(0..4) == 0) {
                self.apply(shop, draft, here, Move::Ends(there));
            } else if is_job {
                self.apply(shop, draft, here, Move::Swap(there));
            }
            // Go on from a neighbour of a job that was just disturbed.
            let near = self.pending.get(rng.random_range(0..self.pending.len().max(1)));
            here = near.map_or(here, |job| self.places[job.index()]);
        }
        self.pending.shuffle(rng);
    }
}

impl Procedure<Tardiness> for IteratedSearch {
    fn begin(&mut self, shop: &Tardiness, draft: &mut Draft, _: &mut Scene<'_>) {
        shop.machines().for_each(|machine| self.index(shop, draft, machine));
        self.pending = shop.jobs().collect();
        self.is_pending.fill(true);
        self.failures = 0;
        self.accepted.copy_from(draft);
        self.best.copy_from(draft);
    }

    fn advance(
        &mut self,
        shop: &Tardiness,
        draft: &mut Draft,
        scene: &mut Scene<'_>,
    ) -> Option<usize> {
        if let Some(job) = self.pending.pop() {
            self.is_pending[job.index()] = false;
            self.improve(shop, draft, job);
            return Some(6 * self.places.len() + 20 * shop.machines);
        }
        let objective = draft.objective(shop);
        self.failures += 1;
        if objective < self.best.objective(shop) {
            self.best.copy_from(draft);
            self.failures = 0;
        }
        if self.failures >= self.patience || objective == 0 {
            draft.copy_from(&self.best);
            return None;
        }
        if Cooling::accepts(
            (objective - self.accepted.objective(shop)) as f64,
            self.temperature,
            scene.rng,
        ) {
            self.accepted.copy_from(draft);
        } else {
            draft.copy_from(&self.accepted);
            shop.machines().for_each(|machine| self.index(shop, draft, machine));
        }
        self.kick(shop, draft, scene.rng);
        Some(4 * self.places.len())
    }

    fn best<'a>(&'a self, draft: &'a Draft) -> &'a Draft {
        // The first descent of a large instance may be all that there is time for.
        std::cmp::min_by_key(&self.best, draft, |draft| draft.costs().iter().sum::<Objective>())
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn swaps_and_exchanges_cost_what_a_full_evaluation_says() {
        for seed in 0..500 {
            let shop = Tardiness::generate(12, 3, 0.6, 0.8, seed).unwrap();
            let scene = &mut Scene { rng: &mut Rng::seed_from_u64(seed), progress: 0.0 };
            let mut draft = Draft::empty(&shop);
            while construct::place_randomly(&shop, &mut draft, scene).is_some() {}
            let mut search =
                IteratedSearch::new(&shop, &Params::default().or_defaults(&kind().info().params));
            search.begin(&shop, &mut draft, scene);
            let (here, there) = (search.places[0], search.places[1]);
            let mv = if here.0 != there.0 && seed % 2 == 0 {
                Move::Ends(there)
            } else {
                Move::Swap(there)
            };
            let expected = draft.objective(&shop) + search.price(&shop, &draft, here, mv);
            search.apply(&shop, &mut draft, here, mv);
            assert_eq!(Draft::of(&shop, draft.sequences()).objective(&shop), expected);
        }
    }
}
