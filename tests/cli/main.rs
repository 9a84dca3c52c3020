//! The real binary, end to end.

mod bad_input;
mod commands;
mod parallel;
mod published;
mod solving;
mod steering;
mod studies;
mod support;
