//! Which operations a move takes off the timelines.

use std::ops::Range;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::Rng;
use crate::shop::placer::Placer;
use crate::shop::{OpId, Shop};

/// Of a longer job, only about this many operations are taken.
const LONGEST: usize = 24;

/// The chances that a move takes whole jobs and not only chains, and that it takes one more.
const TAKES_JOBS: f64 = 0.5;
const TAKES_MORE: f64 = 0.5;

/// The chances that it begins at a broken rule, or else at a cost; and the most steps back from there.
const BLAMES_FAULT: f64 = 0.7;
const BLAMES_COST: f64 = 0.4;
const FURTHEST_CAUSE: f64 = 30.0;

pub(super) struct Ruin {
    /// By operation, the first of those in its job that it is tied to by longest waits and holds.
    chains: Vec<OpId>,
    /// In groups that are booked together, each in the order of its job.
    ops: Vec<OpId>,
    groups: Vec<Range<usize>>,
}

impl Ruin {
    pub fn new(shop: &Shop) -> Self {
        let mut chains: Vec<OpId> = shop.op_ids().collect();
        for &op in &shop.turns {
            let mut tied = shop
                .links_from
                .of(op)
                .iter()
                .map(|link| link.to.op)
                .chain(shop.holders.of(op).iter().copied());
            let is_earlier = |other: &OpId| {
                shop.op(*other).job == shop.op(op).job && shop.op(op).before.contains(other)
            };
            chains[op.index()] = tied.find(is_earlier).map_or(op, |other| chains[other.index()]);
        }
        Self { chains, ops: Vec::new(), groups: Vec::new() }
    }

    pub fn ops(&self) -> &[OpId] {
        &self.ops
    }

    pub fn groups(&self) -> impl Iterator<Item = &[OpId]> {
        self.groups.iter().map(|group| &self.ops[group.clone()])
    }

    pub fn choose(&mut self, shop: &Shop, placer: &mut Placer, rng: &mut Rng) {
        self.ops.clear();
        self.groups.clear();
        let seed = seed(shop, placer, rng);
        let is_whole = !placer.timelines.of(seed).is_booked || rng.random_bool(TAKES_JOBS);
        self.add(shop, placer, seed, is_whole);
        while rng.random_bool(TAKES_MORE) {
            let from = self.ops.choose(rng).copied().unwrap_or(seed);
            let neighbour = neighbour(shop, placer, from, rng);
            self.add(shop, placer, neighbour, is_whole);
        }
        self.groups.shuffle(rng);
    }

    /// Adds an operation's job, or only its chain. A fixed operation stays while it has its start.
    fn add(&mut self, shop: &Shop, placer: &Placer, seed: OpId, is_whole: bool) {
        let (job, first) = (shop.op(seed).job, self.ops.len());
        let turns = shop.turns_of(job);
        let place = turns.iter().position(|&op| op == seed).unwrap_or(0);
        let near = place.saturating_sub(LONGEST / 2).min(turns.len().saturating_sub(LONGEST));
        for (place, &op) in turns.iter().enumerate() {
            let booking = placer.timelines.of(op);
            let is_taken = match is_whole {
                true => (near..near + LONGEST).contains(&place) || !booking.is_booked,
                false => self.chains[op.index()] == self.chains[seed.index()],
            };
            let stays = booking.is_booked
                && shop.op(op).fixed() == Some(booking.span[0])
                && booking.work.duration > 0;
            if is_taken && !stays && !self.ops[..first].contains(&op) {
                self.ops.push(op);
            }
        }
        self.groups.extend((self.ops.len() > first).then_some(first..self.ops.len()));
    }
}

/// Often one that is to blame for a broken rule or for a cost, and else any.
fn seed(shop: &Shop, placer: &mut Placer, rng: &mut Rng) -> OpId {
    let (count, (unbooked, overrun, _)) = (shop.ops.len(), placer.rank(shop));
    let any = rng.random_range(0..count);
    let timelines = &placer.timelines;
    let is_at_fault = |op: &OpId| {
        let (booking, latest) = (timelines.of(*op), shop.op(*op).latest);
        !booking.is_booked
            || unbooked == 0 && (booking.span[0] > latest[0] || booking.span[1] > latest[1])
    };
    let is_costly = |op: &OpId| {
        let end = timelines.of(*op).span[1];
        shop.terms_of(*op).any(|term| term.of_delay(end) + term.of_haste(end) > 0)
            || placer.is_at_a_peak(shop, *op)
    };
    let mut all = (any..count).chain(0..any).map(OpId::new);
    let blamed = match rng.random::<f64>() {
        draw if draw < BLAMES_FAULT && (unbooked, overrun) != (0, 0) => all.find(is_at_fault),
        draw if draw < BLAMES_COST => all.find(is_costly),
        _ => None,
    };
    let Some(mut op) = blamed else { return OpId::new(any) };
    let steps = (FURTHEST_CAUSE.powf(rng.random::<f64>()) - 1.0) as usize;
    for _ in (0..steps).filter(|_| unbooked == 0) {
        op = placer.cause(shop, op).unwrap_or(op);
    }
    op
}

/// An operation that is booked near another, on a resource that this one can use.
fn neighbour(shop: &Shop, placer: &Placer, op: OpId, rng: &mut Rng) -> OpId {
    let (timelines, modes) = (&placer.timelines, &shop.op(op).modes);
    let booking = timelines.of(op);
    let resource = match (rng.random_range(0..4), booking.assignment.worker) {
        (0, _) => shop.modes[rng.random_range(modes.clone()) as usize].machine,
        (1, Some(worker)) => worker,
        _ => timelines.mode_of(shop, op).machine,
    };
    let (lane, gap) = (timelines.lane(resource), timelines.gap_at(resource, booking.span[0]));
    let distance = 1 + rng.random::<u32>().trailing_ones() as usize;
    let place = if rng.random() { gap + distance } else { gap.saturating_sub(distance) };
    lane.get(place).or(lane.last()).copied().unwrap_or(op)
}
