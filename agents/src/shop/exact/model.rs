//! A shop as constraints for the solver.
//!
//! Every schedule within the frame and the limit satisfies the constraints, so a refutation is a proof.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::frame::Frame;
use crate::kernels::coroutine::Pace;
use crate::kernels::learning::{Literal, Solver, Term, View};
use crate::shop::features::Features;
use crate::shop::primitives::{Assignment, ResourceId};
use crate::shop::{OpId, Schedule, Shop};
use crate::{MAX_TOTAL, Objective, Time};

/// One operation's variables.
pub(super) struct Variables {
    pub start: Term,
    /// These two may lie after its true end, and after the time at which it frees its machine.
    pub end: Term,
    pub freed: Term,
    /// Its assignments, each with the literal that chooses it.
    pub choices: Vec<(Assignment, Literal)>,
    /// The machines and workers of those, each with the literal that it is used.
    pub uses: BTreeMap<ResourceId, Literal>,
}

pub(super) struct Model {
    pub shop: Arc<Shop>,
    pub solver: Solver,
    /// By operation.
    pub activities: Vec<Variables>,
    /// For two operations, the lower first: that they share a resource and the first is earlier, and that
    /// they do and the second is.
    pub orders: BTreeMap<[OpId; 2], [Literal; 2]>,
    pub objective: View,
    /// The greatest objective allowed.
    pub limit: Objective,
    /// The literals of the clauses that exclude solutions.
    pub excluded: usize,
}

impl Model {
    pub async fn build(shop: Arc<Shop>, frame: Frame, limit: Objective) -> Self {
        let (mut solver, limit) = (Solver::new(), limit.min(MAX_TOTAL));
        let mut model = Self {
            objective: solver.variable(0, limit),
            shop: Arc::clone(&shop),
            solver,
            activities: Vec::new(),
            orders: BTreeMap::new(),
            limit,
            excluded: 0,
        };
        let pace = &mut Pace::default();
        for assignments in frame.assignments(&shop) {
            model.add_activity(&assignments);
            pace.spend(300 * assignments.len()).await;
        }
        model.add_constraints(&frame, pace).await;
        let users = frame.users(&shop);
        model.add_orders(&frame, &users, pace).await;
        let setups = model.add_successions(&frame, &users, pace).await;
        model.add_objective(&setups, frame.kept.is_empty());
        model
    }

    pub fn of(&self, op: OpId) -> &Variables {
        &self.activities[op.index()]
    }

    fn add_activity(&mut self, assignments: &[Assignment]) {
        let shop = Arc::clone(&self.shop);
        let start = self.solver.variable(0, shop.horizon);
        self.solver.shave(start);
        let start = start.plus(0);
        let choices: Vec<_> =
            assignments.iter().copied().zip(self.solver.one_of(assignments.len())).collect();

        let works = || choices.iter().map(|&(assignment, chosen)| (shop.work(assignment), chosen));
        let times: Vec<_> = works().map(|(work, chosen)| (work.duration, chosen)).collect();
        let mut end = start.plus(times[0].0);
        if works().any(|(work, _)| work.duration != times[0].0 || work.meets_closed_time()) {
            end = self.solver.variable(0, shop.horizon).plus(0);
            let length = self.solver.value_of(&times);
            let mut times: Vec<Time> = times.iter().map(|time| time.0).collect();
            times.sort_unstable();
            times.dedup();
            for time in times {
                self.solver.precede(length.at_least(time), start.plus(time), end);
            }
        }
        for (work, chosen) in works().filter(|(work, _)| work.meets_closed_time()) {
            let of = Arc::clone(&shop);
            self.solver
                .precede_by(chosen, [start, end], work.duration, move |ready| work.end(&of, ready));
            // Where others wait for a start, it must be the true one, and not some closed time before that.
            if !shop.is_within(Features::IN_ONE_PASS) {
                let of = Arc::clone(&shop);
                self.solver.trail_by(chosen, [start, start], move |ready| work.run(&of, ready)[0]);
            }
        }

        let mut users = BTreeMap::<ResourceId, Vec<Literal>>::new();
        for &(assignment, chosen) in &choices {
            shop.uses(assignment).for_each(|one| users.entry(one).or_default().push(chosen));
        }
        let used = |(resource, chosen): (ResourceId, Vec<Literal>)| {
            let is_sure = chosen.len() == choices.len();
            (resource, if is_sure { Literal::TRUE } else { self.solver.any_of(&chosen) })
        };
        let uses = users.into_iter().map(used).collect();
        self.activities.push(Variables { start, end, freed: end, choices, uses });
    }

    /// Has the search try this schedule's options and orders first.
    pub fn follow(&mut self, guide: &Schedule) {
        let mut places = vec![0; self.activities.len()];
        for (place, &op) in guide.order().iter().enumerate() {
            places[op.index()] = place;
            for &(one, chosen) in &self.activities[op.index()].choices {
                self.solver.prefer(if one == guide.assignment(op) { chosen } else { !chosen });
            }
        }
        for (&[one, other], &[forward, backward]) in &self.orders {
            let is_forward = places[one.index()] < places[other.index()];
            let (taken, left) = if is_forward { (forward, backward) } else { (backward, forward) };
            let shares = self.shop.share_a_resource(guide.assignment(one), guide.assignment(other));
            self.solver.prefer(if shares { taken } else { !taken });
            self.solver.prefer(!left);
        }
    }

    /// Lowers the limit. What was learnt stays true.
    pub fn tighten(&mut self, limit: Objective) {
        if limit < self.limit {
            self.limit = limit;
            self.solver.require([self.objective.at_most(limit)]);
        }
    }
}
