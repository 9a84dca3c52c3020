//! The order that every list of a shop's operations keeps.

use super::Shop;
use crate::ids::OpId;
use crate::{InvalidInstance, JobId};

/// The links of a cycle that its error shows.
const SHOWN: usize = 8;

/// Refuses a cycle of `after`. Then has the lists follow the other precedences too, so that the fast paths
/// can take them.
pub(super) fn settle(shop: &mut Shop) -> Result<(), InvalidInstance> {
    shop.in_turn = in_turn(shop, shop.op_ids(), &[]);
    if shop.in_turn.len() < shop.ops.len() {
        return Err(cycle(shop));
    }
    // A link does not order two operations that can start at one instant.
    let links = shop.op_ids().flat_map(|op| shop.links_into.of(op));
    let further = links.filter(|link| {
        link.is_precedence()
            && !shop.is_followed(link)
            && link.min + shop.op(link.from.op).least > 0
    });
    let further: Vec<_> = further.map(|link| [link.from.op, link.to.op]).collect();
    if further.is_empty() {
        return Ok(());
    }
    let stated = shop.ops.clone();
    for [from, to] in further {
        shop.ops[from.index()].after.push(to);
        shop.ops[to.index()].before.push(from);
    }
    for list in shop.ops.iter_mut().flat_map(|op| [&mut op.before, &mut op.after]) {
        list.sort_unstable();
        list.dedup();
    }
    match in_turn(shop, shop.op_ids(), &[]) {
        order if order.len() == shop.ops.len() => shop.in_turn = order,
        // Such a shop has no schedule, which is for the run to report.
        _ => shop.ops = stated,
    }
    Ok(())
}

/// The operations in the order of their keys, as far as the precedences allow it.
pub(super) fn by_key<K: Ord>(shop: &Shop, key: impl Fn(OpId) -> K) -> Vec<OpId> {
    let mut list = shop.in_turn.clone();
    list.sort_by_cached_key(|&op| key(op));
    in_turn(shop, list.into_iter(), &[])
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
