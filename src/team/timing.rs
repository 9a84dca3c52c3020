//! What a step costs on the run's clock.

use std::cell::Cell;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

use super::Options;
use crate::StopRules;

/// A turn takes no new step after this long.
pub(super) const SLICE: Duration = Duration::from_millis(1);

/// What a step counts as where no work is counted.
pub(super) const NOMINAL_STEP: Duration = Duration::from_millis(1);

/// The system is asked for the thread's processor time again after this long.
const TRUSTED_WALL: Duration = Duration::from_micros(100);

/// All but `Real` simulate the processors on one thread.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Timing {
    /// The agents run on real threads, and the clock is the wall's.
    Real,
    /// A step costs the processor time that it took.
    Measured,
    /// A step costs the work that its agent counted.
    Counted,
    /// Every step costs the same, and the next agent is drawn by share.
    Steps,
}

impl Timing {
    pub fn of(options: &Options, file_rules: StopRules) -> Self {
        let has_steps = options.stop.or(file_rules).steps.is_some();
        match (options.deterministic, options.processors) {
            (false, None) => Self::Real,
            (false, Some(_)) => Self::Measured,
            (true, None) if has_steps => Self::Steps,
            (true, _) => Self::Counted,
        }
    }

    pub fn is_simulated(self) -> bool {
        self != Self::Real
    }

    /// Whether an agent's `cpu_seconds` are those of the real machine, and not of the simulated processors.
    pub fn reports_real_time(self) -> bool {
        matches!(self, Self::Real | Self::Steps)
    }

    pub fn is_deterministic(self) -> bool {
        matches!(self, Self::Counted | Self::Steps)
    }
}

/// The processor time of a thread that never sleeps. Asking the system takes as long as a quick
/// agent's step, so the wall stands in for moments that are too short for another program to have run.
pub(super) fn processor_time() -> Duration {
    thread_local!(static ASKED: Cell<Option<(Instant, Duration)>> = const { Cell::new(None) });
    let now = Instant::now();
    match ASKED.get() {
        Some((then, time)) if now - then < TRUSTED_WALL => time + (now - then),
        _ => {
            let time = ThreadTime::now().as_duration();
            ASKED.set(Some((Instant::now(), time)));
            time
        }
    }
}
