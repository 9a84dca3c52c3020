//! What is left out of the reading, and whether the plan can do without it.

use std::collections::{HashMap, HashSet};

use super::blocks::{is_date, is_number, is_value};
use super::kind::Kind;
use super::table::{Column, Table, argument};
use crate::input::decode::sheet::{Cell, Row};
use crate::input::decode::spans::flag;
use crate::input::decode::words::{is_in, plain};
use crate::input::find::heading::{Heading, Sense, mentions};
use crate::input::find::vocabulary::{ASIDES, CLOSED, PIECE};
use crate::input::role::Role;
use crate::input::{Hints, Result};
use crate::record::error::{count, some};

/// The names that the tables give to jobs, products, steps, machines and workers.
#[derive(Default)]
pub(super) struct Named<'a>(HashSet<&'a str>);

fn parts(text: &str) -> impl Iterator<Item = &str> {
    [text].into_iter().chain(text.split([',', ';', '|', '/', '+', '&']).map(str::trim))
}

impl<'a> Named<'a> {
    pub fn add(&mut self, table: &Table<'a>) {
        use Role::*;
        for column in table.columns.iter().filter(|column| column.is_read()) {
            match column.role {
                Some(Job | Product | Step | Operation | Machine | Group | Worker) => {
                    self.0.extend(
                        table.rows.iter().flat_map(|row| parts(row.cell(column.index).text)),
                    );
                }
                Some(_) => {}
                None => self.0.extend([column.text]),
            }
        }
        self.0.remove("");
    }

    fn is_in(&self, cell: Cell<'_>) -> bool {
        parts(cell.text).any(|part| self.0.contains(part))
    }
}

/// Refuses a column that is not read and looks like a rule. Returns the note that names the others.
pub(super) fn columns(table: &Table<'_>, kind: Kind, named: &Named<'_>) -> Result<Option<String>> {
    let left: Vec<&Column<'_>> = table.columns.iter().filter(|column| !column.is_read()).collect();
    if let Some((column, why)) = first_rule(table, kind, &left, named) {
        let (name, typed) = (column.name(), argument(&column.name()));
        let roles: Vec<_> = kind
            .roles()
            .iter()
            .filter(|role| !table.has(**role) && **role != Role::Id)
            .map(|role| role.name())
            .collect();
        return Err(table.error(format!(
            "`{name}` {why}, and is not understood: leave it out with --ignore {typed}, or give it a role with --columns ROLE={typed} ({})",
            roles.join(", ")
        )));
    }
    let of = if table.title.is_empty() { String::new() } else { format!(" of `{}`", table.title) };
    Ok((!left.is_empty()).then(|| {
        format!("ignored columns{of}: {}", some(left.iter().map(|column| column.name()), 30))
    }))
}

/// Refuses a table that is not understood, if it looks like it holds a rule.
pub(super) fn table(table: &Table<'_>, named: &Named<'_>) -> Result<()> {
    let is_aside = table.is_called(|name| mentions(name, ASIDES));
    // Its first column may name what the others are about.
    let is_key = |column: &Column<'_>| {
        column.heading.role.is_some_and(Role::is_label)
            || table.rows.iter().all(|row| !is_value(row.cell(column.index)))
    };
    let skipped = usize::from(table.columns.first().is_some_and(is_key));
    let rest: Vec<_> = table.columns.iter().skip(skipped).collect();
    match first_rule(table, Kind::Unknown, &rest, named).filter(|_| !is_aside) {
        None => Ok(()),
        Some((column, why)) => Err(table.error(format!(
            "this table is not understood, and `{}` {why}: leave it out with --ignore {}; or name its columns with --columns ROLE=HEADING, and call it Shifts or Downtime if it is one of those",
            column.name(),
            argument(&table.name())
        ))),
    }
}

fn first_rule<'c, 'a>(
    table: &Table<'a>,
    kind: Kind,
    left: &[&'c Column<'a>],
    named: &Named<'_>,
) -> Option<(&'c Column<'a>, &'static str)> {
    let mut cells: HashMap<usize, Vec<(Row<'a>, Cell<'a>)>> = left
        .iter()
        .filter(|column| !column.is_ignored)
        .map(|column| (column.index, Vec::new()))
        .collect();
    for &row in table.rows.iter().filter(|_| !left.is_empty()) {
        for (index, cell) in row.cells().filter(|(_, cell)| !cell.is_blank()) {
            cells.get_mut(&index).into_iter().for_each(|cells| cells.push((row, cell)));
        }
    }
    left.iter().find_map(|&column| {
        Some((column, why_a_rule(table, kind, column, cells.get(&column.index)?, named)?))
    })
}

