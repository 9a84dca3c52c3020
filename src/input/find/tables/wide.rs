//! A table with a column of times for each machine.

use std::collections::HashMap;

use super::blocks::{is_date, is_value};
use super::table::{Column, Table};
use crate::input::Result;
use crate::input::decode::sheet::{self, Cell, Row};
use crate::input::decode::spans::unit;
use crate::input::decode::words::{is_in, plain, words};
use crate::input::fields::{self, Role};
use crate::input::find::heading::{self, GIVEN};
use crate::input::vocabulary::TOTALS;
use crate::record::question::Code;

/// The rows that show what a column is.
const SAMPLE: usize = 1000;

/// Whether a cell of times says that the job does not use the machine.
pub(in crate::input) fn is_absent(cell: Cell<'_>) -> bool {
    let is_word = cell.kind == sheet::Kind::Text && !cell.text.starts_with('#');
    let says_so = cell.text == "∞" || is_word && is_in("x na nan no none inf", &plain(cell.text));
    cell.is_blank() || says_so
}

/// The name without the number at its end, if it has one.
pub(in crate::input) fn stem(name: &str) -> Option<&str> {
    Some(name.trim_end_matches(|c: char| c.is_ascii_digit())).filter(|stem| stem.len() < name.len())
}

/// The columns that could be machines: they have mostly times, and headings that say nothing else.
pub(super) fn of_times(table: &Table<'_>) -> Vec<usize> {
    let mut balance: HashMap<usize, isize> = HashMap::new();
    let cells = table.rows.iter().take(SAMPLE).flat_map(|row| row.cells());
    for (index, cell) in cells.filter(|cell| !is_absent(cell.1)) {
        *balance.entry(index).or_default() += if is_value(cell) && !is_date(cell) { 1 } else { -1 };
    }
    let could_be = |Column { text, index, claims, is_ignored, .. }: &Column<'_>| {
        let is_name = match claims.first() {
            Some(claim) if claim.rank == GIVEN => return claim.role == Role::MachineTime,
            // A stage may be called `Finish`, and a machine `D`.
            Some(claim) => claim.word == "finish" || text.len() == 1 && claim.role != Role::Id,
            None => fields::lacking(text).is_none() && !heading::speaks_of_a_rule(text),
        };
        is_name && !text.is_empty() && !is_ignored && balance.get(index).unwrap_or(&0) >= &0
    };
    (0..table.columns.len()).filter(|&position| could_be(&table.columns[position])).collect()
}

/// Makes this a column of times, in the unit that ends its heading.
pub(super) fn take(table: &mut Table<'_>, position: usize) {
    table.set(position, Some(Role::MachineTime));
    let column = &mut table.columns[position];
    let is_unit = |word: &String| word.len() > 1 && unit(word).is_some();
    let has_unit =
        column.text.contains(['(', '[']) || words(column.text).last().is_some_and(is_unit);
    let scale = heading::given(column.text, Role::Duration).scale;
    column.scale = if has_unit && scale.unit.is_some() { scale } else { Default::default() };
}

/// Whether in every row this column is the sum of those, of which there are several.
pub(super) fn is_sum(table: &Table<'_>, total: usize, parts: &[usize]) -> bool {
    let adds_up = |&row: &Row<'_>| {
        let number = |at: usize| row.cell(table.columns[at].index).rough().unwrap_or(0.0);
        let sum: f64 = parts.iter().map(|&part| number(part)).sum();
        sum > 0.0 && (sum - number(total)).abs() < 1e-6
    };
    parts.len() > 1 && table.rows.iter().take(SAMPLE).all(adds_up)
}

/// Takes out the column that is headed as the others' total.
pub(super) fn drop_total(table: &mut Table<'_>, times: &mut Vec<usize>) {
    let is_total = |&at: &usize| {
        let Column { text, role, .. } = table.columns[at];
        role == Some(Role::Duration) && text.len() > 1
            || words(text).iter().any(|it| TOTALS.has(it))
    };
    let Some(total) = times.iter().position(is_total).map(|at| times.remove(at)) else { return };
    let name = table.columns[total].text;
    table.inquiry.note(format!("`{name}` is taken for the total of each row, and is no machine"));
    table.set(total, None);
    table.columns[total].is_ignored = true;
}

/// Asks about columns that may be no machines: one that is the others' sum or dwarfs them, and among `M1` and `M2`, or
/// `A` and `B`, one that is not named like them.
pub(super) fn review(table: &Table<'_>, times: &[usize]) -> Result<()> {
    let names = || times.iter().map(|&at| table.columns[at].text);
    let is_numbered = |name: &str, stems| stem(name).is_some_and(|stem| is_in(stems, &plain(stem)));
    let is_machine = |name: &str| is_numbered(name, "m mc mach machine maschine maquina");
    let has_machines = |key| table.cells(key).all(|cell| is_machine(cell.text));
    if names().all(|name| is_numbered(name, "j job")) && table.key().is_some_and(has_machines) {
        let message = "the rows look like machines and the columns like jobs: transpose the table, so that each job has a row";
        return Err(table.header.place().error(message));
    }
    let is_counted = |name: &str| is_machine(name) || stem(name).is_some_and(|stem| stem.len() < 2);
    let is_letter = |name: &str| matches!(name.as_bytes(), [b'A'..=b'Z']);
    let mut series = [&is_counted as &dyn Fn(&str) -> bool, &is_letter].into_iter();
    let series = series.find(|is_of| names().filter(|name| is_of(name)).count() > 1);
    let stems = || names().map(|name| stem(name).unwrap_or(name));
    let are_alike = stems().all(|one| one.len() < 2 || Some(one) == stems().next());
    let sum = match times {
        _ if are_alike || table.rows.len() < 2 => None,
        [parts @ .., last] if is_sum(table, *last, parts) => Some(last),
        [first, parts @ ..] => is_sum(table, *first, parts).then_some(first),
        [] => None,
    };
    let numbers = |at: usize| table.cells(&table.columns[at]).take(SAMPLE).filter_map(Cell::rough);
    let mut greatest: Vec<_> = times.iter().map(|&at| numbers(at).fold(0.0, f64::max)).collect();
    greatest.sort_by(|a, b| b.total_cmp(a));
    let is_far = |at| {
        !are_alike
            && table.rows.len() > 1
            && greatest.len() > 2
            && numbers(at).reduce(f64::min) > Some(3.0 * greatest[1])
    };
    for at in times.iter().filter(|&&at| !table.columns[at].is_given()) {
        let column @ &Column { text, .. } = &table.columns[*at];
        let why = if sum == Some(at) {
            "could be the total of each row, or a machine"
        } else if series.is_some_and(|is_of| !is_of(text) && stem(text).is_none()) {
            "is not named like the machines beside it, and could be a rule"
        } else if series.is_none() && is_far(*at) {
            "has far greater numbers than the machines beside it, and could be a rule"
        } else {
            continue;
        };
        let machine = column.read_as(Role::MachineTime, "takes it for a machine");
        table.ask(
            Code::Ambiguous,
            text,
            format!("`{text}` {why}"),
            &[table.ignore(column), machine],
        );
    }
    Ok(())
}
