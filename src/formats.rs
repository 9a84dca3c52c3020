//! The native layouts of instances, with whole numbers. The command reads many more.

#[doc(hidden)]
pub use crate::input::probe;
pub use crate::input::{jobshop, parallel, tardiness};
