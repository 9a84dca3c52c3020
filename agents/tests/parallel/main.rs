//! The parallel-machine problems, against their checkers, brute force and their papers.

mod bounds;
mod checkers;
mod every_agent;
#[path = "../common/halves.rs"]
mod halves;
#[path = "../common/outside.rs"]
mod outside;
mod papers;
mod regroup;
mod support;
mod tardiness;
