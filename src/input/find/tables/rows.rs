//! Which rows of a table count. A row is taken out only when the user says so.

use std::collections::HashSet;

use super::table::{Column, Entry, Table};
use super::timing::scale_of_row;
use crate::input::decode::sheet::{self, Row};
use crate::input::decode::spans::{flag, unit};
use crate::input::decode::words::{plain, words};
use crate::input::fields::Role::*;
use crate::input::hints::{is_same, is_same_cell};
use crate::input::vocabulary::{DONE, OPEN, STOPPED, TOTALS};
use crate::record::error::{count, some};
use crate::record::question::{Answer, Code};

/// Under fewer rows, one last time that is their sum is too often chance.
const ROWS_ABOVE: usize = 3;

/// Where each order is named only in its first row, gives the rows below it that name and its product.
pub(super) fn fill_down(table: &mut Table<'_>) {
    let is_blank = |text: &str| matches!(text, "" | "\"" | "''" | "〃");
    let Some((key, name)) = table.key().map(|key| (key.index, key.name())) else { return };
    let names: Vec<_> = table.rows.iter().map(|row| row.cell(key).text).collect();
    let is_repeated = names.array_windows().any(|[a, b]| a == b && !is_blank(a));
    if is_repeated || !names.iter().any(|name| is_blank(name)) {
        return;
    }
    for column in table.columns.iter_mut().filter(|one| matches!(one.role, Some(Job | Product))) {
        let mut above = None;
        for (&row, name) in table.rows.iter().zip(&names) {
            let cell = column.cell(row);
            match is_blank(cell.text) && is_blank(name) {
                true => column.stand_ins.extend(above.map(|cell| (row.line(), cell))),
                false => above = Some(cell),
            }
        }
    }
    table.inquiry.note(format!("a row with an empty `{name}` belongs to the one above it"));
}

/// Takes out the rows that `--ignore` names: by their line, by a cell, or as the hidden ones.
pub(super) fn leave_out(table: &mut Table<'_>) {
    let (mut lines, mut skipped) = (HashSet::new(), HashSet::new());
    for given in &table.inquiry.hints.ignore {
        let (heading, word) = given.split_once('=').unwrap_or((given, ""));
        let is_named = |part: &str| table.names_of(part).iter().any(|name| is_same(heading, name));
        let columns: Vec<_> = table.columns.iter().filter(|one| is_named(&one.name())).collect();
        for column in columns.iter().filter(|_| !word.is_empty()) {
            skipped.extend(having(table, column, word).map(Row::line));
        }
        if is_named("hidden rows") {
            skipped.extend(table.rows.iter().filter(|row| row.is_hidden()).map(|row| row.line()));
        }
        // A machine's column may be headed `Line 2`, and then that is what the user means.
        let line =
            plain(given).rsplit_once("line").and_then(|(_, line)| line.parse::<usize>().ok());
        lines.extend(line.filter(|line| columns.is_empty() && is_named(&format!("line {line}"))));
    }
    let gone: Vec<_> = table.rows.extract_if(.., |row| lines.contains(&row.line())).collect();
    table.skipped = table.rows.extract_if(.., |row| skipped.contains(&row.line())).collect();
    if let names @ [_, ..] =
        &Vec::from_iter(gone.iter().chain(&table.skipped).map(|row| row.name()))[..]
    {
        table.inquiry.note(format!("ignored {}", some(names, 10)));
    }
}

/// The rows with this word. A job's status may stand in only one of its rows, and then holds for all. But a
/// step is done on its own, unless the status stands only beside the job's one name.
fn having<'a>(table: &Table<'a>, column: &Column<'a>, word: &str) -> impl Iterator<Item = Row<'a>> {
    let (rows, has_it) = (table.rows.iter().copied(), move |row: &Row<'a>| {
        is_same_cell(word, column.cell(*row).text)
    });
    let is_of_jobs = |key: &&Column<'a>| {
        let mut unnamed = rows.clone().filter(|row| row.cell(key.index).is_blank()).peekable();
        !DONE.is_within(word)
            || unnamed.peek().is_some() && unnamed.all(|row| column.cell(row).is_blank())
    };
    let key = table.key().filter(is_of_jobs);
    let job = move |row| Some(key?.cell(row).text);
    let jobs: HashSet<_> = rows.clone().filter(has_it).filter_map(job).collect();
    rows.filter(move |&row| {
        has_it(&row) || column.cell(row).is_blank() && job(row).is_some_and(|it| jobs.contains(it))
    })
}

