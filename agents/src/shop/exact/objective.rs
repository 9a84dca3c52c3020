//! The objective as a sum over the jobs' ends, and the loads that a makespan must hold.

use std::sync::Arc;

use super::model::Model;
use crate::kernels::learning::{Literal, Term, View};
use crate::shop::OpId;
use crate::shop::primitives::{Assignment, CostTerm, Costs, Event, NEVER, ResourceId};
use crate::{MAX_TOTAL, Time};

impl Model {
    /// `setups` are the lengths of the setups. Loads are worth their cost only in a whole shop.
    pub(super) fn add_objective(&mut self, setups: &[View], has_loads: bool) {
        let shop = Arc::clone(&self.shop);
        let Costs { terms: costs, peaks, setup_rate } = &shop.costs;
        let mut terms: Vec<_> = setups.iter().map(|&setup| (*setup_rate, setup)).collect();
        for cost in costs {
            let CostTerm { ends: ops, rate, origin, due, late_rate, late_fee, early_rate } = cost;
            let ends: Vec<Term> = ops.iter().map(|&op| self.of(op).end).collect();
            for (&rate, mark) in
                [(rate, origin), (late_rate, due)].into_iter().filter(|part| *part.0 > 0)
            {
                terms.push((rate, self.greatest(ends.iter().map(|end| end.plus(-mark)))));
            }
            if *late_fee > 0 {
                let is_late = self.solver.choice();
                ends.iter().for_each(|end| self.solver.require([is_late, end.at_most(*due)]));
                terms.push((*late_fee, is_late.view));
            }
            if *early_rate > 0 && *due > 0 {
                terms.push((*early_rate, self.earliness(ops, *due)));
            }
        }
        for peak in peaks {
            let jobs = costs.iter().zip(&peak.marks).filter(|(_, mark)| **mark < NEVER);
            let ends = jobs.flat_map(|(cost, mark)| cost.ends.iter().map(move |&op| (op, mark)));
            let ends: Vec<Term> = ends.map(|(op, mark)| self.of(op).end.plus(-mark)).collect();
            let height = self.greatest(ends.into_iter());
            terms.push((peak.rate, height));
            if has_loads && peak.is_makespan() {
                self.add_loads(height);
            }
        }
        terms.push((1, -self.objective));
        self.solver.limit_sum(terms, 0);
    }

    /// A variable such that one of these operations ends no more than that before `due`.
    fn earliness(&mut self, ops: &[OpId], due: Time) -> View {
        let earliness = self.solver.variable(0, due);
        // The earliest times do not give its least value, so the search must choose it.
        self.solver.decide(earliness);
        for (&op, is_last) in ops.iter().zip(self.solver.one_of(ops.len())) {
            let end = self.solver.variable(0, due).plus(0);
            self.solver.precede(is_last, (-earliness).plus(due), end);
            self.reach(Event::end(op), end);
        }
        earliness
    }

    /// A variable that is at least 0 and each of these.
    fn greatest(&mut self, terms: impl Iterator<Item = Term> + Clone) -> View {
        let most = terms.clone().map(|term| self.solver.most(term)).fold(0, Time::max);
        let greatest = self.solver.variable(0, most);
        terms.for_each(|term| self.solver.precede(Literal::TRUE, term, greatest.plus(0)));
        greatest
    }

    /// The work of each resource fits in the makespan, and so does that of all machines at their prices.
    /// A lane sees only the operations that were sent to it, and the sum also those that must go somewhere.
    fn add_loads(&mut self, makespan: View) {
        let shop = Arc::clone(&self.shop);
        if shop.assignment_count() == shop.ops.len() {
            return;
        }
        let prices = shop.prices();
        let mut loads = vec![(vec![(1, -makespan)], 0); shop.resources.len()];
        for op in shop.op_ids() {
            for (&resource, &used) in &self.of(op).uses {
                let ((terms, sure), time) =
                    (&mut loads[resource.index()], self.task(op, resource).time);
                match used == Literal::TRUE {
                    true => *sure += time,
                    false => terms.push((time, used.view)),
                }
            }
        }
        for (resource, (terms, sure)) in loads.into_iter().enumerate() {
            self.solver.limit_sum(terms, -sure - prices.margin(ResourceId::new(resource)));
        }

        let machines = || (0..shop.plant.machines.len()).map(ResourceId::new);
        let price = |machine| (prices.of(machine) * 1000.0) as i64;
        let capacity: i64 = machines().map(price).sum();
        if capacity.saturating_mul(shop.horizon) > MAX_TOTAL {
            return;
        }
        let mut terms = vec![(capacity, -makespan)];
        for activity in &self.activities {
            let cost = |&(Assignment { mode, .. }, chosen): &(_, Literal)| {
                (price(shop.mode(mode).machine) * shop.mode(mode).duration, chosen)
            };
            terms.push((
                1,
                self.solver.value_of(&activity.choices.iter().map(cost).collect::<Vec<_>>()),
            ));
        }
        let idle: i64 = machines().map(|machine| price(machine) * prices.margin(machine)).sum();
        self.solver.limit_sum(terms, -idle);
    }
}
