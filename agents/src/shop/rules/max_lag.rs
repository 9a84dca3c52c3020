//! `max_lag`: start ≤ the end of each predecessor in the job + max_lag.

use super::lowering::operations;
use super::source::Subject;
use super::{Lowered, Lowering};
use crate::shop::Plant;
use crate::shop::primitives::{Constraint, Event, Link};

pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    for (op, operation) in operations(plant) {
        let Some(most) = operation.max_lag else { continue };
        for before in shop.predecessors(op) {
            let link = Link { from: Event::start(op), to: Event::end(before), min: -most };
            shop.require(
                Constraint::Link(link),
                Subject::Operation(op),
                "has a `max_lag` of {}",
                most,
            );
        }
    }
    Ok(())
}
