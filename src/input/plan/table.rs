//! A schedule as a table: CSV, or the first sheet of a workbook that has one.

use std::cmp::Reverse;
use std::iter::repeat;

use jiff::civil::DateTime;

use super::additions::{is_left_out, stem};
use super::index::Medium;
use super::repeats::DATES;
use super::{Entry, Plan, Reference, history};
use crate::InputError;
use crate::input::decode::csv;
use crate::input::decode::dates::Written;
use crate::input::decode::json::Document;
use crate::input::decode::sheet::{Cell, Row, Sheet};
use crate::input::decode::spans::number;
use crate::input::decode::words::{is_in, plain};
use crate::input::find::tables::{self, Column, Table};
use crate::input::hints::{Instant, parse_date};
use crate::input::role::Role;
use crate::input::{Hints, Result};
use crate::record::FORMAT;
use crate::record::decimal::Decimal;
use crate::record::error::too_new;

/// The headings that make a row a plan's header.
const TIMES: [Role; 2] = [Role::Start, Role::End];

/// The separator that gives the earliest header. A name further down may look like a better one.
pub(super) fn separator(text: &str) -> char {
    let header = |separator| {
        let (sheet, _) = csv::split("", text, separator, tables::PREAMBLE);
        let header = tables::first_with(&sheet, &TIMES, &Hints::default())?.header;
        Some((header.line(), Reverse(header.width()), separator))
    };
    csv::SEPARATORS.into_iter().filter_map(header).min().map_or(',', |best| best.2)
}

