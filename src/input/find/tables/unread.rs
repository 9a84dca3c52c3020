//! The columns that a table does not read. Each is asked about, unless it can be no rule.

use std::collections::{HashMap, HashSet};

use super::blocks::{is_date, is_value};
use super::table::{Column, Table};
use crate::input::decode::dates::time_of_day;
use crate::input::decode::sheet::Cell;
use crate::input::decode::spans::is_number;
use crate::input::fields::Role::{self, *};
use crate::input::fields::{self, Cells, FIELDS, Kind};
use crate::input::find::heading::{LIKELY, mentions};
use crate::input::vocabulary::{LOT, ORDER, REMARKS};
use crate::record::error::some;
use crate::record::question::{Answer, Code};

/// The roles that are never offered for an unknown heading. It could be a priority, which is no weight, or a
/// longest wait.
const UNOFFERED: [Role; 8] = [Weight, Wait, WaitBefore, WaitAfter, Remark, Name, Id, MachineTime];

const LONG_ROW: &str = "this row has more cells than the header: put quotes around a name or a number that holds the separator, or give the column a heading";

pub(super) fn review(table: &mut Table<'_>) {
    let (inquiry, sheet) = (table.inquiry, table.header.sheet);
    for position in 0..table.columns.len() {
        let column = &table.columns[position];
        let mut filled = table.each_row().filter(|&row| !column.cell(row).is_blank()).peekable();
        if column.is_ignored || filled.peek().is_none() {
            continue;
        }
        let is_kept = || inquiry.hints.keeps(&sheet.name) || table.keeps(&column.name());
        match column.role {
            // It may be all that names the tool.
            Some(Remark) if describes_worker(table, column) => ask(table, column),
            Some(Remark) => ask_if_orders(table, column),
            Some(_) if column.is_hidden && !is_kept() => {
                let name = column.name();
                let message = format!("the column `{name}` is hidden, and holds a rule");
                let answers = [Answer::keep(table.part(&name)), table.ignore(column)];
                table.ask(Code::Hidden, &name, message, &answers);
            }
            Some(_) => {}
            None if column.index >= table.header.width() && !sheet.is_workbook => {
                filled.for_each(|row| inquiry.fault(row.place(), LONG_ROW));
            }
            None if is_second_name(table, column) => {
                drop(filled);
                table.set(position, Some(Remark));
            }
            None if is_outvoted(table, column)
                || column.text.is_empty() && is_counter(table, column) => {}
            None => ask(table, column),
        }
    }
    // The notes go into the plan, so they keep even the heading of a hidden column to themselves.
    let (mut remarks, mut others) = (Vec::new(), Vec::new());
    for column in table.columns.iter().filter(|one| one.role.is_none_or(|role| role == Remark)) {
        match column.role {
            _ if column.is_hidden => others.push(column.letters()),
            None => others.push(column.name()),
            Some(_) => remarks.push(column.name()),
        }
    }
    let of = if table.title.is_empty() { String::new() } else { format!(" in `{}`", table.title) };
    if !remarks.is_empty() {
        inquiry.note(format!("remarks{of}, ignored by the search: {}", some(remarks, 30)));
    }
    if !others.is_empty() {
        inquiry.note(format!("ignored columns{of}: {}", some(others, 30)));
    }
}

fn describes_worker(table: &Table<'_>, column: &Column<'_>) -> bool {
    let is_free = table.kind == Kind::Routings && !table.has(Worker) && !column.is_given();
    is_free && !column.is_hidden && mentions(column.text, Worker) && !REMARKS.is_within(column.text)
}

/// Whether rows that are alike in `other` are alike in `one`.
fn follows<'a>(table: &Table<'a>, one: &Column<'a>, other: &Column<'a>) -> bool {
    let mut seen = HashMap::new();
    let pairs = table.rows.iter().map(|&row| (one.cell(row).text, other.cell(row).text));
    pairs
        .filter(|pair| !pair.0.is_empty())
        .all(|(text, key)| *seen.entry(key).or_insert(text) == text)
}

/// Whether it only names again what another column names, as `Machine name` does beside `Machine ID`.
fn is_second_name<'a>(table: &Table<'a>, column: &Column<'a>) -> bool {
    let Some(claim) = column.claim.as_ref().filter(|_| !column.is_given()) else { return false };
    let is_twin = |other| follows(table, column, other) && follows(table, other, column);
    let is_numeric = table.cells(column).all(is_number);
    match (claim.role, table.column(claim.role)) {
        (Name, _) => [table.key(), table.machine()].into_iter().flatten().any(is_twin),
        (Id, _) => claim.word == "id" || is_counter(table, column),
        // Numbers under `Lot` could be its size.
        (Job, _) if is_numeric && LOT.has(column.text) && !ORDER.has(column.text) => false,
        (Job | Product, Some(first)) => follows(table, column, first),
        (Operation, Some(first)) => !is_numeric || first.word() == claim.word,
        (Worker, Some(first)) => first.word() == claim.word && is_twin(first),
        (Machine | Group | Step, Some(first)) => is_twin(first),
        _ => false,
    }
}

