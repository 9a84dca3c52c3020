//! `blocking`: the machine's next setup begins no earlier than the start of each successor in the job.

use super::lowering::operations;
use super::source::Subject;
use super::{Lowered, Lowering};
use crate::shop::Plant;
use crate::shop::primitives::Constraint;

pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    for (op, _) in operations(plant).filter(|(_, operation)| operation.blocking) {
        for until in shop.successors(op) {
            shop.require(
                Constraint::Hold { op, until },
                Subject::Operation(op),
                "is `blocking`",
                0,
            );
        }
    }
    Ok(())
}