pub(super) fn read(origin: &str, sheets: &[Sheet], hints: &Hints) -> Result<Plan> {
    let of_dates = Hints { date_order: hints.date_order, ..Hints::default() };
    let table = sheets.iter().find_map(|sheet| tables::first_with(sheet, &TIMES, &of_dates));
    let mut table = table.ok_or_else(|| {
        InputError::new(
            origin,
            Some(1),
            "this is not a result: give the JSON, CSV or xlsx that --output writes",
        )
    })?;
    // What stands to the right of `format` in a plan of ours is the user's own.
    let own = own_width(&table.columns);
    let further = own.map_or(Vec::new(), |width| table.columns.split_off(width));
    let is_needed =
        |column: &Column<'_>| !is_in("history resources tardiness", &plain(column.text));
    table.columns.retain(|column| is_needed(column) || !is_left_out(hints, column.text));
    tables::settle(&mut table)?;
    let reader = Reader::new(&table, own.is_some(), &further)?;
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
    for (column, &row) in
        reader.history.into_iter().flat_map(|column| repeat(column).zip(&table.rows))
    {
        if let Some(cell) = column.filled(row)? {
            let read = Document::new(origin, cell.text)
                .and_then(|json| history::read(json.top()?, &mut plan));
            read.map_err(|_| column.fault(row, "this is not what ateam wrote: undo the edit"))?;
        }
    }
    // A data frame's row numbers stand first, and have no heading.
    let all = table
        .columns
        .iter()
        .chain(&further)
        .filter(|column| column.index > 0 || !column.text.is_empty());
    for column in all.filter(|column| !reader.reads(column)) {
        let filled = table.rows.iter().find(|row| !row.cell(column.index).is_blank());
        if let Some(row) =
            filled.filter(|_| column.role != Some(Role::Duration) || !reader.is_length(column))
        {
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
    family: Option<&'t Column<'a>>,
    history: Option<&'t Column<'a>>,
    format: Option<&'t Column<'a>>,
    further: &'t [Column<'a>],
}

impl<'t, 'a> Reader<'t, 'a> {
    fn new(table: &'t Table<'a>, is_own: bool, further: &'t [Column<'a>]) -> Result<Self> {
        let named = |name: &str| table.columns.iter().find(|column| plain(column.text) == name);
        let find =
            |name, roles: &[Role]| named(name).or_else(|| table.any(roles).filter(|_| !is_own));
        // `--columns` is no mend here, as it is for the instance.
        let require = |name, roles: &[Role]| {
            let missing = || table.error(format!("no column is the {name}: head one `{name}`"));
            find(name, roles).ok_or_else(missing)
        };
        let times = [require("start", &[Role::Start])?, require("end", &[Role::End])?];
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
            setup: find("setup", &[Role::Setup])
                .or_else(|| table.columns.iter().find(is_changeover)),
            setup_start: named("setupstart"),
            family: named("setupfamily").or(named("family")),
            due: named("due"),
            tardiness: named("tardiness"),
            history: named("history"),
            further,
            resources: named("resources"),
            format: named("format"),
        })
    }

    fn time(&self, column: &Column<'a>, row: Row<'a>) -> Result<Instant> {
        let cell = column.required(row)?;
        let time = number(cell, self.table.notation).map(|read| Instant::Number(read.0)).or_else(
            |fault| {
                let moment = Written::of(cell.text).ok_or(fault)?.moment(self.table.date_order);
                moment
                    .map(|moment| Instant::Date(moment.start))
                    .map_err(|fault| format!("`{}` {fault}", cell.text))
            },
        );
        time.map_err(|fault: String| column.fault(row, fault))
    }

    fn entry(&self, row: Row<'a>) -> Result<Entry> {
        let filled = |column: Option<&'t Column<'a>>| {
            column
                .map(|column| Ok(column.filled(row)?.map(|cell| (column, cell))))
                .transpose()
                .map(Option::flatten)
        };
        let amount = |column| -> Result<Option<Decimal>> {
            filled(column)?
                .map(|(column, cell)| {
                    number(cell, self.table.notation)
                        .map(|read| read.0)
                        .map_err(|fault| column.fault(row, fault))
                })
                .transpose()
        };
        let name = |column: &Column<'a>| {
            Some(row.cell(column.index).text.to_owned()).filter(|name| !name.is_empty())
        };
        let named = |column: &Column<'a>| match name(column) {
            None => column.required(row).map(|_| Reference::default()),
            name => Ok(Reference { index: None, name }),
        };
        // A row without a machine may be one of totals, whose sum of formats is no format.
        if let Some((_, format)) = filled(self.format)?.filter(|_| name(self.machine).is_some()) {
            row.place().blame(too_new(format.text.parse().unwrap_or(FORMAT), FORMAT))?;
        }
        let operation = match self.position.map(|column| column.required(row)).transpose()? {
            None => Reference { index: Some(0), name: None },
            Some(cell) => match number(cell, self.table.notation)
                .ok()
                .and_then(|read| read.0.exactly(0)?.try_into().ok())
            {
                None => Reference { index: None, name: Some(cell.text.to_owned()) },
                index => Reference { index, name: self.step.and_then(name) },
            },
        };
        let date = |(column, cell): (&Column<'a>, Cell<'a>)| match self.time(column, row) {
            Ok(Instant::Date(date)) => Ok(date),
            _ => cell.text.parse().map_err(|_| {
                column.fault(
                    row,
                    format!(
                        "`{}` is no date: correct it, or remove the columns of dates",
                        cell.text
                    ),
                )
            }),
        };
        let [start, end, due] = self.dates.map(|column| filled(column)?.map(date).transpose());
        Ok(Entry {
            line: row.line(),
            job: named(self.job)?,
            operation,
            machine: named(self.machine)?,
            worker: self
                .worker
                .and_then(name)
                .map(|name| Reference { index: None, name: Some(name) }),
            times: [self.time(self.times[0], row)?, self.time(self.times[1], row)?],
            setup: amount(self.setup)?,
            setup_start: filled(self.setup_start)?
                .map(|(column, _)| self.time(column, row))
                .transpose()?,
            resources: amount(self.resources)?,
            // A workbook cannot show every date, and only the plant's counts.
            due: self.due.and_then(|column| self.time(column, row).ok()),
            tardiness: amount(self.tardiness)?,
            dates: [start?, end?, due?],
            family: self.family.and_then(name),
            signs: Default::default(),
            further: self.further.iter().map(|column| name(column).unwrap_or_default()).collect(),
        })
    }

    /// Whether it takes anything from a column. The workers count as unread until the plant is known.
    fn reads(&self, column: &Column<'a>) -> bool {
        let Self {
            position,
            step,
            setup,
            setup_start,
            resources,
            due,
            tardiness,
            family,
            history,
            format,
            ..
        } = *self;
        let optional = [
            position,
            step,
            setup,
            setup_start,
            resources,
            due,
            tardiness,
            family,
            history,
            format,
        ];
        let mut all = optional
            .into_iter()
            .chain(self.dates)
            .flatten()
            .chain(self.times)
            .chain([self.job, self.machine]);
        all.any(|read| read.index == column.index)
    }

    /// Whether it only repeats each row's length, as another solver's plan may.
    fn is_length(&self, column: &Column<'a>) -> bool {
        let fits = |&row: &Row<'a>| match [column, self.times[0], self.times[1]]
            .map(|one| self.time(one, row))
        {
            [Ok(Instant::Number(length)), Ok(Instant::Number(start)), Ok(Instant::Number(end))] => {
                length.rank() == end.rank() - start.rank()
            }
            _ => false,
        };
        self.table.rows.iter().all(fits)
    }
}
