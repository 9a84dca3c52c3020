//! The shop: a plant with all its rules.

mod calendar;
mod check;
mod measure;
mod plant;

pub use measure::{Measure, Measures};
pub use plant::{Changeover, Choice, Job, Machine, Operation, Plant, Worker};