/// Whether the user has chosen another column for a role that only one can have. A time of day may
/// still belong to that one's date.
fn is_outvoted<'a>(table: &Table<'a>, column: &Column<'a>) -> bool {
    let chosen = column.claim.as_ref().and_then(|claim| table.column(claim.role));
    chosen.filter(|chosen| chosen.is_given() && !column.is_given()).is_some_and(|chosen| {
        let is_time = |cell: Cell<'_>| time_of_day(cell.text).is_some();
        let has_time = chosen.cells() == Some(Cells::Instant) && table.cells(column).any(is_time);
        !has_time && !matches!(chosen.role, Some(Worker | Setup | WaitBefore | WaitAfter))
    })
}

/// Whether it numbers the rows, one by one.
fn is_counter<'a>(table: &Table<'a>, column: &Column<'a>) -> bool {
    let numbers =
        table.rows.iter().chain(&table.skipped).map(|&row| column.cell(row).text.parse().ok());
    numbers.collect::<Option<Vec<u64>>>().is_some_and(|mut all| {
        all.sort_unstable();
        all[0] <= 1 && all.array_windows().all(|[a, b]| a + 1 == *b)
    })
}

/// A customer is no remark where a product's whole routing comes again for a second one.
fn ask_if_orders<'a>(table: &Table<'a>, column: &Column<'a>) {
    let is_plain = table.kind == Kind::Routings && !table.has(Job) && !column.is_given();
    let Some((product, machine)) = table.key().zip(table.machine()).filter(|_| is_plain) else {
        return;
    };
    let mut routes: HashMap<_, HashMap<_, Vec<_>>> = HashMap::new();
    for &row in &table.rows {
        let of_product = routes.entry(product.cell(row).text).or_default();
        let step = table.any(&[Step, Operation]).map(|step| step.cell(row).text);
        of_product.entry(column.cell(row).text).or_default().push((machine.cell(row).text, step));
    }
    if routes.values().any(|of| of.len() > 1 && HashSet::<_>::from_iter(of.values()).len() == 1) {
        let message = format!("`{}` has one product's routing twice, as orders would", column.text);
        let jobs = column.read_as(Job, "makes a job of each");
        table.ask(Code::Ambiguous, column.text, message, &[jobs, table.ignore(column)]);
    }
}

/// What a column's cells could be, going by their form.
pub(super) fn form<'a>(table: &Table<'a>, column: &Column<'a>) -> &'static [Cells] {
    let all = |test: fn(Cell<'_>) -> bool| table.cells(column).take(100).all(test);
    match () {
        _ if all(is_date) => &[Cells::Instant],
        _ if all(is_number) => &[Cells::Number, Cells::Length, Cells::Instant, Cells::Name],
        _ if all(is_value) => &[Cells::Number, Cells::Length, Cells::Instant],
        _ => &[Cells::Name, Cells::Word, Cells::Text],
    }
}

pub(super) fn ask<'a>(table: &Table<'a>, column: &Column<'a>) {
    let remark = column.read_as(Remark, "plans without it, and shows it in the plan");
    let (name, mut answers) = (column.name(), vec![table.ignore(column), remark]);
    let rival = column
        .claim
        .as_ref()
        .filter(|it| it.role != Remark)
        .and_then(|claim| Some((claim.role, table.column(claim.role)?)));
    let elsewhere =
        column.claims.first().filter(|claim| column.claim.is_none() && claim.rank < LIKELY);
    let (code, why) = if let Some((Worker, other)) = rival {
        let other = other.name();
        (
            Code::MissingRule,
            format!(
                "comes on top of `{other}`, and an operation can occupy only one worker or tool"
            ),
        )
    } else if let Some((role, other)) = rival {
        let effect = format!("reads it in place of `{}`", other.name());
        answers.extend((!other.is_given()).then(|| column.read_as(role, &effect)));
        (Code::Ambiguous, format!("could be the {}, as `{}` is", role.key(), other.name()))
    } else if let Some(lacking) = fields::lacking(&name) {
        (Code::MissingRule, lacking.says())
    } else if let Some(field) = elsewhere.map(|claim| claim.role.field()) {
        let (key, tables) = (field.key, field.tables_in_words());
        (Code::UnknownColumn, format!("is not understood here: `{key}` is read in {tables}"))
    } else {
        let is_taken = |role| {
            table.has(if matches!(role, PerPiece | PerJob | Rate) { Duration } else { role })
        };
        let free =
            FIELDS.iter().filter(|field| !UNOFFERED.contains(&field.role) && !is_taken(field.role));
        let (cells, kind) = (form(table, column), table.kind);
        let fitting =
            free.filter(|field| field.tables.contains(&kind) && cells.contains(&field.cells));
        answers.extend(fitting.map(|field| column.read_as(field.role, field.about)));
        (Code::UnknownColumn, "is not understood, and could be a rule".to_owned())
    };
    table.ask(code, &name, format!("`{name}`, with {}, {why}", table.samples(column)), &answers);
}
