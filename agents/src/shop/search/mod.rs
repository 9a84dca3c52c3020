//! Improvers: a complete solution to a better one.

pub(super) mod annealing;
mod network;
pub(super) mod tabu;

use std::sync::Arc;

use super::construct::{dispatch, random};
use super::{Partial, Schedule, Shop};
use crate::{COMPLETE, Context, Idle};

/// With fewer operations, dispatched schedules are too alike to start from, and a random one is soon mended.
const FEW: usize = 40;

/// Where a search starts: from a partial solution, finished by dispatching; else from a complete one; else afresh.
fn start(cx: &mut Context<'_, Shop>) -> Result<Arc<Schedule>, Idle> {
    let shop = cx.problem();
    match cx.take::<Partial>() {
        Ok(Some(partial)) => {
            Ok(partial.whole(shop).unwrap_or_else(|| dispatch::plain(shop, Some(&partial))).into())
        }
        Err(Idle::NoInput) if !cx.reads(COMPLETE) => Err(Idle::NoInput),
        _ if shop.ops.len() < FEW => cx.pick_or(random::schedule),
        _ => cx.pick_or(dispatch::schedule),
    }
}
