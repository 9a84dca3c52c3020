//! The shop's model, checker, bound and agents, against brute force.

mod agents;
mod brute_force;
mod checker;
#[path = "../common/halves.rs"]
mod halves;
#[path = "../common/outside.rs"]
mod outside;
mod plants;
mod prover;
#[path = "../common/proving.rs"]
mod proving;
mod refusals;
mod searches;
mod support;
mod traps;
