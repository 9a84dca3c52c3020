//! What is read of the tables, in a few lines for the user to check.

use super::shape::Shape;
use super::timing::Timing;
use super::{Column, Kind, PREAMBLE, Table};
use crate::input::Hints;
use crate::input::decode::sheet::Sheet;
use crate::input::decode::words::plain;
use crate::input::find::heading::Per;
use crate::input::hints::is_same;
use crate::input::role::Role;
use crate::record::clock;
use crate::record::error::{count, some};

/// A line for each table, of which the work is the first, and one for the times.
pub(super) fn lines(
    tables: &[(Kind, Table<'_>)],
    shape: &Shape,
    is_choice: bool,
    timing: Timing,
) -> Vec<String> {
    let how = if is_choice { "of which one will do" } else { "visited in turn" };
    let line = |(kind, table): &(Kind, Table<'_>)| {
        let mut parts: Vec<String> = table.columns.iter().filter_map(column).collect();
        let taken = table.columns.iter().filter(|column| column.is_taken).map(|column| column.text);
        parts.extend(match (kind, shape) {
            (Kind::Work, Shape::Wide(_)) => {
                Some(format!("the machines {}, {how}", some(taken, 12)))
            }
            (Kind::Work, Shape::Pairs(_)) => {
                Some(format!("machines and times in {}, {how}", some(taken, 12)))
            }
            (Kind::Work, Shape::Lists) => Some(format!("with lists of machines, {how}")),
            (Kind::Matrix, _) => Some(match table.is_to_from() {
                true => "changeovers from each column's name to each row's".to_owned(),
                false => "changeovers from each row's name to each column's".to_owned(),
            }),
            _ => None,
        });
        let of =
            if table.title.is_empty() { String::new() } else { format!(" in `{}`", table.title) };
        format!("{}{of}: {}", count(table.rows.len(), kind.noun()), parts.join(", "))
    };
    let from =
        timing.start.map_or(String::new(), |start| format!(" from {}", clock::readable(start)));
    let times = timing.unit.map(|unit| format!("times count {}{from}", unit.plural()));
    tables.iter().map(line).chain(times).collect()
}

fn column(column: &Column<'_>) -> Option<String> {
    let role = match column.role? {
        Role::Duration if column.heading.scale.per == Per::Piece => Role::PerPiece,
        role => role,
    };
    let name = column.name();
    Some(match plain(&name).starts_with(&plain(role.name())) {
        true => format!("`{name}`"),
        false => format!("`{name}` as {}", role.name()),
    })
}

/// The note on a name in `--columns` or `--ignore` that is nowhere in the sheets, and may be misspelt.
pub(super) fn idle_options(sheets: &[Sheet], hints: &Hints) -> Option<String> {
    let is_there = |given: &&String| {
        let given = given.rsplit('!').next().unwrap_or_default();
        let is_in = |sheet: &Sheet| {
            let headers = sheet
                .rows()
                .enumerate()
                .filter(|(index, row)| *index < PREAMBLE || !super::blocks::has_value(*row));
            is_same(given, &sheet.name)
                || headers
                    .flat_map(|(_, row)| row.cells())
                    .any(|(_, cell)| is_same(given, cell.text))
        };
        ["line ", "column "].iter().any(|word| given.to_lowercase().starts_with(word))
            || sheets.iter().any(is_in)
    };
    let given = hints.columns.iter().map(|column| &column.1).chain(&hints.ignore);
    let idle: Vec<_> = given.filter(|name| !is_there(name)).collect();
    (!idle.is_empty()).then(|| {
        format!("--columns or --ignore names what the file does not have: {}", some(idle, 5))
    })
}
