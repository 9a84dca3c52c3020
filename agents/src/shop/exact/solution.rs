//! A solution of the model as a schedule.
//!
//! The model may be looser than the shop, as it is with the setups of a large one. So each solution is judged
//! by the shop's own rules, and excluded if it is worse than it seemed. The clause that excludes it may cover
//! only schedules that are known to be no good.

use super::model::{Model, Variables};
use crate::Solution;
use crate::kernels::learning::{Literal, Verdict};
use crate::shop::features::Features;
use crate::shop::primitives::Assignment;
use crate::shop::{OpId, Schedule, order};

/// Clauses that exclude a solution are never dropped, so they may have only so many literals in all.
const MOST_EXCLUDED: usize = 1_000_000;

/// What a stretch of search came to.
pub(super) enum Finding {
    /// A schedule within the limit.
    Schedule(Schedule),
    /// There is none.
    Refuted,
    /// Too many solutions were worse than the model took them for, or the solver cannot go on.
    TooLoose,
    Open,
}

/// The assignments and orders that the solver has chosen.
struct Decisions {
    list: Vec<Assignment>,
    /// The literals that say so.
    literals: Vec<Literal>,
    /// Whether the orders form a circle, which only operations of no length can. No schedule has such
    /// orders, and the list goes by the times after all.
    are_circular: bool,
}

impl Model {
    /// Searches on for about this much work. After a schedule, the limit must be lowered below it.
    pub fn search(&mut self, work: u64) -> Finding {
        match self.solver.search(work) {
            Verdict::Open => Finding::Open,
            Verdict::Refuted => Finding::Refuted,
            Verdict::Stuck => Finding::TooLoose,
            Verdict::Solved => self.judge(),
        }
    }

    fn judge(&mut self) -> Finding {
        let Decisions { list, literals, are_circular } = self.decisions();
        let start = |op: OpId| self.solver.least(self.of(op).start);
        // Only here is it known that no other times do better with the same orders.
        let is_timed_best = self.shop.is_within(Features::IN_ONE_PASS);
        let schedule =
            Schedule::in_one_pass(
                &self.shop,
                &list,
                |op| if is_timed_best { 0 } else { start(op) },
            );
        if schedule.objective() <= self.limit {
            return Finding::Schedule(schedule);
        }
        if self.excluded > MOST_EXCLUDED {
            return Finding::TooLoose;
        }
        let mut clause: Vec<Literal> = literals.into_iter().map(|literal| !literal).collect();
        for op in self.shop.op_ids().filter(|_| !is_timed_best && !are_circular) {
            clause.extend([
                self.of(op).start.at_most(start(op) - 1),
                self.of(op).start.at_least(start(op) + 1),
            ]);
        }
        self.excluded += clause.len();
        self.solver.require(clause);
        Finding::Open
    }

    fn decisions(&self) -> Decisions {
        let shop = &*self.shop;
        let chosen = |activity: &Variables| {
            let mut choices = activity.choices.iter().copied();
            choices.find(|&(_, chosen)| self.solver.holds(chosen)).unwrap_or(activity.choices[0])
        };
        let (assignments, mut literals): (Vec<Assignment>, Vec<Literal>) =
            self.activities.iter().map(chosen).unzip();
        let mut followers: Vec<Vec<OpId>> = shop.ops.iter().map(|op| op.after.clone()).collect();
        for (&[one, other], &[forward, backward]) in &self.orders {
            if shop.share_a_resource(assignments[one.index()], assignments[other.index()]) {
                for (first, second, literal) in [(one, other, forward), (other, one, backward)] {
                    if self.solver.holds(literal) {
                        followers[first.index()].push(second);
                        literals.push(literal);
                    }
                }
            }
        }

        // Times alone do not order operations of no length.
        let mut unmet = vec![0; assignments.len()];
        followers.iter().flatten().for_each(|op| unmet[op.index()] += 1);
        let mut ready: Vec<OpId> = shop.op_ids().filter(|op| unmet[op.index()] == 0).collect();
        let (mut places, mut placed) = (vec![usize::MAX; assignments.len()], 0);
        while let Some(op) = ready.pop() {
            (places[op.index()], placed) = (placed, placed + 1);
            for &next in &followers[op.index()] {
                unmet[next.index()] -= 1;
                ready.extend((unmet[next.index()] == 0).then_some(next));
            }
        }
        let times = |op| [self.of(op).start, self.of(op).end].map(|time| self.solver.least(time));
        let order = order::by_key(shop, |op| (places[op.index()], times(op)));
        let list = order.into_iter().map(|op| assignments[op.index()]).collect();
        Decisions { list, literals, are_circular: placed < assignments.len() }
    }
}
