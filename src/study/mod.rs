//! Studies: forms of one team, run over the same seeds at the same budget, and compared.

mod case;
mod comparison;
mod design;
mod experiment;
mod export;
mod flow;
mod journal;
mod plot;
mod prepared;
mod remarks;
mod row;
mod runner;
mod sample;
mod scale;
mod sheets;
pub(crate) mod stats;
mod subject;
mod summary;

pub(crate) use comparison::MAX_SEEDS;
pub(crate) use design::Design;
pub use experiment::{Experiment, Progress};
pub(crate) use subject::Subject;
pub use summary::Study;
