//! The memories and agents that exist now, and how they are brought in line with a graph.
//!
//! Starting is this difference from an empty team. So is every entry of the timetable, and every
//! later change.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use ateam_agents::Role;
use dashmap::Entry;
use tracing::Instrument;

use super::Blueprint;
use super::allotment::{Allotment, Reviews};
use super::dispatcher::Ticket;
use super::external::External;
use super::memories::{Memory, Store};
use super::port::{Port, Side};
use super::removals::Removals;
use super::shared::Shared;
use super::task::{Task, Worker, panic_message};
use super::typed::Factory;
use crate::config::{AgentSpec, Graph, MemorySpec, PolicySpec, Shares};
use crate::memory::credit::Account;
use crate::memory::{CompleteMemory, Queue};
use crate::{EventKind, InputError, TeamFile};

/// An agent of the graph. It stays here after it finishes or fails, so that it is not started again.
pub(super) struct Member {
    pub spec: AgentSpec,
    pub account: Arc<Account>,
    /// `None` if it could not be built.
    pub ticket: Option<Arc<Ticket>>,
    pub allotment: Allotment,
}

impl Member {
    /// An adaptive share has three digits.
    pub fn shown_share(&self) -> f64 {
        match self.allotment.share == self.spec.share {
            true => self.spec.share,
            false => {
                format!("{:.2e}", self.allotment.share).parse().unwrap_or(self.allotment.share)
            }
        }
    }
}

pub(super) struct Members {
    /// The team as it is now, and its file as it was last saved.
    pub team: Blueprint,
    pub saved: TeamFile,
    factory: Arc<dyn Factory>,
    pub removals: Removals,
    pub agents: BTreeMap<String, Member>,
    /// The agents that have been announced as gated.
    gated: BTreeSet<String>,
    /// The time on the timetable.
    pub now: Duration,
    pub reviews: Reviews,
    pub shared: Arc<Shared>,
    pub runtime: tokio::runtime::Handle,
}

