//! A run's memories by name. The supervisor changes them while checkpoints, the cluster and the API
//! look them up, and none of those waits for a change to the team.

use std::sync::Arc;

use dashmap::DashMap;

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
