//! What a run tells: its result, its events, and their forms for people.

pub(crate) mod diagram;
mod event;
mod result;
pub(crate) mod text;

pub use event::{Event, EventKind, Population};
pub use result::{AgentReport, Ancestor, Report, StopReason};

/// The version of results and traces. New fields and events do not raise it.
pub(crate) const FORMAT: u32 = 1;
