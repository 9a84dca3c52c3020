//! `aia` (Algorithm 1): iterated local search with Perturb_ILS and the adaptive local search.
//!
//! Level l makes l + 1 moves. It rises after `tries` failures, and a gain sets it back to 1 (section 2.6).
//! When it passes 3 the agent writes its solution and starts again at level 1: from the same solution
//! if it reads nothing, and otherwise from one that it reads.

use super::als::Als;
use super::{Setups, aspt, perturbations};
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, improver};
use crate::{Kind, Param, Problem};

const LEVELS: usize = 3;

pub(super) fn kind() -> Kind<Setups> {
    let about = "Iterated local search with Perturb_ILS and the adaptive local search";
    improver("aia", about, (aspt::append, Alone::Continues), |_, params| Aia {
        tries: params.whole("tries"),
        als: Als::new(),
        failures: 0,
        best: Draft::default(),
    })
    .param(Param::whole(
        "tries",
        15,
        1..=1_000_000,
        "failures at one level of perturbation before the next",
    ))
}

struct Aia {
    tries: usize,
    als: Als,
    /// Since the last gain.
    failures: usize,
    best: Draft,
}

impl Procedure<Setups> for Aia {
    fn begin(&mut self, shop: &Setups, draft: &mut Draft, scene: &mut Scene<'_>) {
        self.failures = 0;
        self.best.copy_from(draft);
        self.als.begin(shop, draft, scene);
    }

    fn advance(
        &mut self,
        shop: &Setups,
        draft: &mut Draft,
        scene: &mut Scene<'_>,
    ) -> Option<usize> {
        if let Some(work) = self.als.advance(shop, draft, scene) {
            return Some(work);
        }
        if draft.objective(shop) < self.best.objective(shop) {
            self.best.copy_from(draft);
            self.failures = 0;
        } else {
            draft.copy_from(&self.best);
            self.failures += 1;
        }
        let level = Some(1 + self.failures / self.tries).filter(|&level| level <= LEVELS)?;
        (0..=level).for_each(|_| perturbations::insert(shop, draft, scene.rng));
        self.als.begin(shop, draft, scene);
        Some(4 * shop.size().jobs)
    }

    fn best<'a>(&'a self, _: &'a Draft) -> &'a Draft {
        &self.best
    }
}
