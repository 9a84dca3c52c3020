//! What a snapshot measures of a memory of complete solutions.

use std::sync::Arc;

use ateam_agents::{Objective, Rng};
use rand::SeedableRng;
use rand::seq::index;

use super::{AnySolution, Entry};
use crate::record::Population;

/// A measure of diversity looks at no more than all the pairs of 50 members.
const MOST_PAIRS: usize = 50 * 49 / 2;

/// A distance takes time linear in the operations, so beyond this many there are fewer pairs in
/// proportion, down to all the pairs of 10 members.
const OPERATIONS: usize = 2000;
const FEWEST_PAIRS: usize = 10 * 9 / 2;

/// It is taken under the memory's lock, and can be measured outside it.
pub(super) struct Sample {
    best: Objective,
    worst: Objective,
    mean: f64,
    /// The members stand in a ring, in random order.
    ring: Vec<Arc<dyn AnySolution>>,
    pairs: usize,
}

impl Sample {
    /// Samples members of an instance with this many operations. `None` if there are none.
    pub fn of(entries: &[Entry], objectives: &[Objective], operations: usize) -> Option<Self> {
        let size = entries.len();
        let (best, worst) = (*objectives.first()?, *objectives.last()?);
        let mean = objectives.iter().map(|&objective| objective as f64).sum::<f64>() / size as f64;
        let limit = (MOST_PAIRS * OPERATIONS / operations.max(OPERATIONS)).max(FEWEST_PAIRS);
        // The members seed the draw: looking at a memory must not advance any generator of the run.
        let mut rng = Rng::seed_from_u64(entries.iter().map(|one| one.origin.solution.0).sum());
        let ranks = index::sample(&mut rng, size, size.min(limit));
        let ring = ranks.into_iter().map(|rank| Arc::clone(&entries[rank].solution)).collect();
        Some(Self { best, worst, mean, ring, pairs: limit.min(size * (size - 1) / 2) })
    }

    /// Pairs each member with the next in the ring, then with the second next, and so on. No pair
    /// comes twice, every pair is as likely as any other, and all members count about equally.
    pub fn measure(self) -> Population {
        let Self { best, worst, mean, ring, pairs } = self;
        let distance = |pair: usize| {
            let (first, gap) = (pair % ring.len(), 1 + pair / ring.len());
            ring[first].distance(&*ring[(first + gap) % ring.len()])
        };
        let diversity =
            (0..pairs).fold(0.0, |sum, pair| sum + distance(pair)) / pairs.max(1) as f64;
        let round = |value: f64, scale: f64| (value * scale).round() / scale;
        Population {
            best,
            worst,
            mean: round(mean, 1e3).clamp(best as f64, worst as f64),
            diversity: round(diversity, 1e6),
        }
    }
}
