//! Schedules to rows and lists, and back.

use super::model::ModeId;
use super::{OpId, Schedule, Shop};
use crate::Row;

/// Job by job. Where the order of operations at one instant decides setups, in that order instead.
pub(super) fn rows(shop: &Shop, schedule: &Schedule) -> Vec<Row> {
    let row = |id| row(shop, schedule, id);
    if shop.has_setups() && shop.op_ids().any(|op| schedule.start(op) == schedule.end(op)) {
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
    let is_whole = keys.iter().all(Option::is_some);
    is_whole
        .then(|| Schedule::by_key(shop, &modes, |op| keys[op.index()]))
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
