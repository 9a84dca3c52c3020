//! A plant as its planner describes it. [`Shop::new`](super::Shop::new) checks it.
//!
//! Everything refers to machines, workers, jobs and operations by position, from 0. A family is any number.

use std::collections::HashSet;

use super::key::{Key, Quantity};
use super::{Measures, Shared};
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
    /// Limits on the time between any two operations.
    pub links: Vec<Link>,
    /// The decimals of its weights. A weight that is left out is 10 to this power.
    pub weight_places: u8,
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

    /// A hundred times the tardiness plus the makespan if anything is due, and else the makespan.
    pub fn default_objective(&self) -> Measures {
        Measures::default()
            .with(super::Measure::Makespan, 1)
            .with(super::Measure::Tardiness, if self.is_due() { 100 } else { 0 })
    }

    /// Whether some job or operation has a due date.
    pub fn is_due(&self) -> bool {
        let has_due = |job: &Job| job.operations.iter().any(|operation| operation.due.is_some());
        self.jobs.iter().any(|job| job.due.is_some() || has_due(job))
    }

    /// A weight that may be left out.
    pub(super) fn weight(&self, weight: Option<i64>) -> i64 {
        weight.unwrap_or(10i64.saturating_pow(self.weight_places.into()))
    }
}

/// A machine, which holds one operation at a time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Machine {
    /// Periods [from, to) without work, in any order. They may overlap.
    pub closed: Shared<[Time; 2]>,
    /// The setups between its consecutive operations. One that is not listed takes no time.
    pub setups: Vec<Changeover>,
    /// Further setups, which other machines have too. One of its own for the same families overrules them.
    pub common_setups: CommonSetups,
}

impl Machine {
    /// All its setups: its own, and then the common ones.
    pub fn changeovers(&self) -> impl Iterator<Item = &Changeover> {
        let CommonSetups { table, families } = &self.common_setups;
        let own = self.setups.iter().filter(|_| !table.is_empty());
        let own: HashSet<_> = own.map(|setup| (setup.from, setup.to)).collect();
        let has = |family| families.binary_search(&family).is_ok();
        let counts = move |setup: &&Changeover| {
            has(setup.to) && setup.from.is_none_or(has) && !own.contains(&(setup.from, setup.to))
        };
        self.setups.iter().chain(table.iter().filter(counts))
    }
}

/// A machine's part of a table of setups that it shares with others.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CommonSetups {
    /// The whole table.
    pub table: Shared<Changeover>,
    /// The machine has the setups between these, which are in order. They must include all that it can run
    /// and that the table names.
    pub families: Vec<usize>,
}

/// A person or a tool, which holds one operation at a time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Worker {
    /// Periods [from, to) without work, in any order. They may overlap.
    pub closed: Shared<[Time; 2]>,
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
    /// It must end by then.
    pub deadline: Option<Time>,
    /// Those of its operations that no other follows end no earlier.
    pub earliest_end: Option<Time>,
    /// Its factor in the earliness.
    pub early_weight: Option<i64>,
}

impl Job {
    /// Those of its fields that only a shop has, and that are one number each.
    pub const KEYS: &[Key<Self>] = &[
        Key::new("deadline", Quantity::Instant, |it| it.deadline, |it, to| it.deadline = Some(to)),
        Key::new(
            "earliest_end",
            Quantity::Instant,
            |it| it.earliest_end,
            |it, to| it.earliest_end = Some(to),
        ),
        Key::new(
            "early_weight",
            Quantity::Weight,
            |it| it.early_weight,
            |it, to| it.early_weight = Some(to),
        ),
    ];

    /// A job of weight 1 that can start at once and is never late.
    pub fn new(operations: Vec<Operation>) -> Self {
        Self {
            operations,
            release: 0,
            due: None,
            weight: 1,
            after: Vec::new(),
            deadline: None,
            earliest_end: None,
            early_weight: None,
        }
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
    /// It must end by then.
    pub deadline: Option<Time>,
    /// It starts at most this long after the end of each operation that it follows in its job.
    pub max_lag: Option<Time>,
    /// Whether it keeps its machine until all that follow it in its job have started.
    pub blocking: bool,
    /// Its pieces go on to those operations in this many equal lots.
    pub lots: Option<i64>,
    /// It is late if it ends after this, and early if it ends before.
    pub due: Option<Time>,
    /// Its factor in the tardiness.
    pub weight: Option<i64>,
    /// Its factor in the earliness.
    pub early_weight: Option<i64>,
}

impl Operation {
    /// Those of its fields that only a shop has, and that are one number each.
    pub const KEYS: &[Key<Self>] = &[
        Key::new("deadline", Quantity::Instant, |it| it.deadline, |it, to| it.deadline = Some(to)),
        Key::new("max_lag", Quantity::Length, |it| it.max_lag, |it, to| it.max_lag = Some(to)),
        Key::new(
            "blocking",
            Quantity::Flag,
            |it| it.blocking.then_some(1),
            |it, to| it.blocking = to == 1,
        ),
        Key::new("lots", Quantity::Count, |it| it.lots, |it, to| it.lots = Some(to)),
        Key::new("due", Quantity::Date, |it| it.due, |it, to| it.due = Some(to)),
        Key::new("weight", Quantity::Weight, |it| it.weight, |it, to| it.weight = Some(to)),
        Key::new(
            "early_weight",
            Quantity::Weight,
            |it| it.early_weight,
            |it, to| it.early_weight = Some(to),
        ),
    ];

    /// An operation that follows the one before it, and has no further rule.
    pub fn new(family: usize, options: Vec<Choice>) -> Self {
        Self {
            options,
            family,
            after: None,
            lag: 0,
            release: 0,
            pausable: true,
            start: None,
            deadline: None,
            max_lag: None,
            blocking: false,
            lots: None,
            due: None,
            weight: None,
            early_weight: None,
        }
    }
}

/// One way to run an operation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The machine that it holds from start to end.
    pub machine: usize,
    /// It holds one of these workers likewise, unless there are none.
    pub workers: Shared<usize>,
    /// Its work, which counts only while both are open. One of 0 needs no open time, but takes its turn.
    pub duration: Time,
    /// The setup before it begins no earlier. This may not lie after the operation's release or fixed start.
    pub setup_release: Time,
}

impl Choice {
    /// An option whose setup may begin at any time.
    pub fn new(machine: usize, worker: Option<usize>, duration: Time) -> Self {
        Self { machine, workers: worker.into_iter().collect(), duration, setup_release: 0 }
    }

    /// Each worker that it can have, or else `None`.
    pub fn each_worker(&self) -> impl Iterator<Item = Option<usize>> {
        (0..self.workers.len().max(1)).map(|index| self.workers.get(index).copied())
    }

    /// Whether it can run on this machine with this worker.
    pub fn allows(&self, machine: usize, worker: Option<usize>) -> bool {
        self.machine == machine && self.each_worker().any(|own| own == worker)
    }
}

/// The start or the end of an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment {
    /// The operation's job.
    pub job: usize,
    /// Its position there.
    pub operation: usize,
    /// Whether it is the end.
    pub is_end: bool,
}

/// Limits on the time from one moment to another, which may be negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The time counts from this moment.
    pub from: Moment,
    /// It counts until this one.
    pub to: Moment,
    /// The least time.
    pub min: Time,
    /// The greatest time.
    pub max: Option<Time>,
}

impl Link {
    /// A link with these fields.
    pub fn new(from: Moment, to: Moment, min: Time, max: Option<Time>) -> Self {
        Self { from, to, min, max }
    }
}
