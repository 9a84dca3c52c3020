//! `max_lag`.

use super::timetable::{Timetable, name, starts};
use crate::Violation;

pub(super) fn check(table: &Timetable<'_>, found: &mut Vec<Violation>) {
    for [before, row] in table.successions() {
        if let Some(most) =
            table.operation(row).max_lag.filter(|&most| row.start - before.end > most)
        {
            let fault =
                format!("but may wait only {most} after {} ends at {}", name(before), before.end);
            found.push(starts("max_lag", row, fault));
        }
    }
}
