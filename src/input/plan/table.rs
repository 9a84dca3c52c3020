//! A schedule as a table: CSV, or the first sheet of a workbook that has one.

use std::cmp::Reverse;

use jiff::civil::DateTime;

use super::additions::{is_left_out, stem};
use super::index::Medium;
use super::repeats::DATES;
use super::{Entry, Plan, Reference, TIME_RULES, history};
use crate::InputError;
use crate::input::decode::csv;
use crate::input::decode::dates::Written;
use crate::input::decode::json::Document;
use crate::input::decode::sheet::{Cell, Row, Sheet};
use crate::input::decode::spans::number;
use crate::input::decode::words::{is_in, plain};
use crate::input::fields::Role;
use crate::input::find::tables::{self, Column, Table};
use crate::input::hints::{Instant, parse_date};
use crate::input::inquiry::Inquiry;
use crate::input::{Hints, Result};
use crate::record::FORMAT;
use crate::record::decimal::Decimal;
use crate::record::error::too_new;

/// The separator that gives the earliest header. A name further down may look like a better one.
pub(super) fn separator(text: &str) -> char {
    let header = |separator| {
        let (sheet, _) = csv::split("", text, separator, tables::PREAMBLE);
        let inquiry = Inquiry::default();
        let header = tables::timetable(&sheet, &inquiry)?.header;
        Some((header.line(), Reverse(header.width()), separator))
    };
    csv::SEPARATORS.into_iter().filter_map(header).min().map_or(',', |best| best.2)
}

pub(super) fn read(origin: &str, sheets: &[Sheet], hints: &Hints) -> Result<Plan> {
    let inquiry = Inquiry::new(Hints { date_order: hints.date_order, ..Hints::default() });
    let Some(table) = sheets.iter().find_map(|sheet| tables::timetable(sheet, &inquiry)) else {
        let message = "this is not a result: give the JSON, CSV or xlsx that --output writes";
        return Err(InputError::new(origin, Some(1), message));
    };
    // What stands to the right of `format` in a plan of ours is the user's own.
    let own = own_width(&table.columns);
    let (columns, further) = table.columns.split_at(own.unwrap_or(table.columns.len()));
    let is_optional = |name: &str| is_in("history resources tardiness", &plain(name));
    let is_kept = |one: &&Column<'_>| !(is_optional(one.text) && is_left_out(hints, one.text));
    let columns: Vec<_> = columns.iter().filter(is_kept).collect();
    let reader = Reader::new(&table, &columns, own.is_some(), further)?;
    let entries = table.rows.iter().map(|&row| reader.entry(row)).collect::<Result<Vec<_>>>()?;
    let mut plan = Plan {
        further: further.iter().map(Column::name).collect(),
        is_own: own.is_some(),
        states_pauses: own.and(reader.family.or(reader.setup_start)).is_some(),
        origin: origin.to_owned(),
        start: stated_start(sheets).filter(|_| reader.dates.iter().all(Option::is_none)),
        may_carry: reader.format.is_none_or(|format| format.text == "Format"),
        worker_column: reader.worker.map(Column::name),
        entries,
        medium: if table.header.sheet.is_workbook { Medium::Workbook } else { Medium::Csv },
        ..Plan::default()
    };
    for &row in &table.rows {
        if let Some((column, cell)) = filled(reader.history, row)? {
            let json = Document::new(origin, cell.text);
            let read = json.and_then(|json| history::read(json.top()?, &mut plan));
            read.map_err(|_| blame(column, row, "this is not what ateam wrote: undo the edit"))?;
        }
    }
    // A data frame's row numbers stand first, and have no heading.
    let is_unread =
        |one: &&Column<'_>| (one.index > 0 || !one.text.is_empty()) && !reader.reads(one);
    for column in columns.into_iter().chain(further).filter(is_unread) {
        let row = table.rows.iter().find(|row| !row.cell(column.index).is_blank());
        if let Some(row) = row.filter(|_| !reader.is_length(column)) {
            plan.add_unread(&column.name(), row.place(), hints);
        }
    }
    if plan.is_own && plan.medium == Medium::Workbook {
        plan.read_copies(table.header, &table.rows, sheets, hints);
    }
    Ok(plan)
}

