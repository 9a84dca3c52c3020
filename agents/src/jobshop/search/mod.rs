//! Improvers: a complete solution to a better one.

pub(super) mod annealing;
pub(super) mod graph;
pub(super) mod justification;
mod neighbourhood;
pub(super) mod optimization_cycle;
mod path;
pub(super) mod tabu;
mod tabu_list;
pub(super) mod window;
