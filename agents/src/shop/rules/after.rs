//! `after` and `lag`: start ≥ the end of each predecessor + lag. A job's first operations also follow the
//! last ones of the jobs that it comes after, with no lag.

use super::lowering::{jobs, operations, refuse_job, within_limit};
use super::source::Subject;
use super::{Lowered, Lowering};
use crate::shop::primitives::{Constraint, Event, Link};
use crate::shop::{OpId, Plant};

pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    let (mut arcs, mut is_first) = (Vec::new(), vec![true; shop.ops.len()]);
    for (op, operation) in operations(plant) {
        let (job, position) = (shop.ops[op.index()].job, shop.ops[op.index()].position);
        if operation.lag < 0 {
            return shop.refuse(op, "has a negative time: correct it");
        }
        let previous = position.checked_sub(1);
        for &before in operation.after.as_deref().unwrap_or(previous.as_slice()) {
            let Some(before) = shop.ops_of(job).nth(before) else {
                return shop.refuse(
                    op,
                    "comes after a position that its job does not have: `after` counts from zero",
                );
            };
            (shop.ops[before.index()].is_last, is_first[op.index()]) = (false, false);
            arcs.push((before, op, operation.lag));
        }
    }
    let lasts: Vec<_> = jobs(plant).map(|(id, _)| shop.lasts(id)).collect();
    for (id, job) in jobs(plant).filter(|(_, job)| !job.after.is_empty()) {
        let firsts: Vec<OpId> = shop.ops_of(id).filter(|op| is_first[op.index()]).collect();
        for &other in &job.after {
            let Some(lasts) = lasts.get(other) else {
                return refuse_job(
                    id,
                    "comes after a job that the shop does not have: correct its `after`",
                );
            };
            within_limit("precedences", arcs.len() + lasts.len() * firsts.len())?;
            arcs.extend(lasts.iter().flat_map(|&last| firsts.iter().map(move |&op| (last, op, 0))));
        }
    }
    arcs.sort_unstable();
    arcs.dedup();
    for (before, op, lag) in arcs {
        shop.ops[before.index()].after.push(op);
        shop.ops[op.index()].before.push(before);
        let link = Link { from: Event::end(before), to: Event::start(op), min: 0 };
        shop.constraints.push((Constraint::Link(link), None));
        if lag > 0 {
            shop.require(
                Constraint::Link(Link { min: lag, ..link }),
                Subject::Operation(op),
                "has a `lag` of {}",
                lag,
            );
        }
    }
    Ok(())
}
