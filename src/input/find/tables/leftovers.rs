//! What is left out of the reading, and whether the plan can do without it.

use std::collections::{HashMap, HashSet};

use super::blocks::{is_date, is_number, is_value};
use super::clues::{Cells, Named, is_counter, is_measure, repeats_routings, varies};
use super::kind::Kind;
use super::table::{Column, Table, argument};
use super::timing::is_instant;
use crate::InputError;
use crate::input::decode::dates::time_of_day;
use crate::input::decode::sheet::{Cell, Row};
use crate::input::decode::spans::flag;
use crate::input::decode::words::{is_in, plain};
use crate::input::find::heading::{Heading, Sense, mentions};
use crate::input::find::vocabulary::{ASIDES, CLOSED, LOT, MACHINES, OPEN, PIECE, REMARKS, STATES};
use crate::input::role::Role;
use crate::input::{Hints, Result};
use crate::record::error::{count, some};

/// So many cells of a column show what most of them are.
const SAMPLE: usize = 5000;

const VARIES: &str = "changes within a job, as a machine, a worker or an order would";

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
    // Its first column may name what the others are about.
    let is_key = |column: &Column<'_>| {
        column.heading.role.is_some_and(Role::is_label)
            || table.rows.iter().all(|row| !is_measure(row.cell(column.index)))
    };
    let skipped = usize::from(table.columns.first().is_some_and(is_key));
    let rest: Vec<_> = table.columns.iter().skip(skipped).collect();
    let typed = argument(&table.name());
    let message = match first_rule(table, Kind::Unknown, &rest, named) {
        _ if table.is_called(|name| mentions(name, ASIDES)) || table.rows.is_empty() => {
            return Ok(());
        }
        _ if table.has(Role::From) && table.has(Role::To) && table.key().is_none() => format!(
            "these periods could be open or closed: call the table Shifts or Downtime, or leave it out with --ignore {typed}"
        ),
        _ if table.is_called(is_calendar) => format!(
            "this calendar is not understood: give it the columns `machine`, `from` and `to`, and `days` if it is weekly; or name them with --columns ROLE=HEADING; or leave it out with --ignore {typed}"
        ),
        Some((column, why)) => format!(
            "this table is not understood, and `{}` {why}: leave it out with --ignore {typed}, or name its columns with --columns ROLE=HEADING",
            column.name()
        ),
        None => {
            let is_rule = |row: &&Row<'_>| {
                Sense::of(row.first().text) == Sense::Rule
                    && row.cells().skip(1).any(|(_, cell)| is_measure(cell))
            };
            return table
                .rows
                .iter()
                .find(is_rule)
                .map_or(Ok(()), |row| Err(stray(*row, &row.name())));
        }
    };
    Err(table.error(message))
}

