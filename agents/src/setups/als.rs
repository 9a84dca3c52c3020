//! `als`, the adaptive local search (section 2.5): draw FI, BI or Perturb_TMD, until 21 draws in a row
//! bring no new best.
//!
//! The paper prints a method's weight as its mean over the best, which favours the worst method. Its
//! prose says the opposite, and this follows the prose. The means last as long as the agent.

use super::insertion_search::InsertionSearch;
use super::swap_search::SwapSearch;
use super::{Setups, aspt, perturbations};
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, improver};
use crate::kernels::roulette::Roulette;
use crate::{Kind, Problem};

const PATIENCE: usize = 21;
const UPDATE_PERIOD: u64 = 7;

pub(super) fn kind() -> Kind<Setups> {
    let about = "Draws FI, BI or Perturb_TMD, with probabilities that follow their results";
    improver("als", about, (aspt::append, Alone::Restarts), |_, _| Als::new())
}

#[derive(Clone, Copy)]
enum Method {
    Insertions,
    Swaps,
    Perturbation,
}

const METHODS: [Method; 3] = [Method::Insertions, Method::Swaps, Method::Perturbation];

pub(super) struct Als {
    roulette: Roulette,
    insertions: InsertionSearch,
    swaps: SwapSearch,
    running: Option<Method>,
    failures: usize,
    best: Draft,
}

impl Als {
    pub fn new() -> Self {
        Self {
            roulette: Roulette::new("FI, BI, Perturb_TMD", METHODS.len(), 1.0, UPDATE_PERIOD),
            insertions: InsertionSearch::default(),
            swaps: SwapSearch::default(),
            running: None,
            failures: 0,
            best: Draft::default(),
        }
    }
}

impl Procedure<Setups> for Als {
    fn begin(&mut self, _: &Setups, draft: &mut Draft, _: &mut Scene<'_>) {
        (self.running, self.failures) = (None, 0);
        self.best.copy_from(draft);
    }

    fn advance(
        &mut self,
        shop: &Setups,
        draft: &mut Draft,
        scene: &mut Scene<'_>,
    ) -> Option<usize> {
        let Some(method) = self.running else {
            if self.failures == PATIENCE {
                draft.copy_from(&self.best);
                return None;
            }
            let method = *self.running.insert(METHODS[self.roulette.spin(scene.rng)]);
            match method {
                Method::Insertions => self.insertions.begin(shop, draft, scene),
                Method::Swaps => self.swaps.begin(shop, draft, scene),
                Method::Perturbation => perturbations::swap(shop, draft, scene.rng),
            }
            return Some(20 * shop.size().machines);
        };
        let work = match method {
            Method::Insertions => self.insertions.advance(shop, draft, scene),
            Method::Swaps => self.swaps.advance(shop, draft, scene),
            Method::Perturbation => None,
        };
        work.or_else(|| {
            let makespan = draft.objective(shop);
            self.roulette.record(method as usize, makespan);
            (self.running, self.failures) = (None, self.failures + 1);
            if makespan < self.best.objective(shop) {
                self.best.copy_from(draft);
                self.failures = 0;
            }
            Some(shop.size().jobs)
        })
    }

    fn best<'a>(&'a self, _: &'a Draft) -> &'a Draft {
        &self.best
    }
}
