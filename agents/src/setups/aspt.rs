//! `aspt` (section 2.3): of all jobs and machines, append the pair that ends first.

use super::Setups;
use crate::Kind;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Piece, Scene, constructor};

pub(super) fn kind() -> Kind<Setups> {
    let about = "Appends, again and again, the job that can end first on any machine";
    constructor("aspt", about, Alone::Finishes, |_, _| append as Piece<_>)
}

pub(super) fn append(shop: &Setups, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
    let rise = |machine, index: usize| {
        shop.detour(machine, draft.on(machine).last().copied(), draft.free[index], None)
    };
    let pairs = shop
        .machines()
        .flat_map(|machine| (0..draft.free.len()).map(move |index| (machine, index)));
    let (machine, index) =
        pairs.min_by_key(|&(machine, index)| draft.cost(machine) + rise(machine, index))?;
    let place = (draft.on(machine).len(), rise(machine, index));
    let job = draft.free.remove(index);
    draft.insert(machine, job, place);
    Some(draft.free.len() * draft.costs().len())
}
