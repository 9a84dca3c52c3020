//! What every rule is lowered to. The searches, the bounds and the prover know only these.

use std::ops::Range;

use super::calendar::CalendarId;
use crate::ids::{OpId, id};
use crate::{JobId, MachineId, Objective, Time};

/// Past any time of a shop, with room to add to it.
pub(super) const NEVER: Time = Time::MAX / 4;

id! {
    /// One option of one operation. Those of an operation are consecutive.
    ModeId
}
id! {
    /// What holds one operation at a time: the machines, and after them the workers.
    ResourceId
}

/// An operation, with what its constraints imply for it.
#[derive(Clone, Debug)]
pub(super) struct Activity {
    pub job: JobId,
    pub position: usize,
    pub modes: Range<u32>,
    /// The limits of its start and of its end.
    pub earliest: [Time; 2],
    pub latest: [Time; 2],
    /// The operations that come before it in every list, and those that come after it.
    pub before: Vec<OpId>,
    pub after: Vec<OpId>,
    /// Whether no other operation of its job follows it.
    pub is_last: bool,
    /// The position of its own cost among the shop's terms.
    pub term: Option<u32>,
    /// The duration of its shortest mode.
    pub least: Time,
    /// The least time from its start to the end of all that follows it.
    pub work_left: Time,
    /// The latest end that leaves it, and what follows it, a chance to be on time.
    pub due: Option<Time>,
    /// The latest end that keeps its own deadline, and leaves the limits after it a chance.
    pub deadline: Option<Time>,
    /// About the start with which neither it is early, nor a successor that it cannot be far from.
    pub wanted: Option<Time>,
}

impl Activity {
    /// Its start, if its limits leave it only one.
    #[inline]
    pub fn fixed(&self) -> Option<Time> {
        (self.earliest[0] >= self.latest[0]).then_some(self.latest[0])
    }

    /// The least time from its end to the end of all that follows it.
    pub fn tail(&self) -> Time {
        self.work_left - self.least
    }
}

/// One way to run an activity. Its worker is a choice apart, so that no pair needs a mode of its own.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mode {
    pub duration: Time,
    pub op: OpId,
    pub machine: ResourceId,
    /// The stretch of the shop's staff of which it needs one, unless it is empty.
    pub staff: [u32; 2],
    /// Its machine's.
    pub calendar: CalendarId,
    pub pausable: bool,
    pub setup_row: u32,
    pub setup_column: u32,
    pub setup_release: Time,
}

impl Mode {
    pub fn machine_id(&self) -> MachineId {
        MachineId(self.machine.0)
    }
}

/// All that is chosen for an activity but its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Assignment {
    pub mode: ModeId,
    pub worker: Option<ResourceId>,
}

/// A moment in an activity's work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Point {
    Start,
    End,
    /// The first instant at which one of this many equal parts is done.
    FirstPart(u32),
    /// The last instant at which one of this many equal parts is left.
    LastPart(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Event {
    pub op: OpId,
    pub point: Point,
}

impl Event {
    pub fn start(op: OpId) -> Self {
        Self { op, point: Point::Start }
    }

    pub fn end(op: OpId) -> Self {
        Self { op, point: Point::End }
    }
}

/// `to` ≥ `from` + `min`. A longest wait is a link the other way, with a negative `min`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Link {
    pub from: Event,
    pub to: Event,
    pub min: Time,
}

impl Link {
    /// Whether it makes one activity wait for the end of another, and does no more.
    pub fn is_precedence(&self) -> bool {
        (self.from.point, self.to.point) == (Point::End, Point::Start) && self.min >= 0
    }
}

/// Which end of an activity a limit is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edge {
    Start,
    End,
}

/// What a schedule must keep, beside having each resource hold one activity at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Constraint {
    Earliest(OpId, Edge, Time),
    Latest(OpId, Edge, Time),
    Link(Link),
    /// An activity keeps its machine until another has started.
    Hold {
        op: OpId,
        until: OpId,
    },
}

/// What the latest end of some activities costs.
#[derive(Clone, Debug, Default)]
pub(super) struct CostTerm {
    pub ends: Vec<OpId>,
    /// The cost of each unit of time since `origin`, before which it cannot end.
    pub rate: Objective,
    pub origin: Time,
    /// The cost of each unit after `due`, of being after it at all, and of each unit before it.
    pub due: Time,
    pub late_rate: Objective,
    pub late_fee: Objective,
    pub early_rate: Objective,
}

impl CostTerm {
    /// The part of its cost that an earlier end never raises.
    #[inline]
    pub fn of_delay(&self, end: Time) -> Objective {
        let late = (end - self.due).max(0);
        self.rate * (end - self.origin) + self.late_rate * late + self.late_fee * late.min(1)
    }

    #[inline]
    pub fn of_haste(&self, end: Time) -> Objective {
        self.early_rate * (self.due - end).max(0)
    }
}

/// A cost of `rate` for each unit by which the job that ends furthest past its mark does so.
#[derive(Clone, Debug)]
pub(super) struct Peak {
    pub rate: Objective,
    /// By job. One that does not count has [`NEVER`].
    pub marks: Vec<Time>,
}

impl Peak {
    pub fn is_makespan(&self) -> bool {
        self.marks.iter().all(|&mark| mark == 0)
    }
}

/// The objective, as the sum of these.
#[derive(Clone, Debug, Default)]
pub(super) struct Costs {
    /// One for each job, and then those of single activities.
    pub terms: Vec<CostTerm>,
    pub peaks: Vec<Peak>,
    /// The cost of each unit of setup time.
    pub setup_rate: Objective,
}

impl Costs {
    /// The cost of each unit of the makespan.
    pub fn makespan_rate(&self) -> Objective {
        self.peaks.iter().filter(|peak| peak.is_makespan()).map(|peak| peak.rate).sum()
    }

    /// The cost of each unit by which all peaks rise.
    pub fn peak_rate(&self) -> Objective {
        self.peaks.iter().map(|peak| peak.rate).sum()
    }

    /// The objective of a schedule with these ends and this sum of setups.
    pub fn total(&self, end: impl Fn(OpId) -> Time, setup_time: Time) -> Objective {
        let ends =
            self.terms.iter().map(|term| term.ends.iter().map(|&op| end(op)).fold(0, Time::max));
        let ends: Vec<Time> = ends.collect();
        let sums = self
            .terms
            .iter()
            .zip(&ends)
            .map(|(term, &end)| term.of_delay(end) + term.of_haste(end));
        let height = |peak: &Peak| {
            peak.rate
                * ends.iter().zip(&peak.marks).map(|(end, mark)| end - mark).fold(0, Time::max)
        };
        sums.chain(self.peaks.iter().map(height)).sum::<Objective>() + self.setup_rate * setup_time
    }
}
