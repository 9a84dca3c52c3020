//! What the cuts' prices add to each arc.

use super::duals::Rows;
use crate::Time;
use crate::tardiness::Cut;
use crate::tardiness::job_set::bits;

/// The cuts that have a price. An arc crosses few of them, and bit masks tell which.
pub(super) struct Crossings {
    cuts: Vec<(Cut, f64)>,
    words: usize,
    /// For each job, and then for the machine's start and end: the cuts whose set holds it.
    masks: Vec<u64>,
    /// What leaving and entering each set earns at the present time.
    earnings: Vec<[f64; 2]>,
}

impl Crossings {
    pub fn new(rows: &Rows, prices: &[f64]) -> Self {
        let priced = rows.cuts.iter().copied().zip(prices[rows.jobs..].iter().copied());
        let cuts: Vec<_> = priced.filter(|(_, price)| *price > 0.0).collect();
        let words = cuts.len().div_ceil(64);
        let mut masks = vec![0; (rows.jobs + 1) * words];
        for (index, (cut, _)) in cuts.iter().enumerate() {
            cut.set.iter().for_each(|job| masks[job * words + index / 64] |= 1 << (index % 64));
        }
        Self { earnings: Vec::new(), cuts, words, masks }
    }

    pub fn count(&self) -> usize {
        self.cuts.len()
    }

    pub fn move_to(&mut self, time: usize) {
        self.earnings.clear();
        self.earnings.extend(
            self.cuts
                .iter()
                .map(|(cut, price)| cut.weights(time as Time).map(|weight| weight * price)),
        );
    }

    #[inline]
    pub fn earning(&self, from: usize, to: usize) -> f64 {
        let mut sum = 0.0;
        for word in 0..self.words {
            let (from, to) =
                (self.masks[from * self.words + word], self.masks[to * self.words + word]);
            for bit in bits(from ^ to) {
                sum += self.earnings[64 * word + bit][(to >> bit & 1) as usize];
            }
        }
        sum
    }
}
