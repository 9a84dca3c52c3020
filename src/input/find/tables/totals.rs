//! Rows of totals, which would pass for jobs.

use super::table::{Table, argument};
use crate::input::Result;
use crate::input::decode::sheet::Row;
use crate::input::decode::words::{is_in, plain, words};
use crate::input::find::vocabulary::TOTALS;
use crate::input::role::Role;

/// Under fewer rows, a last time that is their sum is too often chance.
const ROWS_ABOVE: usize = 3;

/// Such a row is known by its name and its numbers together, or as the last by either.
pub(super) fn refuse(table: &Table<'_>) -> Result<()> {
    let Some(key) = table.key().map(|column| column.index) else { return Ok(()) };
    let summed = table.columns.iter().filter(|column| {
        column.is_taken || matches!(column.role, Some(Role::Duration | Role::Quantity))
    });
    let summed: Vec<usize> = summed.map(|column| column.index).take(20).collect();
    let number = |row: &Row<'_>, column: usize| {
        row.cell(column).text.replace(',', ".").parse().unwrap_or(0.0f64)
    };
    // Whether it is the sum of some rows just above it, and of how many.
    let sums = |index: usize, column: usize| {
        let (wanted, mut sum) = (number(&table.rows[index], column), 0.0);
        let adds_up = |row: &Row<'_>| {
            sum += number(row, column);
            (sum - wanted).abs() < 1e-6 && wanted > 0.0
        };
        table.rows[..index].iter().rev().position(adds_up).map(|above| above + 1)
    };
    let last = table.rows.len().saturating_sub(1);
    let is_worded = |row: &Row<'_>| {
        let name = row.cell(key).text;
        // Most names are spared the slow way.
        (!name.is_ascii() || name.contains(['t', 'T', 'm', 'M', 'v', 'V']))
            && words(name).iter().any(|word| is_in(TOTALS, word))
    };
    let mut checks = 1000;
    let mut is_total = |index: usize| {
        let (row, name) = (&table.rows[index], table.rows[index].cell(key).text);
        if index > 0 && checks > 0 && is_worded(row) {
            checks -= 1;
            let is_only_word = index == last && is_in(TOTALS, &plain(name));
            return is_only_word
                || summed.iter().any(|&column| {
                    sums(index, column).is_some_and(|above| above > 1 || index == last)
                });
        }
        let is_unlike = || {
            let form = |name: &str| name.trim_end_matches(char::is_numeric).chars().count();
            !name.ends_with(char::is_numeric)
                && form(name) > 1
                && table.rows[..index].iter().all(|row| row.cell(key).text != name)
        };
        let is_sum = || {
            summed.iter().all(|&column| {
                sums(index, column).is_some_and(|above| above >= index - 1 && above >= ROWS_ABOVE)
            })
        };
        index == last && index > 0 && !summed.is_empty() && is_unlike() && is_sum()
    };
    match (0..table.rows.len()).find(|&index| is_total(index)).map(|index| table.rows[index]) {
        None => Ok(()),
        Some(row) => Err(row.place().error(format!(
            "this looks like a row of totals: remove it, or add --ignore {}; if it is a job, move it to the top",
            argument(&row.name())
        ))),
    }
}
