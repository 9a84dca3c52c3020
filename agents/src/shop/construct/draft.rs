//! A schedule under construction, one operation after another. Fixed operations have their places from the
//! start, and the others go around them. It heeds only what earlier operations ask of later ones.

use crate::Time;
use crate::shop::placer::{Booking, Fit, Position, Timelines};
use crate::shop::primitives::{Assignment, Link, ModeId, Point, ResourceId};
use crate::shop::{OpId, Partial, Schedule, Shop};

/// What a unit of time past a limit counts for, as a part of what it costs to hold up every job.
const EXCESS_PRICE: f64 = 0.01;

pub(super) struct Draft {
    /// The operations that may be placed now. The constructor takes them out.
    pub ready: Vec<OpId>,
    pub timelines: Timelines,
    /// The end of each resource's last operation that is not fixed.
    free: Vec<Time>,
    /// What the partial solution gives each operation, and those that it puts next.
    kept: Vec<Option<Assignment>>,
    followers: Vec<[Option<OpId>; 2]>,
    unmet: Vec<u32>,
    arrivals: Vec<Time>,
    /// For each placed operation, how many were placed before it.
    turns: Vec<usize>,
    placed: usize,
}

impl Draft {
    pub fn new(shop: &Shop, partial: Option<&Partial>) -> Self {
        let count = shop.ops.len();
        let mut draft = Self {
            ready: Vec::new(),
            timelines: Timelines::new(shop),
            free: vec![0; shop.resources.len()],
            kept: vec![None; count],
            followers: partial.map_or(vec![[None; 2]; count], |partial| partial.followers(shop)),
            unmet: shop.ops.iter().map(|op| op.before.len() as u32).collect(),
            arrivals: shop.ops.iter().map(|op| op.earliest[0]).collect(),
            turns: vec![0; count],
            placed: 0,
        };
        draft.timelines.book_fixed(shop);
        for &assignment in partial.map_or(&[][..], Partial::kept) {
            draft.kept[shop.op_of(assignment).index()] = Some(assignment);
        }
        draft.followers.iter().flatten().flatten().for_each(|op| draft.unmet[op.index()] += 1);
        draft.ready = shop.op_ids().filter(|op| draft.unmet[op.index()] == 0).collect();
        draft.pass_fixed(shop, 0);
        draft
    }

    pub fn placed(&self) -> usize {
        self.placed
    }

    /// When a ready operation may start.
    pub fn arrival(&self, op: OpId) -> Time {
        self.arrivals[op.index()]
    }

    /// The modes that the partial solution leaves an operation.
    pub fn modes(&self, shop: &Shop, op: OpId) -> impl ExactSizeIterator<Item = ModeId> + use<> {
        self.kept[op.index()]
            .map_or(shop.op(op).modes.clone(), |kept| kept.mode.0..kept.mode.0 + 1)
            .map(ModeId)
    }

