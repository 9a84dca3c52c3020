//! `links`: min ≤ the time from one start or end to another ≤ max.

use super::lowering::within_limit;
use super::source::Subject;
use super::{Lowered, Lowering};
use crate::shop::primitives::{Constraint, Event, Link};
use crate::shop::{Moment, OpId, Plant};
use crate::{InvalidInstance, MAX_TOTAL};

pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    within_limit("links", plant.links.len())?;
    for link in &plant.links {
        let event = |Moment { job, operation, is_end }| {
            plant.jobs.get(job)?.operations.get(operation)?;
            let op = OpId::new(shop.job_starts[job] + operation);
            Some(if is_end { Event::end(op) } else { Event::start(op) })
        };
        let (Some(from), Some(to)) = (event(link.from), event(link.to)) else {
            return Err(InvalidInstance::new(
                "a link is on a position that its job does not have: positions count from zero",
            ));
        };
        if link.max.into_iter().chain([link.min]).any(|time| time.unsigned_abs() > MAX_TOTAL as u64)
        {
            return shop.refuse(to.op, "has a link whose time would overflow: use a larger unit");
        }
        let (pair, min) = (Subject::Pair(from.op, to.op), link.min);
        let says = if min == 0 { "has a `min` of {}, as by default" } else { "has a `min` of {}" };
        shop.require(Constraint::Link(Link { from, to, min }), pair, says, min);
        if let Some(max) = link.max {
            let back = Link { from: to, to: from, min: -max };
            shop.require(Constraint::Link(back), pair, "has a `max` of {}", max);
        }
    }
    Ok(())
}
