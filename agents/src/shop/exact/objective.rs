//! The objective as a sum over the jobs' ends, and the loads that a makespan must hold.

use std::sync::Arc;

use super::model::Model;
use crate::kernels::learning::{Literal, Term, View};
use crate::shop::model::ResourceId;
use crate::shop::{Measure, OpId};
use crate::{MAX_TOTAL, Time};

impl Model {
    /// `setups` are the lengths of the setups. Loads are worth their cost only in a whole shop.
    pub(super) fn add_objective(&mut self, setups: &[View], has_loads: bool) {
        let shop = Arc::clone(&self.shop);
        let factors = shop.factors;
        let mut terms: Vec<_> =
            setups.iter().map(|&setup| (factors[Measure::SetupTime], setup)).collect();
        let (mut all_ends, mut all_delays) = (Vec::new(), Vec::new());
        for (id, job) in shop.job_ids().zip(&shop.plant.jobs) {
            let is_last =
                |&op: &OpId| shop.op(op).after.iter().all(|&next| shop.op(next).job != id);
            let ends: Vec<Term> =
                shop.ops_of(id).filter(is_last).map(|op| self.of(op).end).collect();
            let after = |mark: Time| ends.iter().map(move |end| end.plus(-mark));
            // Past the greatest objective, all factors forbid alike.
            let factor = |measure| factors[measure].saturating_mul(job.weight).min(MAX_TOTAL + 1);
            for (measure, mark) in
                [(Measure::FlowTime, Some(job.release)), (Measure::Tardiness, job.due)]
            {
                if let Some(mark) = mark.filter(|_| factor(measure) > 0) {
                    terms.push((factor(measure), self.greatest(after(mark))));
                }
            }
            if let Some(due) = job.due.filter(|_| factor(Measure::LateJobs) > 0) {
                let is_late = self.solver.choice();
                ends.iter().for_each(|end| self.solver.require([is_late, end.at_most(due)]));
                terms.push((factor(Measure::LateJobs), is_late.view));
            }
            all_delays.extend(job.due.into_iter().flat_map(after));
            all_ends.extend(&ends);
        }
        if factors[Measure::MaxTardiness] > 0 {
            terms.push((factors[Measure::MaxTardiness], self.greatest(all_delays.into_iter())));
        }
        if factors[Measure::Makespan] > 0 {
            let makespan = self.greatest(all_ends.into_iter());
            terms.push((factors[Measure::Makespan], makespan));
            if has_loads {
                self.add_loads(makespan);
            }
        }
        terms.push((1, -self.objective));
        self.solver.limit_sum(terms, 0);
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
        if shop.modes.len() == shop.ops.len() {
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
        if capacity.saturating_mul(self.horizon) > MAX_TOTAL {
            return;
        }
        let mut terms = vec![(capacity, -makespan)];
        for activity in &self.activities {
            let cost = |&(mode, chosen): &(_, Literal)| {
                (price(shop.mode(mode).machine) * shop.mode(mode).time, chosen)
            };
            terms.push((
                1,
                self.solver.value_of(&activity.modes.iter().map(cost).collect::<Vec<_>>()),
            ));
        }
        let idle: i64 = machines().map(|machine| price(machine) * prices.margin(machine)).sum();
        self.solver.limit_sum(terms, -idle);
    }
}
