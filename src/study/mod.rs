//! Studies: forms of one team, run over the same seeds at the same budget, and compared.

mod design;
mod export;
mod plot;
mod runner;
mod stats;
mod summary;

pub(crate) use design::{Design, Subject};
pub(crate) use runner::{Trial, run_all};
pub(crate) use summary::Study;
