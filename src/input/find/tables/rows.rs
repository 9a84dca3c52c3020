//! Which rows of a table count. A row is taken out only when the user says so.

use std::collections::HashSet;

use super::table::{Column, Entry, Table};
use super::timing::scale_of_row;
use crate::input::decode::sheet::{self, Cell, Row};
use crate::input::decode::spans::{flag, unit};
use crate::input::decode::words::{plain, words};
use crate::input::fields::Role::{self, *};
use crate::input::fields::{Cells, Kind};
use crate::input::find::heading::{Claim, claims};
use crate::input::hints::{is_same, is_same_cell};
use crate::input::vocabulary::*;
use crate::record::error::{count, some};
use crate::record::question::{Answer, Code};

/// Under fewer rows, one last time that is their sum is too often chance.
const ROWS_ABOVE: usize = 3;

/// Where each order is named only in its first row, gives the rows below it that name and its product.
pub(super) fn fill_down(table: &mut Table<'_>) {
    let is_blank = |text: &str| text.is_empty() || text.len() < 12 && DITTO.has(text);
    let Some((key, name)) = table.key().map(|key| (key.index, key.name())) else { return };
    let names: Vec<_> = table.rows.iter().map(|row| row.cell(key).text).collect();
    let is_repeated = names.array_windows().any(|[a, b]| a == b && !is_blank(a));
    if !names.iter().skip(1).any(|name| is_blank(name) && !(is_repeated && name.is_empty())) {
        return;
    }
    // An order may have a row of its own above its steps, which then says nothing of any one step.
    let is_of_order = |column: &Column<'_>| {
        let of_orders = |role: Role| role.field().tables.contains(&Kind::Orders);
        column.role.is_none_or(of_orders) && table.has(Duration)
    };
    let is_head = |(at, &row): (usize, &Row<'_>)| {
        let is_above = !is_blank(names[at]) && names.get(at + 1).is_some_and(|next| is_blank(next));
        is_above && table.filled(row).all(is_of_order)
    };
    let heads: Vec<_> = table.rows.iter().enumerate().map(is_head).collect();
    for column in &mut table.columns {
        let (is_name, mut above) = (matches!(column.role, Some(Job | Product)), None);
        for (at, &row) in table.rows.iter().enumerate() {
            let cell = column.cell(row);
            match is_blank(cell.text) && is_blank(names[at]) && (is_name || at > 0 && heads[at - 1])
            {
                true => column.stand_ins.extend(above.map(|cell| (row.line(), cell))),
                false => above = Some(cell),
            }
        }
    }
    let mut heads = heads.into_iter();
    table.rows.retain(|_| heads.next() == Some(false));
    table.inquiry.note(format!("a row with an empty `{name}` belongs to the one above it"));
}

