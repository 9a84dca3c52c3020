//! Plain data that every other part shares: events, statuses, reports, errors, names and units.

pub(crate) mod changeovers;
pub(crate) mod clock;
pub(crate) mod decimal;
pub(crate) mod error;
mod event;
pub(crate) mod history;
pub(crate) mod hours;
pub(crate) mod json_layout;
pub(crate) mod label;
mod legend;
pub(crate) mod options;
pub(crate) mod question;
mod result;
mod run_clock;
pub(crate) mod spool;
mod status;
pub(crate) mod text;
mod unit;

pub use event::{Event, EventKind, Population};
pub(crate) use legend::{Extra, Legend, Value};
pub use result::{AgentReport, Ancestor, Report, StopReason};
pub(crate) use run_clock::RunClock;
pub use status::{
    Absence, AbsentAgent, AgentState, AgentStatus, ClusterStatus, MemoryStatus, Status,
};
pub(crate) use unit::Unit;

/// The version of results and traces. New fields and events do not raise it.
pub(crate) const FORMAT: u32 = 1;

/// The name under which a stand-in schedule is credited.
pub(crate) const STAND_IN: &str = "(stand-in)";
