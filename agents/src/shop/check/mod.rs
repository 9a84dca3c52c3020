//! The checker, with a file for each rule. It reads the plant as it was given and the timetable, and shares
//! nothing with the search.

mod after;
mod blocking;
mod changeovers;
mod deadline;
mod earliest_end;
mod fixed_start;
mod instants;
mod links;
mod lots;
mod max_lag;
mod objective;
mod open_time;
mod options;
mod overlap;
mod release;
mod timetable;

use timetable::Timetable;

use super::{Measures, Plant};
use crate::{Objective, Row, Violation};

/// Each adds what a timetable breaks of its rule.
const RULES: &[fn(&Timetable<'_>, &mut Vec<Violation>)] = &[
    fixed_start::check,
    release::check,
    after::check,
    lots::check,
    max_lag::check,
    earliest_end::check,
    deadline::check,
    links::check,
    overlap::check,
    blocking::check,
    instants::check,
    changeovers::check,
];

/// A timetable's measures and its objective, if it keeps every rule. A measure that is too large to give, and
/// does not count, is `i64::MAX`.
pub(super) fn check(plant: &Plant, rows: &[Row]) -> Result<(Measures, Objective), Violation> {
    let (table, mut found) = (Timetable::new(plant, rows)?, Vec::new());
    for rule in RULES {
        rule(&table, &mut found);
        if let Some(first) = found.drain(..).next() {
            return Err(first);
        }
    }
    objective::measure(&table)
}

/// All that a timetable breaks; or else the first row that is no way to run its operation.
pub(super) fn violations(plant: &Plant, rows: &[Row]) -> Vec<Violation> {
    let mut found = Vec::new();
    match Timetable::new(plant, rows) {
        Ok(table) => RULES.iter().for_each(|rule| rule(&table, &mut found)),
        Err(violation) => found.push(violation),
    }
    found
}
