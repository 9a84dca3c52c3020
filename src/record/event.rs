//! The events of a run: each is a line of the trace and of the log.

use std::collections::BTreeMap;
use std::time::Duration;

use ateam_agents::Objective;
use serde::{Deserialize, Serialize};
use tracing::{debug, error, info, warn};

use super::{StopReason, Unit};

/// Something that happened in a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// Seconds on the run's clock.
    pub t: f64,
    /// What happened.
    #[serde(flatten)]
    pub kind: EventKind,
}

impl Event {
    pub(crate) fn at(time: Duration, kind: EventKind) -> Self {
        Self { t: time.as_micros() as f64 / 1e6, kind }
    }
}

/// The state of a memory of complete solutions.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Population {
    /// The least objective.
    pub best: Objective,
    /// The greatest objective.
    pub worst: Objective,
    /// The mean objective.
    pub mean: f64,
    /// The mean distance between two members, from 0 to 1. In a large memory it is estimated.
    pub diversity: f64,
}

/// The kinds of event.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "snake_case")]
#[non_exhaustive]
pub enum EventKind {
    /// The first event.
    #[non_exhaustive]
    RunStarted {
        /// The version of the trace format.
        format: u32,
        /// The problem's name.
        problem: String,
        /// The instance's name.
        instance: String,
        /// The team's file or built-in name.
        team: String,
        /// The run's seed.
        seed: u64,
        /// The [`run_id`](crate::Report::run_id) of its result.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        run_id: Option<String>,
        /// How many agents can work at once.
        threads: usize,
        /// Whether those are simulated processors, and all times are [simulated](crate::Report::simulated).
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        simulated: bool,
        /// A proven bound.
        lower_bound: Objective,
    },
    /// An agent started.
    #[non_exhaustive]
    AgentJoined {
        /// Its name.
        agent: String,
        /// Its kind.
        kind: String,
        /// The memories that it reads.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        reads: Vec<String>,
        /// The memories that it writes or fills.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        writes: Vec<String>,
        /// Whether it sleeps while those are full.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        fills: bool,
    },
    /// An agent of the team file is meant for other instances, and does not join.
    #[non_exhaustive]
    AgentGated {
        /// Its name.
        agent: String,
        /// Its kind.
        kind: String,
        /// The instances that it is meant for.
        reason: String,
    },
    /// An agent left before the end of the run.
    #[non_exhaustive]
    AgentLeft {
        /// Its name.
        agent: String,
        /// `finished`, `removed`, or `changed` when it joins again with new settings.
        reason: String,
    },
    /// An agent panicked, or its program failed, and it was dropped.
    #[non_exhaustive]
    AgentFailed {
        /// Its name.
        agent: String,
        /// The panic's message, or what the program did.
        error: String,
    },
    /// An agent was paused.
    #[non_exhaustive]
    AgentPaused {
        /// Its name.
        agent: String,
    },
    /// An agent was resumed.
    #[non_exhaustive]
    AgentResumed {
        /// Its name.
        agent: String,
    },
    /// An agent's share changed.
    #[non_exhaustive]
    ShareChanged {
        /// Its name.
        agent: String,
        /// The new share.
        share: f64,
        /// Whether it follows from the agent's worth, and not from a change to the team.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        adaptive: bool,
    },
    /// A memory was added, or its capacity or policy changed.
    #[non_exhaustive]
    MemorySet {
        /// Its name.
        memory: String,
        /// What it holds.
        holds: String,
        /// How many entries it can have.
        capacity: usize,
        /// Its policy. A queue has none.
        policy: Option<String>,
        /// The values of its policy's parameters.
        #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
        params: BTreeMap<String, f64>,
    },
    /// A memory was removed.
    #[non_exhaustive]
    MemoryRemoved {
        /// Its name.
        memory: String,
    },
    /// A change was invalid, and altered nothing.
    #[non_exhaustive]
    ChangeRefused {
        /// What was wrong with it.
        reason: String,
    },
    /// The team's best improved.
    #[non_exhaustive]
    NewBest {
        /// The agent that wrote it.
        agent: String,
        /// Its objective.
        objective: Objective,
        /// Its number, which is unique in the run. Older traces have none.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        solution: Option<u64>,
    },
    /// The lower bound rose.
    #[non_exhaustive]
    NewBound {
        /// The agent that proved it.
        agent: String,
        /// The new bound.
        lower_bound: Objective,
    },
    /// A snapshot of a memory of complete solutions that is not empty.
    #[non_exhaustive]
    Memory {
        /// Its name.
        memory: String,
        /// How many solutions it holds.
        size: usize,
        /// What they are like.
        #[serde(flatten)]
        population: Population,
    },
    /// A snapshot of a first-in, first-out memory.
    #[non_exhaustive]
    Queue {
        /// Its name.
        memory: String,
        /// How many messages wait in it.
        size: usize,
    },
    /// This node reached its cluster, at the start or again.
    #[non_exhaustive]
    ClusterJoined {
        /// The cluster's name.
        cluster: String,
        /// This node's name.
        node: String,
    },
    /// The server stopped answering. The search goes on.
    #[non_exhaustive]
    ClusterLost {
        /// What failed.
        reason: String,
    },
    /// The server answers, but a part of the exchange fails. Each fault is told once.
    #[non_exhaustive]
    ClusterFault {
        /// What failed, why, and how to mend it.
        reason: String,
    },
    /// Another node appeared.
    #[non_exhaustive]
    NodeJoined {
        /// Its name.
        node: String,
    },
    /// Another node left, or fell silent.
    #[non_exhaustive]
    NodeLeft {
        /// Its name.
        node: String,
    },
    /// The first, second, fourth, eighth and so on of the messages that were not valid.
    #[non_exhaustive]
    MessageDropped {
        /// What was wrong with it.
        reason: String,
        /// How many there have been.
        count: u64,
    },
    /// The last event.
    #[non_exhaustive]
    RunEnded {
        /// Why it ended.
        stop: StopReason,
        /// The best objective, if there is a schedule.
        objective: Option<Objective>,
    },
}