/// In a column of ticks, a row without one is not active, unless another row of its job has it.
pub(super) fn fill_ticks(table: &mut Table<'_>) {
    for position in (0..table.columns.len())
        .filter(|&at| table.columns[at].role == Some(Active))
        .collect::<Vec<_>>()
    {
        let (column, key) = (&table.columns[position], table.key());
        let job = |row| key.map(|key| key.cell(row).text);
        let (blank, filled): (Vec<_>, Vec<_>) =
            table.rows.iter().partition(|&&row| column.cell(row).is_blank());
        let ticked: HashSet<_> = filled.iter().filter_map(|&row| job(row)).collect();
        let has_ticks = filled.iter().any(|&row| flag(column.cell(row).text) == Some(true));
        let unticked = blank
            .into_iter()
            .filter(|&row| has_ticks && job(row).is_none_or(|it| !ticked.contains(it)));
        let lines: Vec<_> = unticked.map(|row| (row.line(), Cell::of("empty"))).collect();
        table.columns[position].stand_ins.extend(lines);
    }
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

/// The rows with this word. A job's status may stand in only one of its rows, and then holds for all. A step
/// that is held holds its job up. One is done on its own, unless the status stands only beside the job's one name.
fn having<'a>(table: &Table<'a>, column: &Column<'a>, word: &str) -> impl Iterator<Item = Row<'a>> {
    let rows = table.rows.iter().copied();
    let has_it = move |row: &Row<'a>| is_same_cell(word, column.cell(*row).text);
    let said = if column.role == Some(Done) { column.text } else { word };
    let is_held = matches!(column.role, Some(Status | Done)) && HELD.is_within(said);
    let is_of_jobs = |key: &&Column<'a>| {
        let mut unnamed = rows.clone().filter(|row| row.cell(key.index).is_blank()).peekable();
        !DONE.is_within(said)
            || unnamed.peek().is_some() && unnamed.all(|row| column.cell(row).is_blank())
    };
    let key = table.key().filter(is_of_jobs);
    let job = move |row| Some(key?.cell(row).text);
    let jobs: HashSet<_> = rows.clone().filter(has_it).filter_map(job).collect();
    let follows = move |row| is_held && table.kind == Kind::Routings || column.cell(row).is_blank();
    rows.filter(move |&row| {
        has_it(&row) || follows(row) && job(row).is_some_and(|it| jobs.contains(it))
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
    for column in &table.columns {
        let review = match column.role {
            Some(Status | Active | Done) => review_status,
            Some(Unit) => |entry: Entry<'_>| _ = scale_of_row(entry),
            Some(Label) if table.kind == Kind::Downtime => review_reason,
            _ => continue,
        };
        let (entries, mut seen) =
            (table.each_row().filter_map(|row| table.at(column, row)), HashSet::new());
        entries.filter(|entry| seen.insert(entry.text())).for_each(review);
    }
    for entry in totals(table).filter(|entry| !table.keeps(&entry.filter())) {
        let message = format!(
            "`{}` looks like a row of totals, or of other figures that are no job's",
            entry.text()
        );
        entry.ask(Code::UnknownRow, message, &either(&entry.filter(), false));
    }
}

fn review_status(entry @ Entry { table, column, .. }: Entry<'_>) {
    let word = entry.text();
    let counts = match (column.role, flag(word)) {
        (Some(Active), Some(yes)) => yes,
        (Some(Done), said) => said == Some(false),
        _ if table.kind == Kind::Downtime && CLOSED.is_within(word) => true,
        // A machine that is free can work, and a free day is off.
        (_, Some(false)) if table.kind == Kind::Shifts => false,
        _ => USABLE.has(word) || table.kind != Kind::Machines && OPEN.has(word),
    };
    if counts || table.keeps(&entry.filter()) {
        return;
    }
    let is_denied = flag(word) == Some(false) || words(word).iter().any(|word| NOT.has(word));
    let is_out = column.role != Some(Status)
        || is_denied
        || [&DONE, &HELD, &STOPPED].iter().any(|it| it.is_within(word));
    let why = match is_out {
        true => "says that its row does not count, or not now",
        false => "is not understood, and could take its row out of the plan",
    };
    entry.ask(Code::Status, format!("`{word}` {why}"), &either(&entry.filter(), !is_out));
}

/// A list of holidays may have its working days too.
fn review_reason(entry: Entry<'_>) {
    let (text, lists) = (entry.text(), [&WORKING, &SHIFT, &EXTRA]);
    let is_open = words(text).iter().all(|word| lists.iter().any(|parts| parts.is_within(word)));
    if is_open && !CLOSED.is_within(text) && !entry.table.keeps(&entry.filter()) {
        let message = format!(
            "`{text}` sounds like open time, which belongs in Shifts: here it closes its period"
        );
        entry.ask(Code::UnknownWord, message, &either(&entry.filter(), false));
    }
}

/// The rows of totals, which would pass for jobs. They are known by their name or by their numbers.
fn totals<'a>(table: &'a Table<'a>) -> impl Iterator<Item = Entry<'a>> {
    let is_summed =
        |one: &&Column<'_>| matches!(one.role, Some(MachineTime | Duration | Quantity | Count));
    let (summed, rows) =
        (Vec::from_iter(table.columns.iter().filter(is_summed).take(20)), &table.rows);
    // How many of the rows just above it, or below the first, add up to it in each column.
    let sums = move |index: usize| -> Vec<usize> {
        let others =
            rows[..index].iter().rev().chain(&rows[if index == 0 { 1 } else { rows.len() }..]);
        let count = |column: &&Column<'a>| {
            let number = |row: &Row<'a>| column.cell(*row).rough().unwrap_or(0.0);
            let mut rest = number(&rows[index]);
            let is_used_up = |row| {
                rest -= number(row);
                rest.abs() < 1e-6
            };
            others.clone().take(10_000).position(is_used_up).map_or(0, |before| before + 1)
        };
        summed.iter().map(count).collect()
    };
    let total = move |index: usize| {
        let key = table.key().or(table.machine())?;
        let name = |&row: &Row<'a>| key.cell(row).text;
        let (own, is_last) = (name(&rows[index]), index + 1 == rows.len());
        let words = words(Some(own).filter(|&own| index == 0 || own != name(&rows[index - 1]))?);
        let is_worded = own.len() > 2 && !own.ends_with(char::is_numeric);
        let is_total = if index > 0 && words.iter().any(|word| TOTALS.has(word)) {
            let is_only_that = words.iter().all(|word| TOTALS.has(word) || unit(word).is_some());
            is_only_that || sums(index).into_iter().max() > Some(usize::from(!is_last))
        } else if is_worded && table.has(MachineTime) && is_figure(own) {
            true
        } else if is_worded
            && (is_last || index == 0)
            && rows.iter().filter(|row| name(row) == own).count() == 1
        {
            let sums = sums(index);
            let least =
                (rows.len().saturating_sub(2)).max(ROWS_ABOVE - usize::from(sums.len() > 1));
            sums.iter().min() >= Some(&least) && (index > 0 || sums.len() > 1)
        } else {
            false
        };
        table.at(key, rows[index]).filter(|_| is_total)
    };
    (0..rows.len()).filter_map(total).take(100)
}

/// Whether a row of a table of machines' times is called like a column, as `Setup` and `Capacity` are.
fn is_figure(name: &str) -> bool {
    let has_numbers =
        |claim: &Claim| matches!(claim.role.field().cells, Cells::Length | Cells::Number);
    claims(name).iter().any(has_numbers) || plain(name) == "capacity"
}
