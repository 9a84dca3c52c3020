//! Books many operations without a search: in the order of a list, or into the first gaps with room.

use super::{Fit, Placer, Position, Timelines};
use crate::shop::features::Feature;
use crate::shop::primitives::Assignment;
use crate::shop::{OpId, Schedule, Shop};
use crate::{JobId, Time};

/// After this many gaps that proved too small, an operation skips half of those that are left.
const PATIENCE: usize = 12;

/// What an operation was seen to need of its gap.
#[derive(Clone, Copy, Default)]
struct Need {
    from: Time,
    until: Time,
    clashes: usize,
}

impl Placer {
    /// Books the operations of a list, each behind all before it on its resources. A job with an operation
    /// that cannot go there is put into gaps at the end.
    pub fn follow(
        &mut self,
        shop: &Shop,
        list: impl IntoIterator<Item = Assignment>,
        floor: impl Fn(OpId) -> Time,
    ) {
        let (mut is_left, mut left) = (vec![false; shop.plant.jobs.len()], Vec::new());
        for assignment in list {
            let op = shop.op_of(assignment);
            let job = shop.op(op).job;
            let position = self.timelines.at_the_end(shop, assignment);
            if !is_left[job.index()]
                && !self
                    .attempt(shop, |placer| placer.place(shop, position, floor(op), f64::INFINITY))
            {
                is_left[job.index()] = true;
                left.push(job);
                self.attempt(shop, |placer| placer.lift(shop, &Vec::from_iter(shop.ops_of(job))));
            }
            self.commit();
        }
        left.into_iter().for_each(|job| _ = self.fill_jobs(shop, &[job]));
    }

    /// Books a schedule's operations in its orders. Only one that would else be early keeps its wait.
    pub fn load(&mut self, shop: &Shop, schedule: &Schedule) {
        let punctual = |op| shop.punctual_start(op, &shop.work(schedule.assignment(op)));
        self.follow(shop, schedule.list(), |op| punctual(op).unwrap_or(0).min(schedule.start(op)));
    }

    /// Books the fixed operations, while nothing else is booked.
    pub fn place_fixed(&mut self, shop: &Shop) {
        for (_, assignment) in shop.fixed_in_order() {
            let position = self.timelines.at_the_end(shop, assignment);
            self.attempt(shop, |placer| placer.place(shop, position, 0, f64::INFINITY));
            self.commit();
        }
    }

    /// Keeps a change if it succeeds.
    pub fn attempt(&mut self, shop: &Shop, change: impl FnOnce(&mut Self) -> bool) -> bool {
        let mark = self.mark();
        let succeeds = change(self);
        if !succeeds {
            self.undo(shop, mark);
        }
        succeeds
    }

    /// Books the other operations of some jobs. False, with nothing changed, if it cannot.
    pub fn fill_jobs(&mut self, shop: &Shop, jobs: &[JobId]) -> bool {
        let ops = jobs.iter().flat_map(|&job| shop.turns_of(job)).copied();
        let ops = Vec::from_iter(ops.filter(|&op| !self.timelines.of(op).is_booked));
        let fits = self
            .attempt(shop, |placer| placer.fill(shop, &ops, |_| 0, 0.0, f64::INFINITY).is_some());
        self.commit();
        fits
    }

    /// Books operations in turn, each in the first gap from its `floor` on, and moves no other booking on
    /// their resources. Among the modes, a unit of work or setup counts for `thrift` units of the end.
    ///
    /// A later operation may pull an earlier one, or keep it on its machine, so that it outgrows its gap.
    /// That one then takes the next gap with room for what it was seen to need.
    ///
    /// `None` if a cycle closes or the cost passes `limit`; the caller must then go back to a mark.
    pub fn fill(
        &mut self,
        shop: &Shop,
        ops: &[OpId],
        floor: impl Fn(OpId) -> Time,
        thrift: f64,
        limit: f64,
    ) -> Option<Vec<Position>> {
        ops.iter().for_each(|op| self.nodes[op.index()].is_filling = true);
        let (mut needs, mut placed) = (vec![Need::default(); ops.len()], Vec::new());
        while let Some(&op) = ops.get(placed.len()) {
            let Need { from, until, .. } = needs[placed.len()];
            let fit = self.first_fit(shop, op, from.max(floor(op)), until, thrift);
            placed.push((self.mark(), fit.position));
            if self.place(shop, fit.position, floor(op), limit) {
                continue;
            }
            let Some(level) = ops.iter().position(|&op| Some(op) == self.clash) else {
                placed.clear();
                break;
            };
            let (need, clash) = (&mut needs[level], ops[level]);
            need.from = need.from.max(self.timelines.of(clash).span[0]);
            need.until = need.until.max(self.timelines.freed(shop, clash));
            need.clashes += 1;
            if need.clashes.is_multiple_of(PATIENCE) {
                let lane = self.timelines.lane(self.timelines.mode_of(shop, clash).machine);
                let last = lane.last().map_or(0, |&last| self.timelines.of(last).span[1]);
                need.from = need.from.max(need.from.midpoint(last) + 1);
            }
            // What pushes a booking by way of a link can outgrow every gap.
            if need.clashes > 64 * PATIENCE {
                placed.clear();
                break;
            }
            self.undo(shop, placed[level].0);
            placed.truncate(level);
        }
        ops.iter().for_each(|op| self.nodes[op.index()].is_filling = false);
        (placed.len() == ops.len())
            .then(|| placed.into_iter().map(|(_, position)| position).collect())
    }

    fn first_fit(&mut self, shop: &Shop, op: OpId, from: Time, until: Time, thrift: f64) -> Fit {
        let mut best = None::<(f64, Fit)>;
        let start = from.max(self.timelines.of(op).span[0]);
        for mode in shop.modes_of(op) {
            let duration = shop.mode(mode).duration;
            if best
                .is_some_and(|best| best.0 <= (start + duration) as f64 + thrift * duration as f64)
            {
                continue;
            }
            let from = |lines: &Timelines, one| lines.arrival(shop, op, &shop.work(one)).max(from);
            let fit = self.timelines.first_staffed(shop, shop.staffed(mode), from, until);
            let costed =
                fit.map(|fit| (fit.end as f64 + thrift * (fit.setup + duration) as f64, fit));
            best = best.into_iter().chain(costed).min_by(|a, b| a.0.total_cmp(&b.0));
        }
        best.expect("an operation has a mode").1
    }

    /// Lets the operations that would end too early start later, as far as that lowers the cost.
    pub fn postpone(&mut self, shop: &Shop) {
        if !shop.has(Feature::EarlyRates) {
            return;
        }
        let mut ops: Vec<OpId> =
            shop.op_ids().filter(|&op| self.timelines.of(op).is_booked).collect();
        ops.sort_by_key(|&op| std::cmp::Reverse(self.timelines.of(op).span));
        for op in ops {
            let Some(punctual) = shop.punctual_start(op, &self.timelines.of(op).work) else {
                continue;
            };
            let mut step = punctual - self.timelines.of(op).span[0];
            while step > 0 {
                let (start, cost) = (self.timelines.of(op).span[0], self.cost(shop));
                self.attempt(shop, |placer| {
                    placer.delay(shop, op, start + step, f64::INFINITY) && placer.cost(shop) < cost
                });
                step =
                    (step - step / 2).min(step - 1).min(punctual - self.timelines.of(op).span[0]);
            }
            self.commit();
        }
    }
}
