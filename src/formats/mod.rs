//! Files to instances, and instances and results to files.

pub mod jobshop;
mod lines;
mod output;
mod result;
mod text;

pub(crate) use output::Output;
pub(crate) use result::Claim;
pub(crate) use text::read_text;

/// The largest instance or result that is read.
pub(crate) const MAX_BYTES: u64 = 1 << 30;
