//! Which agents of a team can work together, read from its graph alone.

use ateam_agents::COMPLETE;

use crate::config::{AgentSpec, MemorySpec, Vocabulary};

/// What an agent lacks to be of use.
enum Want<'a> {
    /// Someone to write one of the memories that it reads.
    Writer,
    /// Someone to read this queue.
    Reader(&'a str),
}

pub(super) struct Flow<'a>(pub &'a [MemorySpec]);

impl Flow<'_> {
    /// The candidates in their order, each with those that it needs to join `team` and be of use.
    pub fn stages<'a>(
        &self,
        team: &[&'a AgentSpec],
        candidates: &[&'a AgentSpec],
    ) -> Vec<Vec<&'a AgentSpec>> {
        let (mut team, mut stages) = (team.to_vec(), Vec::new());
        for candidate in candidates {
            let size = team.len();
            let mut next = Some(*candidate).filter(|agent| !team.contains(agent));
            while let Some(agent) = next {
                team.push(agent);
                next = team.iter().find_map(|agent| self.helper(agent, &team, candidates));
            }
            stages.extend((team.len() > size).then(|| team[size..].to_vec()));
        }
        stages
    }

    /// Why agents of this team can do nothing for it, in words.
    pub fn faults(&self, team: &[&AgentSpec], vocabulary: &Vocabulary) -> Vec<String> {
        let fault = |agent: &&AgentSpec| {
            Some(match self.want(agent, team)? {
                Want::Writer => format!("`{}` gets no input", agent.name),
                Want::Reader(queue) => {
                    format!("`{}` writes to `{queue}`, which nobody reads", agent.name)
                }
            })
        };
        let clogs = |memory: &&MemorySpec| {
            let name = &memory.name;
            memory
                .policy
                .as_ref()
                .is_some_and(|policy| !vocabulary.policy(policy.kind).makes_room())
                && team.iter().any(|agent| agent.reads.contains(name))
                && team.iter().any(|agent| !agent.fills && agent.writes.contains(name))
                && !team.iter().any(|agent| agent.may_destroy(name))
        };
        let clogged = self.0.iter().filter(clogs).map(|MemorySpec { name, .. }| {
            format!("no agent destroys members of `{name}`, so it refuses all once it is full")
        });
        team.iter().filter_map(fault).chain(clogged).collect()
    }

    /// The first candidate that gives an agent what it lacks. One that needs no input in turn is preferred.
    fn helper<'a>(
        &self,
        agent: &AgentSpec,
        team: &[&AgentSpec],
        candidates: &[&'a AgentSpec],
    ) -> Option<&'a AgentSpec> {
        let (want, fed) = (self.want(agent, team)?, fed(team));
        let fits = |other: &&AgentSpec| match want {
            Want::Writer => other.writes.iter().any(|memory| agent.reads.contains(memory)),
            Want::Reader(queue) => other.reads.iter().any(|memory| memory == queue),
        };
        let outsiders = candidates.iter().copied().filter(|other| !team.contains(other));
        outsiders.filter(fits).min_by_key(|other| !has_input(other, &fed))
    }

    fn want<'a>(&self, agent: &'a AgentSpec, team: &[&AgentSpec]) -> Option<Want<'a>> {
        if !has_input(agent, &fed(team)) {
            return Some(Want::Writer);
        }
        let outputs = || {
            agent
                .writes
                .iter()
                .filter_map(|name| Some((name, self.0.iter().find(|memory| memory.name == *name)?)))
        };
        let is_used = |memory: &MemorySpec| {
            memory.holds == COMPLETE || team.iter().any(|other| other.reads.contains(&memory.name))
        };
        // A full queue stops its writer, unless it drops its oldest.
        let has_a_use = outputs().any(|(_, memory)| is_used(memory));
        let is_in_vain =
            |memory: &MemorySpec| !(is_used(memory) || has_a_use && memory.drop_oldest);
        outputs().find(|(_, memory)| is_in_vain(memory)).map(|(name, _)| Want::Reader(name))
    }
}

fn has_input(agent: &AgentSpec, fed: &[&String]) -> bool {
    agent.reads.is_empty() || agent.reads.iter().any(|memory| fed.contains(&memory))
}

/// The memories that something will reach, starting from the agents that read nothing.
fn fed<'a>(team: &[&'a AgentSpec]) -> Vec<&'a String> {
    let mut fed = Vec::new();
    loop {
        let mut outputs =
            team.iter().filter(|agent| has_input(agent, &fed)).flat_map(|agent| &agent.writes);
        match outputs.find(|memory| !fed.contains(memory)) {
            Some(memory) => fed.push(memory),
            None => return fed,
        }
    }
}
