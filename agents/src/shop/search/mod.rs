//! Improvers: a complete solution to a better one.

pub(super) mod annealing;
pub(super) mod job_insertion;
pub(super) mod just_in_time;
mod network;
pub(super) mod no_wait;
pub(super) mod ruin_recreate;
pub(super) mod tabu;

use std::sync::Arc;

use rand::RngExt;

use super::construct::{dispatch, insertion};
use super::features::Features;
use super::{Partial, Schedule, Shop};
use crate::{COMPLETE, Context, Idle};

/// Where a search starts: from a partial solution, finished by dispatching; else from a complete one. One
/// that reads neither starts afresh, or every other time from the team's nearest attempt at a schedule.
fn start(cx: &mut Context<'_, Shop>) -> Result<Arc<Schedule>, Idle> {
    let shop = cx.problem();
    match cx.take::<Partial>() {
        Ok(Some(partial)) => {
            Ok(partial.whole(shop).unwrap_or_else(|| dispatch::plain(shop, Some(&partial))).into())
        }
        Err(Idle::NoInput) if !cx.reads(COMPLETE) => Err(Idle::NoInput),
        _ if cx.reads(COMPLETE) => cx.pick(),
        _ if cx.best().is_none()
            && cx.rng().random()
            && let Some(attempt) = cx.nearest_attempt() =>
        {
            Ok(attempt)
        }
        _ if shop.is_within(Features::IN_ONE_PASS) => Ok(dispatch::schedule(shop, cx.rng()).into()),
        _ => Ok(insertion::schedule(shop, cx.rng()).into()),
    }
}