/// How many of the columns ateam wrote. `None` for another solver's plan.
fn own_width(columns: &[Column<'_>]) -> Option<usize> {
    let position = |name| columns.iter().position(|column| plain(column.text) == name);
    let last = position("format")?;
    let is_before = |name| position(name).is_some_and(|position| position < last);
    ["job", "machine", "start", "end"].into_iter().all(is_before).then_some(last + 1)
}

/// The date beside the words `Plan start`, unless they are the name of a job or a machine.
fn stated_start(sheets: &[Sheet]) -> Option<DateTime> {
    let is_preamble = |row: &Row<'_>| !["job", "machine"].contains(&&*plain(row.first().text));
    let mut rows = sheets.iter().flat_map(|sheet| sheet.rows().take(20).take_while(is_preamble));
    parse_date(rows.find(|row| row.first().text == "Plan start")?.cell(1).text).ok()
}

struct Reader<'t, 'a> {
    table: &'t Table<'a>,
    job: &'t Column<'a>,
    machine: &'t Column<'a>,
    times: [&'t Column<'a>; 2],
    /// The dates that stand beside the numbers.
    dates: [Option<&'t Column<'a>>; 3],
    position: Option<&'t Column<'a>>,
    step: Option<&'t Column<'a>>,
    worker: Option<&'t Column<'a>>,
    setup: Option<&'t Column<'a>>,
    resources: Option<&'t Column<'a>>,
    setup_start: Option<&'t Column<'a>>,
    due: Option<&'t Column<'a>>,
    tardiness: Option<&'t Column<'a>>,
    time_rules: [Option<&'t Column<'a>>; 3],
    family: Option<&'t Column<'a>>,
    history: Option<&'t Column<'a>>,
    format: Option<&'t Column<'a>>,
    further: &'t [Column<'a>],
}

