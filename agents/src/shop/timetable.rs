//! Schedules to rows and lists, and back.

use super::calendar::Hours;
use super::features::{Feature, Features};
use super::primitives::{Assignment, ModeId};
use super::{OpId, Schedule, Shop, check, order};
use crate::{MAX_TOTAL, Row, Time};

/// Job by job. Where that could misstate the order of operations at one instant, by their starts instead.
pub(super) fn rows(shop: &Shop, schedule: &Schedule) -> Vec<Row> {
    let row = |id| row(shop, schedule, id);
    let is_misplaced = |op: OpId| {
        schedule.start(op) == schedule.end(op)
            && (shop.has(Feature::Setups) || shop.op(op).before.iter().any(|&before| before > op))
    };
    if shop.op_ids().any(is_misplaced) {
        schedule.order().iter().copied().map(row).collect()
    } else {
        shop.op_ids().map(row).collect()
    }
}

pub(super) fn row(shop: &Shop, schedule: &Schedule, id: OpId) -> Row {
    let slot = schedule.slot(id);
    let hours = Hours(shop.calendar(shop.mode(slot.assignment.mode).calendar), None);
    let setup_start =
        (slot.setup > 0).then(|| hours.latest_start(slot.start, slot.setup)).flatten();
    let (op, freed) = (shop.op(id), shop.holds.of(id).iter().map(|&until| schedule.start(until)));
    let job = &shop.plant.jobs[op.job.index()];
    Row {
        setup: shop.has(Feature::Setups).then_some(slot.setup),
        setup_start: setup_start.filter(|&start| start != slot.start - slot.setup),
        due: job.due,
        operation_due: job.operations[op.position].due,
        deadline: job.operations[op.position]
            .deadline
            .into_iter()
            .chain(job.deadline.filter(|_| op.is_last))
            .min(),
        held_until: freed.max().filter(|&freed| freed > slot.end),
        ..bare_row(shop, slot.assignment, [slot.start, slot.end])
    }
}

fn bare_row(shop: &Shop, assignment: Assignment, [start, end]: [Time; 2]) -> Row {
    let (mode, op) = (shop.mode(assignment.mode), shop.op(shop.op_of(assignment)));
    Row {
        worker: assignment.worker.map(|worker| worker.index() - shop.plant.machines.len()),
        ..Row::new(op.job.index(), op.position, mode.machine.index(), start, end)
    }
}

/// An operation's assignments that have a row's machine and worker.
pub(super) fn assignments(shop: &Shop, op: OpId, row: &Row) -> impl Iterator<Item = Assignment> {
    let modes =
        shop.modes_of(op).filter(move |&mode| shop.mode(mode).machine.index() == row.machine);
    modes.flat_map(|mode| shop.staffed(mode)).filter(move |assignment| {
        assignment.worker.map(|worker| worker.index() - shop.plant.machines.len()) == row.worker
    })
}

/// The schedule of a checked timetable. Its times stay, unless the shop has no rule for which it could wait.
pub(super) fn adopt(shop: &Shop, rows: &[Row]) -> Option<Schedule> {
    let mut found = vec![None; shop.ops.len()];
    for (index, row) in rows.iter().enumerate() {
        let first = shop.job_starts.get(row.job)?;
        let op = first.checked_add(row.operation).filter(|&op| op < shop.ops.len())?;
        let fitting = assignments(shop, OpId::new(op), row)
            .filter(|&one| shop.run(one, row.start) == [row.start, row.end]);
        found[op] = Some((fitting.min_by_key(|one| shop.mode(one.mode).setup_release)?, index));
    }
    let found: Vec<(Assignment, usize)> = found.into_iter().collect::<Option<_>>()?;
    let row = |op: OpId| &rows[found[op.index()].1];
    let freed =
        |op| shop.holds.of(op).iter().map(|&until| row(until).start).fold(row(op).end, Time::max);
    let mut list: Vec<OpId> = shop.op_ids().collect();
    list.sort_by_cached_key(|&op| (row(op).start, row(op).end, freed(op), found[op.index()].1));
    // An operation of no length may wait for a later row. Its machine's next one must then wait too, where
    // their order matters.
    let (mut lasts, mut followers) =
        (vec![None; shop.plant.machines.len()], vec![None; found.len()]);
    for &op in &list {
        let machine = row(op).machine;
        if let Some(last) = lasts[machine].replace(op)
            && (shop.setups.changes_over[machine] || freed(op) > row(op).start)
        {
            followers[last.index()] = Some(op);
        }
    }
    let order = order::in_turn(shop, list.into_iter(), &followers);
    let list: Vec<_> = order.into_iter().map(|op| found[op.index()].0).collect();
    let has_limits = shop.has(Feature::EarliestEnds) || shop.has(Feature::LatestEnds);
    let timed = || match shop.is_within(Features::IN_ONE_PASS) && !has_limits {
        true => Schedule::in_one_pass(shop, &list, |_| 0),
        false => Schedule::with_starts(shop, &list, |op| row(op).start),
    };
    (list.len() == found.len()).then(timed).filter(Schedule::is_feasible)
}

