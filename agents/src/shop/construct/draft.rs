//! A schedule under construction. Fixed operations have their places from the start, and the others
//! go around them.

use crate::Time;
use crate::shop::fixed::{self, Booking};
use crate::shop::model::{ModeId, ResourceId};
use crate::shop::{OpId, Partial, Schedule, Shop};

/// Where an operation could go.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub mode: ModeId,
    pub start: Time,
    pub end: Time,
    /// What it adds to its machine's setups.
    pub setup: Time,
}

pub(super) struct Draft {
    /// The operations that may be placed now. The constructor takes them out.
    pub ready: Vec<OpId>,
    /// The gaps that were tried, for the constructor's count of its work.
    pub work: usize,
    lanes: Vec<Vec<Booking>>,
    /// The end of each resource's last operation that is not fixed.
    free: Vec<Time>,
    modes: Vec<ModeId>,
    is_kept: Vec<bool>,
    followers: Vec<[Option<OpId>; 2]>,
    unmet: Vec<u32>,
    arrivals: Vec<Time>,
    /// Each placed operation's start and end, and how many were placed before it.
    keys: Vec<(Time, Time, usize)>,
    placed: usize,
}

impl Draft {
    pub fn new(shop: &Shop, partial: Option<&Partial>) -> Self {
        let count = shop.ops.len();
        let mut draft = Self {
            ready: Vec::new(),
            work: count,
            lanes: fixed::bookings(shop),
            free: vec![0; shop.resources.len()],
            modes: shop.ops.iter().map(|op| ModeId(op.modes.start)).collect(),
            is_kept: vec![false; count],
            followers: partial.map_or(vec![[None; 2]; count], |partial| partial.followers(shop)),
            unmet: shop.ops.iter().map(|op| op.before.len() as u32).collect(),
            arrivals: shop.ops.iter().map(|op| op.release).collect(),
            keys: vec![(0, 0, 0); count],
            placed: 0,
        };
        for &mode in partial.map_or(&[][..], Partial::kept) {
            let op = shop.mode(mode).op.index();
            (draft.modes[op], draft.is_kept[op]) = (mode, true);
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

    /// The options that the partial solution leaves an operation.
    pub fn options(&self, shop: &Shop, op: OpId) -> impl ExactSizeIterator<Item = ModeId> + use<> {
        let kept = self.modes[op.index()].0;
        if self.is_kept[op.index()] { kept..kept + 1 } else { shop.op(op).modes.clone() }
            .map(ModeId)
    }

    /// When a resource has done all that it was given.
    pub fn free_of(&self, resource: ResourceId) -> Time {
        self.free[resource.index()]
    }

    /// Lets the next operations go around all that is placed, as they do around the fixed ones.
    pub fn rewind(&mut self) {
        self.free.fill(0);
    }

    /// The option with the least end plus `waste` times the time that it takes from its machine.
    pub fn cheapest(&mut self, shop: &Shop, op: OpId, waste: f64) -> Fit {
        let costed = self.options(shop, op).map(|mode| {
            let fit = self.behind(shop, mode);
            (fit.end as f64 + waste * (fit.setup + shop.mode(mode).time) as f64, fit)
        });
        costed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("an operation has an option").1
    }

    /// The first place after all that its machine and its worker were given, in no fixed operation's way.
    pub fn behind(&mut self, shop: &Shop, id: ModeId) -> Fit {
        let mode = shop.mode(id);
        let free = mode.resources().map(|resource| self.free_of(resource));
        let mut from = free.fold(self.arrival(mode.op), Time::max);
        let lane = &self.lanes[mode.machine.index()];
        let mut gap = first_after(lane, from);
        loop {
            self.work += 1;
            let (before, after) = (gap.checked_sub(1).map(|gap| lane[gap]), lane.get(gap));
            let free = before.map_or(0, |before| before.end);
            if after.is_some_and(|after| after.start - from.max(free) < mode.time) {
                gap += 1;
                continue;
            }
            self.work += 8;
            let previous = before.map(|before| shop.mode(before.mode));
            let mut setup = shop.setup(previous, mode);
            let [start, end] = shop.run(mode, from.max(shop.set_up(mode, free, setup)));
            if let Some(after) = after {
                let next = shop.mode(after.mode);
                if shop.set_up(next, end, shop.setup(Some(mode), next)) > after.start {
                    gap += 1;
                    continue;
                }
                setup += shop.setup(Some(mode), next) - shop.setup(previous, next);
            }
            let duties = mode.worker.map_or(&[][..], |worker| &self.lanes[worker.index()]);
            match duties.get(first_after(duties, start)).filter(|duty| duty.start < end) {
                Some(duty) => from = duty.end,
                None => return Fit { mode: id, start, end, setup },
            }
        }
    }

    pub fn place(&mut self, shop: &Shop, Fit { mode, start, end, .. }: Fit) {
        for resource in shop.mode(mode).resources() {
            let lane = &mut self.lanes[resource.index()];
            lane.insert(first_after(lane, start), Booking { start, end, mode });
            self.free[resource.index()] = self.free[resource.index()].max(end);
        }
        let known = self.ready.len();
        self.release(shop, Booking { start, end, mode });
        self.pass_fixed(shop, known);
    }

    fn release(&mut self, shop: &Shop, Booking { start, end, mode }: Booking) {
        let op = shop.mode(mode).op;
        (self.modes[op.index()], self.keys[op.index()]) = (mode, (start, end, self.placed));
        self.placed += 1;
        self.work += 16;
        let in_job = shop.op(op).after.iter().map(|&next| (next, end + shop.op(next).lag));
        let kept = self.followers[op.index()].into_iter().flatten().map(|next| {
            let shares = shop.mode(mode).shares_with(shop.mode(self.modes[next.index()]));
            (next, if shares { end } else { 0 })
        });
        for (next, arrival) in in_job.chain(kept) {
            self.arrivals[next.index()] = self.arrivals[next.index()].max(arrival);
            self.unmet[next.index()] -= 1;
            self.ready.extend((self.unmet[next.index()] == 0).then_some(next));
        }
    }

    /// Counts the fixed operations among the ready ones from `index` on as placed.
    fn pass_fixed(&mut self, shop: &Shop, mut index: usize) {
        while let Some(&op) = self.ready.get(index) {
            let Some(start) = shop.op(op).fixed else {
                index += 1;
                continue;
            };
            self.ready.swap_remove(index);
            let mode = self.modes[op.index()];
            self.release(shop, Booking { start, end: shop.run(shop.mode(mode), start)[1], mode });
        }
    }

    /// It is infeasible if a fixed operation's predecessors came too late.
    pub fn finish(&self, shop: &Shop) -> Schedule {
        Schedule::by_key(shop, &self.modes, |op| self.keys[op.index()])
    }
}

/// The first booking that ends after `time`.
fn first_after(lane: &[Booking], time: Time) -> usize {
    match lane.last() {
        Some(last) if last.end > time => lane.partition_point(|booking| booking.end <= time),
        _ => lane.len(),
    }
}
