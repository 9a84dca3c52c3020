//! The state of a ruin and recreate, and one move of it.

use std::sync::Arc;

use rand::RngExt;

use super::recreate::Recreator;
use super::ruin::Ruin;
use crate::shop::placer::{Placer, Prices, Snapshot};
use crate::shop::{Schedule, Shop};
use crate::{Objective, Rng};

/// The price of passing a limit changes by this factor with each move: up while one is passed, and else down.
const PRICE_STEP: f64 = 1.002;

/// Its least and its greatest, in units of a usual rate. At the greatest it starts again from the least, so
/// that the search can leave an order that no single move mends.
const PRICES: [f64; 2] = [2.0, 2000.0];

/// Where the objective is flat, an earlier end still counts for these parts of a job's share of the peaks and of
/// the other rates; and a unit of work or setup for this part of a usual rate.
const DELAY_PRICES: [f64; 2] = [0.5, 0.02];
const WORK_PRICE: f64 = 0.1;

/// A sum over the jobs changes by far more with a move than a peak does, so its unit of temperature is larger.
const HEAT_OF_SUMS: f64 = 4.0;

pub(super) struct Search {
    placer: Placer,
    ruin: Ruin,
    recreator: Recreator,
    /// What it usually costs to hold up a job by a unit of time.
    rate: f64,
    /// The unit of temperature: what it costs to hold up a job by one operation.
    pub scale: f64,
    /// The best state, and the best schedule that has been built of one.
    rank: (usize, i64, Objective),
    snapshot: Option<Snapshot>,
    best: Arc<Schedule>,
    is_reported: bool,
}

impl Search {
    pub fn new(shop: &Shop, start: Arc<Schedule>) -> Self {
        let mut placer = Placer::new(shop);
        placer.load(shop, &start);
        let rate = shop.usual_rate();
        let jobs = shop.plant.jobs.len() as f64;
        let peak = shop.costs.peak_rate() as f64;
        placer.prices = Prices {
            overrun: rate * PRICES[0].midpoint(PRICES[1]).sqrt(),
            delay: DELAY_PRICES[0] * peak / jobs + DELAY_PRICES[1] * (rate - peak),
            work: WORK_PRICE * rate,
        };
        Self {
            rank: placer.rank(shop),
            snapshot: Some(Snapshot::of(&placer)),
            placer,
            ruin: Ruin::new(shop),
            recreator: Recreator::new(shop),
            rate,
            scale: (peak + HEAT_OF_SUMS * (rate - peak)) * shop.mean_time(),
            best: start,
            is_reported: false,
        }
    }

    pub fn is_feasible(&self) -> bool {
        (self.rank.0, self.rank.1) == (0, 0)
    }

    /// The best schedule, if it has not been given yet.
    pub fn news(&mut self, shop: &Shop) -> Option<&Schedule> {
        let built = self.snapshot.take().map(|snapshot| snapshot.schedule(shop));
        if let Some(built) = built.filter(|built| built.rank() < self.best.rank()) {
            (self.best, self.is_reported) = (built.into(), false);
        }
        (!std::mem::replace(&mut self.is_reported, true)).then_some(&*self.best)
    }

    pub fn finish(mut self, shop: &Shop) -> Schedule {
        self.news(shop);
        Arc::unwrap_or_clone(self.best)
    }

    /// Returns the work done.
    pub fn try_move(&mut self, shop: &Shop, temperature: f64, rng: &mut Rng) -> usize {
        let Self { placer, ruin, recreator, .. } = self;
        let (unbooked, overrun, _) = placer.rank(shop);
        let [least, most] = PRICES.map(|price| price * self.rate);
        placer.prices.overrun = match placer.prices.overrun {
            price if overrun == 0 => (price / PRICE_STEP).max(least),
            price if price < most => price * PRICE_STEP,
            _ => least,
        };
        // Metropolis's rule, with the number drawn first, so that a move knows when to give up.
        let allowance = -temperature * rng.random::<f64>().max(1e-9).ln();
        let (mark, limit) = (placer.mark(), placer.cost(shop) + allowance);
        ruin.choose(shop, placer, rng);
        // To book more is worth any cost.
        let mut is_kept = placer.lift(shop, ruin.ops());
        for ops in ruin.groups() {
            let limit = if unbooked > 0 { f64::INFINITY } else { limit };
            is_kept = is_kept && (recreator.book(shop, placer, ops, limit, rng) || unbooked > 0);
        }
        let rank = placer.rank(shop);
        if is_kept && rank.0 <= unbooked {
            placer.commit();
            if rank < self.rank {
                self.rank = rank;
                self.snapshot.get_or_insert_default().take(placer);
                placer.timelines.work += shop.ops.len();
            }
        } else {
            placer.undo(shop, mark);
        }
        100 + std::mem::take(&mut placer.timelines.work)
    }
}
