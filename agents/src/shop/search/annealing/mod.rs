//! Simulated annealing.

mod graph;
