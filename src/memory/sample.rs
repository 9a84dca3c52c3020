//! What a snapshot measures of a memory of complete solutions.

use std::sync::Arc;

use ateam_agents::Objective;

use super::{AnySolution, Entry};
use crate::record::Population;

/// The most pairs of members that a measure of diversity looks at.
const DIVERSITY_PAIRS: usize = 32;

/// It is taken under the memory's lock, and can be measured outside it.
pub(super) struct Sample {
    best: Objective,
    worst: Objective,
    mean: f64,
    pairs: Vec<[Arc<dyn AnySolution>; 2]>,
}

impl Sample {
    /// Of members with their objectives, the best first. `None` if there are none.
    pub fn of(entries: &[Entry], objectives: &[Objective]) -> Option<Self> {
        let size = entries.len();
        let (best, worst) = (*objectives.first()?, *objectives.last()?);
        let mean = objectives.iter().map(|&objective| objective as f64).sum::<f64>() / size as f64;
        // A fixed scatter of pairs: looking at a memory must not draw from any generator.
        let count = DIVERSITY_PAIRS.min(size * (size - 1) / 2);
        let pair = |index: usize| {
            let first = index * size / count;
            let second = (first + 1 + index * 7919 % (size - 1)) % size;
            [first, second].map(|rank| Arc::clone(&entries[rank].solution))
        };
        Some(Self { best, worst, mean, pairs: (0..count).map(pair).collect() })
    }

    pub fn measure(self) -> Population {
        let Self { best, worst, mean, pairs } = self;
        let diversity = pairs.iter().fold(0.0, |sum, [a, b]| sum + a.distance(&**b))
            / pairs.len().max(1) as f64;
        let round = |value: f64, scale: f64| (value * scale).round() / scale;
        Population {
            best,
            worst,
            mean: round(mean, 1e3).clamp(best as f64, worst as f64),
            diversity: round(diversity, 1e6),
        }
    }
}
