//! Workbooks: a plan, and an example of a plant.

mod book;
mod plan;
mod template;

pub(crate) use plan::{MAX_ROWS, plan};
pub(crate) use template::template;
