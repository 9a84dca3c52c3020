//! The kernel of the searches for a makespan: the disjunctive graph, its critical path, and moves on it.

pub(crate) mod dice;
pub(crate) mod graph;
pub(crate) mod neighbourhood;
pub(crate) mod path;
pub(crate) mod patience;
pub(crate) mod tabu_list;
#[cfg(test)]
mod tests;
pub(crate) mod vector;
pub(crate) mod walk;
