//! The shop's model, checker, bound and agents, against brute force.

mod agents;
mod brute_force;
mod checker;
mod plants;
mod refusals;
mod support;
