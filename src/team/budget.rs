//! The clock and the stop rules.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use ateam_agents::Objective;
use parking_lot::RwLock;

use super::Options;
use super::timing::Timing;
use crate::record::decimal::Decimal;
use crate::record::{RunClock, Unit};
use crate::{StopReason, StopRules};

const DEFAULT_TIME: Duration = Duration::from_secs(10);

/// A run with no end in sight counts as half spent after this long.
const HALF_OF_FOREVER: Duration = Duration::from_secs(60);

/// Checking and writing a schedule takes about this long for each operation. Where that would
/// show, the search ends early enough for it.
const CLOSING_PER_OPERATION: Duration = Duration::from_nanos(1_300);
const UNNOTICED_OPERATIONS: usize = 50_000;

/// The finishers have at most this long. A time limit keeps as much for them, or one part in this many.
const FINISHING: Duration = Duration::from_secs(1);
const FINISHING_PARTS: u32 = 32;

pub(super) struct Budget {
    pub clock: Arc<RunClock>,
    closing: Duration,
    /// The rules in force, and those of them that the team file cannot change.
    rules: RwLock<StopRules>,
    overrides: StopRules,
    unit: Unit,
    timing: Timing,
    controllable: bool,
    has_finishers: AtomicBool,
    steps: AtomicU64,
    /// When the best last improved, in microseconds.
    last_gain: AtomicU64,
}

impl Budget {
    pub fn new(
        options: &Options,
        timing: Timing,
        file_rules: StopRules,
        operations: usize,
    ) -> Self {
        let budget = Self {
            closing: CLOSING_PER_OPERATION
                .mul_f64(operations.saturating_sub(UNNOTICED_OPERATIONS) as f64),
            clock: match &options.spool {
                Some(spool) => Arc::clone(&spool.clock),
                None => RunClock::new(options.started.unwrap_or_else(Instant::now)).into(),
            },
            rules: RwLock::default(),
            overrides: options.stop,
            unit: options.legend.unit,
            timing,
            controllable: options.controllable,
            has_finishers: false.into(),
            steps: 0.into(),
            last_gain: 0.into(),
        };
        budget.set_file_rules(file_rules);
        budget
    }

    pub fn set_file_rules(&self, file_rules: StopRules) {
        let target = file_rules.target.map(|target| self.unit.target(Decimal::new(target, 0)));
        let mut rules = self.overrides.or(StopRules { target, ..file_rules });
        if rules.steps.is_none() && rules.stall.is_none() && !self.controllable {
            rules.time = rules.time.or(Some(DEFAULT_TIME));
        }
        *self.rules.write() = rules;
    }

    pub fn set_finishers(&self, has_any: bool) {
        self.has_finishers.store(has_any, Relaxed);
    }

    /// The part of a time limit that is kept for the finishers.
    fn reserve(&self, time: Duration) -> Duration {
        FINISHING.min(time / FINISHING_PARTS) * u32::from(self.has_finishers.load(Relaxed))
    }

    /// When all work must end, so that the result is there at the time limit.
    fn last_moment(&self, time: Duration) -> Duration {
        time - self.closing.min(time / 4)
    }

    /// The time limit on the run's clock.
    fn time(&self) -> Option<Duration> {
        self.rules().time.filter(|_| self.timing != Timing::Steps)
    }

    /// A clock that counts steps says nothing of how long they take, so the time limit is the wall's.
    fn wall_time(&self) -> Option<Duration> {
        self.rules().time.filter(|_| self.timing == Timing::Steps)
    }

    fn end_of_search(&self, time: Duration) -> Duration {
        self.last_moment(time) - self.reserve(time)
    }

    /// When the wall ends the search, whatever the run's clock says.
    pub fn wall_deadline(&self) -> Duration {
        self.wall_time().map_or(Duration::MAX, |time| self.end_of_search(time))
    }

    /// When the wall ends the finishers too.
    pub fn last_wall_moment(&self) -> Duration {
        self.wall_time().map_or(Duration::MAX, |time| self.last_moment(time))
    }

    /// When the clock ends the work of finishers that begin now.
    pub fn finishing_deadline(&self) -> Duration {
        let own =
            if self.timing == Timing::Steps { Duration::MAX } else { self.elapsed() + FINISHING };
        self.time().map_or(own, |time| own.min(self.last_moment(time)))
    }

    pub fn rules(&self) -> StopRules {
        *self.rules.read()
    }

    pub fn elapsed(&self) -> Duration {
        self.clock.elapsed()
    }

    pub fn steps(&self) -> u64 {
        self.steps.load(Relaxed)
    }

    pub fn last_gain(&self) -> Duration {
        Duration::from_micros(self.last_gain.load(Relaxed))
    }

    /// Counts a step. True if it was the last.
    pub fn count_step(&self) -> bool {
        let steps = self.steps.fetch_add(1, Relaxed) + 1;
        self.rules().steps.is_some_and(|limit| steps >= limit)
    }

    /// Notes a new best.
    pub fn count_gain(&self) {
        self.last_gain.store(self.elapsed().as_micros() as u64, Relaxed);
    }

    pub fn meets_target(&self, objective: Objective) -> bool {
        self.rules().target.is_some_and(|target| objective <= target)
    }

    /// When the clock ends the search, if the best does not improve before.
    pub fn deadline(&self) -> Option<(Duration, StopReason)> {
        let time = self.time().map(|time| (self.end_of_search(time), StopReason::Time));
        let stall = self
            .rules()
            .stall
            .map(|stall| (self.last_gain().saturating_add(stall), StopReason::Stall));
        time.into_iter().chain(stall).min_by_key(|deadline| deadline.0)
    }

    /// The part of the budget that is spent: of the time or the steps, whichever is further on.
    pub fn progress(&self) -> f64 {
        let by_steps = self.rules().steps.map(|limit| self.steps() as f64 / limit as f64);
        let end = match (self.time(), by_steps) {
            (None, None) => Some(
                self.deadline().map_or(self.elapsed() + HALF_OF_FOREVER, |deadline| deadline.0),
            ),
            (time, _) => time.map(|time| time - self.reserve(time)),
        };
        let by_time = end.map(|end| self.elapsed().div_duration_f64(end));
        by_steps.into_iter().chain(by_time).fold(0.0, f64::max).min(1.0)
    }
}
