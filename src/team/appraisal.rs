//! What one solution gains for its team, and how much room it takes, for adaptive shares.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::memory::{AnySolution, CompleteMemory, Entry};

/// A new best gains at least this, and 1 if it is `FAR` from the last, as a part of the widest distance.
const LEAST_GAIN: f64 = 0.02;
const FAR: f64 = 0.5;

/// A member is appraised if it is no worse than this part of its memory, and is compared with this
/// many of the best.
const LEADING: f64 = 0.6;
const COMPARED: usize = 20;

/// A member gains the part of its memory that it beats, to this power.
const STEEPNESS: i32 = 8;

/// Nearer to another than this part of the widest distance, a member is more and more a copy.
const NEAR: f64 = 0.2;

/// A copy of the best member counts as this many more places: it is seldom destroyed, and adds nothing.
const PLACES_OF_A_COPY: f64 = 30.0;

#[derive(Default)]
pub(super) struct Appraiser {
    /// Whether the shares are adaptive.
    pub is_on: AtomicBool,
    /// The bits of the widest distance that it has seen, which gives the instance's scale.
    widest: AtomicU64,
}

impl Appraiser {
    /// The gain of a new best.
    pub fn best(&self, new: &dyn AnySolution, old: Option<&dyn AnySolution>) -> f64 {
        let Some(distance) = old.map(|old| old.distance(new)) else { return 1.0 };
        (LEAST_GAIN + distance / (FAR * self.widen(distance))).min(1.0)
    }

    /// The gain of a solution that a memory has just taken, if it beat its parent, and the
    /// places that it counts for, unless it is a new best.
    pub fn member(&self, entry: &Entry, memory: &CompleteMemory) -> (f64, f64) {
        let [beaten, matched] = memory.parts_behind(entry.solution.objective());
        if matched <= LEADING {
            return (0.0, 1.0);
        }
        let leaders = memory.entries(COMPARED);
        let others = leaders.iter().filter(|other| !Arc::ptr_eq(&other.solution, &entry.solution));
        let distances = others.map(|other| other.solution.distance(&*entry.solution));
        let (nearest, farthest) =
            distances.fold((1.0, 0.0), |(near, far), one| (one.min(near), one.max(far)));
        let novelty = (nearest / (NEAR * self.widen(farthest))).min(1.0);
        (
            novelty * beaten.powi(STEEPNESS),
            1.0 + PLACES_OF_A_COPY * ((1.0 - novelty) * matched).powi(2),
        )
    }

    /// The widest distance, with this one. The bits of positive numbers order as the numbers do.
    fn widen(&self, distance: f64) -> f64 {
        let bits = distance.max(1e-9).to_bits();
        f64::from_bits(self.widest.fetch_max(bits, Relaxed).max(bits))
    }
}
