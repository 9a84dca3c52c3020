//! `release`: start ≥ the operation's release, and ≥ its job's.

use super::lowering::{jobs, operations, refuse_job};
use super::source::Subject;
use super::{Lowered, Lowering};
use crate::shop::Plant;
use crate::shop::primitives::{Constraint, Edge};

const SAYS: &str = "has its `release` at {}";

pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    for (id, job) in jobs(plant).filter(|(_, job)| job.release != 0) {
        if job.release < 0 {
            return refuse_job(id, "has a negative release: correct it");
        }
        for op in shop.ops_of(id) {
            shop.require(
                Constraint::Earliest(op, Edge::Start, job.release),
                Subject::Job(id),
                SAYS,
                job.release,
            );
        }
    }
    for (op, operation) in operations(plant).filter(|(_, operation)| operation.release != 0) {
        let release = operation.release;
        if release < 0 {
            return shop.refuse(op, "has a negative time: correct it");
        }
        shop.require(
            Constraint::Earliest(op, Edge::Start, release),
            Subject::Operation(op),
            SAYS,
            release,
        );
    }
    Ok(())
}