fn is_calendar(title: &str) -> bool {
    mentions(title, OPEN) || mentions(title, CLOSED)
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
    cells: &Cells<'_>,
    named: &Named<'_>,
) -> Option<&'static str> {
    let most = |test: &dyn Fn(Row<'_>, Cell<'_>) -> bool| {
        let sample = cells.iter().step_by(1 + cells.len() / SAMPLE);
        2 * sample.clone().filter(|(row, cell)| test(*row, *cell)).count() >= sample.len()
    };
    let role = column.heading.role;
    // The user has chosen another column for its role. A time of day may still belong to that one's date.
    let is_outvoted = role.and_then(|role| table.column(role)).is_some_and(Column::is_given)
        && !(role.is_some_and(is_instant) && most(&|_, cell| time_of_day(cell.text).is_some()));
    if cells.iter().all(|(_, cell)| cell.text == "0") || is_outvoted {
        return None;
    }
    let (sense, is_remark) = (Sense::of(column.text), mentions(column.text, REMARKS));
    let texts: HashSet<_> = cells.iter().map(|(_, cell)| cell.text).collect();
    let labels = || texts.iter().filter(|text| text.len() < 16).map(|text| plain(text));
    if kind == Kind::Shifts && labels().any(|label| mentions(&label, CLOSED)) {
        return Some("calls some of these periods closed, which belong in a table called Downtime");
    }
    let (key, machine) = (table.key(), table.any(&[Role::Machine, Role::Group]));
    if matches!(kind, Kind::Work | Kind::Orders | Kind::Machines | Kind::Unknown)
        && role.is_none()
        && !is_remark
        && labels().any(|label| is_in(STATES, &label))
    {
        return Some("calls some rows done, stopped or cancelled (remove those)");
    }
    if kind == Kind::Work && repeats_routings(table, cells) {
        return Some("has one product's routing twice, as a column of orders would");
    }
    let is_small = |_: Row<'_>, cell: Cell<'_>| is_number(cell) && cell.text.len() < 4;
    match (role, sense) {
        (Some(Role::Unit), _) if most(&|_, cell| is_in(PIECE, &plain(cell.text))) => return None,
        (Some(Role::Job), _) if is_in(LOT, &column.heading.word) && most(&is_small) => {
            return Some("could be the size of a lot");
        }
        (Some(Role::Job | Role::Product | Role::Family), _) if kind != Kind::Unknown => {
            return varies(key, cells).then_some(VARIES).or(key.is_none().then_some("names jobs"));
        }
        (Some(Role::Machine | Role::Group), _) if machine.is_some() && kind != Kind::Unknown => {
            let of_orders = (kind == Kind::Orders).then_some("names machines");
            return varies(machine, cells).then_some("names other machines").or(of_orders);
        }
        (Some(Role::Step | Role::Operation), _) if kind == Kind::Work => return None,
        (Some(role), _) if !role.is_label() => return Some("looks like a rule"),
        // `Material` is a label, and `Material in` a date.
        (_, Sense::Harmless)
            if is_remark || !most(&|_, cell| is_date(cell) && !is_number(cell)) =>
        {
            return None;
        }
        // The name of a shift.
        (_, Sense::Rule) if kind == Kind::Shifts && mentions(column.text, "shift schicht") => {
            return None;
        }
        (_, Sense::Rule) => return Some("looks like a rule"),
        (None, _)
            if matches!(kind, Kind::Work | Kind::Orders) && mentions(column.text, MACHINES) =>
        {
            return Some("speaks of machines");
        }
        _ => {}
    }
    let is_own = |row: Row<'_>, cell: Cell<'_>| {
        let others = [key, machine].into_iter().flatten().filter(|own| own.index != column.index);
        { others }.any(|own| row.cell(own.index).text == cell.text)
    };
    if (column.text.is_empty() || role == Some(Role::Id)) && is_counter(cells, table.rows.len()) {
        None
    } else if most(&|_, cell| is_measure(cell)) {
        Some(if most(&|_, cell| is_date(cell)) { "holds dates" } else { "holds numbers or times" })
    } else if most(&|row, cell| named.is_in(cell) && !is_own(row, cell)) {
        Some("names jobs, steps or machines")
    } else if cells.iter().all(|(_, cell)| flag(cell.text).is_some()) {
        Some("holds yes and no")
    } else if kind == Kind::Work && 2 * cells.len() > table.rows.len() {
        // Notes are few and each is different. A customer is the same in all of a job's rows.

        let is_code = |_: Row<'_>, cell: Cell<'_>| {
            cell.text.len() < 16 && cell.text.contains(|c: char| c.is_ascii_digit())
        };
        (varies(key, cells) && (texts.len() < cells.len() || most(&is_code))).then_some(VARIES)
    } else {
        None
    }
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
    let values = |row: &Row<'_>| row.cells().filter(|(_, cell)| is_measure(*cell)).count();
    let is_rule = |row: &&Row<'_>| {
        let label = row.first().text;
        let role = Heading::of(label, hints).role.filter(|role| !role.is_label());
        // Such as the day on which a report was printed.
        let is_stamp = is_in("date time datum", &plain(label))
            || mentions(label, "print export creat report updat generat erstell");
        let is_labelled = !is_value(row.first())
            && !is_stamp
            && (role.is_some() || Sense::of(label) == Sense::Rule);
        let names =
            row.cells().filter(|(_, cell)| !is_number(*cell) && named.has(cell.text)).count();
        let is_bare = !has_table
            && (is_calendar(&sheet.name) || rows.len() > 1 && values(row) == row.cells().len());
        (values(row) > 0 && row.cells().len() > 1 && (is_labelled || names > 0)
            || names > 1
            || values(row) > 2
            || is_bare)
            && !hints.ignores(label)
            && !hints.ignores_row(**row)
    };
    if let Some(row) =
        rows.iter().find(is_rule).filter(|_| !mentions(&sheet.name, ASIDES) || has_table)
    {
        let name = if has_table || sheet.name.is_empty() { row.name() } else { sheet.name.clone() };
        return Err(stray(*row, &name));
    }
    let of = if sheet.name.is_empty() { String::new() } else { format!(" of `{}`", sheet.name) };
    if !has_table && !sheet.name.is_empty() {
        return Ok(Some(format!("ignored `{}`, which has no table", sheet.name)));
    }
    let starts = some(rows.iter().map(|row| row.first().text), 3);
    Ok(Some(format!("ignored {}{of}, in no table: {starts}", count(rows.len(), "row"))))
}

fn stray(row: Row<'_>, name: &str) -> InputError {
    row.place().error(format!(
        "this row is under no header that is understood, and could hold a rule: move it into a table, or leave it out with --ignore {}",
        argument(name)
    ))
}
