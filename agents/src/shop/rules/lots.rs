//! `lots`: a successor's start ≥ the end of the first lot + lag, and the start of its own last lot ≥ the
//! operation's end + lag. These two links take the place of the precedence.

use super::lowering::operations;
use super::{Lowered, Lowering};
use crate::shop::Plant;
use crate::shop::primitives::{Constraint, Event, Link, Point};

pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    let mut lots = Vec::new();
    for (op, operation) in operations(plant) {
        let Ok(count) = u32::try_from(operation.lots.unwrap_or(1)) else {
            return shop
                .refuse(op, "has more `lots` than the limit of four billion: give it fewer");
        };
        lots.push(count);
    }
    for index in 0..shop.constraints.len() {
        let (Constraint::Link(link), source) = shop.constraints[index] else { continue };
        let (from, to, lots) = (link.from.op, link.to.op, lots[link.from.op.index()]);
        if lots > 1 && shop.ops[from.index()].job == shop.ops[to.index()].job {
            let first = Link { from: Event { op: from, point: Point::FirstPart(lots) }, ..link };
            let last = Link { to: Event { op: to, point: Point::LastPart(lots) }, ..link };
            shop.constraints[index].0 = Constraint::Link(first);
            shop.constraints.push((Constraint::Link(last), source));
        }
    }
    Ok(())
}
