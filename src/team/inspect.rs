//! Looking at a running team, without disturbing it.

use super::dispatcher::Activity;
use super::members::{Member, Members};
use super::memories::{Memory, Store};
use crate::config::AgentSpec;
use crate::{AbsentAgent, AgentState, AgentStatus, ClusterStatus, EventKind, MemoryStatus, Status};

impl Members {
    /// What an agent is doing, also as the rest of a sentence that starts with its name.
    fn state(&self, member: &Member) -> (AgentState, String) {
        let activity =
            member.ticket.as_ref().and_then(|ticket| self.shared.dispatcher.activity(ticket));
        match (activity, &*member.account.failure.lock()) {
            (Some(Activity::Working), _) => (AgentState::Working, "is working".to_owned()),
            (Some(Activity::Paused), _) => (AgentState::Paused, "is paused".to_owned()),
            (Some(Activity::Waiting(wait)), _) => (AgentState::Waiting, wait.describe()),
            (None, Some(error)) => (AgentState::Failed, format!("has failed ({error})")),
            (None, None) => (AgentState::Finished, "has finished".to_owned()),
        }
    }

    /// Why no agent can work.
    pub fn explain_idleness(&self) -> String {
        const SHOWN: usize = 8;
        let describe = |(name, member)| format!("`{name}` {}", self.state(member).1);
        let mut states: Vec<String> = self.agents.iter().take(SHOWN).map(describe).collect();
        if self.agents.len() > SHOWN {
            states.push(format!("{} more have no work either", self.agents.len() - SHOWN));
        }
        let gated =
            self.team.graph.agents.iter().filter(|agent| !agent.gate.admits(&self.shared.profile));
        let room = SHOWN.saturating_sub(states.len());
        states.extend(
            gated.take(room).map(|agent| format!("`{}` is gated ({})", agent.name, agent.gate)),
        );
        if states.is_empty() { "it has no agents left".to_owned() } else { states.join("; ") }
    }

    pub fn emit_snapshots(&self) {
        let operations = self.shared.problem.size().operations;
        for (name, memory) in self.shared.memories_in_order() {
            match &memory.store {
                Store::Complete(store) => store.snapshot(operations, |size, population| {
                    self.shared.emit(EventKind::Memory { memory: name.clone(), size, population });
                }),
                Store::Queue(queue) => {
                    let event = EventKind::Queue { memory: name.clone(), size: queue.gauge.len() };
                    queue.span.in_scope(|| self.shared.emit(event));
                }
            }
        }
    }

    pub fn status(&self) -> Status {
        let operations = self.shared.problem.size().operations;
        let agent = |member: &Member| AgentStatus {
            credit: member.account.report(),
            state: self.state(member).0,
            share: member.shown_share(),
            reads: member.spec.reads.clone(),
            writes: member.spec.writes.clone(),
        };
        let memory = |Memory { spec, store }: &Memory| {
            let (gauge, population) = match store {
                Store::Complete(store) => (&store.gauge, store.population(operations)),
                Store::Queue(queue) => (&queue.gauge, None),
            };
            MemoryStatus {
                name: spec.name.clone(),
                holds: spec.holds.to_owned(),
                size: gauge.len(),
                capacity: gauge.capacity(),
                policy: spec.policy.as_ref().map(|policy| policy.kind.to_owned()),
                gated: self.team.graph.is_gated(&spec.name, &self.shared.profile),
                population,
            }
        };
        let absent = |agent: &AgentSpec| {
            let (state, reason) = self.absence(agent)?;
            Some(AbsentAgent {
                name: agent.name.clone(),
                kind: agent.kind.to_owned(),
                state,
                reason,
            })
        };
        let (foreign, former) = (self.shared.roster.reports().into_iter())
            .filter(|agent| !self.agents.contains_key(&agent.name))
            .partition(|agent| agent.name.contains('/'));
        let cluster = self.shared.cluster.lock().clone();
        let cluster = cluster.map(|cluster| ClusterStatus { agents: foreign, ..cluster });
        let status = Status {
            problem: self.shared.problem.name().to_owned(),
            instance: self.shared.instance.clone(),
            seconds: self.shared.budget.elapsed().as_secs_f64(),
            objective: self.shared.best.objective(),
            lower_bound: self.shared.lower_bound(),
            tasks: self.runtime.metrics().num_alive_tasks(),
            agents: self.agents.values().map(agent).collect(),
            absent: self.team.graph.agents.iter().filter_map(absent).collect(),
            former,
            memories: self.shared.memories_in_order().values().map(memory).collect(),
            removed_agents: self.removals.agents.keys().cloned().collect(),
            removed_memories: self.removals.memories.keys().cloned().collect(),
            warnings: Vec::new(),
            cluster,
        };
        Status { warnings: self.warnings(&status), ..status }
    }
}