/// The heading speaks first. If it says nothing, the cells do, in any language.
fn why_a_rule(
    table: &Table<'_>,
    kind: Kind,
    column: &Column<'_>,
    cells: &[(Row<'_>, Cell<'_>)],
    named: &Named<'_>,
) -> Option<&'static str> {
    let most = |test: &dyn Fn(Row<'_>, Cell<'_>) -> bool| {
        2 * cells.iter().filter(|(row, cell)| test(*row, *cell)).count() >= cells.len()
    };
    let role = column.heading.role;
    // The user has chosen another column for its role.
    let is_outvoted = role.and_then(|role| table.column(role)).is_some_and(Column::is_given);
    if cells.iter().all(|(_, cell)| cell.text == "0") || is_outvoted {
        return None;
    }
    if kind == Kind::Shifts
        && cells.iter().any(|(_, cell)| mentions(cell.text, CLOSED) && cell.text.len() < 16)
    {
        return Some("calls some of these periods closed");
    }
    let (key, machine) = (table.key(), table.any(&[Role::Machine, Role::Group]));
    let is_text = !most(&|_, cell| is_value(cell));
    match (role, Sense::of(column.text)) {
        (Some(Role::Unit), _) if most(&|_, cell| is_in(PIECE, &plain(cell.text))) => return None,
        (Some(Role::Job | Role::Product | Role::Family), _) if kind != Kind::Unknown => {
            return varies(key, cells).or(key.is_none().then_some("names jobs"));
        }
        (Some(Role::Machine | Role::Group), _) if machine.is_some() && kind != Kind::Unknown => {
            return varies(machine, cells).map(|_| "names other machines").or(matches!(
                kind,
                Kind::Orders
            )
            .then_some("names machines"));
        }
        (Some(Role::Step | Role::Operation), _) if kind == Kind::Work => return None,
        (Some(role), _) if !role.is_label() => return Some("looks like a rule"),
        (_, Sense::Harmless) => return None,
        // The name of a shift.
        (_, Sense::Rule) if kind == Kind::Shifts && mentions(column.text, "shift schicht") => {
            return None;
        }
        (_, Sense::Rule) => return Some("looks like a rule"),
        _ => {}
    }
    let is_own = |row: Row<'_>, cell: Cell<'_>| {
        [key, machine].into_iter().flatten().any(|column| row.cell(column.index).text == cell.text)
    };
    if (column.text.is_empty() || role == Some(Role::Id)) && is_counter(cells, table.rows.len()) {
        None
    } else if !is_text {
        Some(if most(&|_, cell| is_date(cell)) { "holds dates" } else { "holds numbers or times" })
    } else if most(&|row, cell| named.is_in(cell) && !is_own(row, cell)) {
        Some("names jobs, steps or machines")
    } else if cells.iter().all(|(_, cell)| flag(cell.text).is_some()) {
        Some("holds yes and no")
    } else if kind == Kind::Work && 2 * cells.len() > table.rows.len() {
        // Notes are few and each is different. A customer is the same in all of a job's rows.
        let distinct = cells.iter().map(|(_, cell)| cell.text).collect::<HashSet<_>>().len();
        let is_code = |_: Row<'_>, cell: Cell<'_>| {
            cell.text.len() < 16 && cell.text.contains(|c: char| c.is_ascii_digit())
        };
        varies(key, cells).filter(|_| distinct < cells.len() || most(&is_code))
    } else {
        None
    }
}

/// If rows with the same `key` differ in these cells, that in words.
fn varies(key: Option<&Column<'_>>, cells: &[(Row<'_>, Cell<'_>)]) -> Option<&'static str> {
    let (key, mut first) = (key?.index, HashMap::new());
    let differs = |(row, cell): &(Row<'_>, Cell<'_>)| {
        *first.entry(row.cell(key).text.to_owned()).or_insert_with(|| cell.text.to_owned())
            != cell.text
    };
    cells
        .iter()
        .any(differs)
        .then_some("changes within a job, as a machine, a worker or an order would")
}

/// Whether it numbers the rows, one by one.
fn is_counter(cells: &[(Row<'_>, Cell<'_>)], rows: usize) -> bool {
    let first = cells[0].1.text.parse::<u32>().map_or(0, u64::from);
    cells.len() == rows
        && cells.iter().zip(first..).all(|((_, cell), number)| cell.text.parse() == Ok(number))
}

/// Refuses a row outside the tables that looks like a rule. Returns the note that names the others.
/// They are all of one sheet, and `has_table` is whether anything else is.
pub(super) fn rows(
    rows: &[Row<'_>],
    has_table: bool,
    named: &Named<'_>,
    hints: &Hints,
) -> Result<Option<String>> {
    let Some(sheet) = rows.first().map(|row| row.sheet) else { return Ok(None) };
    let values = |row: &Row<'_>| row.cells().filter(|(_, cell)| is_value(*cell)).count();
    let is_rule = |row: &&Row<'_>| {
        let label = row.first().text;
        let role = Heading::of(label, hints).role.filter(|role| !role.is_label());
        // Such as the day on which a report was printed.
        let is_stamp = is_in("date time datum", &plain(label))
            || mentions(label, "print export creat report updat generat erstell");
        let is_labelled = !is_value(row.first())
            && !is_stamp
            && (role.is_some() || Sense::of(label) == Sense::Rule);
        let has_name = row.cells().any(|(_, cell)| !is_number(cell) && named.0.contains(cell.text));
        let is_bare = !has_table && rows.len() > 1 && values(row) == row.cells().len();
        (values(row) > 0 && row.cells().len() > 1 && (is_labelled || has_name)
            || values(row) > 2
            || is_bare)
            && !hints.ignores(label)
            && !hints.ignores(&format!("line {}", row.line()))
    };
    if let Some(row) =
        rows.iter().find(is_rule).filter(|_| !mentions(&sheet.name, ASIDES) || has_table)
    {
        let name = if has_table || sheet.name.is_empty() {
            format!("line {}", row.line())
        } else {
            sheet.name.clone()
        };
        return Err(row.place().error(format!(
            "this row is under no header that is understood, and could hold a rule: move it into a table, or leave it out with --ignore {}",
            argument(&name)
        )));
    }
    let of = if sheet.name.is_empty() { String::new() } else { format!(" of `{}`", sheet.name) };
    if !has_table && !sheet.name.is_empty() {
        return Ok(Some(format!("ignored `{}`, which has no table", sheet.name)));
    }
    let starts = some(rows.iter().map(|row| row.first().text), 3);
    Ok(Some(format!("ignored {}{of}, in no table: {starts}", count(rows.len(), "row"))))
}
