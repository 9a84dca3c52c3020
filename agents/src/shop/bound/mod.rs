//! The lower bound: each measure's own, weighed as in the objective.

mod capacity;

use std::collections::HashMap;

pub(super) use capacity::Prices;

use super::model::{Mode, ResourceId};
use super::{Measure, OpId, Shop};
use crate::kernels::carlier::Task;
use crate::kernels::one_machine;
use crate::{Objective, Time};

pub(super) fn lower_bound(shop: &Shop) -> Objective {
    let earliest = shop.earliest();
    let mut least = shop.measure(|op| earliest[op.index()][1], entering_families(shop));
    let mut raise = |measure, bound: &dyn Fn() -> Objective| {
        if shop.factors[measure] > 0 {
            least[measure] = least[measure].max(bound());
        }
    };
    let tail = |op: OpId| Some(shop.op(op).work_left - shop.op(op).least);
    raise(Measure::Makespan, &|| {
        sole_resources(shop, &earliest, tail).max(shop.prices().makespan(shop))
    });
    let last_due = shop.ops.iter().filter_map(|op| op.due).fold(0, Time::max);
    raise(Measure::MaxTardiness, &|| {
        sole_resources(shop, &earliest, |op| Some(last_due - shop.op(op).due?)) - last_due
    });
    raise(Measure::Tardiness, &|| shop.prices().lateness(shop, &earliest, |job| job.due));
    raise(Measure::FlowTime, &|| shop.prices().lateness(shop, &earliest, |job| Some(job.release)));
    shop.factors.weigh(least)
}

/// The best one-machine bound, over the operations that cannot avoid a machine or a worker.
fn sole_resources(
    shop: &Shop,
    earliest: &[[Time; 2]],
    tail: impl Fn(OpId) -> Option<Time>,
) -> Time {
    let mut tasks = vec![Vec::new(); shop.resources.len()];
    for op in shop.op_ids() {
        let Some(tail) = tail(op) else { continue };
        let modes = || shop.modes_of(op).map(|mode| shop.mode(mode));
        let is_sole =
            |one: &ResourceId| modes().all(|mode| mode.resources().any(|other| other == *one));
        for resource in modes().take(1).flat_map(Mode::resources).filter(is_sole) {
            let task = Task { head: earliest[op.index()][0], time: shop.op(op).least, tail };
            tasks[resource.index()].push(task);
        }
    }
    tasks.into_iter().map(|tasks| one_machine::bound(tasks, shop.ops.len())).max().unwrap_or(0)
}

/// Some machine must change to each family from another, or start with it.
fn entering_families(shop: &Shop) -> Time {
    if shop.factors[Measure::SetupTime] == 0 {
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