impl EventKind {
    /// Users' text goes in fields, which the log quotes and escapes.
    pub(crate) fn log(&self, unit: Unit) {
        let shown = |&objective: &Objective| tracing::field::display(unit.objective(objective));
        match self {
            Self::RunStarted { problem, instance, team, seed, threads, lower_bound, .. } => {
                info!(
                    problem,
                    instance,
                    team,
                    seed,
                    threads,
                    lower_bound = shown(lower_bound),
                    "run started"
                );
            }
            Self::AgentJoined { agent, kind, .. } => info!(agent, kind, "agent joined"),
            Self::AgentGated { agent, kind, reason } => info!(agent, kind, reason, "agent gated"),
            Self::AgentLeft { agent, reason } => info!(agent, reason, "agent left"),
            Self::AgentFailed { agent, error } => {
                error!(agent, error, "agent failed and was dropped")
            }
            Self::AgentPaused { agent } => info!(agent, "agent paused"),
            Self::AgentResumed { agent } => info!(agent, "agent resumed"),
            Self::ShareChanged { agent, share, adaptive: true } => {
                debug!(agent, share, "share adapted")
            }
            Self::ShareChanged { agent, share, .. } => info!(agent, share, "share changed"),
            Self::MemorySet { memory, holds, capacity, policy, .. } => {
                info!(memory, holds, capacity, policy, "memory set")
            }
            Self::MemoryRemoved { memory } => info!(memory, "memory removed"),
            Self::ChangeRefused { reason } => {
                warn!(reason, "change refused; the team is as it was")
            }
            Self::NewBound { agent, lower_bound } => {
                info!(agent, lower_bound = shown(lower_bound), "new bound")
            }
            Self::NewBest { agent, objective, solution } => {
                info!(agent, objective = shown(objective), solution, "new best")
            }
            Self::Memory {
                memory,
                size,
                population: Population { best, worst, mean, diversity },
            } => {
                debug!(
                    memory,
                    size,
                    best = shown(best),
                    worst = shown(worst),
                    mean = unit.mean(*mean),
                    diversity,
                    "snapshot"
                );
            }
            Self::Queue { memory, size } => debug!(memory, size, "snapshot"),
            Self::ClusterJoined { cluster, node } => info!(cluster, node, "joined the cluster"),
            Self::ClusterLost { reason } => {
                warn!(reason, "the cluster is out of reach; the search goes on")
            }
            Self::ClusterFault { reason } => {
                warn!(reason, "a part of the exchange fails; the search goes on")
            }
            Self::NodeJoined { node } => info!(node, "node joined"),
            Self::NodeLeft { node } => info!(node, "node left"),
            Self::MessageDropped { reason, count } => warn!(reason, count, "message dropped"),
            Self::RunEnded { stop, objective } => {
                info!(stop = stop.phrase(), objective = objective.as_ref().map(shown), "run ended")
            }
        }
    }
}
