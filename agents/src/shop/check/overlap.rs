//! A machine or a worker has one operation at a time.

use super::timetable::{Timetable, name};
use crate::Violation;

pub(super) fn check(table: &Timetable<'_>, found: &mut Vec<Violation>) {
    for (noun, lanes) in [("on machine", &table.on_machine), ("with worker", &table.with_worker)] {
        for (index, rows) in lanes.iter().enumerate() {
            for [one, next] in rows.array_windows().filter(|[one, next]| next.start < one.end) {
                let detail = format!(
                    "{noun} {index}, {} starts at {}, before {} ends at {}",
                    name(next),
                    next.start,
                    name(one),
                    one.end
                );
                found.push(Violation::new("overlap", detail));
            }
        }
    }
}
