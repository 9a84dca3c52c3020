//! The consensus agents of Cavalcante (1995, section 4.2.2), for any problem whose solution is a list
//! of operations.

pub(crate) mod bottleneck;
pub(crate) mod coincidence;
pub(crate) mod interleave;

use crate::ids::OpId;
use crate::{MachineId, Message, Problem, Rng, Time};

/// Where a partial solution's operations keep their relative order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// On each machine.
    Machine,
    /// In the whole list, and so on each machine too.
    List,
}

/// Where and when a schedule has an operation.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Placement {
    pub machine: MachineId,
    pub start: Time,
    pub end: Time,
}

/// What these agents need of a problem.
pub(crate) trait Listed: Problem {
    type Partial: Message;

    fn order(schedule: &Self::Solution) -> &[OpId];

    fn placement(&self, schedule: &Self::Solution, op: OpId) -> Placement;

    fn partial(
        base: &Self::Solution,
        scope: Scope,
        keep: impl FnMut(OpId) -> bool,
    ) -> Self::Partial;

    /// Times a list in which each operation follows its predecessors, and runs where it does in the
    /// schedule beside it.
    fn relist(&self, list: Vec<(OpId, &Self::Solution)>) -> Self::Solution;

    fn random(&self, rng: &mut Rng) -> Self::Solution;
}
