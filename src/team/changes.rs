//! What a change means to the team as it runs now: copies by name, and changes that would do nothing.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use super::members::Members;
use crate::config::{Action, AgentSpec, EXTERNAL, Graph, Section};
use crate::{Absence, Change};

/// The keys that decide whether an agent is in the team.
const PRESENCE_KEYS: [&str; 6] =
    ["if_at_least", "if_below", "if_is", "unless_is", "joins", "leaves"];

impl Members {
    /// Why an agent of the file is not in the team now, also as the rest of a sentence about it.
    pub fn absence(&self, agent: &AgentSpec) -> Option<(Absence, String)> {
        if !agent.gate.admits(&self.shared.profile) {
            return Some((Absence::Gated, agent.gate.to_string()));
        }
        if self.is_finisher(agent) {
            let is_due = !self.agents.contains_key(&agent.name);
            return is_due
                .then(|| (Absence::Due, "joins when the search stops, if it has work".to_owned()));
        }
        match agent.leaves {
            Some(leaves) if leaves <= self.now => {
                Some((Absence::Left, format!("left at {leaves:?}")))
            }
            _ if agent.joins > self.now => {
                Some((Absence::Due, format!("joins at {:?}", agent.joins)))
            }
            _ => None,
        }
    }

    /// The changes in the team file's terms, where a copy is a number in its agent's `paused`.
    pub fn in_file_terms(&self, changes: &[Change]) -> Result<Vec<Change>, String> {
        let mut paused: BTreeMap<&str, BTreeSet<usize>> = BTreeMap::new();
        let mut plain = Vec::new();
        for change in changes {
            let name = &change.name;
            let copy = name
                .split_once('#')
                .filter(|_| change.section == Section::Agent && change.action != Action::Add);
            let (base, number) =
                copy.map_or((name.as_str(), None), |(base, number)| (base, Some(number)));
            let copies: Vec<_> =
                self.agents.values().filter(|member| member.spec.name == base).collect();
            let Some(number) = number.filter(|_| !copies.is_empty()) else {
                match change.action {
                    Action::Pause => drop(paused.insert(base, (1..=copies.len()).collect())),
                    Action::Resume => drop(paused.insert(base, BTreeSet::new())),
                    _ => {}
                }
                let change = self.with_saved_program(change.clone());
                plain.push(Change { gated: self.gated_memories(), ..change });
                continue;
            };
            let Some(number) =
                number.parse().ok().filter(|number| (1..=copies.len()).contains(number))
            else {
                return Err(format!(
                    "there is no agent `{name}`: the copies of `{base}` end at #{}",
                    copies.len()
                ));
            };
            let numbers = paused.entry(base).or_insert_with(|| {
                (1..=copies.len()).filter(|&copy| copies[0].spec.paused.includes(copy)).collect()
            });
            match change.action {
                Action::Pause | Action::Resume if !change.settings.is_empty() => {
                    return Err("only `add` and `set` take settings".to_owned());
                }
                Action::Pause => numbers.insert(number),
                Action::Resume => numbers.remove(&number),
                _ => {
                    return Err(format!(
                        "`{name}` is a copy, which can only be paused and resumed alone: change `{base}`, or lower its `copies`"
                    ));
                }
            };
            let list = (!numbers.is_empty()).then(|| Vec::from_iter(numbers.iter().copied()));
            plain.push(Change::set_agent(base).with("paused", list));
        }
        Ok(plain)
    }

    /// An agent that has a program in the saved file is added again as it stands there, since a
    /// request cannot bring the command.
    fn with_saved_program(&self, mut change: Change) -> Change {
        let is_plain = |key: &String| !["kind", "command"].contains(&key.as_str());
        if (change.action, change.section) == (Action::Add, Section::Agent)
            && change.settings.iter().all(|(key, value)| is_plain(key) || value == EXTERNAL)
            && let Some(mut saved) = self.saved.settings_of(&change.name)
            && saved.contains_key("command")
        {
            let has_output =
                ["writes", "fills"].iter().any(|key| change.settings.contains_key(*key));
            saved.retain(|key, _| match key.as_str() {
                "joins" | "leaves" | "paused" => false,
                "writes" | "fills" => !has_output,
                _ => true,
            });
            saved.append(&mut change.settings);
            change.settings = saved;
        }
        change
    }

    fn gated_memories(&self) -> Vec<String> {
        let graph = &self.team.graph;
        let names = graph.memories.iter().map(|memory| memory.name.clone());
        names.filter(|name| graph.is_gated(name, &self.shared.profile)).collect()
    }

    /// Refuses a `set` of an agent that is out of this run, and stays out in the new graph.
    pub fn check_effect(&self, changes: &[Change], graph: &Graph) -> Result<(), String> {
        for change in changes {
            let name = &change.name;
            let is_about_presence = change
                .settings
                .keys()
                .any(|key| PRESENCE_KEYS.contains(&key.split('.').next().unwrap_or(key)));
            let old = self.team.graph.agents.iter().find(|agent| agent.name == *name);
            let new = graph.agents.iter().find(|agent| agent.name == *name);
            if let (Action::Set, Section::Agent, Some(agent), false) =
                (change.action, change.section, old.and(new), is_about_presence)
            {
                self.check_presence(agent, "the change would have no effect")?;
            }
        }
        Ok(())
    }

    /// Refuses to add an agent that the file has and `status` shows as absent, with the way to bring it in.
    pub fn check_additions(&self, changes: &[Change]) -> Result<(), String> {
        for (index, change) in changes.iter().enumerate() {
            let is_replaced = changes[..index].iter().any(|other| other.name == change.name);
            let old = self.team.graph.agents.iter().find(|agent| agent.name == change.name);
            if let (Action::Add, Section::Agent, Some(agent), false) =
                (change.action, change.section, old, is_replaced)
            {
                self.check_presence(agent, "it cannot be added again")?;
            }
        }
        Ok(())
    }

    fn check_presence(&self, agent: &AgentSpec, consequence: &str) -> Result<(), String> {
        let name = &agent.name;
        match self.absence(agent) {
            Some((Absence::Gated, gate)) => Err(format!(
                "the agent `{name}` is in the team file, but gated ({gate}), so {consequence}: to bring it in, set {}",
                agent.gate.keys().map(|key| format!("`{key}=`")).collect::<Vec<_>>().join(" and ")
            )),
            Some((Absence::Left, when)) => Err(format!(
                "the agent `{name}` is in the team file, but {when}, so {consequence}: to bring it back, set `leaves=`"
            )),
            _ => Ok(()),
        }
    }

    /// Refuses a new agent whose time is over.
    pub fn check_newcomers(&self, graph: &Graph, now: Duration) -> Result<(), String> {
        let is_new =
            |agent: &&AgentSpec| self.team.graph.agents.iter().all(|old| old.name != agent.name);
        let late = graph
            .agents
            .iter()
            .filter(|agent| agent.leaves.is_some_and(|leaves| leaves <= now))
            .find(is_new);
        late.map_or(Ok(()), |agent| {
            Err(format!(
                "the agent `{}` would never run: it `leaves` at {:?}, and the run is at {:.1}s. Give a later time, counted from the start",
                agent.name,
                agent.leaves.unwrap_or_default(),
                now.as_secs_f64()
            ))
        })
    }
}
