//! Files to instances, and instances and results to files.

pub mod jobshop;
mod lines;
mod output;
pub mod parallel;
mod result;
pub(crate) mod sheet;
pub mod tardiness;
mod text;
mod trace;

pub(crate) use output::Output;
pub(crate) use result::Claim;
pub(crate) use text::read_text;
pub(crate) use trace::Trace;

/// The largest instance or result that is read.
pub(crate) const MAX_BYTES: u64 = 1 << 30;
