//! The real binary, end to end.

mod api;
mod bad_input;
mod bench;
mod browser;
mod cases;
mod changeovers;
#[cfg(target_os = "linux")]
mod clashes;
mod cluster;
mod commands;
mod continuing;
mod decisions;
#[cfg(target_os = "linux")]
mod destinations;
#[cfg(unix)]
mod docs;
mod edits;
#[cfg(target_os = "linux")]
mod external;
mod forms;
mod freeze_time;
mod gates;
mod layouts;
mod names;
mod outputs;
mod page;
mod page_controls;
mod page_layout;
mod parallel;
mod planner;
mod populations;
mod processors;
mod proofs;
mod published;
mod questions;
mod released;
mod replanning;
mod report;
#[cfg(target_os = "linux")]
mod rescues;
mod shop;
#[cfg(target_os = "linux")]
mod signals;
mod solving;
mod steering;
mod studies;
mod support;
mod tardiness;
mod time_rules;
mod tuning;
