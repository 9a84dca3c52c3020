//! A machine or a worker has one operation at a time.

use std::sync::Arc;

use super::frame::{Frame, Freedom, Users};
use super::model::Model;
use crate::Time;
use crate::kernels::coroutine::Pace;
use crate::kernels::learning::{Literal, Task, Term};
use crate::shop::features::Feature;
use crate::shop::primitives::ResourceId;
use crate::shop::{OpId, Shop};

/// Which operations come before which others in every list.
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
        let fixed = |model: &mut Self, resource, first: OpId, second: OpId| {
            let order = if first < second { Literal::TRUE } else { Literal::FALSE };
            model.orders.insert([first.min(second), first.max(second)], [order, !order]);
            let end = model.leaves(first, resource).plus(gaps.between(model, first, second));
            model.solver.precede(Literal::TRUE, end, model.of(second).start);
        };
        for (resource, users) in users.iter().enumerate() {
            let resource = ResourceId::new(resource);
            for &[first, second] in users.kept.array_windows() {
                fixed(self, resource, first, second);
            }
            for [one, other] in frame.open_pairs(users) {
                pace.spend(300).await;
                let both_ways = [[one, other], [other, one]];
                if let Some(pair) =
                    both_ways.into_iter().find(|&[a, b]| ancestry.precedes(&shop, a, b))
                {
                    // With lots, the later one could else start before the earlier has ended.
                    if shop.has(Feature::Overlaps) || self.holds_on(pair[0], resource) {
                        self.wait_on(resource, pair, Literal::TRUE, 0);
                    }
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
                for [first, second] in both_ways {
                    if self.holds_on(first, resource) {
                        let gap = gaps.between(self, first, second);
                        self.wait_on(resource, [first, second], self.before(first, second), gap);
                    }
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

    /// When an operation leaves one of its resources.
    pub(super) fn leaves(&self, op: OpId, resource: ResourceId) -> Term {
        if resource.index() < self.shop.plant.machines.len() {
            self.of(op).freed
        } else {
            self.of(op).end
        }
    }

    /// Whether an operation may keep a resource after its end.
    fn holds_on(&self, op: OpId, resource: ResourceId) -> bool {
        self.leaves(op, resource) != self.of(op).end
    }

    /// If both use the resource and `order` holds, the second starts at least `gap` after the first leaves it.
    fn wait_on(&mut self, resource: ResourceId, pair: [OpId; 2], order: Literal, gap: Time) {
        let [a, b] = pair.map(|op| self.of(op).uses[&resource]);
        let guard = self.solver.implied_by(&[a, b, order]);
        self.solver.precede(
            guard,
            self.leaves(pair[0], resource).plus(gap),
            self.of(pair[1]).start,
        );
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
        let there = activity
            .choices
            .iter()
            .filter(|choice| self.shop.uses(choice.0).any(|one| one == resource));
        let time: Time =
            there.map(|choice| self.shop.mode(choice.0.mode).duration).min().unwrap_or(0);
        Task { present: activity.uses[&resource], start: activity.start, end: activity.end, time }
    }
}
