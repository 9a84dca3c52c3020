//! Rules of time that a plain schedule of the plant keeps, and often only just.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;

use super::{DAY, Recipe};
use crate::shop::primitives::Assignment;
use crate::shop::{Link, Measure, Moment, OpId, Plant, Schedule, Shop};
use crate::{InvalidInstance, Rng, Time};

/// Limits are whole multiples of this.
const QUARTER: Time = 15;

pub(super) fn add_rules(
    mut plant: Plant,
    recipe: Recipe,
    rng: &mut Rng,
) -> Result<Plant, InvalidInstance> {
    let Recipe { waits, blocking, lots, deadlines, links, earliness, .. } = recipe;
    if earliness {
        plant.objective = Some(plant.default_objective().with(Measure::Earliness, 20));
    }
    if !(waits || blocking || lots || deadlines || links) {
        return Ok(plant);
    }
    let shop = Shop::new(plant.clone())?;
    let (schedule, up) =
        (first_come(&shop), |time: Time| (time + QUARTER - 1).div_euclid(QUARTER) * QUARTER);
    let (mut nexts, mut lasts) =
        (vec![None; shop.ops.len()], vec![None::<OpId>; plant.machines.len()]);
    for &op in schedule.order() {
        let machine = shop.mode(schedule.assignment(op).mode).machine;
        lasts[machine.index()]
            .replace(op)
            .into_iter()
            .for_each(|last| nexts[last.index()] = Some(op));
    }
    let operations = plant.jobs.iter_mut().flat_map(|job| &mut job.operations);
    for (op, operation) in shop.op_ids().zip(operations) {
        let in_job = |other: &&OpId| shop.op(**other).job == shop.op(op).job;
        let wait = shop
            .op(op)
            .before
            .iter()
            .filter(in_job)
            .map(|&before| schedule.start(op) - schedule.end(before))
            .max();
        operation.max_lag =
            wait.filter(|&wait| waits && wait < DAY && rng.random_bool(0.7)).map(up);
        let freed = shop.op(op).after.iter().filter(in_job).map(|&next| schedule.start(next)).max();
        let is_in_time = |freed: Time, next: OpId| {
            let slot = schedule.slot(next);
            shop.set_up(shop.mode(slot.assignment.mode), freed, slot.setup) <= slot.start
        };
        let may_block =
            freed.is_some_and(|freed| nexts[op.index()].is_none_or(|next| is_in_time(freed, next)));
        operation.blocking = blocking && may_block && rng.random_bool(0.7);
        operation.lots =
            (lots && freed.is_some() && rng.random_bool(0.3)).then(|| rng.random_range(2..=5));
    }
    for (id, job) in shop.job_ids().zip(&mut plant.jobs).filter(|_| deadlines) {
        let ends = || shop.job_term(id).ends.iter().map(|&op| schedule.end(op));
        job.deadline = ends()
            .max()
            .filter(|_| rng.random_bool(0.3))
            .map(|end| up(end + rng.random_range(0..DAY)));
        job.earliest_end =
            ends().min().filter(|_| rng.random_bool(0.1)).map(|end| up((end - 2 * DAY).max(0)));
    }
    let firsts = schedule.order().iter().filter(|&&op| links && shop.op(op).position == 0);
    for pair in Vec::from_iter(firsts).as_chunks::<2>().0.iter().filter(|_| rng.random_bool(0.2)) {
        let [from, to] =
            pair.map(|&op| Moment { job: shop.op(op).job.index(), operation: 0, is_end: false });
        plant.links.push(Link::new(
            from,
            to,
            0,
            Some(up(schedule.start(*pair[1]) - schedule.start(*pair[0]))),
        ));
    }
    Ok(plant)
}

/// First come, first served, each on the option that ends it first. It is no constructor of the team's, so
/// that a seed keeps its plant when those change.
fn first_come(shop: &Shop) -> Schedule {
    let mut unmet: Vec<usize> = shop.ops.iter().map(|op| op.before.len()).collect();
    let mut arrivals: Vec<Time> = shop.ops.iter().map(|op| op.earliest[0]).collect();
    let first = shop.op_ids().filter(|op| unmet[op.index()] == 0);
    let mut queue: BinaryHeap<_> = first.map(|op| Reverse((arrivals[op.index()], op))).collect();
    let (mut free, mut list) = (vec![0; shop.resources.len()], Vec::new());
    while let Some(Reverse((arrival, op))) = queue.pop() {
        let end = |one: Assignment| {
            shop.run(one, shop.uses(one).map(|it| free[it.index()]).fold(arrival, Time::max))[1]
        };
        let (end, assignment) = shop
            .assignments(op)
            .map(|one| (end(one), one))
            .min_by_key(|it| it.0)
            .expect("an operation has a mode");
        shop.uses(assignment).for_each(|resource| free[resource.index()] = end);
        list.push(assignment);
        for link in shop.links_from.of(op) {
            let next = link.to.op.index();
            (arrivals[next], unmet[next]) = (arrivals[next].max(end + link.min), unmet[next] - 1);
            queue.extend((unmet[next] == 0).then_some(Reverse((arrivals[next], link.to.op))));
        }
    }
    Schedule::new(shop, list)
}
