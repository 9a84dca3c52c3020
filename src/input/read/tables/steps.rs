//! Which of a job's rows are one step, and the order of its steps.

use std::collections::HashMap;

use crate::input::decode::sheet::{Cell, Row};
use crate::input::decode::spans::number;
use crate::input::fields::Role::*;
use crate::input::find::tables::{Column, Table};
use crate::input::hints::SameStep;
use crate::input::names::Names;
use crate::record::decimal::{Decimal, Notation};
use crate::record::question::{Answer, Code};

/// An export may repeat an operation for each of its components, so that its rows differ only in what is left out.
pub(super) fn without_repeats<'a>(work: &Table<'a>, rows: &[Row<'a>]) -> Vec<Row<'a>> {
    let is_unread = |one: &&Column<'_>| {
        one.is_ignored || one.role == Some(Remark) && !work.has(Step) && work.has(Operation)
    };
    let (inquiry, ignored) = (work.inquiry, work.columns.iter().filter(is_unread));
    if ignored.clone().next().is_none() || inquiry.hints.keeps("repeated rows") {
        return rows.to_vec();
    }
    let read = work.columns.iter().filter(|column| column.role.is_some_and(|role| role != Remark));
    let (mut kept, mut seen, mut before) = (Vec::new(), HashMap::new(), None);
    for &row in rows {
        let cells = Vec::from_iter(read.clone().map(|column| column.cell(row).text));
        let is_next = before.replace(cells.clone()).as_ref() == Some(&cells);
        let first: Row<'a> = *seen.entry(cells).or_insert(row);
        let differing = ignored.clone().filter(|column| column.cell(first) != column.cell(row));
        let is_sure = differing.clone().any(|column| column.is_ignored)
            && work.any(&[Step, Operation]).is_some();
        if differing.count() == 0 || !is_next && !work.has(Step) {
            kept.push(row);
        } else if is_sure || inquiry.hints.ignores("repeated rows") {
            inquiry.note("rows that differ only in ignored columns are one operation");
        } else {
            let one = Answer::new("ignore", "repeated rows", "takes such rows for one operation");
            let each = Answer::new("keep", "repeated rows", "takes each for an operation");
            let message = format!(
                "this row is the same as line {}, but for remarks or columns that are left out",
                first.line()
            );
            inquiry.ask(row.place(), Code::Ambiguous, "", message, &[one, each]);
        }
    }
    kept
}

/// The rows of one step are a choice. If they name different work, they may all have to be done.
pub(super) fn apart<'a>(work: &'a Table<'a>, rows: Vec<Row<'a>>) -> Vec<Vec<Row<'a>>> {
    let other = |column: &'a Column<'a>| {
        let differs = |cell: Cell<'_>| !cell.is_blank() && cell != column.cell(rows[0]);
        Some((column, *rows[1..].iter().find(|&&row| differs(column.cell(row)))?))
    };
    // Where nothing names the work, the user can only mean the machines.
    let is_unnamed = work.inquiry.hints.same_step == Some(SameStep::All) && !work.has(Operation);
    let mut names_work =
        work.all(Operation).chain(work.all(Remark)).chain(work.machine().filter(|_| is_unnamed));
    match (
        (rows.len() > 1).then(|| names_work.find_map(other)).flatten(),
        work.inquiry.hints.same_step,
    ) {
        (Some((column, _)), Some(SameStep::All)) => {
            let (mut names, mut parts) = (Names::default(), vec![Vec::new(); rows.len()]);
            rows.iter().for_each(|&row| parts[names.enter(column.cell(row).text)].push(row));
            parts.truncate(names.len());
            return parts;
        }
        (Some((column, other)), None) => {
            let shown = |row| if column.is_hidden { "…" } else { column.cell(row).text };
            let (first, second, line) = (shown(rows[0]), shown(other), rows[0].line());
            let all = Answer::new("same-step", "all", "does all such rows, side by side if it can");
            let one = Answer::new("same-step", "one", "takes them for a choice");
            let message = format!(
                "`{second}` has the same step as `{first}` in line {line}, so both could be needed, or either"
            );
            work.inquiry.ask(other.place(), Code::Ambiguous, column.text, message, &[all, one]);
        }
        _ => {}
    }
    vec![rows]
}

/// What a job's steps are sorted by.
pub(super) struct Ranks<'a> {
    table: &'a Table<'a>,
    column: &'a Column<'a>,
    /// What stands before each number, as in `Op20`. `None` for names, which keep the order of their rows.
    prefix: Option<&'a str>,
}

