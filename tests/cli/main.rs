//! The real binary, end to end.

mod bad_input;
mod commands;
mod published;
mod solving;
mod steering;
mod studies;
mod support;
