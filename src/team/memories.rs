//! A run's memories by name. The supervisor changes them while checkpoints, the cluster and the API
//! look them up, and none of those waits for a change to the team.

use std::collections::BTreeMap;
use std::sync::Arc;

use dashmap::DashMap;

use super::shared::Shared;
use crate::config::MemorySpec;
use crate::memory::{CompleteMemory, Queue};

#[derive(Clone)]
pub(super) enum Store {
    Complete(Arc<CompleteMemory>),
    Queue(Arc<Queue>),
}

#[derive(Clone)]
pub(super) struct Memory {
    pub spec: MemorySpec,
    pub store: Store,
}

pub(super) type Memories = DashMap<String, Memory>;

impl Shared {
    /// A memory of the team's graph, for one who holds the members' lock.
    pub fn memory(&self, name: &str) -> Memory {
        self.memories.get(name).expect("the graph is valid, and its memories are there").clone()
    }

    /// The map's own order differs from run to run.
    pub fn memories_in_order(&self) -> BTreeMap<String, Memory> {
        self.memories.iter().map(|entry| (entry.key().clone(), entry.value().clone())).collect()
    }
}
