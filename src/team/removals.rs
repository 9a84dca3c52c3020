//! What has been removed from a running team, kept so that it can be restored.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use super::members::Members;
use crate::config::{Action, Graph, Section};
use crate::record::error::suggest;
use crate::{Change, TeamFile};

const EDGES: [&str; 3] = ["reads", "writes", "fills"];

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

impl Members {
    /// The changes with each `restore` as an `add`. An agent brings back the memories that it used.
    pub fn with_restorations(&self, changes: &[Change]) -> Result<Vec<Change>, String> {
        let mut plain = Vec::new();
        for change in changes {
            if change.action != Action::Restore {
                plain.push(change.clone());
                continue;
            }
            if !change.settings.is_empty() {
                return Err("only `add` and `set` take settings".to_owned());
            }
            let addition = self.addition(change.section, &change.name)?;
            let edges = EDGES.iter().filter_map(|key| addition.settings.get(*key));
            let used = edges
                .flat_map(|edge| edge.as_array().map_or(std::slice::from_ref(edge), |all| all));
            for memory in used.filter_map(Value::as_str) {
                let names = |one: &Change| one.section == Section::Memory && one.name == memory;
                if self.removals.memories.contains_key(memory)
                    && !changes.iter().chain(&plain).any(names)
                {
                    plain.push(self.addition(Section::Memory, memory)?);
                }
            }
            plain.push(addition);
        }
        Ok(plain)
    }

    fn addition(&self, section: Section, name: &str) -> Result<Change, String> {
        let removed = match section {
            Section::Memory => &self.removals.memories,
            _ => &self.removals.agents,
        };
        let Some(mut settings) = removed.get(name).cloned() else {
            let mend = match removed.is_empty() {
                true => "there is none to restore".to_owned(),
                false => suggest(name, removed.keys().map(String::as_str)),
            };
            return Err(format!("`{name}` is not a removed {}; {mend}", section.key()));
        };
        // Only the saved file vouches for a command, so a request cannot revive one that was taken out of it.
        if let Some(command) = settings.get("command")
            && self
                .saved
                .settings_of(name)
                .is_none_or(|saved| saved.get("command") != Some(command))
        {
            return Err(format!(
                "the `command` of `{name}` is not in the saved team file: write the agent into that file again"
            ));
        }
        // An added agent without edges would be connected to the first memories that fit.
        if section == Section::Agent {
            settings.entry("reads").or_insert(Value::Array(Vec::new()));
        }
        Ok(Change { settings, ..Change::new(Action::Add, section, name) })
    }
}
