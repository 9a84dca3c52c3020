//! Turns the `restore` of a removed agent or memory into an `add`.

use serde_json::Value;

use super::members::Members;
use crate::Change;
use crate::config::{Action, Section};
use crate::record::error::suggest;

const EDGES: [&str; 3] = ["reads", "writes", "fills"];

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
