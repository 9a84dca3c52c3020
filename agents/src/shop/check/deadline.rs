//! `deadline`.

use super::timetable::{Timetable, ends};
use crate::Violation;

pub(super) fn check(table: &Timetable<'_>, found: &mut Vec<Violation>) {
    for (index, (job, &end)) in table.plant.jobs.iter().zip(&table.ends).enumerate() {
        if let Some(deadline) = job.deadline.filter(|&deadline| end > deadline) {
            found.push(Violation::new(
                "deadline",
                format!("job {index} ends at {end}, after its deadline at {deadline}"),
            ));
        }
    }
    for (_, operation, row) in table.each() {
        if let Some(deadline) = operation.deadline.filter(|&deadline| row.end > deadline) {
            found.push(ends("deadline", row, format!("after its deadline at {deadline}")));
        }
    }
}
