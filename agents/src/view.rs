//! What an agent sees of the complete memories that it reads.

use crate::Objective;

/// A complete memory, as it was when an agent [listed](crate::Context::memories) it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MemoryView {
    /// The most members that it holds.
    pub capacity: usize,
    /// Its members, the best first. A memory that waits until it is full shows none before that.
    pub members: Vec<Member>,
    /// Whether the agent writes another complete memory, to which it can carry these members.
    pub has_outlet: bool,
}

/// A member of a [`MemoryView`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// Its memory's position in the list.
    pub memory: usize,
    /// Its number in the trace, which is unique in the run. Later solutions have higher numbers.
    pub number: u64,
    /// Its objective.
    pub objective: Objective,
}

impl MemoryView {
    /// The view of the memory at this position, whose members have these numbers and objectives.
    #[doc(hidden)]
    pub fn new(
        memory: usize,
        capacity: usize,
        members: impl Iterator<Item = (u64, Objective)>,
        has_outlet: bool,
    ) -> Self {
        let members = members.map(|(number, objective)| Member { memory, number, objective });
        Self { capacity, members: members.collect(), has_outlet }
    }
}