/// The number of each mode's first assignment, when all are numbered through the shop; and then their count.
fn first_numbers(shop: &Shop) -> Vec<usize> {
    let counts = shop.modes.iter().map(|mode| shop.staff_of(mode).len().max(1));
    let ends = counts.scan(0, |number, count| {
        *number += count;
        Some(*number)
    });
    [0].into_iter().chain(ends).collect()
}

/// The assignments' numbers in the order of the starts; and then the starts, unless one pass gives them.
pub(super) fn encode(shop: &Shop, schedule: &Schedule) -> Vec<Vec<usize>> {
    let (firsts, list) = (first_numbers(shop), Vec::from_iter(schedule.list()));
    let number = |one: &Assignment| {
        firsts[one.mode.index()] + shop.staffed(one.mode).take_while(|other| other != one).count()
    };
    let starts = (Schedule::in_one_pass(shop, &list, |_| 0) != *schedule)
        .then(|| schedule.order().iter().map(|&op| schedule.start(op) as usize).collect());
    [list.iter().map(number).collect()].into_iter().chain(starts).collect()
}

/// `None` unless the lists give a schedule that keeps every rule.
pub(super) fn decode(shop: &Shop, lists: &[Vec<usize>]) -> Option<Schedule> {
    let (firsts, mut is_done) = (first_numbers(shop), vec![false; shop.ops.len()]);
    let in_turn = |&number: &usize| {
        let mode = firsts.partition_point(|&first| first <= number) - 1;
        let op = shop.modes.get(mode)?.op;
        let is_next = shop.op(op).before.iter().all(|before| is_done[before.index()])
            && !std::mem::replace(&mut is_done[op.index()], true);
        shop.staffed(ModeId::new(mode)).nth(number - firsts[mode]).filter(|_| is_next)
    };
    let list: Vec<_> = lists.first()?.iter().map(in_turn).collect::<Option<_>>()?;
    match lists {
        _ if list.len() < shop.ops.len() => None,
        [_] => Some(Schedule::in_one_pass(shop, &list, |_| 0)).filter(Schedule::is_feasible),
        [_, starts] if starts.len() == list.len() => {
            let row = |(&assignment, &start): (&Assignment, &usize)| {
                let start = Time::try_from(start).ok().filter(|&start| start <= MAX_TOTAL)?;
                Some(bare_row(shop, assignment, [start, shop.run(assignment, start)[1]]))
            };
            let rows: Vec<_> = list.iter().zip(starts).map(row).collect::<Option<_>>()?;
            // The checker also refuses times so far that the objective would overflow.
            check::check(&shop.plant, &rows).ok()?;
            let mut starts = vec![0; list.len()];
            list.iter()
                .zip(&rows)
                .for_each(|(&one, row)| starts[shop.op_of(one).index()] = row.start);
            Some(Schedule::with_starts(shop, &list, |op| starts[op.index()]))
                .filter(Schedule::is_feasible)
        }
        _ => None,
    }
}
