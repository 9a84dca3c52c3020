//! A shop as constraints for the solver, and a solution of those as a schedule.
//!
//! Every schedule within the frame and the limit satisfies the constraints, so a refutation is a proof.
//! The converse need not hold: a solution is timed by the shop's own rules, and excluded if it is worse
//! than the model took it for.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::frame::Frame;
use crate::kernels::coroutine::Pace;
use crate::kernels::learning::{Literal, Solver, Term, Verdict, View};
use crate::shop::model::{ModeId, ResourceId};
use crate::shop::{OpId, Schedule, Shop, validate};
use crate::{MAX_TOTAL, Objective, Solution, Time};

/// Clauses that exclude a solution are never dropped, so they may have only so many literals in all.
const MOST_EXCLUDED: usize = 1_000_000;

/// What a stretch of search came to.
pub(super) enum Finding {
    /// A schedule within the limit.
    Schedule(Schedule),
    /// There is none.
    Refuted,
    /// Too many solutions were worse than the model took them for.
    TooLoose,
    Open,
}

/// One operation's variables.
pub(super) struct Activity {
    pub start: Term,
    pub end: Term,
    /// Its options, each with the literal that chooses it.
    pub modes: Vec<(ModeId, Literal)>,
    /// The machines and workers of those, each with the literal that it is used.
    pub uses: BTreeMap<ResourceId, Literal>,
}

pub(super) struct Model {
    pub shop: Arc<Shop>,
    pub solver: Solver,
    /// By operation.
    pub activities: Vec<Activity>,
    /// For two operations, the lower first: that they share a resource and the first is earlier, and that
    /// they do and the second is.
    pub orders: BTreeMap<[OpId; 2], [Literal; 2]>,
    /// No schedule without needless waits ends later.
    pub horizon: Time,
    pub objective: View,
    /// The greatest objective allowed.
    pub limit: Objective,
    /// The literals of the clauses that exclude solutions.
    excluded: usize,
}

impl Model {
    pub async fn build(shop: Arc<Shop>, frame: Frame, limit: Objective) -> Self {
        let (mut solver, limit) = (Solver::new(), limit.min(MAX_TOTAL));
        let mut model = Self {
            objective: solver.variable(0, limit),
            horizon: validate::horizon(&shop.plant),
            shop: Arc::clone(&shop),
            solver,
            activities: Vec::new(),
            orders: BTreeMap::new(),
            limit,
            excluded: 0,
        };
        let pace = &mut Pace::default();
        for (op, modes) in shop.op_ids().zip(frame.modes(&shop)) {
            model.add_activity(op, &modes);
            pace.spend(300 * modes.len()).await;
        }
        for &id in &shop.in_turn {
            let op = shop.op(id);
            for &before in &op.before {
                let (end, start) = (model.of(before).end.plus(op.lag), model.of(id).start);
                model.solver.precede(Literal::TRUE, end, start);
            }
        }
        let users = frame.users(&shop);
        model.add_orders(&frame, &users, pace).await;
        let setups = model.add_successions(&frame, &users, pace).await;
        model.add_objective(&setups, frame.kept.is_empty());
        model
    }

    pub fn of(&self, op: OpId) -> &Activity {
        &self.activities[op.index()]
    }

    fn add_activity(&mut self, id: OpId, modes: &[ModeId]) {
        let shop = Arc::clone(&self.shop);
        let op = shop.op(id);
        let start = self.solver.variable(op.release, op.fixed.unwrap_or(self.horizon));
        self.solver.shave(start);
        let start = start.plus(0);
        let modes: Vec<(ModeId, Literal)> =
            modes.iter().copied().zip(self.solver.one_of(modes.len())).collect();

        let times: Vec<_> =
            modes.iter().map(|&(mode, chosen)| (shop.mode(mode).time, chosen)).collect();
        let can_pause = |&&(mode, _): &&(ModeId, Literal)| {
            shop.mode(mode).time > 0 && !shop.calendar(shop.mode(mode).calendar).is_always_open()
        };
        let mut end = start.plus(times[0].0);
        if times.iter().any(|time| time.0 != times[0].0)
            || modes.iter().any(|mode| can_pause(&mode))
        {
            end = self.solver.variable(op.release, self.horizon).plus(0);
            let length = self.solver.value_of(&times);
            let mut times: Vec<Time> = times.iter().map(|time| time.0).collect();
            times.sort_unstable();
            times.dedup();
            for time in times {
                self.solver.precede(length.at_least(time), start.plus(time), end);
            }
        }
        for &(mode, chosen) in modes.iter().filter(can_pause) {
            let (shop, time) = (Arc::clone(&shop), shop.mode(mode).time);
            let reach = move |ready| shop.run(shop.mode(mode), ready)[1];
            self.solver.precede_by(chosen, [start, end], time, reach);
        }

        let mut users = BTreeMap::<ResourceId, Vec<Literal>>::new();
        for &(mode, chosen) in &modes {
            shop.mode(mode).resources().for_each(|one| users.entry(one).or_default().push(chosen));
        }
        let used = |(resource, chosen): (ResourceId, Vec<Literal>)| {
            let is_sure = chosen.len() == modes.len();
            (resource, if is_sure { Literal::TRUE } else { self.solver.any_of(&chosen) })
        };
        let uses = users.into_iter().map(used).collect();
        self.activities.push(Activity { start, end, modes, uses });
    }

