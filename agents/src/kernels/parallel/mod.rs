//! What the parallel-machine problems share: each job runs once, on a machine of the solver's choice.
//!
//! A solution is a [`Plan`] of sequences. The problems differ in what a sequence costs, and in whether
//! the machines' costs are summed or their greatest counts.

pub(crate) mod bound;
pub(crate) mod check;
pub(crate) mod construct;
mod deconstruct;
pub(crate) mod draft;
mod partial;
pub(crate) mod paths;
mod plan;
pub(crate) mod procedure;
pub(crate) mod regroup;
pub(crate) mod ruin_recreate;
pub(crate) mod tables;
#[cfg(test)]
mod tests;

pub use partial::Partial;
pub use plan::Plan;

use crate::{JobId, Kind, MachineId, Objective, Problem, Row, Time};

/// How a parallel-machine problem prices a machine's sequence.
pub(crate) trait Machines: Problem<Solution = Plan> {
    /// Whether the order on a machine matters.
    const ORDERED: bool = true;
    /// Whether the machines are alike, so that plans which only exchange them are the same.
    const IDENTICAL: bool = false;
    /// Whether the objective is the greatest of the machines' costs. Otherwise it is their sum.
    const MAKESPAN: bool;

    /// A job's processing time.
    fn time(&self, machine: MachineId, job: JobId) -> Time;

    /// The cost of a sequence, from scratch.
    fn cost(&self, machine: MachineId, jobs: &[JobId]) -> Objective;

    /// Calls `visit` with each position where `job` can go, and the rise in cost there.
    fn insertions(
        &self,
        machine: MachineId,
        jobs: &[JobId],
        job: JobId,
        visit: impl FnMut(usize, Objective),
    );

    /// The change in cost when the job at `position` leaves.
    fn removal(&self, machine: MachineId, jobs: &[JobId], position: usize) -> Objective;

    /// What adding the job to the machine usually costs at least. Searches prune by it.
    fn usual_least(&self, machine: MachineId, job: JobId) -> Objective {
        self.time(machine, job)
    }

    /// The cheapest position for `job`, and the rise in cost there.
    #[inline]
    fn best_insertion(&self, machine: MachineId, jobs: &[JobId], job: JobId) -> (usize, Objective) {
        let mut best = (0, Objective::MAX);
        self.insertions(machine, jobs, job, |position, rise| {
            best = std::hint::select_unpredictable(rise < best.1, (position, rise), best);
        });
        best
    }

    fn machines(&self) -> impl Iterator<Item = MachineId> + Clone + use<Self> {
        (0..self.size().machines).map(MachineId::new)
    }

    fn jobs(&self) -> impl Iterator<Item = JobId> + Clone + use<Self> {
        (0..self.size().jobs).map(JobId::new)
    }
}

/// The kinds that every parallel-machine problem has, followed by its own.
pub(crate) fn kinds_with<P: Machines>(own: impl IntoIterator<Item = Kind<P>>) -> Vec<Kind<P>> {
    let common = [
        construct::random(),
        construct::greedy_insertion(),
        deconstruct::agreement(),
        deconstruct::free_loaded(),
        deconstruct::free_random(),
    ];
    common.into_iter().chain(own).collect()
}

/// A problem's conversions from and to rows and lists, which are the same wherever the solution is a [`Plan`].
macro_rules! plan_conversions {
    () => {
        fn adopt(&self, rows: &[Row]) -> Option<Plan> {
            self.plan(&parallel::sequences_of(self, rows))
        }

        fn partial_rows(&self, partial: &$crate::AnyMessage) -> Option<Vec<Row>> {
            Some(partial.downcast_ref::<parallel::Partial>()?.rows(self))
        }

        fn adopt_partial(&self, rows: &[Row]) -> Result<$crate::AnyMessage, Violation> {
            Ok(std::sync::Arc::new(parallel::Partial::from_rows(self, rows)?))
        }

        fn encode(&self, plan: &Plan) -> Vec<Vec<usize>> {
            plan.lists()
        }

        fn decode(&self, lists: &[Vec<usize>]) -> Option<Plan> {
            self.plan(lists)
        }
    };
}
pub(crate) use plan_conversions;

/// Each machine's jobs in a timetable, in order.
pub(crate) fn sequences_of(problem: &impl Problem, rows: &[Row]) -> Vec<Vec<usize>> {
    let mut rows: Vec<&Row> = rows.iter().collect();
    rows.sort_by_key(|row| (row.start, row.end));
    let mut sequences = vec![Vec::new(); problem.size().machines];
    for row in rows {
        sequences.get_mut(row.machine).into_iter().for_each(|jobs| jobs.push(row.job));
    }
    sequences
}
