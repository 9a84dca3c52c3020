//! `start`.

use super::timetable::{Timetable, starts};
use crate::Violation;

pub(super) fn check(table: &Timetable<'_>, found: &mut Vec<Violation>) {
    for (_, operation, row) in table.each() {
        if let Some(fixed) = operation.start.filter(|&fixed| fixed != row.start) {
            found.push(starts("fixed", row, format!("but is fixed at {fixed}")));
        }
    }
}
