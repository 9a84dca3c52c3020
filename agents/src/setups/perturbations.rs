//! `swap-perturbation`, Perturb_TMD (section 2.5.3), and `insertion-perturbation`, Perturb_ILS (2.6).
//! Both can raise the makespan.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::{Setups, aspt};
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, improver};
use crate::{Kind, MachineId, Param, Rng};

pub(super) fn swap_kind() -> Kind<Setups> {
    let about = "Perturb_TMD: swaps jobs of two machines so that one of the two gains";
    improver("swap-perturbation", about, (aspt::append, Alone::Restarts), |_, _| Perturbation {
        kick: swap,
        times: 1,
    })
}

pub(super) fn insertion_kind() -> Kind<Setups> {
    let about = "Perturb_ILS: moves random jobs to their best places on random machines";
    improver("insertion-perturbation", about, (aspt::append, Alone::Restarts), |_, params| {
        Perturbation { kick: insert, times: params.whole("moves") }
    })
    .param(Param::whole("moves", 2, 1..=1000, "the jobs that are moved"))
}

struct Perturbation {
    kick: fn(&Setups, &mut Draft, &mut Rng),
    times: usize,
}

impl Procedure<Setups> for Perturbation {
    fn advance(
        &mut self,
        shop: &Setups,
        draft: &mut Draft,
        scene: &mut Scene<'_>,
    ) -> Option<usize> {
        (0..self.times).for_each(|_| (self.kick)(shop, draft, scene.rng));
        None
    }
}

/// The first swap that lowers either machine's load, from the heaviest with the lightest onwards.
/// The paper gives no order for the jobs; a random start keeps one swap from undoing the last.
pub(super) fn swap(shop: &Setups, draft: &mut Draft, rng: &mut Rng) {
    let mut by_load = draft.by_cost();
    while let Some(heavy) = by_load.pop() {
        for &light in &by_load {
            let (ours, theirs) = (draft.on(heavy), draft.on(light));
            let count = ours.len() * theirs.len();
            let start = rng.random_range(0..count.max(1));
            let mut swaps = (start..count)
                .chain(0..start)
                .map(|index| (index / theirs.len(), index % theirs.len()));
            let gains = |&(a, b): &(usize, usize)| {
                shop.replacement(heavy, ours, a, theirs[b]) < 0
                    || shop.replacement(light, theirs, b, ours[a]) < 0
            };
            if let Some((a, b)) = swaps.find(gains) {
                let (outgoing, incoming) = (ours[a], theirs[b]);
                draft.edit(shop, heavy, |jobs| jobs[a] = incoming);
                draft.edit(shop, light, |jobs| jobs[b] = outgoing);
                return;
            }
        }
    }
}

pub(super) fn insert(shop: &Setups, draft: &mut Draft, rng: &mut Rng) {
    let Some(from) = shop.machines().filter(|&machine| !draft.on(machine).is_empty()).choose(rng)
    else {
        return;
    };
    let to: MachineId =
        shop.machines().filter(|&machine| machine != from).choose(rng).unwrap_or(from);
    let job = draft.remove(shop, from, rng.random_range(0..draft.on(from).len()));
    draft.insert_best(shop, to, job);
}
