//! Which part of a shop a model leaves open.

use std::collections::HashSet;

use crate::shop::primitives::{Assignment, ResourceId};
use crate::shop::rules::Source;
use crate::shop::{OpId, Schedule, Shop};

/// What a model may do with an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Freedom {
    /// It keeps its option and its order, before every free operation.
    Before,
    /// It keeps its option and its order, and free operations may pass it.
    Kept,
    Free,
    /// It keeps its option and its order, after every free operation.
    After,
}

pub(super) struct Frame {
    /// By operation.
    pub freedoms: Vec<Freedom>,
    /// The assignments of the operations that are not free, in their order.
    pub kept: Vec<Assignment>,
    /// The rules that the model does without.
    pub waived: HashSet<Source>,
}

/// The operations that may use one machine or worker.
#[derive(Clone, Default)]
pub(super) struct Users {
    /// In their order.
    pub kept: Vec<OpId>,
    pub free: Vec<OpId>,
}

impl Frame {
    pub fn whole(shop: &Shop) -> Self {
        Self {
            freedoms: vec![Freedom::Free; shop.ops.len()],
            kept: Vec::new(),
            waived: HashSet::new(),
        }
    }

    /// `freedom` is given each operation with its place in the schedule's list.
    pub fn of(base: &Schedule, mut freedom: impl FnMut(usize, OpId) -> Freedom) -> Self {
        let mut freedoms = vec![Freedom::Free; base.order().len()];
        for (place, &op) in base.order().iter().enumerate() {
            freedoms[op.index()] = freedom(place, op);
        }
        let is_kept = |op: &&OpId| freedoms[op.index()] != Freedom::Free;
        let kept = base.order().iter().filter(is_kept).map(|&op| base.assignment(op)).collect();
        Self { freedoms, kept, waived: HashSet::new() }
    }

    /// By operation.
    pub fn assignments(&self, shop: &Shop) -> Vec<Vec<Assignment>> {
        let all = |op: OpId| match self.freedoms[op.index()] {
            Freedom::Free => shop.assignments(op).collect(),
            _ => Vec::new(),
        };
        let mut all: Vec<Vec<Assignment>> = shop.op_ids().map(all).collect();
        self.kept.iter().for_each(|&one| all[shop.op_of(one).index()].push(one));
        all
    }

    /// By resource.
    pub fn users(&self, shop: &Shop) -> Vec<Users> {
        let mut users = vec![Users::default(); shop.resources.len()];
        for &kept in &self.kept {
            shop.uses(kept).for_each(|one| users[one.index()].kept.push(shop.op_of(kept)));
        }
        for op in shop.op_ids().filter(|op| self.freedoms[op.index()] == Freedom::Free) {
            let free = |one: ResourceId| users[one.index()].free.push(op);
            shop.assignments(op).flat_map(|one| shop.uses(one)).for_each(free);
        }
        users.iter_mut().for_each(|users| users.free.dedup());
        users
    }

    /// The kept users that a free one can be next to.
    pub fn reachable<'a>(&self, users: &'a Users) -> &'a [OpId] {
        let count =
            |freedom| users.kept.iter().filter(|op| self.freedoms[op.index()] == freedom).count();
        let [before, after] =
            [Freedom::Before, Freedom::After].map(|side| count(side).saturating_sub(1));
        &users.kept[before..users.kept.len() - after]
    }

    /// The pairs of users that can be next to each other, and of which one is free.
    pub fn open_pairs(&self, users: &Users) -> impl Iterator<Item = [OpId; 2]> {
        let kept = self.reachable(users);
        let with_others = move |(place, &op): (usize, &OpId)| {
            users.free[..place].iter().chain(kept).map(move |&other| [other, op])
        };
        users.free.iter().enumerate().flat_map(with_others)
    }

    /// The number of those, over all resources.
    pub fn pair_count(&self, users: &[Users]) -> usize {
        let count = |users: &Users| {
            let free = users.free.len();
            free * free.saturating_sub(1) / 2 + free * self.reachable(users).len()
        };
        users.iter().map(count).sum()
    }
}
