//! Measures a team on a folder of instances.
//!
//! A run records only what it found and when. The best-known values meet those records afterwards,
//! in the summary, so no search can see them.

mod journal;
mod records;
mod suite;
mod summary;

pub(crate) use journal::{Measurement, open_journal};
pub(crate) use records::Records;
pub(crate) use suite::{files, instances, may_be_data};
pub(crate) use summary::Summary;

/// The version of journals and summaries.
const FORMAT: u32 = 1;
