//! An agent's latest look at the complete memories that it reads.

use std::sync::Arc;

use super::{CompleteMemory, Entry, SolutionId};

/// The members stay as they were listed, so a number that the agent was given never goes stale.
#[derive(Default)]
pub(crate) struct Listing(pub Vec<Listed>);

pub(crate) struct Listed {
    pub memory: Arc<CompleteMemory>,
    /// The best first.
    pub entries: Vec<Entry>,
}

impl Listing {
    /// A memory whose readers must still wait shows no members. `None` if no memory shows any.
    pub fn of(memories: &[Arc<CompleteMemory>]) -> Option<Self> {
        let list = |memory: &Arc<CompleteMemory>| Listed {
            entries: memory.entries(if memory.gauge.readable() > 0 { usize::MAX } else { 0 }),
            memory: Arc::clone(memory),
        };
        let listed: Vec<_> = memories.iter().map(list).collect();
        listed.iter().any(|one| !one.entries.is_empty()).then_some(Self(listed))
    }

    /// The members' numbers, memory by memory.
    pub fn numbers(&self) -> Vec<Vec<SolutionId>> {
        let numbers =
            |one: &Listed| one.entries.iter().map(|entry| entry.origin.solution).collect();
        self.0.iter().map(numbers).collect()
    }

    /// The member with this number in the memory at this position.
    pub fn find(&self, memory: usize, number: u64) -> Option<&Entry> {
        self.0.get(memory)?.entries.iter().find(|entry| entry.origin.solution.0 == number)
    }
}