impl Members {
    pub fn new(
        team: Blueprint,
        factory: Arc<dyn Factory>,
        shared: Arc<Shared>,
        runtime: tokio::runtime::Handle,
    ) -> Self {
        Self {
            saved: team.file.clone(),
            team,
            factory,
            removals: Removals::default(),
            agents: BTreeMap::new(),
            gated: BTreeSet::new(),
            now: Duration::ZERO,
            reviews: Reviews::default(),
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

    /// The agents of the search, which the finishers are not.
    fn planned(&self) -> impl Iterator<Item = &AgentSpec> {
        self.ungated().filter(|agent| !self.is_finisher(agent))
    }

    fn ungated(&self) -> impl Iterator<Item = &AgentSpec> {
        self.team.graph.agents.iter().filter(|agent| agent.gate.admits(&self.shared.profile))
    }

    pub fn is_finisher(&self, agent: &AgentSpec) -> bool {
        let mut kinds = self.team.vocabulary.kinds.iter();
        kinds.any(|kind| kind.name == agent.kind && kind.role == Role::Finisher)
    }

    fn finishers(&self) -> impl Iterator<Item = &AgentSpec> {
        let works = |agent: &&AgentSpec| self.factory.finishes(agent.kind);
        self.ungated()
            .filter(|agent| self.is_finisher(agent) && !agent.pauses(&agent.name))
            .filter(works)
    }

    /// Lets the finishers join. Each works alone on the one best, so it has no copies.
    /// False if there are none.
    pub fn admit_finishers(&mut self) -> bool {
        let finishers = Vec::from_iter(self.finishers().cloned());
        for spec in &finishers {
            self.admit(spec.name.clone(), spec.clone(), self.build(spec));
        }
        !finishers.is_empty()
    }

    fn build(&self, spec: &AgentSpec) -> std::thread::Result<Worker> {
        catch_unwind(AssertUnwindSafe(|| match &spec.program {
            Some(program) => Worker::Program(External::new(Arc::clone(program))),
            None => Worker::Code(self.factory.build(spec.kind, &spec.params)),
        }))
    }

    /// Takes a validated graph as the team's, unless a running memory cannot become what it says.
    pub fn adopt(&mut self, file: TeamFile, graph: Graph) -> Result<(), InputError> {
        if !self.shared.allow_commands {
            file.forbid_programs(&graph)?;
        }
        for new in &graph.memories {
            if let Some(old) =
                self.shared.memories.get(&new.name).filter(|old| old.spec.holds != new.holds)
            {
                let message = format!(
                    "the memory `{}` holds {} for good: add another",
                    new.name, old.spec.holds
                );
                return Err(InputError::new(file.name(), None, message));
            }
        }
        let now = self.shared.budget.elapsed();
        self.check_newcomers(&graph, now)
            .map_err(|message| InputError::new(file.name(), None, message))?;
        self.shared.budget.set_file_rules(graph.stop);
        self.removals.note(&self.team.file, &graph);
        (self.team.file, self.team.graph, self.now) = (file, graph, now);
        self.reconcile();
        Ok(())
    }

    /// Tells of the agents that a gate has begun to leave out.
    fn announce_gates(&mut self) {
        let gated =
            self.team.graph.agents.iter().filter(|agent| !agent.gate.admits(&self.shared.profile));
        let known = std::mem::take(&mut self.gated);
        for agent in gated {
            if !known.contains(&agent.name) {
                let (kind, reason) = (agent.kind.to_owned(), agent.gate.to_string());
                self.shared.emit(EventKind::AgentGated { agent: agent.name.clone(), kind, reason });
            }
            self.gated.insert(agent.name.clone());
        }
    }

    /// Makes the running team what the graph says that it is now. What has not changed is not touched.
    pub fn reconcile(&mut self) {
        let is_adaptive = self.team.graph.shares == Shares::Adaptive;
        self.shared.appraiser.is_on.store(is_adaptive, Relaxed);
        self.reviews.copies.retain(|name, _| {
            is_adaptive && self.team.graph.agents.iter().any(|agent| agent.name == *name)
        });
        let due = self.planned().filter(|agent| agent.is_due(self.now));
        let wanted: Vec<(String, AgentSpec)> = due
            .flat_map(|agent| {
                let earned = self.reviews.copies.get(&agent.name).copied().unwrap_or(0);
                let count = agent.copy_count(self.shared.threads).max(earned);
                agent.names(count).map(|name| (name, agent.clone()))
            })
            .collect();

        // The new agents are built while the old ones still work.
        let build = |(name, spec): &(String, AgentSpec)| {
            let goes_on = self.agents.get(name).is_some_and(|member| member.spec.same_work(spec));
            (!goes_on).then(|| self.build(spec))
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
        let mut gone = self.shared.memories_in_order();
        self.team.graph.memories.iter().for_each(|memory| drop(gone.remove(&memory.name)));
        for (memory, Memory { store, .. }) in gone {
            self.shared.memories.remove(&memory);
            if let Store::Complete(store) = store {
                store.close();
            }
            self.shared.emit(EventKind::MemoryRemoved { memory });
        }
        self.announce_gates();
        self.shared.budget.set_finishers(self.finishers().next().is_some());
        self.shared.dispatcher.dispatch();
    }

    fn reconcile_memory(&self, spec: MemorySpec) {
        if self.shared.memories.get(&spec.name).is_some_and(|memory| memory.spec == spec) {
            return;
        }
        let capacity = spec.capacity_for(&self.shared.profile, self.shared.budget.rules().time);
        let event = EventKind::MemorySet {
            memory: spec.name.clone(),
            holds: spec.holds.to_owned(),
            capacity,
            policy: spec.policy.as_ref().map(|policy| policy.kind.to_owned()),
            params: spec
                .policy
                .as_ref()
                .map(|policy| self.team.vocabulary.values_of(policy))
                .unwrap_or_default(),
        };
        let announce = || self.shared.emit(event);
        let policy = |spec: &PolicySpec| self.team.vocabulary.policy(spec.kind).build(&spec.params);
        match self.shared.memories.entry(spec.name.clone()) {
            Entry::Occupied(mut entry) => {
                let memory = entry.get_mut();
                match &memory.store {
                    Store::Queue(queue) => {
                        announce();
                        queue.resize(capacity, spec.drop_oldest);
                    }
                    Store::Complete(store) => {
                        let new =
                            spec.policy.as_ref().filter(|_| spec.policy != memory.spec.policy);
                        store.change(capacity, spec.wait_until_full, new.map(policy), announce);
                    }
                }
                memory.spec = spec;
            }
            Entry::Vacant(entry) => {
                announce();
                let store = match &spec.policy {
                    None => Store::Queue(
                        Queue::new(&spec.name, spec.holds, capacity, spec.drop_oldest).into(),
                    ),
                    Some(kind) => {
                        let rng = self.shared.rng(&format!("memory {}", spec.name));
                        let store = CompleteMemory::new(
                            self.shared.witness(&spec.name),
                            capacity,
                            spec.wait_until_full,
                            policy(kind),
                            rng,
                        );
                        Store::Complete(store.into())
                    }
                };
                entry.insert(Memory { spec, store });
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

    fn admit(&mut self, name: String, spec: AgentSpec, agent: std::thread::Result<Worker>) {
        self.dismiss(&name, "changed");
        let shared = &self.shared;
        let account = shared.roster.enrol(&name, spec.kind);
        shared.emit(EventKind::AgentJoined {
            agent: name.clone(),
            kind: spec.kind.to_owned(),
            reads: spec.reads.clone(),
            writes: spec.writes.clone(),
            fills: spec.fills,
        });
        let agent = agent.map_err(|panic| shared.report_failure(&account, panic_message(&*panic)));
        let ticket = agent.ok().map(|agent| {
            let (inputs, outputs) = (self.side(&spec.reads), self.side(&spec.writes));
            let task = Task {
                shared: Arc::clone(shared),
                account: Arc::clone(&account),
                ticket: shared.dispatcher.admit(spec.share, spec.pauses(&name)),
                agent: Some(agent),
                port: Port::new(
                    Arc::clone(shared),
                    Arc::clone(&account),
                    inputs,
                    outputs,
                    spec.fills,
                    self.is_finisher(&spec),
                ),
                // With the steps in the label, an agent that returns does not repeat itself.
                rng: shared.rng(&format!("agent {name} {}", account.steps.get())),
            };
            let ticket = Arc::clone(&task.ticket);
            let span = tracing::info_span!(parent: None, "agent", name, kind = spec.kind);
            self.runtime.spawn(task.run().instrument(span));
            ticket
        });
        let allotment = Allotment::new(spec.share, &account, self.now);
        self.agents.insert(name, Member { spec, account, ticket, allotment });
    }

    fn adjust(&mut self, name: &str, spec: AgentSpec) {
        let Some(member) = self.agents.get_mut(name) else { return };
        let keeps_adapting =
            self.team.graph.shares == Shares::Adaptive && member.spec.share == spec.share;
        let share = if keeps_adapting { member.allotment.share } else { spec.share };
        if member.spec == spec && member.allotment.share == share {
            return;
        }
        if let Some(ticket) = &member.ticket {
            self.shared.dispatcher.adjust(ticket, share, spec.pauses(name));
        }
        let agent = || name.to_owned();
        match (member.spec.pauses(name), spec.pauses(name)) {
            (false, true) => self.shared.emit(EventKind::AgentPaused { agent: agent() }),
            (true, false) => self.shared.emit(EventKind::AgentResumed { agent: agent() }),
            _ => {}
        }
        if member.allotment.share != share {
            self.shared.emit(EventKind::ShareChanged { agent: agent(), share, adaptive: false });
            member.allotment.announced = None;
        }
        (member.spec, member.allotment.share) = (spec, share);
    }

    fn side(&self, names: &[String]) -> Side {
        let mut side = Side { complete: Vec::new(), queues: Vec::new() };
        for name in names {
            match self.shared.memory(name).store {
                Store::Complete(memory) => side.complete.push(memory),
                Store::Queue(queue) => side.queues.push(queue),
            }
        }
        side
    }
}
