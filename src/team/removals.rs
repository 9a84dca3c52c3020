//! What has been removed from a running team, kept so that it can be restored.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use crate::TeamFile;
use crate::config::Graph;

/// The last settings of each removed agent and memory, by name.
#[derive(Default)]
pub(super) struct Removals {
    pub agents: BTreeMap<String, Map<String, Value>>,
    pub memories: BTreeMap<String, Map<String, Value>>,
}

impl Removals {
    /// Keeps what the `old` file has and the `new` graph lacks, and forgets what is back.
    pub fn note(&mut self, old: &TeamFile, new: &Graph) {
        let mut settings = old.settings();
        for (section, removed) in [("agent", &mut self.agents), ("memory", &mut self.memories)] {
            if let Value::Object(tables) = settings[section].take() {
                removed.extend(tables.into_iter().filter_map(|(name, table)| match table {
                    Value::Object(table) => Some((name, table)),
                    _ => None,
                }));
            }
        }
        new.agents.iter().for_each(|agent| drop(self.agents.remove(&agent.name)));
        new.memories.iter().for_each(|memory| drop(self.memories.remove(&memory.name)));
    }
}
