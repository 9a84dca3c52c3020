//! The settings of one run.

use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use crate::record::Legend;
use crate::record::spool::Spool;
use crate::{Event, StopRules};

/// How to run a team. Start from `Options::default()` and set what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Each rule here replaces the same rule of the team file. With no `time`, `steps` or `stall`
    /// in either, a run takes ten seconds.
    pub stop: StopRules,
    /// How many agents work at once. The default is all cores.
    pub threads: Option<usize>,
    /// Runs the team as if on this many processors, in place of `threads`. The run uses one real
    /// thread, and all its times are simulated, so a second of it takes up to this many.
    pub processors: Option<usize>,
    /// The default is a fresh seed, which the result reports.
    pub seed: Option<u64>,
    /// Makes a seed repeat the run exactly, with its times. It is then simulated, on one processor
    /// unless `processors` gives more, and a step costs its counted work.
    pub deterministic: bool,
    /// For a run that will be changed from outside: with no work it waits instead of ending, it may
    /// start with no agents, and it has no default time.
    pub controllable: bool,
    /// Lets `external` agents run the programs that the team file names.
    pub allow_commands: bool,
    /// What the result calls the instance.
    pub instance: String,
    /// When the clock started. The default is when the team does.
    pub started: Option<Instant>,
    /// Receives the run's events, in order of time.
    pub events: Option<Sender<Event>>,
    /// The time between two snapshots of the memories.
    pub snapshot_every: Duration,
    /// Receives the lines of the trace. Its clock is the run's.
    pub(crate) spool: Option<Arc<Spool>>,
    /// The unit and the names of the log, of the team file's `target`, and of what programs are told.
    pub(crate) legend: Arc<Legend>,
    /// What the result says of how the instance was read.
    pub(crate) notes: Vec<String>,
    /// Whether solutions may come from outside, so that a team with no work waits.
    pub(crate) is_node: bool,
}

impl Options {
    /// How many agents work at once, on real threads or on simulated processors.
    pub(crate) fn width(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let simulated = self.processors.or(self.deterministic.then_some(1));
        simulated.or(self.threads).unwrap_or_else(cores).max(1)
    }

    /// The stop rules and the width in words, such as "10s on 2 threads".
    pub(crate) fn describe(&self, other_rule: Option<String>) -> String {
        let (rules, width) = (self.stop.describe(other_rule), self.width());
        let noun = if self.processors.is_some() { "simulated processor" } else { "thread" };
        format!("{rules} on {width} {noun}{}", if width == 1 { "" } else { "s" })
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            stop: StopRules::default(),
            threads: None,
            processors: None,
            seed: None,
            deterministic: false,
            controllable: false,
            allow_commands: false,
            instance: String::new(),
            started: None,
            events: None,
            snapshot_every: Duration::from_millis(200),
            spool: None,
            legend: Arc::default(),
            notes: Vec::new(),
            is_node: false,
        }
    }
}
