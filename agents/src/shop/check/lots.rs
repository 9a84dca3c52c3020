//! `lots`, with the successor's `lag`.

use super::timetable::{Timetable, ends, name, starts};
use crate::{Row, Time, Violation};

pub(super) fn check(table: &Timetable<'_>, found: &mut Vec<Violation>) {
    let work = |row: &Row, from: Time, to: Time| {
        table.closures.open_time(row.machine, row.worker, from.max(row.start), to.min(row.end))
    };
    for [before, row] in table.successions() {
        let Some(lots @ 2..) = table.operation(before).lots else { continue };
        let (lag, lot) = (table.operation(row).lag, |row: &Row| {
            (work(row, row.start, row.end) + lots - 1) / lots
        });
        let (handed, arrives) = (row.start.saturating_sub(lag), before.end.saturating_add(lag));
        if handed < before.start || work(before, before.start, handed) < lot(before) {
            found.push(starts(
                "lots",
                row,
                format!("before the first lot of {} has come", name(before)),
            ));
        } else if row.end < arrives || work(row, arrives, row.end) < lot(row) {
            let fault = format!(
                "too soon to work on the last lot of {}, which comes at {arrives}",
                name(before)
            );
            found.push(ends("lots", row, fault));
        }
    }
}
