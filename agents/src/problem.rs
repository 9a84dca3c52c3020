//! What the runtime needs to know about a scheduling problem.

use serde::{Deserialize, Serialize};

use crate::{AnyMessage, Kind};

/// A duration or an instant, in the instance's unit.
pub type Time = i64;

/// The value to minimise.
pub type Objective = i64;

/// No time or objective may pass this, the largest integer that every JSON reader keeps exact.
pub const MAX_TOTAL: i64 = (1 << 53) - 1;

/// An instance of a scheduling problem.
pub trait Problem: Send + Sync + Sized + 'static {
    /// The word that team files and results use for the problem.
    const NAME: &'static str;

    /// A complete, feasible solution.
    type Solution: Solution;

    /// The words by which a team file can tell the problem's instances apart, with `if_is` and `unless_is`.
    const CLASSES: &'static [&'static str] = &[];

    /// The kinds of agent that come with the problem.
    fn kinds() -> Vec<Kind<Self>>;

    /// How large the instance is.
    fn size(&self) -> Size;

    /// Those of the [`CLASSES`](Self::CLASSES) that the instance is in.
    fn classes(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// A value that no solution can beat. It is computed before the team starts, so keep it quick.
    fn lower_bound(&self) -> Objective;

    /// Any solution, at once. It stands in when a run is stopped before an agent has made one.
    fn quick_solution(&self) -> Self::Solution;

    /// The solution as a timetable.
    fn rows(&self, solution: &Self::Solution) -> Vec<Row>;

    /// Verifies a timetable against the instance alone, and recomputes its objective.
    fn check(&self, rows: &[Row]) -> Result<Objective, Violation>;

    /// Every rule that a timetable breaks, as far as the checker can tell.
    fn violations(&self, rows: &[Row]) -> Vec<Violation> {
        self.check(rows).err().into_iter().collect()
    }

    /// What the objective of a timetable that has passed the checker is made of, by name.
    fn measures(&self, _rows: &[Row]) -> Vec<(&'static str, i64)> {
        Vec::new()
    }

    /// A solution that is no worse than a timetable that has passed the checker. Without it, a run
    /// cannot start from a stored schedule.
    fn adopt(&self, _rows: &[Row]) -> Option<Self::Solution> {
        None
    }

    /// The rows that a partial solution keeps, in its order and with times that show it. `None` for any
    /// other message. An `external` agent needs it to take partial solutions.
    fn partial_rows(&self, _partial: &AnyMessage) -> Option<Vec<Row>> {
        None
    }

    /// The partial solution that keeps these rows' machines, and the order of their starts on each.
    /// The rows are not checked beforehand. An `external` agent needs it to send partial solutions.
    fn adopt_partial(&self, _rows: &[Row]) -> Result<AnyMessage, Violation> {
        Err(Violation::new("unknown", "the problem cannot make a partial solution of rows"))
    }

    /// The solution in a compact form that later versions must still read. Checkpoints and clusters carry it.
    fn encode(&self, _solution: &Self::Solution) -> Vec<Vec<usize>> {
        Vec::new()
    }

    /// The inverse of [`encode`](Self::encode), evaluated afresh. `None` for anything that is not a feasible solution.
    fn decode(&self, _lists: &[Vec<usize>]) -> Option<Self::Solution> {
        None
    }
}

/// A complete solution. Memories refuse one that equals a member.
pub trait Solution: PartialEq + Send + Sync + 'static {
    /// The value to minimise. Where a heuristic can fail to keep a rule, [`Objective::MAX`] marks the
    /// failure: such a solution enters no memory, and is never a result.
    fn objective(&self) -> Objective;

    /// How far a solution that breaks a rule is from keeping them all. The team keeps the nearest such
    /// attempt for its agents to work on, until it has a solution. With 0, the default, none is kept.
    fn violation(&self) -> i64 {
        0
    }

    /// How unlike another solution of the same instance it is, from 0 (equal) to 1.
    fn distance(&self, other: &Self) -> f64;
}

/// The dimensions of an instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The number of jobs.
    pub jobs: usize,
    /// The number of machines.
    pub machines: usize,
    /// The number of rows in a schedule.
    pub operations: usize,
}

impl Size {
    /// A size with these dimensions.
    pub fn new(jobs: usize, machines: usize, operations: usize) -> Self {
        Self { jobs, machines, operations }
    }
}

/// One operation of a timetable. Everything counts from 0, in the instance's order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The job.
    pub job: usize,
    /// The operation's position in its job.
    pub operation: usize,
    /// The machine that processes it.
    pub machine: usize,
    /// The worker that it holds, in problems that have workers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub worker: Option<usize>,
    /// When processing starts.
    pub start: Time,
    /// When processing ends.
    pub end: Time,
    /// The setup that ends at `start`, in problems that have setups.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setup: Option<Time>,
    /// When that setup starts, if closed time makes that earlier than `start` − `setup`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setup_start: Option<Time>,
    /// The resources that the setup uses, in problems that have them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub resources: Option<i64>,
    /// When the job should end, in problems that have due dates.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub due: Option<Time>,
    /// When the operation itself should end, if it has a due date of its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub operation_due: Option<Time>,
    /// When the operation must have ended, if it or the job that it completes has a deadline.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deadline: Option<Time>,
    /// When a blocking operation frees its machine, if that is after `end`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub held_until: Option<Time>,
}

impl Row {
    /// A row with these fields.
    pub fn new(job: usize, operation: usize, machine: usize, start: Time, end: Time) -> Self {
        Self {
            job,
            operation,
            machine,
            worker: None,
            start,
            end,
            setup: None,
            setup_start: None,
            resources: None,
            due: None,
            operation_due: None,
            deadline: None,
            held_until: None,
        }
    }
}

/// A rule that a timetable breaks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{rule}: {detail}")]
#[non_exhaustive]
pub struct Violation {
    /// The rule's short name, such as `overlap`.
    pub rule: &'static str,
    /// The operations at fault. A number in it follows `job`, `operation`, `machine` or `worker`, or is
    /// in the unit of time, except under the rules `resources` and `objective`.
    pub detail: String,
}

impl Violation {
    /// A violation of `rule`.
    pub fn new(rule: &'static str, detail: impl Into<String>) -> Self {
        Self { rule, detail: detail.into() }
    }
}

/// Why some data make no instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct InvalidInstance {
    /// The job at fault, if one is: a reader turns it into a line number.
    pub job: Option<usize>,
    /// The fault and its mend.
    pub message: String,
}

impl InvalidInstance {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { job: None, message: message.into() }
    }

    pub(crate) fn in_job(job: usize, message: impl Into<String>) -> Self {
        Self { job: Some(job), message: message.into() }
    }
}
