//! What a run tells: its result, its events, and their forms for people.

pub(crate) mod diagram;
mod event;
pub(crate) mod gantt;
mod legend;
mod result;
mod status;
pub(crate) mod text;
pub(crate) mod timetable;

pub use event::{Event, EventKind, Population};
pub(crate) use legend::{Legend, Unit};
pub use result::{AgentReport, Ancestor, Report, StopReason};
pub use status::{AgentState, AgentStatus, ClusterStatus, MemoryStatus, Status};

/// The version of results and traces. New fields and events do not raise it.
pub(crate) const FORMAT: u32 = 1;

/// The name under which a stand-in schedule is credited.
pub(crate) const STAND_IN: &str = "(stand-in)";
