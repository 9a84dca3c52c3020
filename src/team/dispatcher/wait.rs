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
        self.is_met() && !matches!(*self, Self::Input(_, seen) if seen == self.arrivals())
    }

    /// Whether the part of it holds that is the same for all who wait alike.
    pub(super) fn is_met(&self) -> bool {
        match self {
            Self::Input(gauges, _) => gauges.iter().any(|gauge| gauge.readable() > 0),
            Self::Room(gauges) => gauges.iter().any(|gauge| gauge.has_room()),
            Self::Best(objective) => objective.load(Relaxed) < Objective::MAX,
            Self::Program => false,
        }
    }

    pub(super) fn arrivals(&self) -> u64 {
        match self {
            Self::Input(gauges, _) => gauges.iter().map(|gauge| gauge.arrivals()).sum(),
            _ => 0,
        }
    }

    /// Whether both are for the same thing in the same memories.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Input(own, _), Self::Input(others, _))
            | (Self::Room(own), Self::Room(others)) => {
                own.iter().map(Arc::as_ptr).eq(others.iter().map(Arc::as_ptr))
            }
            (Self::Best(_), Self::Best(_)) | (Self::Program, Self::Program) => true,
            _ => false,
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
