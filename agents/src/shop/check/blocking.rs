//! `blocking`. That the next setup waits too is seen with the changeovers.

use super::timetable::{Timetable, name, starts};
use crate::Violation;

pub(super) fn check(table: &Timetable<'_>, found: &mut Vec<Violation>) {
    for [one, next] in table.on_machine.iter().flat_map(|rows| rows.array_windows()) {
        if (one.end..table.freed(one)).contains(&next.start) {
            let fault = format!(
                "but {} blocks machine {} until {}",
                name(one),
                one.machine,
                table.freed(one)
            );
            found.push(starts("blocking", next, fault));
        }
    }
}