impl<'a> Ranks<'a> {
    pub fn of(table: &'a Table<'a>, column: &'a Column<'a>) -> Self {
        let mut texts = table.cells(column).map(|cell| cell.text);
        let first = texts.clone().next().unwrap_or_default();
        let prefix = first.trim_end_matches(|c: char| c.is_ascii_digit() || ".,".contains(c));
        let is_number = |rest| Decimal::parse(rest, Notation::default()).is_ok();
        let has_prefix = |text: &'a str| text.strip_prefix(prefix).is_some_and(is_number);
        let has_sign = |text: &str| text.trim_start_matches('-').contains(['-', '_', '/']);
        let prefix = if !prefix.is_empty() && prefix != "-" && texts.clone().all(has_prefix) {
            Some(prefix)
        } else if texts.all(|text| text.contains(char::is_alphabetic) || has_sign(text)) {
            let name = column.text;
            table.inquiry.note(format!(
                "`{name}` holds names, so each job's operations are in the order of its rows"
            ));
            None
        } else {
            Some("")
        };
        Self { table, column, prefix }
    }

    /// The rows of each step of a job.
    pub fn steps(&self, job: &str, rows: &[Row<'a>]) -> Vec<Vec<Row<'a>>> {
        let Some(prefix) = self.prefix else { return self.named_steps(job, rows) };
        let ranked = |&row: &Row<'a>| {
            let entry = self.table.required(self.column, row)?;
            let cell = Cell { text: &entry.text()[prefix.len()..], ..entry.cell };
            Some((entry.check(number(cell, self.table.notation))?.0.rank(), entry))
        };
        let mut ranked: Vec<_> = rows.iter().filter_map(ranked).collect();
        ranked.sort_by_key(|ranked| ranked.0);
        for [(rank, one), (next, other)] in ranked.array_windows() {
            let [a, b] = [one.text(), other.text()];
            if rank == next && a.len() != b.len() && a.contains('.') && b.contains('.') {
                other.fault(format!(
                    "`{a}` and `{b}` are the same number: number the steps without points"
                ));
            }
        }
        let steps = ranked.chunk_by(|a, b| a.0 == b.0);
        steps.map(|step| step.iter().map(|ranked| ranked.1.row).collect()).collect()
    }

    /// A name that comes again on the same machine is a second visit. On another, in the next row, it is a choice.
    fn named_steps(&self, job: &str, rows: &[Row<'a>]) -> Vec<Vec<Row<'a>>> {
        let (table, is_digit) = (self.table, |c: char| c.is_ascii_digit());
        let holders =
            |row| [Machine, Group, Worker].map(|it| Some(table.column(it)?.cell(row).text));
        // Its numbers, if it starts or ends with one, as `20 Face` and `A-2` do.
        let numbers = |&row: &Row<'a>| {
            let name = self.column.cell(row).text;
            let has_any =
                name.starts_with(is_digit) || name.starts_with(job) && name.ends_with(is_digit);
            let numbers = name.split(|c| !is_digit(c)).filter_map(|it| it.parse::<u64>().ok());
            has_any.then(|| Vec::from_iter(numbers))
        };
        if rows.iter().all(|row| numbers(row).is_some())
            && let Some([_, row]) = rows.array_windows().find(|[a, b]| numbers(a) > numbers(b))
        {
            table.inquiry.fault(row.place(), format!("job `{job}` has its rows in one order and their numbers in another: sort the rows, or put the numbers in a column `step`"));
        }
        let (mut steps, mut latest) = (Vec::<Vec<Row<'a>>>::new(), HashMap::<_, usize>::new());
        for &row in rows {
            let name = table.at(self.column, row).map(|entry| entry.text());
            let is_elsewhere =
                |step: &[Row<'a>]| step.iter().take(1000).all(|&it| holders(it) != holders(row));
            match name.zip(latest.get(&name).filter(|&&step| is_elsewhere(&steps[step]))) {
                Some((_, &step)) if step + 1 == steps.len() => steps[step].push(row),
                Some((name, &step)) => {
                    let line = steps[step][0].line();
                    table.inquiry.fault(row.place(), format!("job `{job}` has `{name}` here and in line {line}, which could be a choice of machines or a second visit: put the rows of a choice together, or number the steps"));
                }
                None => {
                    latest.insert(name, steps.len());
                    steps.push(vec![row]);
                }
            }
        }
        steps
    }
}
