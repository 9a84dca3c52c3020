//! A plant as its planner describes it. [`Shop::new`](super::Shop::new) checks it.
//!
//! Everything refers to machines, workers, jobs and operations by position, from 0. A family is any number.

use super::Measures;
use crate::Time;

/// Machines, workers and jobs, with all their rules.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plant {
    /// The machines.
    pub machines: Vec<Machine>,
    /// The people and tools that some operations need beside a machine.
    pub workers: Vec<Worker>,
    /// The jobs.
    pub jobs: Vec<Job>,
    /// The factor of each measure. `None` is the [default](Self::default_objective).
    pub objective: Option<Measures>,
}

impl Plant {
    /// These jobs on this many machines, with no further rule.
    pub(crate) fn of(machines: usize, jobs: impl Iterator<Item = Job>) -> Self {
        Self {
            machines: vec![Machine::default(); machines],
            jobs: jobs.collect(),
            ..Self::default()
        }
    }

    /// A hundred times the tardiness plus the makespan if any job is due, and else the makespan.
    pub fn default_objective(&self) -> Measures {
        let is_due = self.jobs.iter().any(|job| job.due.is_some());
        Measures::default()
            .with(super::Measure::Makespan, 1)
            .with(super::Measure::Tardiness, if is_due { 100 } else { 0 })
    }
}

/// A machine, which holds one operation at a time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Machine {
    /// Periods [from, to) without work, in any order. They may overlap.
    pub closed: Vec<[Time; 2]>,
    /// The setups between its consecutive operations. One that is not listed takes no time.
    pub setups: Vec<Changeover>,
}

/// A person or a tool, which holds one operation at a time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Worker {
    /// Periods [from, to) without work, in any order. They may overlap.
    pub closed: Vec<[Time; 2]>,
}

/// A setup. It takes open time of its machine alone, and may be done before the job arrives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changeover {
    /// The family before it. `None` before the machine's first operation.
    pub from: Option<usize>,
    /// The family after it.
    pub to: usize,
    /// How long it takes.
    pub time: Time,
}

impl Changeover {
    /// A setup with these fields.
    pub fn new(from: Option<usize>, to: usize, time: Time) -> Self {
        Self { from, to, time }
    }
}

/// An order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// Its operations.
    pub operations: Vec<Operation>,
    /// None of them starts before this.
    pub release: Time,
    /// It is late if it ends after this.
    pub due: Option<Time>,
    /// Its factor in the tardiness, the late jobs and the flow time.
    pub weight: i64,
    /// The jobs that must be complete before any of its operations starts.
    pub after: Vec<usize>,
}

impl Job {
    /// A job of weight 1 that can start at once and is never late.
    pub fn new(operations: Vec<Operation>) -> Self {
        Self { operations, release: 0, due: None, weight: 1, after: Vec::new() }
    }

    /// A job of one operation, with these times by machine.
    pub(crate) fn on_any(family: usize, times: &[Time]) -> Self {
        let option = |(machine, &time)| Choice::new(machine, None, time);
        Self::new(vec![Operation::new(family, times.iter().enumerate().map(option).collect())])
    }
}

/// One step of a job.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operation {
    /// It runs on one of these.
    pub options: Vec<Choice>,
    /// What decides its setups.
    pub family: usize,
    /// The operations of its job that must end first. `None` is the one before it.
    pub after: Option<Vec<usize>>,
    /// The time, open or not, between their end and its start.
    pub lag: Time,
    /// It does not start before this, whatever its job's release.
    pub release: Time,
    /// Whether it may pause over closed time. If not, it must fit in one open stretch.
    pub pausable: bool,
    /// When it must start. It then has one option.
    pub start: Option<Time>,
}

impl Operation {
    /// An operation that follows the one before it, and has no further rule.
    pub fn new(family: usize, options: Vec<Choice>) -> Self {
        Self { options, family, after: None, lag: 0, release: 0, pausable: true, start: None }
    }
}

/// One way to run an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The machine that it holds from start to end.
    pub machine: usize,
    /// The worker that it holds likewise, if any.
    pub worker: Option<usize>,
    /// Its work, which counts only while both are open. One of 0 needs no open time, but takes its turn.
    pub duration: Time,
    /// The setup before it begins no earlier. This may not lie after the operation's release or fixed start.
    pub setup_release: Time,
}

impl Choice {
    /// An option whose setup may begin at any time.
    pub fn new(machine: usize, worker: Option<usize>, duration: Time) -> Self {
        Self { machine, worker, duration, setup_release: 0 }
    }
}
