//! The real binary, end to end.

mod bad_input;
mod bench;
mod commands;
mod continuing;
mod layouts;
mod outputs;
mod parallel;
mod published;
mod solving;
mod steering;
mod studies;
mod support;
mod tardiness;
