//! Instances in the project's JSON layout.

pub(crate) mod shop;
