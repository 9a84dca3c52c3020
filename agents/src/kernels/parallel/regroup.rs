//! The walk for `regroup` on parallel machines: batches of jobs move to other places, or change places.

use rand::RngExt;

use super::draft::Draft;
use super::{Machines, Plan};
use crate::kernels::regroup::Walk;
use crate::{JobId, MachineId, Objective, Rng, Time};

/// The work of a move, for each job on its two machines.
const JOB_WORK: usize = 8;

/// A problem whose sequences have setups.
pub(crate) trait WithSetups: Machines {
    /// The setup before the job at `position`.
    fn setup_at(&self, machine: MachineId, jobs: &[JobId], position: usize) -> Time;

    fn setup_time(&self, machine: MachineId, jobs: &[JobId]) -> Time {
        (0..jobs.len()).map(|position| self.setup_at(machine, jobs, position)).sum()
    }
}

pub(crate) struct Regrouping {
    draft: Draft,
    /// The draft's copy, on which a move is tried.
    trial: Draft,
    marked: Draft,
    value: (Objective, Time),
}

impl<P: WithSetups> Walk<P> for Regrouping {
    fn new(problem: &P, start: &Plan) -> Self {
        let ([draft, trial], marked) = (Default::default(), Draft::of(problem, start.sequences()));
        let mut walk = Self { draft, trial, marked, value: (0, 0) };
        walk.restart(problem);
        walk
    }

    fn value(&self) -> (Objective, Time) {
        self.value
    }

    fn mean_setup(&self, problem: &P) -> f64 {
        let count = |machine| {
            let jobs = self.draft.on(machine);
            (0..jobs.len())
                .filter(|&position| problem.setup_at(machine, jobs, position) > 0)
                .count()
        };
        self.value.1 as f64 / problem.machines().map(count).sum::<usize>().max(1) as f64
    }

    fn try_move(
        &mut self,
        problem: &P,
        rng: &mut Rng,
        ceiling: impl Fn(Time) -> Option<f64>,
    ) -> usize {
        let count = self.draft.costs().len();
        let [from, to] = [(); 2].map(|()| MachineId::new(rng.random_range(0..count)));
        let touched = &[from, to][..1 + usize::from(from != to)];
        let (mut going, mut coming) = (Vec::new(), Vec::new());
        self.trial.edit(problem, from, |jobs| going = take_batch(problem, from, jobs, rng));
        self.trial.edit(problem, to, |jobs| {
            if rng.random_ratio(2, 3) {
                coming = take_batch(problem, to, jobs, rng);
            }
            put_batch(problem, to, jobs, &going, rng);
        });
        self.trial.edit(problem, from, |jobs| put_batch(problem, from, jobs, &coming, rng));

        let setup_time = |draft: &Draft| -> Time {
            touched.iter().map(|&machine| problem.setup_time(machine, draft.on(machine))).sum()
        };
        let rise = setup_time(&self.trial) - setup_time(&self.draft);
        let objective = self.trial.objective(problem);
        let (kept, lost) = match ceiling(rise).is_some_and(|ceiling| objective as f64 <= ceiling) {
            true => {
                self.value = (objective, self.value.1 + rise);
                (&self.trial, &mut self.draft)
            }
            false => (&self.draft, &mut self.trial),
        };
        touched.iter().for_each(|&machine| lost.copy_machine(kept, machine));
        100 + count + JOB_WORK * (kept.on(from).len() + kept.on(to).len())
    }

    fn mark(&mut self) {
        self.marked.copy_from(&self.draft);
    }

    fn marked(&self, problem: &P) -> Plan {
        self.marked.to_plan(problem)
    }

    fn restart(&mut self, problem: &P) {
        self.draft.copy_from(&self.marked);
        self.trial.copy_from(&self.marked);
        let setups = problem.machines().map(|one| problem.setup_time(one, self.draft.on(one)));
        self.value = (self.draft.objective(problem), setups.sum());
    }
}

/// Takes out a few neighbours, or all that have no setup between them.
fn take_batch(
    problem: &impl WithSetups,
    machine: MachineId,
    jobs: &mut Vec<JobId>,
    rng: &mut Rng,
) -> Vec<JobId> {
    if jobs.is_empty() {
        return Vec::new();
    }
    let mut first = rng.random_range(0..jobs.len());
    let mut end = jobs.len().min(first + 1 + rng.random::<u32>().trailing_ones() as usize);
    if rng.random() {
        let has_setup = |&position: &usize| problem.setup_at(machine, jobs, position) > 0;
        end = (first + 1..jobs.len()).find(has_setup).unwrap_or(jobs.len());
        first = (1..=first).rfind(has_setup).unwrap_or(0);
    }
    jobs.drain(first..end).collect()
}

/// Puts it in, mostly where it adds the least setup time.
fn put_batch(
    problem: &impl WithSetups,
    machine: MachineId,
    jobs: &mut Vec<JobId>,
    batch: &[JobId],
    rng: &mut Rng,
) {
    let Some((&first, &last)) = batch.first().zip(batch.last()) else { return };
    let setup = |before: Option<JobId>, job| match before {
        Some(before) => problem.setup_at(machine, &[before, job], 1),
        None => problem.setup_at(machine, &[job], 0),
    };
    let added = |&position: &usize| {
        let (before, next) = (jobs[..position].last().copied(), jobs.get(position));
        setup(before, first) + next.map_or(0, |&next| setup(Some(last), next) - setup(before, next))
    };
    // Ties go to the first place from a random one on.
    let random = rng.random_range(0..=jobs.len());
    let places = (random..=jobs.len()).chain(0..random);
    let position =
        rng.random_ratio(3, 4).then(|| places.min_by_key(added)).flatten().unwrap_or(random);
    jobs.splice(position..position, batch.iter().copied());
}
