//! `after` and `lag`, where a predecessor's pieces go on all at once.

use super::timetable::{Timetable, name, starts};
use crate::Violation;

pub(super) fn check(table: &Timetable<'_>, found: &mut Vec<Violation>) {
    for (job, _, row) in table.each() {
        if let Some(&other) = job.after.iter().find(|&&other| row.start < table.ends[other]) {
            found.push(starts(
                "precedence",
                row,
                format!("before job {other} ends at {}", table.ends[other]),
            ));
        }
    }
    for [before, row] in
        table.successions().filter(|[before, _]| table.operation(before).lots <= Some(1))
    {
        let (lag, ends) =
            (table.operation(row).lag, || format!("{} ends at {}", name(before), before.end));
        if row.start < before.end {
            found.push(starts("precedence", row, format!("before {}", ends())));
        } else if row.start < before.end.saturating_add(lag) {
            found.push(starts("lag", row, format!("but must wait {lag} after {}", ends())));
        }
    }
}
