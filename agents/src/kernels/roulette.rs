//! A choice among methods that favours those whose results have been best.

use rand::RngExt;
use tracing::{debug, trace};

use crate::{Objective, Rng};

/// Each option's probability is proportional to (best / its mean result) ^ `power`, as in the reactive
/// GRASP of Prais and Ribeiro (2000).
pub(crate) struct Roulette {
    /// What the options are, for the log.
    options: &'static str,
    power: f64,
    /// The results between two updates.
    period: u64,
    /// Each option's sum of results, and their number.
    scores: Vec<(f64, u64)>,
    probabilities: Vec<f64>,
    best: Objective,
    results: u64,
}

impl Roulette {
    pub fn new(options: &'static str, count: usize, power: f64, period: u64) -> Self {
        let (scores, probabilities) = (vec![(0.0, 0); count], vec![1.0 / count as f64; count]);
        Self { options, power, period, scores, probabilities, best: Objective::MAX, results: 0 }
    }

    pub fn spin(&self, rng: &mut Rng) -> usize {
        let mut left: f64 = rng.random();
        let lands = |probability: &f64| {
            left -= probability;
            left < 0.0
        };
        self.probabilities.iter().position(lands).unwrap_or(0)
    }

    pub fn record(&mut self, option: usize, result: Objective) {
        self.scores[option].0 += result as f64;
        self.scores[option].1 += 1;
        self.best = self.best.min(result);
        self.results += 1;
        if self.results.is_multiple_of(self.period) {
            self.update();
        }
    }

    fn update(&mut self) {
        // An option that was never tried has no mean. It counts as the best, so that it will be.
        let quality = |&(sum, count): &(f64, u64)| match sum > 0.0 {
            true => (self.best as f64 * count as f64 / sum).powf(self.power).max(f64::MIN_POSITIVE),
            false => 1.0,
        };
        let total: f64 = self.scores.iter().map(quality).sum();
        self.probabilities = self.scores.iter().map(|score| quality(score) / total).collect();

        // Updates come by the thousand, so `debug` shows them ever more rarely.
        let (updates, options) = (self.results / self.period, self.options);
        if updates.is_power_of_two() {
            debug!(
                updates,
                options,
                probabilities = format_args!("{:.3?}", self.probabilities),
                "adapted"
            );
        } else {
            trace!(
                updates,
                options,
                probabilities = format_args!("{:.3?}", self.probabilities),
                "adapted"
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn better_means_get_higher_probabilities_and_an_untried_option_stays_in_play() {
        let mut roulette = Roulette::new("test", 3, 2.0, 3);
        roulette.record(0, 100);
        roulette.record(1, 150);
        assert_eq!(roulette.probabilities, [1.0 / 3.0; 3]);
        roulette.record(1, 250);
        assert_eq!(roulette.probabilities, [1.0 / 2.25, 0.25 / 2.25, 1.0 / 2.25]);
    }
}
