//! Combiners: two complete solutions to a third.

pub(super) mod genetic;
pub(super) mod job_crossover;
pub(super) mod path_relinking;
