//! The memories and agents that exist now, and how they are brought in line with a graph.
//!
//! Starting is this difference from an empty team. So is every entry of the timetable.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use ateam_agents::{Agent, Problem};
use tracing::Instrument;

use super::Team;
use super::dispatcher::Ticket;
use super::port::{Port, Side};
use super::shared::Shared;
use super::task::{Task, report_failure};
use crate::EventKind;
use crate::config::{AgentSpec, MemorySpec};
use crate::credit::Account;
use crate::memory::{CompleteMemory, Queue};

pub(super) enum Store<S> {
    Complete(Arc<CompleteMemory<S>>),
    Queue(Arc<Queue>),
}

pub(super) struct Memory<S> {
    pub spec: MemorySpec,
    pub store: Store<S>,
}

/// An agent of the graph. It stays here after it finishes or fails, so that it is not started again.
pub(super) struct Member {
    pub spec: AgentSpec,
    pub account: Arc<Account>,
    /// `None` if it could not be built.
    pub ticket: Option<Arc<Ticket>>,
}

pub(super) struct Members<P: Problem> {
    pub team: Team<P>,
    pub memories: BTreeMap<String, Memory<P::Solution>>,
    pub agents: BTreeMap<String, Member>,
    /// The time on the timetable.
    pub now: Duration,
    shared: Arc<Shared<P>>,
    runtime: tokio::runtime::Handle,
}

impl<P: Problem> Members<P> {
    pub fn new(team: Team<P>, shared: Arc<Shared<P>>, runtime: tokio::runtime::Handle) -> Self {
        Self {
            team,
            memories: BTreeMap::new(),
            agents: BTreeMap::new(),
            now: Duration::ZERO,
            shared,
            runtime,
        }
    }

    /// When an agent next joins or leaves.
    pub fn next_on_timetable(&self) -> Option<Duration> {
        let times = self.planned().flat_map(|agent| [Some(agent.joins), agent.leaves]).flatten();
        times.filter(|&time| time > self.now).min()
    }

    pub fn expects_newcomers(&self) -> bool {
        self.planned().any(|agent| agent.joins > self.now)
    }

    fn planned(&self) -> impl Iterator<Item = &AgentSpec> {
        self.team.graph.agents.iter().filter(|agent| agent.suits(self.shared.problem.size()))
    }

    /// Makes the running team what the graph says that it is now. What has not changed is not touched.
    pub fn reconcile(&mut self) {
        let due = self.planned().filter(|agent| agent.is_due(self.now));
        let wanted: Vec<(String, AgentSpec)> = due
            .flat_map(|agent| {
                agent.copy_names(self.shared.threads).map(|name| (name, agent.clone()))
            })
            .collect();

        // The new agents are built while the old ones still work.
        let build = |(name, spec): &(String, AgentSpec)| {
            let goes_on = self.agents.get(name).is_some_and(|member| member.spec.same_work(spec));
            let build =
                || self.team.catalogue.kind(spec.kind).build(&self.shared.problem, &spec.params);
            (!goes_on).then(|| catch_unwind(AssertUnwindSafe(build)))
        };
        let built: Vec<_> = wanted.iter().map(build).collect();

        for spec in self.team.graph.memories.clone() {
            self.reconcile_memory(spec);
        }
        let names: BTreeSet<&String> = wanted.iter().map(|(name, _)| name).collect();
        let leaving: Vec<String> =
            self.agents.keys().filter(|name| !names.contains(name)).cloned().collect();
        for name in leaving {
            self.dismiss(&name, "removed");
        }
        for ((name, spec), built) in wanted.into_iter().zip(built) {
            match built {
                Some(agent) => self.admit(name, spec, agent),
                None => self.adjust(&name, spec),
            }
        }
        self.memories
            .retain(|name, _| self.team.graph.memories.iter().any(|memory| memory.name == *name));
        self.shared.dispatcher.dispatch();
    }

    fn reconcile_memory(&mut self, spec: MemorySpec) {
        let capacity = spec.capacity_for(self.shared.problem.size());
        let policy = |spec: &crate::config::PolicySpec| {
            self.team.catalogue.policy(spec.kind).build(&spec.params)
        };
        match self.memories.get_mut(&spec.name) {
            Some(memory) if memory.spec == spec => {}
            Some(memory) => {
                match &memory.store {
                    Store::Queue(queue) => queue.resize(capacity),
                    Store::Complete(store) => {
                        if let Some(new) =
                            spec.policy.as_ref().filter(|_| spec.policy != memory.spec.policy)
                        {
                            store.set_policy(policy(new));
                        }
                        store.resize(capacity, spec.wait_until_full);
                    }
                }
                memory.spec = spec;
            }
            None => {
                let store = match &spec.policy {
                    None => Store::Queue(Queue::new(&spec.name, spec.holds, capacity).into()),
                    Some(kind) => {
                        let rng = self.shared.rng(&format!("memory {}", spec.name));
                        let store = CompleteMemory::new(
                            &spec.name,
                            capacity,
                            spec.wait_until_full,
                            policy(kind),
                            rng,
                        );
                        Store::Complete(store.into())
                    }
                };
                self.memories.insert(spec.name.clone(), Memory { spec, store });
            }
        }
    }