    /// Has the search try this schedule's options and orders first.
    pub fn follow(&mut self, guide: &Schedule) {
        let mut places = vec![0; self.activities.len()];
        for (place, &op) in guide.order().iter().enumerate() {
            places[op.index()] = place;
            for &(mode, chosen) in &self.activities[op.index()].modes {
                self.solver.prefer(if mode == guide.slot(op).mode { chosen } else { !chosen });
            }
        }
        let mode = |op: OpId| self.shop.mode(guide.slot(op).mode);
        for (&[one, other], &[forward, backward]) in &self.orders {
            let is_forward = places[one.index()] < places[other.index()];
            let (taken, left) = if is_forward { (forward, backward) } else { (backward, forward) };
            self.solver.prefer(if mode(one).shares_with(mode(other)) { taken } else { !taken });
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

    /// Searches on for about this much work. After a schedule, the limit must be lowered below it.
    pub fn search(&mut self, work: u64) -> Finding {
        match self.solver.search(work) {
            Verdict::Open => Finding::Open,
            Verdict::Refuted => Finding::Refuted,
            Verdict::Solved => {
                let (schedule, choices) = self.solution();
                if schedule.objective() <= self.limit {
                    return Finding::Schedule(schedule);
                }
                if self.excluded > MOST_EXCLUDED {
                    return Finding::TooLoose;
                }
                self.excluded += choices.len();
                self.solver.require(choices.into_iter().map(|choice| !choice));
                Finding::Open
            }
        }
    }

    /// The schedule with the solver's options and orders, and the literals that say which those are.
    fn solution(&self) -> (Schedule, Vec<Literal>) {
        let shop = &*self.shop;
        let chosen = |activity: &Activity| {
            let mut modes = activity.modes.iter().copied();
            modes.find(|&(_, chosen)| self.solver.holds(chosen)).unwrap_or(activity.modes[0])
        };
        let (modes, mut choices): (Vec<ModeId>, Vec<Literal>) =
            self.activities.iter().map(chosen).unzip();
        let mut followers: Vec<Vec<OpId>> = shop.ops.iter().map(|op| op.after.clone()).collect();
        for (&[one, other], &[forward, backward]) in &self.orders {
            if shop.mode(modes[one.index()]).shares_with(shop.mode(modes[other.index()])) {
                for (first, second, literal) in [(one, other, forward), (other, one, backward)] {
                    if self.solver.holds(literal) {
                        followers[first.index()].push(second);
                        choices.push(literal);
                    }
                }
            }
        }

        // Times alone do not order operations of no length. If those form a circle, no list has these
        // orders, and they go by their times after all.
        let mut unmet = vec![0; modes.len()];
        followers.iter().flatten().for_each(|op| unmet[op.index()] += 1);
        let mut ready: Vec<OpId> = shop.op_ids().filter(|op| unmet[op.index()] == 0).collect();
        let (mut places, mut placed) = (vec![usize::MAX; modes.len()], 0);
        while let Some(op) = ready.pop() {
            (places[op.index()], placed) = (placed, placed + 1);
            for &next in &followers[op.index()] {
                unmet[next.index()] -= 1;
                ready.extend((unmet[next.index()] == 0).then_some(next));
            }
        }
        let times = |op| [self.of(op).start, self.of(op).end].map(|time| self.solver.least(time));
        (Schedule::by_key(shop, &modes, |op| (places[op.index()], times(op))), choices)
    }
}
