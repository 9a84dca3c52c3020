//! The precedences within and between jobs, and what follows from them.

use super::Shop;
use super::validate::within_limit;
use crate::ids::OpId;
use crate::{InvalidInstance, JobId, Time};

/// The links of a cycle that its error shows.
const SHOWN: usize = 8;

/// Fills in the operations' neighbours and what they imply. Refuses a cycle.
pub(super) fn link(shop: &mut Shop) -> Result<(), InvalidInstance> {
    let mut arcs = Vec::new();
    let (mut is_first, mut is_last) = (vec![true; shop.ops.len()], vec![true; shop.ops.len()]);
    for (job, &first) in shop.plant.jobs.iter().zip(&shop.job_starts) {
        for (position, operation) in job.operations.iter().enumerate() {
            let previous = position.checked_sub(1);
            for before in operation.after.as_deref().unwrap_or(previous.as_slice()) {
                (is_last[first + before], is_first[first + position]) = (false, false);
                arcs.push([first + before, first + position].map(OpId::new));
            }
        }
    }
    let those = |flags: &[bool], job| shop.ops_of(job).filter(|op| flags[op.index()]).collect();
    let lasts: Vec<Vec<OpId>> = shop.job_ids().map(|job| those(&is_last, job)).collect();
    for (id, job) in shop.job_ids().zip(&shop.plant.jobs) {
        let firsts: Vec<OpId> = those(&is_first, id);
        for &before in job.after.iter().flat_map(|&other| &lasts[other]) {
            arcs.extend(firsts.iter().map(|&op| [before, op]));
            within_limit("precedences", arcs.len())?;
        }
    }
    arcs.sort_unstable();
    arcs.dedup();
    for [before, after] in arcs {
        shop.ops[before.index()].after.push(after);
        shop.ops[after.index()].before.push(before);
    }
    shop.ops.iter_mut().zip(is_first).filter(|(_, first)| *first).for_each(|(op, _)| op.lag = 0);

    shop.in_turn = in_turn(shop, shop.op_ids(), &[]);
    if shop.in_turn.len() < shop.ops.len() {
        return Err(cycle(shop));
    }
    look_ahead(shop);
    Ok(())
}

/// The operations of `list` in its order, but each held back until its predecessors have come.
/// `followers` is empty, or gives each operation a further one that waits for it.
pub(super) fn in_turn(
    shop: &Shop,
    list: impl Iterator<Item = OpId>,
    followers: &[Option<OpId>],
) -> Vec<OpId> {
    // An operation also waits for its own turn in the list.
    let mut unmet: Vec<u32> = shop.ops.iter().map(|op| op.before.len() as u32 + 1).collect();
    followers.iter().flatten().for_each(|op| unmet[op.index()] += 1);
    let mut order = Vec::with_capacity(shop.ops.len());
    let mut meet = |op: OpId, order: &mut Vec<OpId>| {
        unmet[op.index()] -= 1;
        order.extend((unmet[op.index()] == 0).then_some(op));
    };
    for op in list {
        let mut done = order.len();
        meet(op, &mut order);
        while let Some(&op) = order.get(done) {
            let follower = followers.get(op.index()).into_iter().flatten();
            shop.op(op).after.iter().chain(follower).for_each(|&next| meet(next, &mut order));
            done += 1;
        }
    }
    order
}

/// Passes work, due dates and fixed starts back along the precedences.
fn look_ahead(shop: &mut Shop) {
    for id in shop.in_turn.clone().into_iter().rev() {
        let op = shop.op(id);
        let followers = || op.after.iter().map(|&next| shop.op(next));
        let tail = followers().map(|next| next.lag + next.work_left).max().unwrap_or(0);
        let dues = followers().filter_map(|next| Some(next.due? - next.least - next.lag));
        let due = dues.chain(op.due).min();
        let deadlines = followers().filter_map(|next| {
            let start: Time = next.fixed.or(next.deadline.map(|end| end - next.least))?;
            Some(start - next.lag)
        });
        let deadline = deadlines.min();
        let op = &mut shop.ops[id.index()];
        (op.work_left, op.due, op.deadline) = (op.least + tail, due, deadline);
    }
}

/// Walks back among the operations that never had their turn, until one comes again.
fn cycle(shop: &Shop) -> InvalidInstance {
    let mut is_stuck = vec![true; shop.ops.len()];
    shop.in_turn.iter().for_each(|op| is_stuck[op.index()] = false);
    let stuck = |op: &OpId| is_stuck[op.index()];
    let back = |op: &OpId| shop.op(*op).before.iter().copied().find(stuck);
    let mut seen = vec![false; shop.ops.len()];
    let start = std::iter::successors(shop.op_ids().find(stuck), back)
        .find(|op| std::mem::replace(&mut seen[op.index()], true))
        .expect("a stuck operation has a stuck predecessor");
    let ring = std::iter::successors(Some(start), |op| back(op).filter(|&op| op != start));
    let ring: Vec<_> = ring.chain([start]).map(|op| shop.op(op)).collect();

    let job = shop.op(start).job;
    let crosses = ring.array_windows().any(|[op, _]| op.job != job)
        || shop.plant.jobs[job.index()].after.contains(&job.index());
    let name = |job: JobId| format!("job {}", job.index());
    let mut links: Vec<String> = match crosses {
        true => ring[1..].iter().map(|op| name(op.job)).collect(),
        false => ring[1..].iter().map(|op| format!("operation {}", op.position)).collect(),
    };
    links.dedup();
    if crosses && links.len() > 1 && links[0] == name(job) {
        links.remove(0);
    }
    let first = match crosses {
        true => name(job),
        false => format!("{} operation {}", name(job), ring[0].position),
    };
    let more = if links.len() > SHOWN { ", and so on" } else { "" };
    links.truncate(SHOWN);
    let message = format!(
        "`after` makes a cycle: {first} comes after {}{more}, so none can start: remove one link",
        links.join(", which comes after ")
    );
    InvalidInstance::in_job(job.index(), message)
}
