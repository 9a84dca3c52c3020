//! `three-phase` (França, Gendreau, Laporte and Müller, 1994), as the paper reviews it: an unsorted
//! first assignment; moves from the most to the least loaded machine; then swaps with the most loaded.
//!
//! A move aims at McNaughton's mean load where it can. On unrelated machines that is the present mean.

use super::Unrelated;
use super::list_scheduling::place_any;
use super::moves::Pairs;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, improver};
use crate::{Kind, Time};

pub(super) fn kind() -> Kind<Unrelated> {
    let about = "Moves jobs towards the mean load, then swaps jobs of the most loaded machine";
    improver("three-phase", about, (place_any, Alone::Restarts), |_, _| ThreePhase { swaps: None })
}

struct ThreePhase {
    /// `None` during phase 2.
    swaps: Option<Pairs>,
}

impl Procedure<Unrelated> for ThreePhase {
    fn begin(&mut self, _: &Unrelated, _: &mut Draft, _: &mut Scene<'_>) {
        self.swaps = None;
    }

    fn advance(&mut self, shop: &Unrelated, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
        let Some(pairs) = &mut self.swaps else {
            let pair = Pairs::of_heaviest(draft).next()?;
            let room = draft.costs().iter().sum::<Time>() / draft.costs().len() as Time
                - draft.cost(pair.light);
            let movable = draft
                .on(pair.heavy)
                .iter()
                .copied()
                .filter(|&job| pair.gains_by_moving(shop, draft, job));
            match movable
                .max_by_key(|&job| (shop.time(pair.light, job) <= room, shop.time(pair.heavy, job)))
            {
                Some(job) => pair.transfer(shop, draft, job),
                None => self.swaps = Some(Pairs::of_heaviest(draft)),
            }
            return Some(draft.on(pair.heavy).len() + 8 * draft.costs().len());
        };
        let pair = pairs.next()?;
        let (heavy, light) = (draft.on(pair.heavy), draft.on(pair.light));
        let work = heavy.len() * light.len();
        let mut swaps = heavy.iter().flat_map(|&a| light.iter().map(move |&b| (a, b)));
        if let Some((a, b)) = swaps.find(|&(a, b)| pair.gains_by_swapping(shop, draft, a, b)) {
            pair.swap(shop, draft, a, b);
            *pairs = Pairs::of_heaviest(draft);
        }
        Some(work)
    }
}
