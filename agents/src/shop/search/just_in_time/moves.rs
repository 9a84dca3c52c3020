//! The random moves of `just-in-time`.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::sequences::Sequences;
use crate::shop::primitives::Assignment;
use crate::shop::{OpId, Shop};
use crate::{Rng, Time};

/// This many operations are drawn, in the hope of one that another presses on.
const DRAWS: usize = 4;

/// The chances that a move changes the option; passes one more operation; takes its job along; and has the
/// last one that it passes take its place.
const REASSIGNS: f64 = 0.3;
const PASSES_MORE: f64 = 0.5;
const DRAGS: f64 = 0.5;
const SWAPS: f64 = 0.3;

/// Puts a move on the sequences.
pub(super) fn propose(shop: &Shop, sequences: &mut Sequences, mean_time: f64, rng: &mut Rng) {
    let mut draw = || OpId::new(rng.random_range(0..shop.ops.len()));
    let op = (0..DRAWS).map(|_| draw()).find(|&op| sequences.is_pressed(op));
    let op = op.unwrap_or_else(draw);
    let own = sequences.assignments[op.index()];
    let machine = shop.mode(own.mode).machine;
    let other = shop
        .assignments(op)
        .filter(|&other| other != own)
        .choose(rng)
        .filter(|_| rng.random_bool(REASSIGNS));
    if let Some(other) = other {
        let time = middle(shop, sequences, op) + (mean_time * rng.random_range(-1.0..1.0)) as Time;
        return put(shop, sequences, other, time);
    }
    // It passes some of those before it, or the one before it passes it and some after it.
    let (lane, place, is_later) =
        (&sequences.lanes[machine.index()], sequences.place(machine, op), rng.random::<bool>());
    let mut passed = 0;
    while rng.random_bool(PASSES_MORE) {
        passed += 1;
    }
    let Some(previous) = place.checked_sub(1) else { return };
    let (op, target) = match is_later {
        true => (lane[previous], lane[(place + passed).min(lane.len() - 1)]),
        false => (op, lane[previous.saturating_sub(passed)]),
    };
    let times = [op, target].map(|op| middle(shop, sequences, op));
    let sign = if is_later { 1 } else { -1 };
    let drags = rng.random_bool(DRAGS);
    drag(shop, sequences, op, times[1] + sign, sign, drags);
    if passed > 0 && rng.random_bool(SWAPS) {
        drag(shop, sequences, target, times[0], -sign, drags);
    }
}

fn middle(shop: &Shop, sequences: &Sequences, op: OpId) -> Time {
    sequences.timed(shop, op).1.midpoint(sequences.end(op))
}

/// Puts an operation among the others by the middles of their times.
fn put(shop: &Shop, sequences: &mut Sequences, assignment: Assignment, time: Time) {
    sequences.relocate(shop, assignment, |sequences, _, lane| {
        lane.partition_point(|&other| middle(shop, sequences, other) < time)
    });
}

/// Moves an operation to a time that is later if `sign` is 1, and earlier if it is −1. If it `drags`, as much of
/// its job as is in the way goes along.
fn drag(
    shop: &Shop,
    sequences: &mut Sequences,
    mut op: OpId,
    mut time: Time,
    sign: Time,
    drags: bool,
) {
    let duration = |sequences: &Sequences, op: OpId| {
        shop.mode(sequences.assignments[op.index()].mode).duration
    };
    loop {
        put(shop, sequences, sequences.assignments[op.index()], time);
        let onward = if sign > 0 { &shop.op(op).after } else { &shop.op(op).before };
        let Some(&next) = onward.first().filter(|_| drags) else { return };
        time += sign * (duration(sequences, op) + duration(sequences, next)) / 2;
        if sign * (middle(shop, sequences, next) - time) >= 0 {
            return;
        }
        op = next;
    }
}
