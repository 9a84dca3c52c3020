//! `links`.

use super::timetable::{Timetable, name};
use crate::Violation;

pub(super) fn check(table: &Timetable<'_>, found: &mut Vec<Violation>) {
    for link in &table.plant.links {
        let [from, to] = [link.from, link.to].map(|moment| {
            let row = table.by_job[moment.job][moment.operation];
            if moment.is_end { (row, "ends", row.end) } else { (row, "starts", row.start) }
        });
        let limit = match link.max.filter(|&max| to.2 - from.2 > max) {
            Some(max) => format!("at most {max}"),
            None if to.2 - from.2 < link.min => format!("at least {}", link.min),
            None => continue,
        };
        let [from, to] =
            [from, to].map(|(row, verb, time)| format!("{} {verb} at {time}", name(row)));
        found.push(Violation::new("links", format!("{to}, which must be {limit} after {from}")));
    }
}
