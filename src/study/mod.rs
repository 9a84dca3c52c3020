//! Studies: forms of one team, run over the same seeds at the same budget, and compared.

mod case;
mod clock;
mod comparison;
mod course;
mod design;
mod experiment;
mod export;
mod flow;
mod html;
mod journal;
mod latex;
mod pairing;
mod plot;
mod pool;
mod prepared;
mod remarks;
mod row;
mod runner;
mod sample;
mod scale;
mod sheets;
mod speedup;
pub(crate) mod stats;
mod subject;
mod suite;
mod summary;
mod table;

pub(crate) use comparison::MAX_SEEDS;
pub(crate) use design::{Design, MAX_PROCESSORS};
pub use experiment::{Experiment, Progress};
pub(crate) use subject::Subject;
pub(crate) use suite::Lookup;
pub use suite::Suite;
pub use summary::Study;
