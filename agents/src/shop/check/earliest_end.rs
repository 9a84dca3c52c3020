//! `earliest_end`.

use std::collections::HashSet;

use super::timetable::{Timetable, ends};
use crate::Violation;

pub(super) fn check(table: &Timetable<'_>, found: &mut Vec<Violation>) {
    let early = table
        .each()
        .filter_map(|(job, _, row)| Some((job.earliest_end.filter(|&end| row.end < end)?, row)));
    let mut followed = None;
    for (earliest, row) in early {
        let all = || {
            table
                .successions()
                .map(|[before, _]| (before.job, before.operation))
                .collect::<HashSet<_>>()
        };
        if !followed.get_or_insert_with(all).contains(&(row.job, row.operation)) {
            found.push(ends(
                "earliest_end",
                row,
                format!("before its job's earliest end at {earliest}"),
            ));
        }
    }
}
