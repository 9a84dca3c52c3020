//! The time of a run, which is the wall's unless its processors are simulated.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

const FOLLOWS_THE_WALL: u64 = u64::MAX;

#[derive(Debug)]
pub(crate) struct RunClock {
    started: Instant,
    simulated_nanos: AtomicU64,
}

impl RunClock {
    pub fn new(started: Instant) -> Self {
        Self { started, simulated_nanos: FOLLOWS_THE_WALL.into() }
    }

    /// The time that the run's limits, events and result go by.
    pub fn elapsed(&self) -> Duration {
        match self.simulated_nanos.load(Relaxed) {
            FOLLOWS_THE_WALL => self.wall(),
            nanos => Duration::from_nanos(nanos),
        }
    }

    /// The time for which the user has waited.
    pub fn wall(&self) -> Duration {
        self.started.elapsed()
    }

    /// From now on the clock shows this time, until it is set again.
    pub fn set(&self, time: Duration) {
        let nanos = time.as_nanos().min((FOLLOWS_THE_WALL - 1).into());
        self.simulated_nanos.store(nanos as u64, Relaxed);
    }
}
