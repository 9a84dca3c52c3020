//! What the problems share. Nothing here names one of them.

pub(crate) mod carlier;
pub(crate) mod consensus;
pub(crate) mod cooling;
pub(crate) mod coroutine;
pub(crate) mod disjunctive;
pub(crate) mod instants;
pub(crate) mod kept;
pub(crate) mod learning;
pub(crate) mod one_machine;
pub mod parallel;
pub(crate) mod prices;
pub(crate) mod regroup;
pub(crate) mod roulette;
pub(crate) mod timing_network;
pub(crate) mod tour;
pub(crate) mod vector;
pub(crate) mod windows;
