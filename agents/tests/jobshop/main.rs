//! The job shop agents, against the checker, brute force and the thesis's definitions.

mod checker;
mod consensus;
mod constructors;
mod every_agent;
#[path = "../common/halves.rs"]
mod halves;
#[path = "../common/outside.rs"]
mod outside;
mod planted;
mod prover;
#[path = "../common/proving.rs"]
mod proving;
mod slopes;
mod support;
