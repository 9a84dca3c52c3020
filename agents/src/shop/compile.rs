//! Lowers a plant's rules, and works out what follows from their primitives.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::features::Features;
use super::groups::Groups;
use super::key::{Key, Quantity};
use super::primitives::Constraint;
use super::rules::{self, Lowering};
use super::{Job, OpId, Operation, Plant, Shop, order};
use crate::{InvalidInstance, MAX_TOTAL, Time};

pub(super) fn shop(plant: Plant) -> Result<Shop, InvalidInstance> {
    validate_keys(&plant)?;
    let mut lowering = Lowering::default();
    rules::RULES.iter().try_for_each(|lower| lower(&plant, &mut lowering))?;
    let factors = plant.objective.unwrap_or_else(|| plant.default_objective());
    let horizon = horizon(&lowering);
    rules::refuse_overflow(&plant, factors, horizon)?;

    let Lowering {
        mut ops,
        job_starts,
        modes,
        staff,
        calendars,
        resources,
        setups,
        constraints,
        costs,
    } = lowering;
    let (mut links, mut holds) = (Vec::new(), Vec::new());
    for &(constraint, _) in &constraints {
        match constraint {
            Constraint::Earliest(op, edge, time) => {
                let earliest = &mut ops[op.index()].earliest[edge as usize];
                *earliest = time.max(*earliest);
            }
            Constraint::Latest(op, edge, time) => {
                let latest = &mut ops[op.index()].latest[edge as usize];
                *latest = time.min(*latest);
            }
            Constraint::Link(link) => links.push(link),
            Constraint::Hold { op, until } => holds.push((op, until)),
        }
    }
    // Of two links between the same events, only the longer says anything.
    links.sort_unstable_by_key(|link| (link.to, link.from, Reverse(link.min)));
    links.dedup_by_key(|link| (link.to, link.from));
    let count = ops.len();
    let mut shop = Shop {
        plant,
        factors,
        features: Features::default(),
        ops,
        job_starts,
        modes,
        staff,
        calendars,
        resources,
        setups,
        constraints,
        links_into: Groups::new(count, links.iter().map(|&link| (link.to.op, link))),
        links_from: Groups::new(count, links.iter().map(|&link| (link.from.op, link))),
        holds: Groups::new(count, holds.iter().copied()),
        holders: Groups::new(count, holds.iter().map(|&(op, until)| (until, op))),
        costs,
        in_turn: Vec::new(),
        turns: Vec::new(),
        horizon,
        prices: OnceLock::new(),
    };
    order::settle(&mut shop)?;
    shop.turns.clone_from(&shop.in_turn);
    shop.turns.sort_by_key(|op| shop.ops[op.index()].job);
    look_ahead(&mut shop);
    shop.features = Features::of_shop(&shop);
    rules::refuse_clashes(&shop)?;
    Ok(shop)
}

fn validate_keys(plant: &Plant) -> Result<(), InvalidInstance> {
    fn fault<T>(keys: &[Key<T>], of: &T) -> Option<String> {
        keys.iter().find_map(|key| {
            let (least, mend) = match key.quantity {
                Quantity::Date => (-MAX_TOTAL, "use a larger unit"),
                Quantity::Count => (1, "give a whole number above zero"),
                _ => (0, "give one that is neither negative nor too large"),
            };
            let is_wrong = !(least..=MAX_TOTAL).contains(&(key.get)(of)?);
            is_wrong.then(|| format!("has an impossible number for `{}`: {mend}", key.name))
        })
    }
    for (index, job) in plant.jobs.iter().enumerate() {
        let of_operation = |(position, operation)| {
            Some(format!("operation {position} {}", fault(Operation::KEYS, operation)?))
        };
        let found = fault(Job::KEYS, job)
            .or_else(|| job.operations.iter().enumerate().find_map(of_operation));
        if let Some(fault) = found {
            return Err(InvalidInstance::in_job(index, format!("job {index} {fault}")));
        }
    }
    Ok(())
}

/// After the last instant that anything waits for, time need pass only for work, setups and links.
fn horizon(shop: &Lowering) -> Time {
    let mut waits = vec![0; shop.ops.len()];
    let mut last = shop.calendars.iter().map(|calendar| calendar.last_opening()).fold(0, Time::max);
    for (constraint, _) in &shop.constraints {
        match *constraint {
            Constraint::Earliest(_, _, time) => last = last.max(time),
            Constraint::Link(link) => {
                waits[link.to.op.index()] = link.min.max(waits[link.to.op.index()])
            }
            Constraint::Latest(..) | Constraint::Hold { .. } => {}
        }
    }
    let awaited = shop.costs.terms.iter().filter(|term| term.early_rate > 0).map(|term| term.due);
    let longest = shop.ops.iter().map(|op| {
        let modes = &shop.modes[op.modes.start as usize..op.modes.end as usize];
        let times = modes
            .iter()
            .map(|mode| mode.duration.saturating_add(shop.setups.longest[mode.machine.index()]));
        times.fold(0, Time::max)
    });
    longest.chain(waits).fold(awaited.fold(last, Time::max), Time::saturating_add)
}

/// Passes work, due dates, deadlines and fixed starts back along the links that the lists follow.
fn look_ahead(shop: &mut Shop) {
    for id in shop.in_turn.clone().into_iter().rev() {
        let op = shop.op(id);
        let (mut tail, mut due) = (0, op.due);
        let mut deadline = Some(op.latest[1]).filter(|&end| end <= MAX_TOTAL);
        for (next, gap) in shop.gaps_after(id) {
            let next = shop.op(next);
            tail = tail.max(gap + next.tail());
            due = due.into_iter().chain(next.due.map(|due| due - gap)).min();
            let limit = next.fixed().map(|start| start + next.least).or(next.deadline);
            deadline = deadline.into_iter().chain(limit.map(|end| end - gap)).min();
        }
        let work = shop.work(shop.first_assignment(id));
        let is_tied = |next: &&OpId| {
            shop.holds.of(id).contains(next)
                || shop.links_into.of(id).iter().any(|link| link.from.op == **next)
        };
        let handovers =
            op.after.iter().filter_map(|next| shop.op(*next).wanted.filter(|_| is_tied(&next)));
        let wanted =
            shop.punctual_start(id, &work).or_else(|| work.latest_start(shop, handovers.min()?));
        let op = &mut shop.ops[id.index()];
        op.wanted = wanted;
        (op.work_left, op.due, op.deadline) = (op.least + tail, due, deadline);
    }
}
