//! `efficient-assignment`, Mutat's phase 1: each job goes to its fastest machine.

use super::Unrelated;
use crate::Kind;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::construct::draw_free;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Piece, Scene, constructor};

pub(super) fn kind() -> Kind<Unrelated> {
    let about = "Puts each job on its fastest machine; ties go to the least loaded";
    constructor("efficient-assignment", about, Alone::Restarts, |_, _| assign as Piece<_>)
}

/// The paper takes the jobs in any order. Here it is random, which decides the ties.
pub(super) fn assign(shop: &Unrelated, draft: &mut Draft, scene: &mut Scene<'_>) -> Option<usize> {
    let job = draw_free(draft, scene.rng)?;
    let machine =
        shop.machines().min_by_key(|&machine| (shop.time(machine, job), draft.cost(machine)))?;
    draft.insert_best(shop, machine, job);
    Some(draft.costs().len())
}
