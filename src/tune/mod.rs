//! Tuning: a search for the settings with which a team does best on some instances.

mod budget;
mod dimensions;
mod history;
mod journal;
mod prepared;
mod progress;
mod rewrite;
mod runner;
mod search;
mod selection;
mod space;
mod subject;
mod tuned;
mod tuning;
mod validation;

pub use progress::{TuningProgress, TuningStage};
pub use tuned::Tuned;
pub use tuning::Tuning;
