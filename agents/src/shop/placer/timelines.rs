//! Each resource's bookings in order of time, and the gaps between them.

use crate::Time;
use crate::shop::primitives::{Assignment, Link, Mode, Point, ResourceId};
use crate::shop::timing::{Span, Work};
use crate::shop::{OpId, Shop};

/// An operation on the timelines. One that is not booked has its least duration, and no neighbours.
#[derive(Clone, Copy)]
pub(in crate::shop) struct Booking {
    pub span: Span,
    pub work: Work,
    pub setup: Time,
    pub assignment: Assignment,
    pub is_booked: bool,
    /// Its neighbours on each resource that it uses.
    pub previous: [Option<OpId>; 2],
    pub next: [Option<OpId>; 2],
}

/// An assignment, and the number of bookings before it on each resource that it uses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::shop) struct Position {
    pub assignment: Assignment,
    pub gaps: [usize; 2],
}

/// A position with room for its operation.
#[derive(Clone, Copy)]
pub(in crate::shop) struct Fit {
    pub position: Position,
    pub start: Time,
    pub end: Time,
    /// What it adds to its machine's setups.
    pub setup: Time,
}

pub(in crate::shop) struct Timelines {
    /// By operation.
    pub bookings: Vec<Booking>,
    /// By resource.
    lanes: Vec<Vec<OpId>>,
    /// The sum of the bookings' setups.
    pub setup_time: Time,
    /// Elementary operations, for an agent's count of its work.
    pub work: usize,
}

impl Timelines {
    pub fn new(shop: &Shop) -> Self {
        let booking = |op| Booking {
            span: [0; 2],
            work: Work::plain(shop.op(op).least),
            setup: 0,
            assignment: shop.first_assignment(op),
            is_booked: false,
            previous: [None; 2],
            next: [None; 2],
        };
        let (bookings, lanes) =
            (shop.op_ids().map(booking).collect(), vec![Vec::new(); shop.resources.len()]);
        Self { bookings, lanes, setup_time: 0, work: shop.ops.len() }
    }

    #[inline(always)]
    pub fn of(&self, op: OpId) -> &Booking {
        &self.bookings[op.index()]
    }

    #[inline(always)]
    pub fn lane(&self, resource: ResourceId) -> &[OpId] {
        &self.lanes[resource.index()]
    }

