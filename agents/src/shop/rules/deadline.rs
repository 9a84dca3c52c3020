//! `deadline`: end ≤ the operation's deadline, and ≤ its job's.

use super::lowering::{jobs, operations};
use super::source::Subject;
use super::{Lowered, Lowering};
use crate::shop::Plant;
use crate::shop::primitives::{Constraint, Edge};

const SAYS: &str = "has its `deadline` at {}";

pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    for (id, job) in jobs(plant) {
        let Some(deadline) = job.deadline else { continue };
        for op in shop.lasts(id) {
            shop.require(
                Constraint::Latest(op, Edge::End, deadline),
                Subject::Job(id),
                SAYS,
                deadline,
            );
        }
    }
    for (op, operation) in operations(plant) {
        let Some(deadline) = operation.deadline else { continue };
        shop.require(
            Constraint::Latest(op, Edge::End, deadline),
            Subject::Operation(op),
            SAYS,
            deadline,
        );
    }
    Ok(())
}
