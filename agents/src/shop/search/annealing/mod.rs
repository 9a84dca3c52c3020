//! Simulated annealing.

mod cost;
mod graph;
mod smooth_max;
mod trial;
