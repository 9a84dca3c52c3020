//! A constructor's own settings, tuned by trial: each schedule varies those of the best so far.

use rand::RngExt;

use crate::Rng;

/// No setting strays further than this factor from where it started.
const RANGE: f64 = 50.0;

pub(super) struct Tuning<const N: usize> {
    first: [f64; N],
    trial: [f64; N],
    /// `None` until the first settings have been tried.
    best: Option<(f64, [f64; N])>,
}

impl<const N: usize> Tuning<N> {
    pub fn new(first: [f64; N]) -> Self {
        Self { first, trial: first, best: None }
    }

    #[inline]
    pub fn values(&self) -> [f64; N] {
        self.trial
    }

    pub fn draw(&mut self, rng: &mut Rng) {
        let Some((_, best)) = self.best else { return };
        for ((trial, best), first) in self.trial.iter_mut().zip(best).zip(self.first) {
            let change: f64 = if rng.random_bool(0.4) { rng.random_range(-1.0..1.0) } else { 0.0 };
            *trial = (best * change.exp()).clamp(first / RANGE, first * RANGE);
        }
    }

    pub fn judge(&mut self, cost: f64) {
        if self.best.is_none_or(|best| cost <= best.0) {
            self.best = Some((cost, self.trial));
        }
    }
}
