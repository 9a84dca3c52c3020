//! `release`.

use super::timetable::{Timetable, starts};
use crate::Violation;

pub(super) fn check(table: &Timetable<'_>, found: &mut Vec<Violation>) {
    for (job, operation, row) in table.each() {
        let release = job.release.max(operation.release);
        if row.start < release {
            found.push(starts("release", row, format!("before its release at {release}")));
        }
    }
}
