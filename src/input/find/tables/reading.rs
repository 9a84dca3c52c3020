//! What is read of the tables, in a few lines for the user to check.

use super::shape::Shape;
use super::{Column, Table, Tables};
use crate::input::decode::sheet::{Row, Sheet};
use crate::input::decode::words::plain;
use crate::input::fields::{Kind, Role};
use crate::input::find::heading::Per;
use crate::input::hints::is_same;
use crate::input::inquiry::Inquiry;
use crate::record::clock;
use crate::record::error::{count, some};

/// How the names begin that no cell has, such as `line 7` and `hidden rows`.
const OWN_NAMES: [&str; 6] = ["line", "column", "hidden", "repeated", "outer", "unmatched"];

/// A line for each table, of which the work is the first, and one for the times.
pub(super) fn lines(tables: &Tables<'_>) -> Vec<String> {
    let how = if tables.is_choice { "of which one will do" } else { "visited in turn" };
    let line = |table: &Table<'_>| {
        let mut parts: Vec<String> = table.columns.iter().filter_map(column).collect();
        let taken = some(table.all(Role::MachineTime).map(|column| column.text), 12);
        parts.extend(match (table.kind, &tables.shape) {
            (Kind::Matrix, _) if table.is_to_from() => {
                Some("changeovers from each column's name to each row's".to_owned())
            }
            (Kind::Matrix, _) => {
                Some("changeovers from each row's name to each column's".to_owned())
            }
            _ if !std::ptr::eq(table, tables.timed()) => None,
            (_, Shape::Wide) => Some(format!("the machines {taken}, {how}")),
            (_, Shape::Pairs(_)) => Some(format!("machines and times in {taken}, {how}")),
            (_, Shape::Lists) => Some(format!("with lists of machines, {how}")),
            (_, Shape::Rows) => None,
        });
        let noun = match table.kind {
            Kind::Orders => "order",
            Kind::Machines => "machine",
            Kind::Shifts => "shift",
            Kind::Downtime => "closed period",
            Kind::Changeovers => "changeover",
            _ => "row",
        };
        let of =
            if table.title.is_empty() { String::new() } else { format!(" in `{}`", table.title) };
        format!("{}{of}: {}", count(table.rows.len(), noun), parts.join(", "))
    };
    let from = tables
        .timing
        .start
        .map_or(String::new(), |start| format!(" from {}", clock::readable(start)));
    let times = tables.timing.unit.map(|unit| format!("times count {}{from}", unit.plural()));
    tables.all.iter().map(line).chain(times).collect()
}

fn column(column: &Column<'_>) -> Option<String> {
    let role = match (column.role?, column.scale.per) {
        (Role::Remark | Role::MachineTime | Role::Name, _) => return None,
        (Role::Duration, Per::Pieces(_)) => Role::PerPiece,
        (Role::Duration, Per::Rate) => Role::Rate,
        (role, _) => role,
    };
    let name = column.name();
    Some(if plain(&name).starts_with(&plain(role.key())) {
        format!("`{name}`")
    } else {
        format!("`{name}` as {}", role.key())
    })
}

/// Notes a name in `--columns` or `--ignore` that is nowhere in the sheets, and may be misspelt.
pub(super) fn note_idle_options(sheets: &[Sheet], tables: &[Table<'_>], inquiry: &Inquiry) {
    let is_idle = |given: &&String| {
        let part = given.rsplit('!').next().unwrap_or_default();
        let is_row = |row: Row<'_>| row.cells().len() < 3 && is_same(part, row.first().text);
        let is_sheet = |sheet: &Sheet| is_same(part, &sheet.name) || sheet.rows().any(is_row);
        let mut columns = tables.iter().flat_map(|table| &table.columns);
        let is_worded = OWN_NAMES.iter().any(|word| plain(part).starts_with(word));
        let is_other = is_worded || part.contains('=') || given.starts_with("Plan!");
        !(is_other || columns.any(|one| is_same(part, one.text)) || sheets.iter().any(is_sheet))
    };
    let given = inquiry.hints.columns.iter().map(|column| &column.1).chain(&inquiry.hints.ignore);
    if let idle @ [_, ..] = &Vec::from_iter(given.filter(is_idle))[..] {
        let idle = some(idle, 5);
        inquiry.note(format!("--columns or --ignore names what the tables do not have: {idle}"));
    }
}
