//! The lower bound: that of each part of the objective, added up.

mod capacity;

use std::collections::HashMap;

pub(super) use capacity::Prices;

use super::features::{Feature, Features};
use super::primitives::{CostTerm, NEVER, Peak, ResourceId};
use super::timing::Span;
use super::{OpId, Shop};
use crate::kernels::carlier::Task;
use crate::kernels::one_machine;
use crate::{Objective, Time};

/// These bounds take it that a resource holds one activity at a time, for no less than its duration, and that
/// whatever else there is only forbids schedules. They count nothing for being early but what a deadline forces.
const HANDLES: Features = Features::REGULAR.and(&[Feature::EarlyRates]);

pub(super) fn lower_bound(shop: &Shop) -> Objective {
    if !shop.is_within(HANDLES) {
        return 0;
    }
    let (earliest, terms) = (shop.earliest(), &shop.costs.terms);
    let end =
        |term: &CostTerm| term.ends.iter().map(|op| earliest[op.index()][1]).fold(0, Time::max);
    // The jobs' part may rise for the resources that they share.
    let of_delays = |cost: fn(&CostTerm) -> (Objective, Time)| {
        let alone = |term: &CostTerm| cost(term).0 * (end(term) - cost(term).1).max(0);
        let (of_jobs, others) = terms.split_at(shop.plant.jobs.len());
        let shared = match of_jobs.iter().any(|term| cost(term).0 > 0) {
            true => shop.prices().lateness(shop, &earliest, cost),
            false => 0,
        };
        shared.max(of_jobs.iter().map(alone).sum()) + others.iter().map(alone).sum::<Objective>()
    };
    let fee = |term: &CostTerm| term.late_fee * Objective::from(end(term) > term.due);
    let haste = |term: &CostTerm| {
        term.of_haste(term.ends.iter().map(|&op| shop.op(op).latest[1]).fold(0, Time::max))
    };
    of_delays(|term| (term.rate, term.origin))
        + of_delays(|term| (term.late_rate, term.due))
        + terms.iter().map(|term| fee(term) + haste(term)).sum::<Objective>()
        + shop
            .costs
            .peaks
            .iter()
            .map(|peak| peak.rate * height(shop, &earliest, peak))
            .sum::<Objective>()
        + shop.costs.setup_rate * entering_families(shop)
}

fn height(shop: &Shop, earliest: &[Span], peak: &Peak) -> Time {
    let mark = |op: OpId| peak.marks[shop.op(op).job.index()];
    let alone = shop.op_ids().map(|op| earliest[op.index()][1] - mark(op)).fold(0, Time::max);
    // For each operation, the least by which the peak lies above its end.
    let mut rises = vec![-NEVER; shop.ops.len()];
    for &op in shop.in_turn.iter().rev() {
        let onward = shop.gaps_after(op).map(|(next, gap)| gap + rises[next.index()]);
        rises[op.index()] = onward.fold(-mark(op), Time::max);
    }
    let counts = |rise: &Time| *rise > -NEVER / 2;
    let lowest = rises.iter().copied().filter(counts).fold(0, Time::min);
    let tail = |op: OpId| Some(rises[op.index()]).filter(counts).map(|rise| rise - lowest);
    let loaded = if peak.is_makespan() { shop.prices().makespan(shop) } else { 0 };
    alone.max(sole_resources(shop, earliest, tail) + lowest).max(loaded)
}

/// The best one-machine bound, over the operations that cannot avoid a machine or a worker.
fn sole_resources(shop: &Shop, earliest: &[Span], tail: impl Fn(OpId) -> Option<Time>) -> Time {
    let mut tasks = vec![Vec::new(); shop.resources.len()];
    for op in shop.op_ids() {
        let Some(tail) = tail(op) else { continue };
        let is_sole = |one: &ResourceId| {
            shop.assignments(op).all(|other| shop.uses(other).any(|it| it == *one))
        };
        for resource in shop.uses(shop.first_assignment(op)).filter(is_sole) {
            let task = Task { head: earliest[op.index()][0], time: shop.op(op).least, tail };
            tasks[resource.index()].push(task);
        }
    }
    tasks.into_iter().map(|tasks| one_machine::bound(tasks, shop.ops.len())).max().unwrap_or(0)
}

/// Some machine must change to each family from another, or start with it.
fn entering_families(shop: &Shop) -> Time {
    if shop.costs.setup_rate == 0 {
        return 0;
    }
    let mut on_machine = vec![HashMap::new(); shop.plant.machines.len()];
    for mode in &shop.modes {
        let op = shop.op(mode.op);
        let family = shop.plant.jobs[op.job.index()].operations[op.position].family;
        on_machine[mode.machine.index()].insert(family, mode);
    }
    let mut least = HashMap::new();
    for families in &on_machine {
        for (family, mode) in families {
            let others = families.iter().filter(|other| other.0 != family).map(|one| Some(*one.1));
            let mut entry = Time::MAX;
            for previous in [None].into_iter().chain(others) {
                entry = entry.min(shop.setup(previous, mode));
                if entry == 0 {
                    break;
                }
            }
            least.entry(family).and_modify(|least| *least = entry.min(*least)).or_insert(entry);
        }
    }
    least.values().sum()
}
