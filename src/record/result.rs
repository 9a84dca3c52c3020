//! The result of a run, as `--json` prints it.

use std::collections::BTreeMap;

use ateam_agents::{Objective, Row};
use serde::{Deserialize, Serialize};

/// The result of a run. Its schedule has passed the problem's checker.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this format.
    pub format: u32,
    /// The problem's name.
    pub problem: String,
    /// The instance's name.
    pub instance: String,
    /// The schedule's objective.
    pub objective: Objective,
    /// A proven bound: no schedule is better.
    pub lower_bound: Objective,
    /// Whether the bound equals the objective.
    pub optimal: bool,
    /// What was assumed or left out when the instance was read. `optimal` holds only with these.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// What the objective is made of, by name, in problems that have several measures.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub measures: BTreeMap<String, i64>,
    /// Why the run ended.
    pub stop: StopReason,
    /// What each agent was waiting for, when the team ended for want of work.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stop_detail: Option<String>,
    /// The length of the run.
    pub seconds: f64,
    /// When the schedule was found.
    pub seconds_to_best: f64,
    /// The steps of all agents together.
    pub steps: u64,
    /// The run's seed.
    pub seed: u64,
    /// A random name that ties the result to its trace. A deterministic run has none, so that its result repeats.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub run_id: Option<String>,
    /// How many agents could work at once.
    pub threads: usize,
    /// Whether those were simulated processors. `seconds` and `seconds_to_best` are then simulated time.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub simulated: bool,
    /// Whether the seed decided the run's whole course. It is false once the run is changed from outside.
    pub deterministic: bool,
    /// The team's file or built-in name.
    pub team: String,
    /// The best schedule.
    pub schedule: Vec<Row>,
    /// Every agent that was in the team, in the order of joining.
    pub agents: Vec<AgentReport>,
    /// The last agents that led to the schedule, oldest first.
    pub lineage: Vec<Ancestor>,
    /// How many came before those.
    pub lineage_omitted: u64,
    /// The cluster, if the run was a node of one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cluster: Option<super::ClusterStatus>,
}

impl Report {
    /// Whether the run was stopped before any agent had made a schedule.
    pub(crate) fn is_stand_in(&self) -> bool {
        self.lineage.first().is_some_and(|link| link.agent == super::STAND_IN)
    }
}

/// One agent's contribution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AgentReport {
    /// Its name in the team file, with `#2`, `#3` and so on for copies.
    pub name: String,
    /// Its kind.
    pub kind: String,
    /// The solutions that it wrote, complete or partial.
    pub written: u64,
    /// Those that a memory took, or that became the team's best.
    pub accepted: u64,
    /// Solutions better than the best complete one that they came from. Like `new_best`, it also
    /// counts for the agent that made the partial solution between them.
    pub improved: u64,
    /// Solutions that became the team's best.
    pub new_best: u64,
    /// How often it raised the lower bound, if it did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub new_bound: Option<u64>,
    /// The mean objective of the complete solutions that it offered to memories.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_objective: Option<f64>,
    /// Its steps.
    pub steps: u64,
    /// The moves of its search, if it counts any.
    pub iterations: u64,
    /// Its processor time.
    pub cpu_seconds: f64,
    /// Why it was dropped, if it panicked or its program failed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
}

/// A link in the chain of agents behind a schedule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ancestor {
    /// The agent's name.
    pub agent: String,
    /// The objective of what it made. A partial solution has none.
    pub objective: Option<Objective>,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopReason {
    /// It has not: this is the result so far.
    Running,
    /// The time ran out.
    Time,
    /// The steps ran out.
    Steps,
    /// The best did not improve for the stall time.
    Stall,
    /// The target was reached.
    Target,
    /// The best met the lower bound.
    Optimal,
    /// No agent could work any more.
    Idle,
    /// Ctrl-C, SIGTERM or SIGHUP.
    Interrupted,
    /// It was told to stop.
    Stopped,
    /// It is proven that no schedule exists. Only a trace has this, since the run has no result.
    Infeasible,
}

impl StopReason {
    pub(crate) fn phrase(self) -> &'static str {
        match self {
            Self::Running => "still running",
            Self::Time => "time limit",
            Self::Steps => "step limit",
            Self::Stall => "no improvement within the stall time",
            Self::Target => "target reached",
            Self::Optimal => "proven optimal",
            Self::Idle => "no agent can make progress",
            Self::Interrupted => "interrupted",
            Self::Stopped => "told to stop",
            Self::Infeasible => "no schedule exists",
        }
    }
}
