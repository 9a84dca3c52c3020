//! A machine or a worker has one operation at a time.

use std::sync::Arc;

use super::frame::{Frame, Freedom, Users};
use super::model::Model;
use crate::Time;
use crate::kernels::coroutine::Pace;
use crate::kernels::learning::{Literal, Task};
use crate::shop::model::ResourceId;
use crate::shop::{OpId, Shop};

/// Which operations must end before which others start, by the precedences alone.
pub(super) struct Ancestry(Vec<Vec<u64>>);

impl Ancestry {
    /// It knows only the precedences within jobs, so that its size grows with theirs.
    pub fn new(shop: &Shop) -> Self {
        let mut rows = vec![Vec::new(); shop.ops.len()];
        for &id in &shop.in_turn {
            let op = shop.op(id);
            let mut row = vec![0; shop.plant.jobs[op.job.index()].operations.len().div_ceil(64)];
            for &before in op.before.iter().filter(|&&before| shop.op(before).job == op.job) {
                row.iter_mut().zip(&rows[before.index()]).for_each(|(word, more)| *word |= more);
                row[shop.op(before).position / 64] |= 1 << (shop.op(before).position % 64);
            }
            rows[id.index()] = row;
        }
        Self(rows)
    }

    pub fn precedes(&self, shop: &Shop, first: OpId, second: OpId) -> bool {
        let position = shop.op(first).position;
        shop.op(first).job == shop.op(second).job
            && self.0[second.index()][position / 64] >> (position % 64) & 1 == 1
    }
}

impl Model {
    pub(super) async fn add_orders(&mut self, frame: &Frame, users: &[Users], pace: &mut Pace) {
        let shop = Arc::clone(&self.shop);
        let (ancestry, gaps) = (Ancestry::new(&shop), self.gaps(users, pace).await);
        let fixed = |model: &mut Self, first: OpId, second: OpId| {
            let order = if first < second { Literal::TRUE } else { Literal::FALSE };
            model.orders.insert([first.min(second), first.max(second)], [order, !order]);
            let end = model.of(first).end.plus(gaps.between(model, first, second));
            model.solver.precede(Literal::TRUE, end, model.of(second).start);
        };
        for (resource, users) in users.iter().enumerate() {
            let resource = ResourceId::new(resource);
            for &[first, second] in users.kept.array_windows() {
                fixed(self, first, second);
            }
            for [one, other] in frame.open_pairs(users) {
                pace.spend(300).await;
                if ancestry.precedes(&shop, one, other) || ancestry.precedes(&shop, other, one) {
                    continue;
                }
                let key = [one.min(other), one.max(other)];
                if !self.orders.contains_key(&key) {
                    let [forward, backward] = self.new_order(key);
                    for (first, second, guard) in
                        [(key[0], key[1], forward), (key[1], key[0], backward)]
                    {
                        let end = self.of(first).end.plus(gaps.between(self, first, second));
                        self.solver.precede(guard, end, self.of(second).start);
                    }
                }
                let (forward, backward) = (self.before(one, other), self.before(other, one));
                if forward != !backward {
                    let [a, b] = key.map(|op| self.of(op).uses[&resource]);
                    self.solver.require([!a, !b, forward, backward]);
                }
                match frame.freedoms[one.index()] {
                    Freedom::Before => self.solver.require([!backward]),
                    Freedom::After => self.solver.require([!forward]),
                    Freedom::Kept | Freedom::Free => {}
                }
            }
            if !users.free.is_empty() {
                let ops = users.free.iter().chain(frame.reachable(users));
                self.solver.add_lane(ops.map(|&op| self.task(op, resource)).collect());
            }
        }
    }

    /// One truth value if the two are sure to share a resource, and else one for each order.
    fn new_order(&mut self, key: [OpId; 2]) -> [Literal; 2] {
        let [one, other] = key.map(|op| &self.activities[op.index()].uses);
        let sure = Some(&Literal::TRUE);
        let must_share =
            one.keys().any(|resource| one.get(resource) == sure && other.get(resource) == sure);
        let forward = self.solver.choice();
        let backward = if must_share { !forward } else { self.solver.choice() };
        if !must_share {
            self.solver.require([!forward, !backward]);
        }
        self.orders.insert(key, [forward, backward]);
        [forward, backward]
    }

    /// That two operations share a resource, and `first` is earlier. True where the model has no say in it.
    pub(super) fn before(&self, first: OpId, second: OpId) -> Literal {
        let order = self.orders.get(&[first.min(second), first.max(second)]);
        order.map_or(Literal::TRUE, |order| order[usize::from(first > second)])
    }

    /// An operation on one of its resources.
    pub(super) fn task(&self, op: OpId, resource: ResourceId) -> Task {
        let activity = self.of(op);
        let modes = activity.modes.iter().map(|&(mode, _)| self.shop.mode(mode));
        let there = modes.filter(|mode| mode.resources().any(|one| one == resource));
        let time: Time = there.map(|mode| mode.time).min().unwrap_or(0);
        Task { present: activity.uses[&resource], start: activity.start, end: activity.end, time }
    }
}
