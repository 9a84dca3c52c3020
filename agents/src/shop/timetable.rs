//! Schedules to rows and lists, and back.

use super::model::ModeId;
use super::{OpId, Schedule, Shop, precedence};
use crate::Row;

/// Job by job. Where that could misstate the order of operations at one instant, by their starts instead.
pub(super) fn rows(shop: &Shop, schedule: &Schedule) -> Vec<Row> {
    let row = |id| row(shop, schedule, id);
    let is_misplaced = |op: OpId| {
        schedule.start(op) == schedule.end(op)
            && (shop.has_setups() || shop.op(op).before.iter().any(|&before| before > op))
    };
    if shop.op_ids().any(is_misplaced) {
        schedule.order().iter().copied().map(row).collect()
    } else {
        shop.op_ids().map(row).collect()
    }
}

pub(super) fn row(shop: &Shop, schedule: &Schedule, id: OpId) -> Row {
    let (op, slot) = (shop.op(id), schedule.slot(id));
    let mode = shop.mode(slot.mode);
    let setup_start = (slot.setup > 0)
        .then(|| shop.calendar_of(mode.machine).latest_start(slot.start, slot.setup));
    Row {
        worker: mode.worker.map(|worker| worker.index() - shop.plant.machines.len()),
        setup: shop.has_setups().then_some(slot.setup),
        setup_start: setup_start.filter(|&start| start != slot.start - slot.setup),
        due: shop.plant.jobs[op.job.index()].due,
        ..Row::new(op.job.index(), op.position, mode.machine.index(), slot.start, slot.end)
    }
}

/// The options of an operation that have a row's machine and worker.
pub(super) fn options(shop: &Shop, op: OpId, row: &Row) -> impl Iterator<Item = ModeId> {
    shop.modes_of(op).filter(move |&mode| {
        let mode = shop.mode(mode);
        let worker = mode.worker.map(|worker| worker.index() - shop.plant.machines.len());
        (mode.machine.index(), worker) == (row.machine, row.worker)
    })
}

/// The schedule with the options and the order of a checked timetable, and none of its needless waits.
pub(super) fn adopt(shop: &Shop, rows: &[Row]) -> Option<Schedule> {
    let mut modes = vec![ModeId(0); shop.ops.len()];
    let mut keys = vec![None; shop.ops.len()];
    for (index, row) in rows.iter().enumerate() {
        let first = shop.job_starts.get(row.job)?;
        let op = first.checked_add(row.operation).filter(|&op| op < shop.ops.len())?;
        let fits = |&mode: &ModeId| shop.run(shop.mode(mode), row.start) == [row.start, row.end];
        modes[op] = options(shop, OpId::new(op), row).find(fits)?;
        keys[op] = Some((row.start, row.end, index));
    }
    let mut list: Vec<OpId> = shop.op_ids().filter(|op| keys[op.index()].is_some()).collect();
    list.sort_by_key(|op| keys[op.index()]);
    // An operation of no length may wait for a later row. Its machine's next one must then wait too, or
    // the setups would change.
    let (mut lasts, mut followers) = (vec![None; shop.first_rows.len()], vec![None; modes.len()]);
    for &op in &list {
        let machine = shop.mode(modes[op.index()]).machine.index();
        if let Some(last) = lasts[machine].replace(op).filter(|_| shop.first_rows[machine] > 0) {
            followers[last.index()] = Some(op);
        }
    }
    let order = precedence::in_turn(shop, list.into_iter(), &followers);
    (order.len() == modes.len())
        .then(|| Schedule::new(shop, order.into_iter().map(|op| modes[op.index()])))
        .filter(Schedule::is_feasible)
}

/// `None` unless the list has an option for each operation, after those for its predecessors.
pub(super) fn decode(shop: &Shop, list: &[usize]) -> Option<Schedule> {
    let mut is_done = vec![false; shop.ops.len()];
    let in_turn = |&mode: &usize| {
        shop.modes.get(mode).is_some_and(|mode| {
            shop.op(mode.op).before.iter().all(|before| is_done[before.index()])
                && !std::mem::replace(&mut is_done[mode.op.index()], true)
        })
    };
    (list.len() == shop.ops.len() && list.iter().all(in_turn))
        .then(|| Schedule::new(shop, list.iter().map(|&mode| ModeId::new(mode))))
        .filter(Schedule::is_feasible)
}
