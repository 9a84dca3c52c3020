//! A validated team: its stop rules, memories and agents.

use std::sync::Arc;
use std::time::Duration;

use ateam_agents::{Objective, Params, Role};

use super::{Gate, Profile, Program};

/// When a run ends: at whichever rule is met first, or at a proven optimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StopRules {
    /// The longest run.
    pub time: Option<Duration>,
    /// The most steps, of all agents together.
    pub steps: Option<u64>,
    /// The longest time without a new best.
    pub stall: Option<Duration>,
    /// An objective that is good enough.
    pub target: Option<Objective>,
}

impl StopRules {
    /// These rules, with those of `others` where these have none.
    pub(crate) fn or(self, others: Self) -> Self {
        Self {
            time: self.time.or(others.time),
            steps: self.steps.or(others.steps),
            stall: self.stall.or(others.stall),
            target: self.target.or(others.target),
        }
    }

    /// These rules in words, such as "10s or 500 steps".
    pub(crate) fn describe(self, other_rule: Option<String>) -> String {
        let rules = [
            self.time.map(|time| format!("{time:?}")),
            other_rule,
            self.steps.map(|steps| format!("{steps} steps")),
            self.stall.map(|stall| format!("a stall of {stall:?}")),
            self.target.map(|target| format!("a target of {target}")),
        ];
        let rules = rules.into_iter().flatten().collect::<Vec<_>>().join(" or ");
        if rules.is_empty() { "the team's own time".to_owned() } else { rules }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Graph {
    pub stop: StopRules,
    pub shares: Shares,
    pub memories: Vec<MemorySpec>,
    pub agents: Vec<AgentSpec>,
}

/// How the processors are shared among the agents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shares {
    /// As the file says.
    #[default]
    Fixed,
    /// By each agent's recent worth.
    Adaptive,
}

impl Graph {
    /// Whether some agents use this memory, and a gate leaves all of them out.
    pub fn is_gated(&self, memory: &str, profile: &Profile) -> bool {
        let mut users = self.agents.iter().filter(|agent| agent.uses(memory)).peekable();
        users.peek().is_some() && users.all(|agent| !agent.gate.admits(profile))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MemorySpec {
    pub name: String,
    pub holds: &'static str,
    pub capacity: usize,
    /// Capacities for some instances, in runs of at least a time. The last that applies wins.
    pub larger: Vec<(Gate, Duration, usize)>,
    /// Only complete memories have one.
    pub policy: Option<PolicySpec>,
    pub wait_until_full: bool,
    /// Whether a full queue drops its oldest entry, and does not make the writer wait.
    pub drop_oldest: bool,
    /// Whether it stays out of a cluster's exchange.
    pub private: bool,
}

impl MemorySpec {
    /// A run with no time limit counts as a short one.
    pub fn capacity_for(&self, profile: &Profile, time: Option<Duration>) -> usize {
        let applies = |case: &&(Gate, Duration, usize)| {
            case.0.admits(profile) && time.unwrap_or_default() >= case.1
        };
        self.larger.iter().rfind(applies).map_or(self.capacity, |case| case.2)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PolicySpec {
    pub kind: &'static str,
    pub params: Params,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Copies {
    Count(usize),
    Threads,
}

/// Which of an agent's copies get no turns.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Paused {
    All,
    /// Counted from 1.
    Copies(Vec<usize>),
}

impl Paused {
    pub fn includes(&self, copy: usize) -> bool {
        match self {
            Self::All => true,
            Self::Copies(copies) => copies.contains(&copy),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AgentSpec {
    pub name: String,
    pub kind: &'static str,
    pub role: Role,
    pub params: Params,
    /// Only an `external` agent has one.
    pub program: Option<Arc<Program>>,
    pub reads: Vec<String>,
    pub writes: Vec<String>,
    /// Whether it sleeps while the memories that it writes are full.
    pub fills: bool,
    pub share: f64,
    pub paused: Paused,
    pub copies: Copies,
    pub joins: Duration,
    pub leaves: Option<Duration>,
    pub gate: Gate,
}

impl AgentSpec {
    pub fn uses(&self, memory: &str) -> bool {
        self.reads.iter().chain(&self.writes).any(|name| name == memory)
    }

    /// Any program may destroy members of what it reads.
    pub fn may_destroy(&self, memory: &str) -> bool {
        (self.role == Role::Destroyer || self.program.is_some())
            && self.reads.iter().any(|name| name == memory)
    }

    /// Whether it only removes or moves what other agents have made.
    pub fn only_tends(&self) -> bool {
        matches!(self.role, Role::Destroyer | Role::Migrator)
            || (self.program.is_some() && self.writes.is_empty())
    }

    /// Whether the copy of this name is paused.
    pub fn pauses(&self, name: &str) -> bool {
        self.paused.includes(name.split_once('#').and_then(|name| name.1.parse().ok()).unwrap_or(1))
    }

    /// Whether the timetable has it in the team at this time.
    pub fn is_due(&self, now: Duration) -> bool {
        self.joins <= now && self.leaves.is_none_or(|leaves| now < leaves)
    }

    /// The names of its copies. The first keeps the plain name, so a new count leaves it untouched.
    pub fn copy_names(&self, threads: usize) -> impl Iterator<Item = String> {
        self.names(self.copy_count(threads))
    }

    pub fn copy_count(&self, threads: usize) -> usize {
        match self.copies {
            Copies::Count(count) => count,
            Copies::Threads => threads,
        }
    }

    /// The names of this many copies.
    pub fn names(&self, count: usize) -> impl Iterator<Item = String> {
        (1..=count)
            .map(|copy| if copy == 1 { self.name.clone() } else { format!("{}#{copy}", self.name) })
    }

    /// Whether an agent built for `other` can go on under this description.
    pub fn same_work(&self, other: &Self) -> bool {
        (self.kind, &self.params, &self.program, &self.reads, &self.writes, self.fills)
            == (other.kind, &other.params, &other.program, &other.reads, &other.writes, other.fills)
    }
}
