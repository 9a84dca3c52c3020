//! The shop's model, checker, bound and agents, against brute force.

mod brute_force;
mod optima;
mod plants;
mod support;
