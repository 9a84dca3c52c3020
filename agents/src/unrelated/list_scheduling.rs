//! `list-scheduling` and `lpt` (Graham, 1969). On identical machines a job goes to the least loaded;
//! on unrelated ones that becomes the machine that ends it first, and a job's length is its least time.

use super::Unrelated;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::construct::draw_free;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Piece, Procedure, Scene, constructor};
use crate::{JobId, Kind};

pub(super) fn kind() -> Kind<Unrelated> {
    let about = "Puts the jobs, in random order, each on the machine that ends it first";
    constructor("list-scheduling", about, Alone::Restarts, |_, _| place_any as Piece<_>)
}

pub(super) fn lpt() -> Kind<Unrelated> {
    constructor("lpt", "List scheduling, the longest jobs first", Alone::Finishes, |_, _| Lpt)
}

pub(super) fn place_any(
    shop: &Unrelated,
    draft: &mut Draft,
    scene: &mut Scene<'_>,
) -> Option<usize> {
    let job = draw_free(draft, scene.rng)?;
    place(shop, draft, job)
}

fn place(shop: &Unrelated, draft: &mut Draft, job: JobId) -> Option<usize> {
    let machine =
        shop.machines().min_by_key(|&machine| draft.cost(machine) + shop.time(machine, job))?;
    draft.insert_best(shop, machine, job);
    Some(draft.costs().len())
}

pub(super) struct Lpt;

impl Procedure<Unrelated> for Lpt {
    fn begin(&mut self, shop: &Unrelated, draft: &mut Draft, _: &mut Scene<'_>) {
        draft.free.sort_by_key(|job| shop.least[job.index()]);
    }

    fn advance(&mut self, shop: &Unrelated, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
        let job = draft.free.pop()?;
        place(shop, draft, job)
    }
}