    #[inline(always)]
    pub fn mode_of<'a>(&self, shop: &'a Shop, op: OpId) -> &'a Mode {
        shop.mode(self.of(op).assignment.mode)
    }

    /// When an operation reaches a point. For one that is not booked, the earliest that it can.
    #[inline(always)]
    pub fn time_of(&self, shop: &Shop, op: OpId, point: Point) -> Time {
        let Booking { work, span, is_booked, .. } = self.of(op);
        if *is_booked { work.time_of(shop, point, *span) } else { work.bound_on(point, *span) }
    }

    /// When an operation may start, with the work of an assignment, by its limits and links alone.
    #[inline]
    pub fn arrival(&self, shop: &Shop, op: OpId, work: &Work) -> Time {
        shop.arrival(op, work, |link: &Link| {
            Some(self.time_of(shop, link.from.op, link.from.point))
        })
    }

    /// When an operation frees its machine.
    #[inline(always)]
    pub fn freed(&self, shop: &Shop, op: OpId) -> Time {
        shop.holds
            .of(op)
            .iter()
            .map(|&until| self.of(until).span[0])
            .fold(self.of(op).span[1], Time::max)
    }

    /// When a machine can start on `mode` right after `previous`, and the setup in between.
    #[inline(always)]
    pub fn ready_after(&self, shop: &Shop, previous: Option<OpId>, mode: &Mode) -> (Time, Time) {
        let setup = shop.setup(previous.map(|previous| self.mode_of(shop, previous)), mode);
        (shop.set_up(mode, previous.map_or(0, |previous| self.freed(shop, previous)), setup), setup)
    }

    /// The gap before the first booking that ends after `time`.
    #[inline]
    pub fn gap_at(&self, resource: ResourceId, time: Time) -> usize {
        let (lane, has_ended) = (self.lane(resource), |op: &OpId| self.of(*op).span[1] <= time);
        if lane.last().is_none_or(has_ended) { lane.len() } else { lane.partition_point(has_ended) }
    }

    /// The first position from `from` on that moves no booking, and leaves the machine free at least `until`.
    pub fn first_fit(
        &mut self,
        shop: &Shop,
        assignment: Assignment,
        mut from: Time,
        until: Time,
    ) -> Fit {
        let (mode, work) = (shop.mode(assignment.mode), shop.work(assignment));
        let (lane, mut gap) = (&self.lanes[mode.machine.index()], self.gap_at(mode.machine, from));
        loop {
            self.work += 1;
            let (before, after) = (gap.checked_sub(1).map(|gap| lane[gap]), lane.get(gap).copied());
            let free = before.map_or(0, |before| self.of(before).span[1]).max(from);
            if after.is_some_and(|after| self.of(after).span[0] < until.max(free + mode.duration)) {
                gap += 1;
                continue;
            }
            self.work += 8;
            let (ready, mut setup) = self.ready_after(shop, before, mode);
            let [start, end] = work.run(shop, from.max(ready));
            if let Some(after) = after {
                let next = self.mode_of(shop, after);
                let onward = shop.setup(Some(mode), next);
                if shop.set_up(next, end.max(until), onward) > self.of(after).span[0] {
                    gap += 1;
                    continue;
                }
                setup += onward - self.of(after).setup;
            }
            let turn = assignment.worker.map_or(0, |worker| self.gap_at(worker, start));
            let duty = assignment.worker.and_then(|worker| self.lane(worker).get(turn));
            match duty.map(|&duty| self.of(duty).span).filter(|duty| duty[0] < end) {
                Some([_, done]) => from = done,
                None => {
                    return Fit {
                        position: Position { assignment, gaps: [gap, turn] },
                        start,
                        end,
                        setup,
                    };
                }
            }
        }
    }

    /// The first fit of any of a mode's workers, where `from` says when each can begin.
    pub fn first_staffed(
        &mut self,
        shop: &Shop,
        assignments: impl ExactSizeIterator<Item = Assignment>,
        from: impl Fn(&Self, Assignment) -> Time,
        until: Time,
    ) -> Option<Fit> {
        let (is_choice, mut best, mut ideal) = (assignments.len() > 1, None::<Fit>, None);
        for assignment in assignments {
            let fit = self.first_fit(shop, assignment, from(self, assignment), until);
            best = best.filter(|best| best.end <= fit.end).or(Some(fit));
            // No worker can do better than the machine alone.
            let alone = Assignment { worker: None, ..assignment };
            if is_choice
                && fit.end
                    <= *ideal.get_or_insert_with(|| {
                        self.first_fit(shop, alone, from(self, alone), until).end
                    })
            {
                break;
            }
        }
        best
    }

    /// Puts an operation on its resources' timelines. It gives it no times.
    pub fn book(&mut self, shop: &Shop, Position { assignment, gaps }: Position) {
        let op = shop.op_of(assignment);
        let booking = &mut self.bookings[op.index()];
        (booking.assignment, booking.work, booking.is_booked) =
            (assignment, shop.work(assignment), true);
        for (side, resource) in shop.uses(assignment).enumerate() {
            let lane = &mut self.lanes[resource.index()];
            let (previous, next) =
                (gaps[side].checked_sub(1).map(|gap| lane[gap]), lane.get(gaps[side]).copied());
            lane.insert(gaps[side], op);
            self.join(shop, side, previous, Some(op));
            self.join(shop, side, Some(op), next);
        }
    }

    /// Books the fixed operations at their times, while nothing else is booked.
    pub fn book_fixed(&mut self, shop: &Shop) {
        for (span, assignment) in shop.fixed_in_order() {
            self.book(shop, self.at_the_end(shop, assignment));
            self.bookings[shop.op_of(assignment).index()].span = span;
        }
    }

    /// The position behind all bookings.
    pub fn at_the_end(&self, shop: &Shop, assignment: Assignment) -> Position {
        let mut gaps = [0; 2];
        gaps.iter_mut()
            .zip(shop.uses(assignment))
            .for_each(|(gap, one)| *gap = self.lane(one).len());
        Position { assignment, gaps }
    }

    /// Where a booked operation is. Its resources' bookings must be in the order of their starts.
    pub fn position(&self, shop: &Shop, op: OpId) -> Position {
        let (Booking { assignment, span, .. }, mut gaps) = (*self.of(op), [0; 2]);
        for (gap, resource) in gaps.iter_mut().zip(shop.uses(assignment)) {
            let lane = self.lane(resource);
            let first = lane.partition_point(|&other| self.of(other).span[0] < span[0]);
            *gap = first + lane[first..].iter().take_while(|&&other| other != op).count();
        }
        Position { assignment, gaps }
    }

    /// Takes an operation off the timelines.
    pub fn cancel(&mut self, shop: &Shop, Position { assignment, gaps }: Position) {
        let op = shop.op_of(assignment);
        let Booking { previous, next, setup, .. } = *self.of(op);
        for (side, resource) in shop.uses(assignment).enumerate() {
            self.lanes[resource.index()].remove(gaps[side]);
            self.join(shop, side, previous[side], next[side]);
        }
        self.setup_time -= setup;
        let booking = &mut self.bookings[op.index()];
        let (work, none) = (Work::plain(shop.op(op).least), [None; 2]);
        *booking =
            Booking { work, setup: 0, is_booked: false, previous: none, next: none, ..*booking };
    }

    #[inline]
    fn join(&mut self, shop: &Shop, side: usize, previous: Option<OpId>, next: Option<OpId>) {
        if let Some(previous) = previous {
            self.bookings[previous.index()].next[side] = next;
        }
        let Some(next) = next else { return };
        self.bookings[next.index()].previous[side] = previous;
        if side == 0 {
            let setup =
                shop.setup(previous.map(|one| self.mode_of(shop, one)), self.mode_of(shop, next));
            self.setup_time +=
                setup - std::mem::replace(&mut self.bookings[next.index()].setup, setup);
        }
    }
}