    /// The assignments of one of those modes that it leaves.
    pub fn staffed<'a>(
        &self,
        shop: &'a Shop,
        mode: ModeId,
    ) -> impl ExactSizeIterator<Item = Assignment> + use<'a> {
        let kept = self.kept[shop.mode(mode).op.index()];
        let first =
            kept.map_or(0, |kept| shop.staffed(mode).take_while(|&one| one != kept).count());
        shop.staffed(mode).skip(first).take(kept.map_or(usize::MAX, |_| 1))
    }

    /// When a resource has done all that it was given.
    pub fn free_of(&self, resource: ResourceId) -> Time {
        self.free[resource.index()]
    }

    /// The last booking on a machine that has begun by `now`, and the fixed one that comes next.
    pub fn around(&self, machine: ResourceId, now: Time) -> [Option<&Booking>; 2] {
        let (lane, gap) = (
            self.timelines.lane(machine),
            self.timelines.gap_at(machine, now.max(self.free_of(machine))),
        );
        [gap.wrapping_sub(1), gap].map(|place| lane.get(place).map(|&op| self.timelines.of(op)))
    }

    /// The assignment with the least end plus `waste` times the time that it takes from its machine.
    pub fn cheapest(&mut self, shop: &Shop, op: OpId, waste: f64) -> Fit {
        let cost = |end: Time, taken: Time| end as f64 + waste * taken as f64;
        let mut best = None::<(f64, Fit)>;
        for id in self.modes(shop, op) {
            let mode = shop.mode(id);
            let end = self.arrival(op).max(self.free_of(mode.machine)) + mode.duration;
            self.timelines.work += 1;
            if best.is_none_or(|best| cost(end, mode.duration) < best.0) {
                let fit = self.behind(shop, op, self.staffed(shop, id));
                let costed = (cost(fit.end, fit.setup + mode.duration), fit);
                best = best.filter(|best| best.0 <= costed.0).or(Some(costed));
            }
        }
        best.expect("an operation has a mode").1
    }

    /// The first place after all that its machine and its worker were given, in no fixed operation's way.
    /// The assignments must be of one mode.
    pub fn behind(
        &mut self,
        shop: &Shop,
        op: OpId,
        assignments: impl ExactSizeIterator<Item = Assignment>,
    ) -> Fit {
        let (free, arrival) = (&self.free, self.arrivals[op.index()]);
        let from = |timelines: &Timelines, assignment| {
            let time = |link: &Link| {
                let is_placed = timelines.of(link.from.op).is_booked;
                is_placed.then(|| timelines.time_of(shop, link.from.op, link.from.point))
            };
            let ready = arrival.max(shop.arrival(op, &shop.work(assignment), time));
            shop.uses(assignment).map(|resource| free[resource.index()]).fold(ready, Time::max)
        };
        self.timelines.first_staffed(shop, assignments, from, 0).expect("a mode has an assignment")
    }

    /// No resource of the fit may have been given another operation since it was found.
    pub fn place(&mut self, shop: &Shop, Fit { position, start, end, .. }: Fit) {
        let Position { assignment, .. } = position;
        let op = shop.op_of(assignment);
        self.timelines.book(shop, position);
        self.timelines.bookings[op.index()].span = [start, end];
        for resource in shop.uses(assignment) {
            self.free[resource.index()] = self.free[resource.index()].max(end);
        }
        let known = self.ready.len();
        self.release(shop, op);
        self.pass_fixed(shop, known);
    }

    fn release(&mut self, shop: &Shop, op: OpId) {
        (self.turns[op.index()], self.placed) = (self.placed, self.placed + 1);
        self.timelines.work += 16;
        for link in shop.links_from.of(op).iter().filter(|link| link.to.point == Point::Start) {
            let arrival = &mut self.arrivals[link.to.op.index()];
            *arrival = (self.timelines.time_of(shop, op, link.from.point) + link.min).max(*arrival);
        }
        let (booking, followers) =
            (self.timelines.of(op), self.followers[op.index()].into_iter().flatten());
        for next in followers.clone() {
            if self.kept[next.index()]
                .is_some_and(|kept| shop.share_a_resource(booking.assignment, kept))
            {
                self.arrivals[next.index()] = self.arrivals[next.index()].max(booking.span[1]);
            }
        }
        for next in shop.op(op).after.iter().copied().chain(followers) {
            self.unmet[next.index()] -= 1;
            self.ready.extend((self.unmet[next.index()] == 0).then_some(next));
        }
    }

    /// Counts the fixed operations among the ready ones from `index` on as placed.
    fn pass_fixed(&mut self, shop: &Shop, mut index: usize) {
        while let Some(&op) = self.ready.get(index) {
            if self.timelines.of(op).is_booked {
                self.ready.swap_remove(index);
                self.release(shop, op);
            } else {
                index += 1;
            }
        }
    }

    /// The objective, if each operation keeps its limits; and a price for the time by which they do not.
    pub fn cost(&self, shop: &Shop) -> f64 {
        let span = |op: OpId| self.timelines.of(op).span;
        let excess = |op| {
            (self.arrival(op) - shop.op(op).latest[0])
                .max(span(op)[1] - shop.op(op).latest[1])
                .max(0) as f64
        };
        let price = EXCESS_PRICE * shop.steepest_cost();
        shop.costs.total(|op| span(op)[1], self.timelines.setup_time) as f64
            + price * shop.op_ids().map(excess).sum::<f64>()
    }

    /// It has a violation if a fixed operation's predecessors came too late.
    pub fn finish(&self, shop: &Shop) -> Schedule {
        let assignments: Vec<_> =
            self.timelines.bookings.iter().map(|booking| booking.assignment).collect();
        Schedule::by_key(shop, &assignments, |op| {
            (self.timelines.of(op).span, self.turns[op.index()])
        })
    }
}
