//! The agents of a run in the order of their first appearance, which gives each its colour on the page.

use serde::Serialize;

/// Further agents share one name.
const MAX_AGENTS: usize = 200;
const OTHERS: &str = "(others)";

/// An agent's place in [`AgentNames`]. It never changes.
pub(super) type AgentIndex = usize;

/// An agent's copies count as one.
#[derive(Default, Serialize)]
pub(super) struct AgentNames(Vec<String>);

impl AgentNames {
    pub fn index(&mut self, agent: &str) -> AgentIndex {
        let name = agent.split('#').next().unwrap_or(agent);
        let find = |name| self.0.iter().position(|known| known == name);
        find(name).unwrap_or_else(|| {
            if self.0.len() <= MAX_AGENTS {
                self.0.push(if self.0.len() < MAX_AGENTS { name } else { OTHERS }.to_owned());
            }
            self.0.len() - 1
        })
    }
}
