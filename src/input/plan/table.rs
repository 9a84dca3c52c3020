//! A schedule as a table: CSV, or the first sheet of a workbook that has one.

use std::cmp::Reverse;
use std::iter::repeat;

use jiff::SignedDuration;
use jiff::civil::DateTime;

use super::index::Medium;
use super::{Entry, Plan, Reference, history};
use crate::InputError;
use crate::input::decode::csv;
use crate::input::decode::dates::Written;
use crate::input::decode::json::Document;
use crate::input::decode::sheet::{Row, Sheet};
use crate::input::decode::spans::number;
use crate::input::decode::words::plain;
use crate::input::find::tables::{self, Column, Table};
use crate::input::hints::{Instant, parse_date};
use crate::input::role::Role;
use crate::input::{Hints, Result};
use crate::record::FORMAT;
use crate::record::clock::{Clock, TimeUnit};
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
    let hints = Hints { date_order: hints.date_order, ..Hints::default() };
    let table = sheets.iter().find_map(|sheet| tables::first_with(sheet, &TIMES, &hints));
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
    tables::settle(&mut table)?;
    let reader = Reader::new(&table, own.is_some(), &further)?;
    let entries = table.rows.iter().map(|&row| reader.entry(row)).collect::<Result<Vec<_>>>()?;
    let mut plan = Plan {
        further: further.iter().map(Column::name).collect(),
        is_own: own.is_some(),
        states_pauses: own.and(reader.family.or(reader.setup_start)).is_some(),
        start: reader.start(&entries)?.or_else(|| stated_start(sheets)),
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
    dates: [Option<&'t Column<'a>>; 2],
    position: Option<&'t Column<'a>>,
    step: Option<&'t Column<'a>>,
    worker: Option<&'t Column<'a>>,
    setup: Option<&'t Column<'a>>,
    resources: Option<&'t Column<'a>>,
    setup_start: Option<&'t Column<'a>>,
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
        let is_changeover =
            |column: &&Column<'_>| column.text.split(" (").next() == Some("Changeover");
        Ok(Self {
            table,
            job: require("job", &[Role::Job, Role::Product])?,
            machine: require("machine", &[Role::Machine, Role::Group])?,
            times,
            dates: ["starttime", "endtime"].map(|name| named(name).filter(is_other)),
            position,
            step: named("operationname").or(named("step")).filter(is_other),
            worker: named("worker"),
            setup: find("setup", &[Role::Setup])
                .or_else(|| table.columns.iter().find(is_changeover)),
            setup_start: named("setupstart"),
            family: named("setupfamily").or(named("family")),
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
            family: self.family.and_then(name),
            further: self.further.iter().map(|column| name(column).unwrap_or_default()).collect(),
        })
    }

    /// The date of time 0, where rows have both numbers and dates. They must all agree on it.
    fn start(&self, entries: &[Entry]) -> Result<Option<DateTime>> {
        let mut pairs = Vec::new();
        for (&row, entry) in self.table.rows.iter().zip(entries) {
            for (time, column) in entry.times.into_iter().zip(self.dates) {
                let Some((Instant::Number(number), column)) = Some(time).zip(column) else {
                    continue;
                };
                if let Ok(Instant::Date(date)) = self.time(column, row) {
                    pairs.push((number, date, row, column));
                }
            }
        }
        let Some(&(number, date, ..)) = pairs.first() else { return Ok(None) };
        let clock = |unit| {
            let start = Clock { start: date, unit }.date(Decimal::from_rank(-number.rank())?);
            // A spreadsheet that saves the plan again may drop its seconds.
            let start = start.saturating_add(SignedDuration::from_secs(59));
            Some(Clock { start: start.date().at(start.hour(), start.minute(), 0, 0), unit })
        };
        let misfit = |clock: &Clock| {
            pairs
                .iter()
                .position(|pair| clock.date(pair.0).duration_since(pair.1).as_secs().abs() >= 60)
        };
        let clocks: Vec<Clock> =
            [TimeUnit::Minute, TimeUnit::Hour, TimeUnit::Second, TimeUnit::Day, TimeUnit::Week]
                .into_iter()
                .filter_map(clock)
                .collect();
        if let Some(clock) = clocks.iter().find(|clock| misfit(clock).is_none()) {
            return Ok(Some(clock.start));
        }
        let (_, _, row, column) = pairs[clocks.iter().filter_map(misfit).max().unwrap_or(0)];
        Err(column.fault(row, "the date and the number beside it disagree with those above: correct one, or remove the columns of dates"))
    }
}
