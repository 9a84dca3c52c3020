//! What a whole tuning may spend, and how that is divided between racing and validation.

use std::time::Duration;

/// The fewest runs of a tuning: those of one small race, and of its validation.
pub(super) const MIN_RUNS: usize = 60;

/// The most runs of a tuning, all of which it keeps in memory. Very short runs reach this before their time is up.
pub(super) const MAX_RUNS: usize = 300_000;

/// However many cores there are, this many of those runs wait for each other.
const MIN_DEPTH: usize = 15;

/// Validation has this part of the budget, but at least this many runs.
const VALIDATION_PART: f64 = 0.1;
const VALIDATION_RUNS: usize = 12;

/// The cores wait for each other before every test, which makes runs seem this much longer.
const SLACK: f64 = 1.1;

/// The seconds that are left at the end for stopping the runs and writing the result.
const CLOSING: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    /// At least one of these two is set, and the first that is spent ends the tuning.
    pub time: Option<Duration>,
    pub runs: Option<usize>,
    pub parallel: usize,
}

/// What a part of a tuning may have spent when it ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limit {
    pub seconds: f64,
    pub runs: usize,
}

impl Budget {
    pub fn whole(self) -> Limit {
        Limit {
            seconds: self.time.map_or(f64::INFINITY, |time| time.as_secs_f64() - CLOSING),
            runs: self.runs.unwrap_or(MAX_RUNS),
        }
    }

    /// The limit of the races, if a run takes this many seconds.
    pub fn racing(self, run: f64) -> Limit {
        let Limit { seconds, runs } = self.whole();
        let least = self.seconds_for(VALIDATION_RUNS.next_multiple_of(self.parallel), run);
        let reserved = ((runs as f64 * VALIDATION_PART) as usize).max(VALIDATION_RUNS);
        Limit {
            seconds: (seconds * (1.0 - VALIDATION_PART)).min(seconds - least),
            runs: runs.saturating_sub(reserved),
        }
    }

    /// The least time for a tuning whose runs take this many seconds.
    pub fn least_time(self, run: f64) -> Duration {
        let seconds = self.seconds_for(MIN_RUNS.max(MIN_DEPTH * self.parallel), run) + CLOSING;
        Duration::from_secs(seconds.ceil() as u64)
    }

    fn seconds_for(self, runs: usize, run: f64) -> f64 {
        runs as f64 * run * SLACK / self.parallel as f64
    }

    /// About how many runs of this many seconds fit between what is spent and a limit.
    pub fn runs_between(self, spent: Limit, limit: Limit, run: f64) -> usize {
        let by_time = (limit.seconds - spent.seconds) / self.seconds_for(1, run.max(1e-4));
        limit.runs.saturating_sub(spent.runs).min(by_time as usize)
    }
}
