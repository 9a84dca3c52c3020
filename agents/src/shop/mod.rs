//! The shop: a plant with all its rules.

mod bound;
mod calendar;
mod check;
mod compile;
mod construct;
mod fixed;
mod measure;
mod model;
mod partial;
mod plant;
mod precedence;
mod schedule;
mod timetable;
mod validate;

pub use measure::{Measure, Measures};
pub use plant::{Changeover, Choice, Job, Machine, Operation, Plant, Worker};
pub use model::Shop;
pub use crate::ids::OpId;
pub use crate::consensus::Scope;
pub use partial::Partial;
pub use schedule::Schedule;