/// The answers that plan with the rows of this name and without them.
fn either(name: &str, is_kept_first: bool) -> [Answer; 2] {
    let keep = Answer::new("keep", name, "plans with such rows");
    let ignore = Answer::new("ignore", name, "plans without such rows");
    if is_kept_first { [keep, ignore] } else { [ignore, keep] }
}

/// Asks about rows that are hidden, struck through or sums, and about words that are not understood.
pub(super) fn review<'a>(table: &'a Table<'a>) {
    let (inquiry, mut hidden) = (table.inquiry, table.rows.iter().filter(|row| row.is_hidden()));
    if let Some(row) = hidden.next().filter(|_| !table.keeps("hidden rows")) {
        let rows = count(1 + hidden.count(), "row");
        let message = format!("this row is hidden, by a filter or by hand ({rows} in all)");
        inquiry.ask(
            row.place(),
            Code::Hidden,
            "",
            message,
            &either(&table.part("hidden rows"), true),
        );
    }
    for row in table.each_row() {
        if row.cells().filter(|(_, cell)| cell.kind == sheet::Kind::Struck).count() > 1 {
            let message = format!("the row {} is struck through", row.quoted());
            inquiry.ask(row.place(), Code::Status, "", message, &[Answer::ignore(row.name())]);
        }
    }
    for column in
        table.columns.iter().filter(|one| matches!(one.role, Some(Status | Active | Done | Unit)))
    {
        let (entries, mut seen) =
            (table.each_row().filter_map(|row| table.at(column, row)), HashSet::new());
        for entry in entries.filter(|entry| seen.insert(entry.text())) {
            if column.role == Some(Unit) { _ = scale_of_row(entry) } else { review_status(entry) }
        }
    }
    for entry in totals(table).filter(|entry| !table.keeps(&entry.filter())) {
        let message = format!("`{}` looks like a row of totals", entry.text());
        entry.ask(Code::UnknownRow, message, &either(&entry.filter(), false));
    }
}

fn review_status(entry: Entry<'_>) {
    let (word, role) = (entry.text(), entry.column.role);
    let counts =
        flag(word).filter(|_| role != Some(Status)).map(|yes| yes == (role == Some(Active)));
    if counts.unwrap_or(role != Some(Done) && OPEN.has(word)) || entry.table.keeps(&entry.filter())
    {
        return;
    }
    let is_out = role != Some(Status) || DONE.is_within(word) || STOPPED.is_within(word);
    let why = match is_out {
        true => "says that its row is done, cancelled or stopped",
        false => "is not understood, and could take its row out of the plan",
    };
    entry.ask(Code::Status, format!("`{word}` {why}"), &either(&entry.filter(), !is_out));
}

/// The rows of totals, which would pass for jobs. They are known by their name or by their numbers.
fn totals<'a>(table: &'a Table<'a>) -> impl Iterator<Item = Entry<'a>> {
    let is_summed =
        |one: &&Column<'_>| matches!(one.role, Some(MachineTime | Duration | Quantity | Count));
    let summed: Vec<_> = table.columns.iter().filter(is_summed).take(20).collect();
    // How many of the rows just above it add up to it, in each column.
    let sums = move |index: usize| -> Vec<usize> {
        let above = |column: &&Column<'a>| {
            let number = |row: &Row<'a>| column.cell(*row).rough().unwrap_or(0.0);
            let rests = table.rows[..index].iter().rev().take(10_000).scan(
                number(&table.rows[index]),
                |rest, row| {
                    *rest -= number(row);
                    Some(*rest)
                },
            );
            { rests }.position(|rest| rest.abs() < 1e-6).map_or(0, |above| above + 1)
        };
        summed.iter().map(above).collect()
    };
    let total = move |index: usize| {
        let key = table.key().or(table.machine())?;
        let (name, above) = (table.rows[index].cell(key.index).text, &table.rows[..index]);
        let words =
            words(Some(name).filter(|name| *name != above[index - 1].cell(key.index).text)?);
        let is_last = index + 1 == table.rows.len();
        let is_total = if words.iter().any(|word| TOTALS.has(word)) {
            let is_only_that = words.iter().all(|word| TOTALS.has(word) || unit(word).is_some());
            is_only_that || sums(index).into_iter().max() > Some(usize::from(!is_last))
        } else {
            let is_new = || above.iter().all(|&row| key.cell(row).text != name);
            let sums = if is_last && name.len() > 2 && !name.ends_with(char::is_numeric) && is_new()
            {
                sums(index)
            } else {
                return None;
            };
            sums.iter().min() >= Some(&(index - 1).max(ROWS_ABOVE - usize::from(sums.len() > 1)))
        };
        table.at(key, table.rows[index]).filter(|_| is_total)
    };
    (1..table.rows.len()).filter_map(total).take(100)
}
