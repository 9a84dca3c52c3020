//! A running team at one moment.

use ateam_agents::Objective;
use serde::{Deserialize, Serialize};

use super::{AgentReport, Population};

/// A running team at one moment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Status {
    /// The problem's name.
    pub problem: String,
    /// The instance's name.
    pub instance: String,
    /// The length of the run so far.
    pub seconds: f64,
    /// The best objective, once there is a schedule.
    pub objective: Option<Objective>,
    /// A proven bound.
    pub lower_bound: Objective,
    /// The tokio tasks that are alive: one for each agent that has not finished or failed.
    pub tasks: usize,
    /// The agents that are in the team now, by name.
    pub agents: Vec<AgentStatus>,
    /// The agents of the team file that are not.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub absent: Vec<AbsentAgent>,
    /// The credit of the agents and copies that were in the team once, and are not now.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub former: Vec<AgentReport>,
    /// The memories, by name.
    pub memories: Vec<MemoryStatus>,
    /// The agents that have been removed and can be restored, by name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub removed_agents: Vec<String>,
    /// The memories that have been removed and can be restored, by name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub removed_memories: Vec<String>,
    /// What keeps the team from working, such as a memory that no agent writes to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The cluster, if the run is a node of one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cluster: Option<ClusterStatus>,
}

/// An agent of a running team.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AgentStatus {
    /// Its name, its kind, and its contribution so far.
    #[serde(flatten)]
    pub credit: AgentReport,
    /// What it is doing.
    pub state: AgentState,
    /// Its share of processor time.
    pub share: f64,
    /// The memories that it reads.
    pub reads: Vec<String>,
    /// The memories that it writes or fills.
    pub writes: Vec<String>,
}

/// What an agent is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AgentState {
    /// It has a turn, or wants one.
    Working,
    /// It sleeps until there is input, or room for its output.
    Waiting,
    /// It was paused.
    Paused,
    /// It had nothing more to give.
    Finished,
    /// It panicked.
    Failed,
}

impl AgentState {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Working => "working",
            Self::Waiting => "waiting",
            Self::Paused => "paused",
            Self::Finished => "finished",
            Self::Failed => "failed",
        }
    }
}

/// An agent that is in the team file, but not in the running team.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AbsentAgent {
    /// Its name.
    pub name: String,
    /// Its kind.
    pub kind: String,
    /// Why it is absent.
    pub state: Absence,
    /// Its gate or its time, in words.
    pub reason: String,
}

/// Why an agent of the team file is not in the running team.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Absence {
    /// It is meant for instances of another size or class.
    Gated,
    /// Its time to join has not come.
    Due,
    /// Its time to leave has passed.
    Left,
}

impl Absence {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Gated => "gated",
            Self::Due => "due",
            Self::Left => "left",
        }
    }
}

/// A memory of a running team.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MemoryStatus {
    /// Its name.
    pub name: String,
    /// What it holds.
    pub holds: String,
    /// How many entries it has.
    pub size: usize,
    /// How many it can have.
    pub capacity: usize,
    /// Its policy. A queue has none.
    pub policy: Option<String>,
    /// Whether all the agents that use it are gated.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub gated: bool,
    /// What its solutions are like, if it has complete ones.
    #[serde(flatten)]
    pub population: Option<Population>,
}

/// A cluster, as one of its nodes sees it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClusterStatus {
    /// Its name.
    pub name: String,
    /// This node's name.
    pub node: String,
    /// Whether the server answers.
    pub connected: bool,
    /// The other nodes.
    pub nodes: Vec<String>,
    /// The solutions that the server has taken from this node.
    pub sent: u64,
    /// Those that it has received and found valid.
    pub received: u64,
    /// The messages that were not.
    pub dropped: u64,
    /// The processor time of all that.
    pub cpu_seconds: f64,
    /// What this node cannot do at present, each with the reason and a mend.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<String>,
    /// The other nodes' agents whose solutions have arrived. A result has them among its own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub agents: Vec<AgentReport>,
}
