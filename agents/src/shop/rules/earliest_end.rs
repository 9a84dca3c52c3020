//! `earliest_end`: end ≥ that time, for each operation of the job that no other follows.

use super::lowering::jobs;
use super::source::Subject;
use super::{Lowered, Lowering};
use crate::shop::Plant;
use crate::shop::primitives::{Constraint, Edge};

pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    for (id, job) in jobs(plant) {
        let Some(end @ 1..) = job.earliest_end else { continue };
        for op in shop.lasts(id) {
            let says = "has its `earliest_end` at {}";
            shop.require(Constraint::Earliest(op, Edge::End, end), Subject::Job(id), says, end);
        }
    }
    Ok(())
}
