//! `efficiency-search` (Piersma and van Dijk, 1996), as the paper describes it: moves from the most
//! loaded machine until none helps, then swaps between any two machines. Jobs are sorted by their
//! efficiency on the receiving machine, and the first move that helps is made.

use super::Unrelated;
use super::efficient_assignment::assign;
use super::moves::{Pair, Pairs};
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, improver};
use crate::{JobId, Kind};

pub(super) fn kind() -> Kind<Unrelated> {
    let about = "Moves and then swaps jobs, trying the most efficient first";
    improver("efficiency-search", about, (assign, Alone::Restarts), |_, _| {
        EfficiencySearch::default()
    })
}

#[derive(Default)]
struct EfficiencySearch {
    pairs: Pairs,
    swapping: bool,
}

/// The heavier machine's jobs, the most efficient on the lighter first.
fn by_efficiency(shop: &Unrelated, draft: &Draft, pair: Pair) -> Vec<JobId> {
    let mut jobs = draft.on(pair.heavy).to_vec();
    jobs.sort_by(|&a, &b| {
        shop.efficiency(pair.light, b).total_cmp(&shop.efficiency(pair.light, a))
    });
    jobs
}

impl Procedure<Unrelated> for EfficiencySearch {
    fn begin(&mut self, _: &Unrelated, draft: &mut Draft, _: &mut Scene<'_>) {
        *self = Self { pairs: Pairs::of_heaviest(draft), swapping: false };
    }

    fn advance(&mut self, shop: &Unrelated, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
        let Some(pair) = self.pairs.next() else {
            self.pairs = Pairs::all(draft);
            return (!std::mem::replace(&mut self.swapping, true)).then_some(0);
        };
        let outgoing = by_efficiency(shop, draft, pair);
        if !self.swapping {
            if let Some(&job) = outgoing.iter().find(|&&job| pair.gains_by_moving(shop, draft, job))
            {
                pair.transfer(shop, draft, job);
                self.pairs = Pairs::of_heaviest(draft);
            }
            return Some(20 * outgoing.len());
        }
        let incoming = by_efficiency(shop, draft, pair.reversed());
        let mut swaps = outgoing.iter().flat_map(|&a| incoming.iter().map(move |&b| (a, b)));
        if let Some((a, b)) = swaps.find(|&(a, b)| pair.gains_by_swapping(shop, draft, a, b)) {
            pair.swap(shop, draft, a, b);
            self.pairs = Pairs::all(draft);
        }
        Some((outgoing.len() + 20) * (incoming.len() + 20))
    }
}