    fn dismiss(&mut self, name: &str, reason: &str) {
        let ticket = self.agents.remove(name).and_then(|member| member.ticket);
        if ticket.is_some_and(|ticket| self.shared.dispatcher.dismiss(&ticket)) {
            self.shared
                .emit(EventKind::AgentLeft { agent: name.to_owned(), reason: reason.to_owned() });
        }
    }

    fn admit(
        &mut self,
        name: String,
        spec: AgentSpec,
        agent: std::thread::Result<Box<dyn Agent<P>>>,
    ) {
        self.dismiss(&name, "changed");
        let shared = &self.shared;
        let account = shared.roster.enrol(&name, spec.kind);
        shared.emit(EventKind::AgentJoined { agent: name.clone(), kind: spec.kind.to_owned() });
        let ticket =
            agent.map_err(|panic| report_failure(shared, &account, &*panic)).ok().map(|agent| {
                let (inputs, outputs) = (self.side(&spec.reads), self.side(&spec.writes));
                let task = Task {
                    shared: Arc::clone(shared),
                    account: Arc::clone(&account),
                    ticket: shared.dispatcher.admit(spec.share, spec.paused),
                    agent: Some(agent),
                    port: Port::new(
                        Arc::clone(shared),
                        Arc::clone(&account),
                        inputs,
                        outputs,
                        spec.fills,
                    ),
                    // With the steps in the label, an agent that returns does not repeat itself.
                    rng: shared.rng(&format!("agent {name} {}", account.steps.get())),
                };
                let ticket = Arc::clone(&task.ticket);
                let span = tracing::info_span!(parent: None, "agent", name, kind = spec.kind);
                self.runtime.spawn(task.run().instrument(span));
                ticket
            });
        self.agents.insert(name, Member { spec, account, ticket });
    }

    fn adjust(&mut self, name: &str, spec: AgentSpec) {
        let Some(member) = self.agents.get_mut(name).filter(|member| member.spec != spec) else {
            return;
        };
        if let Some(ticket) = &member.ticket {
            self.shared.dispatcher.adjust(ticket, spec.share, spec.paused);
        }
        member.spec = spec;
    }

    fn side(&self, names: &[String]) -> Side<P::Solution> {
        let mut side = Side { complete: Vec::new(), queues: Vec::new() };
        for name in names {
            match &self.memories[name].store {
                Store::Complete(memory) => side.complete.push(Arc::clone(memory)),
                Store::Queue(queue) => side.queues.push(Arc::clone(queue)),
            }
        }
        side
    }

    /// What an agent is doing, as the rest of a sentence that starts with its name.
    pub fn describe(&self, member: &Member) -> String {
        let present =
            member.ticket.as_ref().and_then(|ticket| self.shared.dispatcher.describe(ticket));
        present.unwrap_or_else(|| match &*member.account.failure.lock() {
            Some(error) => format!("has failed ({error})"),
            None => "has finished".to_owned(),
        })
    }

    /// Why no agent can work.
    pub fn explain_idleness(&self) -> String {
        const SHOWN: usize = 8;
        let describe = |(name, member)| format!("`{name}` {}", self.describe(member));
        let mut states: Vec<String> = self.agents.iter().take(SHOWN).map(describe).collect();
        if self.agents.len() > SHOWN {
            states.push(format!("{} more have no work either", self.agents.len() - SHOWN));
        }
        if states.is_empty() { "it has no agents left".to_owned() } else { states.join("; ") }
    }

    pub fn emit_snapshots(&self) {
        for (name, memory) in &self.memories {
            match &memory.store {
                Store::Complete(store) => {
                    let Some(population) = store.population() else { continue };
                    let event = EventKind::Memory {
                        memory: name.clone(),
                        size: store.gauge.len(),
                        population,
                    };
                    store.span.in_scope(|| self.shared.emit(event));
                }
                Store::Queue(queue) => {
                    let event = EventKind::Queue { memory: name.clone(), size: queue.gauge.len() };
                    queue.span.in_scope(|| self.shared.emit(event));
                }
            }
        }
    }
}
