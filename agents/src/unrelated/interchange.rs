//! `interchange`, the 0/1-INTERCHANGE of Finn and Horowitz (1979): move jobs from the most loaded
//! machine to the least loaded while one fits in the difference. On unrelated machines, it is the job's
//! time on the receiving machine that must fit.

use super::Unrelated;
use super::moves::Pairs;
use crate::Kind;
use crate::kernels::parallel::construct::place_randomly;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Piece, Scene, improver};

pub(super) fn kind() -> Kind<Unrelated> {
    let about = "Moves jobs from the most to the least loaded machine";
    improver("interchange", about, (place_randomly, Alone::Restarts), |_, _| transfer as Piece<_>)
}

fn transfer(shop: &Unrelated, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
    let pair = Pairs::of_heaviest(draft).next()?;
    let job =
        draft.on(pair.heavy).iter().copied().find(|&job| pair.gains_by_moving(shop, draft, job))?;
    pair.transfer(shop, draft, job);
    Some(draft.on(pair.heavy).len() + 8 * draft.costs().len())
}
