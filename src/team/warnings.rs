//! What keeps a valid team from working: a memory without a writer, a queue without a reader, or no work at all.

use std::collections::BTreeSet;

use ateam_agents::{COMPLETE, Role};

use super::members::Members;
use super::memories::Store;
use crate::config::{AgentSpec, MemorySpec};
use crate::{Absence, AgentState, Status};

/// The most warnings about single memories.
const SHOWN: usize = 8;

impl Members {
    /// The warnings about the team that this status shows. A run that has stopped has none.
    pub fn warnings(&self, status: &Status) -> Vec<String> {
        if self.shared.stop_reason().is_some() {
            return Vec::new();
        }
        let able = self.agents_in(status, &[AgentState::Working, AgentState::Waiting]);
        // An agent that has done all that it can is no fault of the team's.
        let finished = self.agents_in(status, &[AgentState::Finished]);
        let graph = &self.team.graph;
        let mut warnings: Vec<_> = (graph.memories.iter())
            .filter(|memory| !graph.is_gated(&memory.name, &self.shared.profile))
            .flat_map(|memory| {
                [
                    lacks_writer(memory, &able, &finished),
                    lacks_reader(memory, &able, &finished),
                    self.lacks_destroyer(memory, &able),
                ]
            })
            .flatten()
            .take(SHOWN)
            .collect();
        if !self.has_lasting_work(able, status.cluster.is_some()) {
            warnings.push("the team runs out of work, as no agent can go on".to_owned());
        }
        warnings
    }

    /// The agents of the search that have a copy in one of these states, or are due to join.
    fn agents_in(&self, status: &Status, states: &[AgentState]) -> Vec<&AgentSpec> {
        let present = status.agents.iter().filter(|copy| states.contains(&copy.state));
        let due = status.absent.iter().filter(|agent| agent.state == Absence::Due);
        let names: BTreeSet<&str> = present
            .filter_map(|copy| copy.credit.name.split('#').next())
            .chain(due.map(|agent| agent.name.as_str()))
            .collect();
        let agents = self.team.graph.agents.iter().filter(|agent| !self.is_finisher(agent));
        agents.filter(|agent| names.contains(agent.name.as_str())).collect()
    }

    /// Whether some agent can go on once the queues have drained or filled up, and the fillers are done.
    fn has_lasting_work(&self, mut agents: Vec<&AgentSpec>, is_node: bool) -> bool {
        let is_queue = |name: &String| self.shared.memory(name).spec.holds != COMPLETE;
        let reached = self.reached(&agents, is_node);
        let all = agents.clone();
        let regains_room = |name: &String| is_queue(name) || has_destroyer(name, &all);
        agents.retain(|agent| match agent.role {
            // They only follow what others write.
            Role::Destroyer | Role::Migrator => false,
            _ => !agent.fills || agent.writes.iter().any(regains_room),
        });
        loop {
            let read: BTreeSet<_> = agents.iter().flat_map(|agent| &agent.reads).collect();
            let written: BTreeSet<_> = agents.iter().flat_map(|agent| &agent.writes).collect();
            let supplies = |name: &String| {
                reached.contains(name) && (!is_queue(name) || written.contains(name))
            };
            let blocks = |name: &String| {
                is_queue(name) && !self.shared.memory(name).spec.drop_oldest && !read.contains(name)
            };
            let count = agents.len();
            agents.retain(|agent| has_input(agent, supplies) && !agent.writes.iter().any(blocks));
            if agents.len() == count {
                return count > 0;
            }
        }
    }

    /// The memories that have something to read, or will get it from these agents or from other nodes.
    fn reached<'a>(&'a self, agents: &[&'a AgentSpec], is_node: bool) -> BTreeSet<&'a String> {
        let names = self.team.graph.memories.iter().map(|memory| &memory.name);
        let stocked = names.filter(|name| match self.shared.memory(name).store {
            Store::Complete(store) => is_node || store.gauge.readable() > 0,
            Store::Queue(queue) => queue.gauge.readable() > 0,
        });
        let mut reached: BTreeSet<_> = stocked.collect();
        loop {
            let count = reached.len();
            for agent in agents {
                if has_input(agent, |name| reached.contains(name)) {
                    reached.extend(&agent.writes);
                }
            }
            if reached.len() == count {
                return reached;
            }
        }
    }

    fn lacks_destroyer(&self, memory: &MemorySpec, able: &[&AgentSpec]) -> Option<String> {
        let (name, policy) = (&memory.name, memory.policy.as_ref()?.kind);
        (!self.team.vocabulary.policy(policy).makes_room() && !has_destroyer(name, able)).then(
            || format!("no agent destroys members of `{name}`, so it refuses all once it is full"),
        )
    }
}

/// A bounder works on the instance itself, whatever it reads.
fn has_input(agent: &AgentSpec, supplies: impl Fn(&String) -> bool) -> bool {
    agent.role == Role::Bounder || agent.reads.is_empty() || agent.reads.iter().any(supplies)
}

fn has_destroyer(memory: &str, agents: &[&AgentSpec]) -> bool {
    agents.iter().any(|agent| agent.may_destroy(memory))
}

fn lacks_writer(
    memory: &MemorySpec,
    able: &[&AgentSpec],
    finished: &[&AgentSpec],
) -> Option<String> {
    let name = &memory.name;
    let mut writers =
        able.iter().chain(finished).filter(|agent| agent.writes.contains(name)).peekable();
    if writers.peek().is_none() {
        return Some(format!("no agent writes to the memory `{name}`"));
    }
    (memory.holds == COMPLETE && writers.all(|agent| agent.fills) && !has_destroyer(name, able))
        .then(|| format!("no agent writes to the memory `{name}` once it is full"))
}

fn lacks_reader(
    memory: &MemorySpec,
    able: &[&AgentSpec],
    finished: &[&AgentSpec],
) -> Option<String> {
    let name = &memory.name;
    let stops_writers = memory.holds != COMPLETE
        && !memory.drop_oldest
        && able.iter().any(|agent| agent.writes.contains(name))
        && !able.iter().chain(finished).any(|agent| agent.reads.contains(name));
    stops_writers
        .then(|| format!("no agent reads the queue `{name}`, so its writers wait once it is full"))
}
