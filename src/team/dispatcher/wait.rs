//! What a sleeping agent waits for.

use std::sync::Arc;
use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;

use ateam_agents::Objective;

use crate::memory::Gauge;

#[derive(Clone)]
pub(in crate::team) enum Wait {
    /// Something new in these memories, whose arrivals had this sum when it found nothing.
    Input(Arc<[Arc<Gauge>]>, u64),
    /// Room in any of these memories.
    Room(Arc<[Arc<Gauge>]>),
    /// The team's first schedule, whose objective will stand here.
    Best(Arc<AtomicI64>),
    /// Its program, whose keeper rouses it.
    Program,
}

impl Wait {
    pub(super) fn is_over(&self) -> bool {
        match self {
            Self::Input(gauges, seen) => {
                gauges.iter().map(|gauge| gauge.arrivals()).sum::<u64>() != *seen
                    && gauges.iter().any(|gauge| gauge.readable() > 0)
            }
            Self::Room(gauges) => gauges.iter().any(|gauge| gauge.has_room()),
            Self::Best(objective) => objective.load(Relaxed) < Objective::MAX,
            Self::Program => false,
        }
    }

    pub fn describe(&self) -> String {
        let (what, gauges) = match self {
            Self::Input(gauges, _) => ("input", gauges),
            Self::Room(gauges) => ("room", gauges),
            Self::Best(_) => return "waits for a first schedule".to_owned(),
            Self::Program => return "waits for its program".to_owned(),
        };
        let places: Vec<_> = gauges
            .iter()
            .map(|gauge| format!("`{}` ({} of {})", gauge.name, gauge.len(), gauge.capacity()))
            .collect();
        if places.is_empty() {
            format!("waits for {what}")
        } else {
            format!("waits for {what} in {}", places.join(" or "))
        }
    }
}
