//! An asynchronous team (A-Team) runtime for scheduling.
//!
//! Every heuristic is an autonomous task. The tasks read and write shared memories of complete and
//! partial solutions, and a TOML file declares who reads and writes what.
//!
//! ```
//! use ateam::agents::jobshop::JobShop;
//! use ateam::{Options, Team};
//!
//! let shop = JobShop::taillard(15, 15, 840612802, 398197754)?;
//! let mut options = Options::default();
//! options.stop.steps = Some(200);
//!
//! let report = Team::<JobShop>::built_in("jobshop")?.solve(shop, options)?;
//! assert!(report.lower_bound <= report.objective);
//! assert_eq!(report.schedule.len(), 15 * 15);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To extend it, implement [`agents::Agent`], [`Policy`] or [`agents::Problem`], and add your kinds
//! to a [`Catalogue`]. A [`Solver`] with that catalogue reads any [`Instance`], runs an [`Experiment`],
//! and is the whole `ateam` command.

mod bench;
#[doc(hidden)]
pub mod cli;
mod cluster;
mod config;
mod control;
mod input;
mod memory;
mod output;
mod record;
mod replan;
mod store;
mod study;
mod team;
mod tune;

/// The problems, their agents, and the traits for writing more.
pub use ateam_agents as agents;
pub use config::{Catalogue, Change, StopRules, TeamFile};
#[doc(hidden)]
pub use input::probe;
pub use input::{Hints, Instance, Solver};
pub use memory::{Offer, Policy, PolicyKind, Verdict};
pub use record::error::{InputError, RunError};
pub use record::question::{Answer, Code, Question};
pub use record::{
    Absence, AbsentAgent, AgentReport, AgentState, AgentStatus, Ancestor, ClusterStatus, Event,
    EventKind, MemoryStatus, Population, Report, Status, StopReason,
};
pub use study::{Experiment, Progress, Study, Suite};
pub use team::{Handle, Options, Run, Team};
pub use tune::{Tuned, Tuning, TuningProgress, TuningStage};

#[cfg(doctest)]
#[doc = include_str!("../docs/extending.md")]
struct ExtendingCompiles;