impl<'t, 'a> Reader<'t, 'a> {
    fn new(
        table: &'t Table<'a>,
        columns: &[&'t Column<'a>],
        is_own: bool,
        further: &'t [Column<'a>],
    ) -> Result<Self> {
        let all = || columns.iter().copied();
        let named = |name: &str| all().find(|column| plain(column.text) == name);
        let having = |&role: &Role| all().find(|column| column.role == Some(role) && !is_own);
        let find = |name, roles: &[Role]| named(name).or_else(|| roles.iter().find_map(having));
        // `--columns` is no mend here, as it is for the instance.
        let require = |name, roles: &[Role]| {
            let missing = format!("no column is the {name}: head one `{name}`");
            find(name, roles).ok_or_else(|| table.header.place().error(missing))
        };
        let times = [require("start", &[Role::From])?, require("end", &[Role::To])?];
        let position = find("operation", &[Role::Step, Role::Operation]);
        let is_other = |column: &&Column<'_>| {
            times.iter().chain(&position).all(|used| used.index != column.index)
        };
        let is_changeover = |column: &&Column<'_>| stem(column.text) == "Changeover";
        Ok(Self {
            table,
            job: require("job", &[Role::Job, Role::Product])?,
            machine: require("machine", &[Role::Machine, Role::Group])?,
            times,
            dates: DATES.map(|name| named(&plain(name)).filter(is_other)),
            position,
            step: named("operationname").or(named("step")).filter(is_other),
            worker: named("worker"),
            setup: find("setup", &[Role::Setup]).or_else(|| all().find(is_changeover)),
            setup_start: named("setupstart"),
            family: named("setupfamily").or(named("family")),
            due: named("due"),
            tardiness: named("tardiness"),
            time_rules: TIME_RULES.map(|key| named(&plain(key)).filter(|_| is_own)),
            history: named("history"),
            further,
            resources: named("resources"),
            format: named("format"),
        })
    }

    fn time(&self, column: &Column<'a>, row: Row<'a>) -> Result<Instant> {
        let cell = required(column, row)?;
        let time = match (number(cell, self.table.notation), Written::of(cell.text)) {
            (Ok(read), _) => Ok(Instant::Number(read.0)),
            (Err(fault), None) => Err(fault),
            (_, Some(date)) => match date.moment(self.table.date_order) {
                Ok(moment) => Ok(Instant::Date(moment.start)),
                Err(fault) => Err(format!("`{}` {fault}", cell.text)),
            },
        };
        time.map_err(|fault| blame(column, row, fault))
    }

    fn amount(&self, column: Option<&Column<'a>>, row: Row<'a>) -> Result<Option<Decimal>> {
        let Some((column, cell)) = filled(column, row)? else { return Ok(None) };
        let read = number(cell, self.table.notation);
        read.map(|read| Some(read.0)).map_err(|fault| blame(column, row, fault))
    }

    fn date(&self, column: Option<&Column<'a>>, row: Row<'a>) -> Result<Option<DateTime>> {
        let Some((column, Cell { text, .. })) = filled(column, row)? else { return Ok(None) };
        if let Ok(Instant::Date(date)) = self.time(column, row) {
            return Ok(Some(date));
        }
        let fault = format!("`{text}` is no date: correct it, or remove the columns of dates");
        text.parse().map(Some).map_err(|_| blame(column, row, fault))
    }

    fn entry(&self, row: Row<'a>) -> Result<Entry> {
        let name = |column: &Column<'a>| {
            Some(row.cell(column.index).text.to_owned()).filter(|name| !name.is_empty())
        };
        let named = |column: &Column<'a>| match name(column) {
            None => required(column, row).map(|_| Reference::default()),
            name => Ok(Reference { index: None, name }),
        };
        // A row without a machine may be one of totals, whose sum of formats is no format.
        if let Some((_, format)) =
            filled(self.format, row)?.filter(|_| name(self.machine).is_some())
        {
            row.place().blame(too_new(format.text.parse().unwrap_or(FORMAT), FORMAT))?;
        }
        let index = |cell| number(cell, self.table.notation).ok()?.0.exactly(0)?.try_into().ok();
        let position = self.position.map(|column| required(column, row)).transpose()?;
        let operation = match position.map(|cell| (index(cell), cell.text)) {
            None => Reference { index: Some(0), name: None },
            Some((None, name)) => Reference { index: None, name: Some(name.to_owned()) },
            Some((index, _)) => Reference { index, name: self.step.and_then(name) },
        };
        let [start, end, due] = self.dates.map(|column| self.date(column, row));
        let setup_start = filled(self.setup_start, row)?.map(|(column, _)| self.time(column, row));
        let [own_due, deadline, held_until] = self.time_rules.map(|column| {
            filled(column, row)?.map(|(column, _)| self.time(column, row)).transpose()
        });
        let worker = self.worker.and_then(name);
        Ok(Entry {
            line: row.line(),
            job: named(self.job)?,
            operation,
            machine: named(self.machine)?,
            worker: worker.map(|name| Reference { index: None, name: Some(name) }),
            times: [self.time(self.times[0], row)?, self.time(self.times[1], row)?],
            setup: self.amount(self.setup, row)?,
            setup_start: setup_start.transpose()?,
            resources: self.amount(self.resources, row)?,
            // A workbook cannot show every date, and only the plant's counts.
            due: self.due.and_then(|column| self.time(column, row).ok()),
            tardiness: self.amount(self.tardiness, row)?,
            time_rules: [own_due?, deadline?, held_until?],
            dates: [start?, end?, due?],
            family: self.family.and_then(name),
            signs: Default::default(),
            further: self.further.iter().map(|column| name(column).unwrap_or_default()).collect(),
        })
    }

    /// Whether it takes anything from a column. The workers count as unread until the plant is known.
    fn reads(&self, column: &Column<'a>) -> bool {
        let names = [self.position, self.step, self.family, self.history, self.format];
        let amounts = [self.setup, self.setup_start, self.resources, self.due, self.tardiness];
        let optional =
            names.into_iter().chain(amounts).chain(self.dates).chain(self.time_rules).flatten();
        let mut all = optional.chain(self.times).chain([self.job, self.machine]);
        all.any(|read| read.index == column.index)
    }

    /// Whether it only repeats each row's length, as another solver's plan may.
    fn is_length(&self, column: &Column<'a>) -> bool {
        let fits = |&row: &Row<'a>| {
            let number = |one| self.amount(Some(one), row).ok().flatten().map(Decimal::rank);
            let [length, start, end] = [column, self.times[0], self.times[1]].map(number);
            length.is_some() && length == end.zip(start).map(|(end, start)| end - start)
        };
        column.role == Some(Role::Duration) && self.table.rows.iter().all(fits)
    }
}

fn blame(column: &Column<'_>, row: Row<'_>, fault: impl std::fmt::Display) -> InputError {
    row.place().error(format!("under `{}`, {fault}", column.name()))
}

fn filled<'c, 'a>(
    column: Option<&'c Column<'a>>,
    row: Row<'a>,
) -> Result<Option<(&'c Column<'a>, Cell<'a>)>> {
    let Some(column) = column else { return Ok(None) };
    let cell = row.cell(column.index).sound().map_err(|fault| blame(column, row, fault))?;
    Ok((!cell.is_blank()).then_some((column, cell)))
}

fn required<'a>(column: &Column<'a>, row: Row<'a>) -> Result<Cell<'a>> {
    let empty = || blame(column, row, "the cell is empty: fill it in, or remove the row");
    Ok(filled(Some(column), row)?.ok_or_else(empty)?.1)
}
