//! Shared memories: sorted populations of complete solutions, and queues for everything else.

mod complete;
mod contents;
pub(crate) mod credit;
mod d1;
mod d2;
mod d3;
mod d4;
mod destroyer;
mod diverse;
mod gauge;
mod keep;
mod listing;
mod migrator;
mod origin;
mod policy;
mod queue;
mod sample;
mod solution;
mod survey;
#[cfg(test)]
mod tests;
mod witness;

use ateam_agents::{Kind, Problem};

pub(crate) use complete::{CompleteMemory, Entry};
pub(crate) use gauge::Gauge;
pub(crate) use listing::{Listed, Listing};
pub(crate) use origin::{Origin, Parents, SolutionId};
pub use policy::{Offer, Policy, PolicyKind, Verdict};
pub(crate) use queue::{Parcel, Queue};
pub(crate) use solution::AnySolution;
pub(crate) use witness::{Witness, decisions_are_heard};

/// The policies that come with the runtime.
pub(crate) fn policies() -> Vec<PolicyKind> {
    vec![d1::kind(), d2::kind(), d3::kind(), d4::kind(), diverse::kind(), keep::kind()]
}

/// The agents that tend the memories of any problem.
pub(crate) fn agents<P: Problem>() -> [Kind<P>; 2] {
    [destroyer::kind(), migrator::kind()]
}
