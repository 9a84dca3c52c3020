//! `setups`.

use std::collections::HashMap;

use super::timetable::{Timetable, starts};
use crate::shop::Changeover;
use crate::{Row, Time, Violation};

pub(super) fn check(table: &Timetable<'_>, found: &mut Vec<Violation>) {
    for (row, setup, free) in setups(table).into_iter().filter(|&(_, setup, _)| setup > 0) {
        let room = table.closures.open_time(row.machine, None, free, row.start);
        if room < setup {
            let fault = format!(
                "and needs a setup of {setup}, but machine {} is open for only {room} since {free}",
                row.machine
            );
            found.push(starts("setup", row, fault));
        }
    }
}

/// Each row with its setup, and the time from which on that may be done.
pub(super) fn setups<'a>(table: &Timetable<'a>) -> Vec<(&'a Row, Time, Time)> {
    // Sorting a large table is far quicker than hashing it, as it is mostly in order.
    let index = |setups: &[Changeover]| {
        let mut times = Vec::from_iter(setups.iter().map(|one| ((one.from, one.to), one.time)));
        times.sort_by_key(|&(pair, _)| pair);
        times
    };
    let (mut tables, mut all) = (HashMap::new(), Vec::new());
    for (machine, rows) in table.plant.machines.iter().zip(&table.on_machine) {
        let common = &machine.common_setups.table;
        let (own, common) = (
            index(&machine.setups),
            tables.entry(common.identity()).or_insert_with(|| index(common)),
        );
        let (mut previous, mut free) = (None, 0);
        for &row in rows {
            let pair = (previous, table.operation(row).family);
            let find = |times: &[(_, Time)]| {
                let last = times[..times.partition_point(|listed| listed.0 <= pair)].last();
                last.filter(|listed| listed.0 == pair).map(|listed| listed.1)
            };
            let setup = find(&own).or(find(common)).unwrap_or(0);
            all.push((row, setup, table.setup_releases[row.job][row.operation].max(free)));
            (previous, free) = (Some(pair.1), table.freed(row));
        }
    }
    all
}
