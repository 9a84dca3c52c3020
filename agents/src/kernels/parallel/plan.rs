//! A complete solution.

use super::Machines;
use crate::{JobId, MachineId, Objective, Row, Solution, Time};

/// A sequence of jobs for each machine, run without idle time.
#[derive(Clone, Debug)]
pub struct Plan {
    sequences: Vec<Vec<JobId>>,
    /// Each job's machine, and the job before it (itself, if it is first).
    places: Vec<(MachineId, JobId)>,
    /// Whether order counts, and whether the machines differ.
    ordered: bool,
    distinct: bool,
    objective: Objective,
}

impl Plan {
    /// The sequences must hold every job once.
    pub(super) fn new<P: Machines>(mut sequences: Vec<Vec<JobId>>, objective: Objective) -> Self {
        let (ordered, distinct) = (P::ORDERED, !P::IDENTICAL);
        let mut places = vec![(MachineId(0), JobId(0)); sequences.iter().map(Vec::len).sum()];
        for (machine, jobs) in sequences.iter_mut().enumerate() {
            if !ordered {
                jobs.sort_unstable();
            }
            for (position, &job) in jobs.iter().enumerate() {
                let before = if ordered { jobs[position.saturating_sub(1)] } else { job };
                places[job.index()] = (MachineId::new(machine), before);
            }
        }
        Self { sequences, places, ordered, distinct, objective }
    }

    /// Each machine's jobs, in order.
    pub fn sequences(&self) -> &[Vec<JobId>] {
        &self.sequences
    }

    pub(crate) fn lists(&self) -> Vec<Vec<usize>> {
        self.sequences.iter().map(|jobs| jobs.iter().map(|job| job.index()).collect()).collect()
    }

    /// The machine that runs a job.
    pub fn machine_of(&self, job: JobId) -> MachineId {
        self.places[job.index()].0
    }

    /// The rows, machine by machine. `changeover` gives the setup and the resources before a position.
    pub(crate) fn timetable(
        &self,
        problem: &impl Machines,
        changeover: impl Fn(MachineId, &[JobId], usize) -> (Option<Time>, Option<i64>),
    ) -> Vec<Row> {
        let mut rows = Vec::with_capacity(self.places.len());
        for (machine, jobs) in problem.machines().zip(&self.sequences) {
            let mut end = 0;
            for (position, &job) in jobs.iter().enumerate() {
                let (setup, resources) = changeover(machine, jobs, position);
                let start = end + setup.unwrap_or(0);
                end = start + problem.time(machine, job);
                rows.push(Row {
                    setup,
                    resources,
                    ..Row::new(job.index(), 0, machine.index(), start, end)
                });
            }
        }
        rows
    }

    /// Whether a job has the same machine in both plans, and whether it follows the same job. Where
    /// one of the two does not count, it is true.
    pub(crate) fn agreement(&self, other: &Self, job: JobId) -> [bool; 2] {
        let (ours, theirs) = (self.places[job.index()], other.places[job.index()]);
        [!self.distinct || ours.0 == theirs.0, ours.1 == theirs.1]
    }

    fn differences(&self, other: &Self) -> impl Iterator<Item = bool> {
        (0..self.places.len())
            .flat_map(|job| self.agreement(other, JobId::new(job)))
            .map(|same| !same)
    }
}

impl PartialEq for Plan {
    fn eq(&self, other: &Self) -> bool {
        !self.differences(other).any(|differs| differs)
    }
}

impl Solution for Plan {
    fn objective(&self) -> Objective {
        self.objective
    }

    /// The part of the jobs that are on another machine, averaged with the part that follow another
    /// job, as far as each counts.
    fn distance(&self, other: &Self) -> f64 {
        let most = self.places.len() * (usize::from(self.distinct) + usize::from(self.ordered));
        self.differences(other).map(usize::from).sum::<usize>() as f64 / most as f64
    }
}
