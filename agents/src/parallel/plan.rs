//! A complete solution.

use super::Machines;
use crate::{JobId, MachineId, Objective, Row, Solution, Time};

/// A sequence of jobs for each machine, run without idle time.
#[derive(Clone, Debug)]
pub struct Plan {
    sequences: Vec<Vec<JobId>>,
    /// Each job's machine, and the job before it (itself, if it is first).
    places: Vec<(MachineId, JobId)>,
    ordered: bool,
    objective: Objective,
}

impl Plan {
    /// The sequences must hold every job once.
    pub(super) fn new(mut sequences: Vec<Vec<JobId>>, ordered: bool, objective: Objective) -> Self {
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
        Self { sequences, places, ordered, objective }
    }

    /// Each machine's jobs, in order.
    pub fn sequences(&self) -> &[Vec<JobId>] {
        &self.sequences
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

    /// Whether a job has the same machine in both plans and, where order matters, follows the same job.
    pub(crate) fn agrees_on(&self, other: &Self, job: JobId) -> bool {
        self.places[job.index()] == other.places[job.index()]
    }
}

impl PartialEq for Plan {
    fn eq(&self, other: &Self) -> bool {
        self.places == other.places
    }
}

impl Solution for Plan {
    fn objective(&self) -> Objective {
        self.objective
    }

    /// The part of the jobs that are on another machine; where order matters, averaged with the part
    /// that follow another job.
    fn distance(&self, other: &Self) -> f64 {
        let pairs = self.places.iter().zip(&other.places);
        let differences: usize =
            pairs.map(|(a, b)| usize::from(a.0 != b.0) + usize::from(a.1 != b.1)).sum();
        differences as f64 / (self.places.len() * (1 + usize::from(self.ordered))) as f64
    }
}
