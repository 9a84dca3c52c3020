//! The unit that the tables' times are counted in, and the date of time 0.

use std::collections::BTreeSet;

use jiff::civil::{Date, DateTime};

use super::blocks::is_date;
use super::shape::entries;
use super::table::{Column, Entry, Numbers, Table};
use crate::input::decode::dates::{DateOrder, Written, time_of_day};
use crate::input::decode::sheet::{self, Cell};
use crate::input::decode::spans::{is_number, span};
use crate::input::decode::words::words;
use crate::input::fields::Role::*;
use crate::input::fields::{Cells, Kind};
use crate::input::find::heading::{Per, Scale};
use crate::input::inquiry::Inquiry;
use crate::input::vocabulary::PER;
use crate::record::clock::{self, TimeUnit};
use crate::record::decimal::{Mark, Notation};
use crate::record::error::some;
use crate::record::question::{Answer, Code};

/// The serial dates of 2020 to 2049, in either epoch, and that of 9999-12-31.
const SERIALS: std::ops::Range<f64> = 42_369.0..54_789.0;
const NEVER: f64 = 2_958_465.0;

/// Work whose every time is at most this could well be in hours or days.
const HOURS: f64 = 24.0;

#[derive(Clone, Copy)]
pub(in crate::input) struct Timing {
    pub start: Option<DateTime>,
    /// That of the plan. `None` if nothing names a unit.
    pub unit: Option<TimeUnit>,
    /// That of the numbers which name none.
    pub bare: Option<TimeUnit>,
}

#[derive(Default)]
struct Survey<'a> {
    /// Those that whole columns have, and those that cells name.
    of_columns: BTreeSet<TimeUnit>,
    of_cells: BTreeSet<TimeUnit>,
    /// A number without a unit, for each column that has one.
    bare: Vec<Entry<'a>>,
    longest: f64,
    date: Option<Entry<'a>>,
    /// The first day that an order names.
    earliest: Option<Date>,
    work_in_days: Option<Entry<'a>>,
}

/// What a cell of units or bases says of its row's time.
pub(super) fn scale_of_row(entry: Entry<'_>) -> Option<Scale> {
    let (mut words, is_basis) = (words(entry.text()), entry.column.role == Some(Basis));
    if is_basis && !words.first().is_some_and(|word| PER.has(word)) {
        words.insert(0, "per".to_owned());
    }
    let scale = Scale::of(&words);
    if scale.unknown.is_empty() && scale.per != Per::Pieces(0) {
        return Some(scale);
    }
    let piece = entry.means("per piece", "multiplies by the quantity");
    let lot = entry.means("per lot", "takes the time as it stands");
    let pieces = entry.means("pcs", "takes it for what the quantity counts");
    let minutes = entry.means("min", "takes it for minutes; s, h and d work too");
    let message = format!("the unit `{}` is not understood", entry.text());
    entry.ask(Code::UnknownWord, message, &if is_basis { [piece, lot] } else { [pieces, minutes] });
    None
}

/// From the hours of a shift, such as `11.30`, if they can hardly be a decimal number.
pub(in crate::input) fn dotted(text: &str) -> Option<jiff::SignedDuration> {
    let (hours, minutes) = text.split_once('.')?;
    let is_clock = minutes.ends_with(['0', '5']) && !["25", "50"].contains(&minutes);
    time_of_day(&format!("{hours}:{minutes}")).filter(|_| is_clock)
}

pub(super) fn settle(all: &mut [Table<'_>], inquiry: &Inquiry) -> Timing {
    let (hints, mut survey) = (&inquiry.hints, Survey::default());
    for table in all.iter_mut().filter(|table| table.kind != Kind::Changeovers) {
        for position in 0..table.columns.len() {
            let column = &table.columns[position];
            if column.cells() == Some(Cells::Instant) {
                let found = (numbers(table, column), is_of_days(table, column));
                (table.columns[position].numbers, table.columns[position].is_of_days) = found;
            }
        }
    }
    for table in &*all {
        table.columns.iter().for_each(|column| survey.add(table, column));
    }
    let start = hints.plan_start.or(hints.earlier_start.filter(|_| survey.date.is_some()));
    if let (None, Some(date)) = (start, survey.date) {
        let today = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date();
        let first = format!("{}T00:00", survey.earliest.map_or(today, |day| day.min(today)));
        let answer =
            Answer::new("plan-start", first, "starts it then; give your own date and time");
        let why = "is a date or a time of day, so the plan needs a start";
        date.ask(Code::Missing, format!("`{}` {why}", date.text()), &[answer]);
    }
    let has_shifts = all.iter().any(|table| table.kind == Kind::Shifts);
    if let Some(days) = survey.work_in_days.filter(|_| has_shifts) {
        days.fault("work is counted in days or weeks, which beside shifts could be those of the calendar or of work: give it in hours");
    }
    // One option cannot settle two units.
    let foreign = survey.bare.iter().filter(|entry| !entry.column.scale.unknown.is_empty());
    let first = foreign.clone().next().map(|first| &first.column.scale.unknown);
    if let Some(other) = { foreign }.find(|entry| Some(&entry.column.scale.unknown) != first) {
        other.fault("the unit is not understood, and differs from another column's: end each heading with (s), (min) or (h)");
    }
    let bare =
        hints.time_unit.or_else(|| survey.bare_unit(start.is_some() || survey.date.is_some()));
    let mut named = &survey.of_columns | &survey.of_cells;
    named.extend(bare.filter(|_| !survey.bare.is_empty()));
    let unit = start.map(|_| TimeUnit::Minute).or(named.first().copied());
    if named.last() >= Some(&TimeUnit::Day) && unit < Some(TimeUnit::Day) {
        inquiry.note("a day counts 24 hours, and a week 7 days");
    }
    Timing { start, bare, unit }
}

/// Programs export plain dates with a time of 0:00, so due dates that all have it are days. Among
/// other times it is midnight, although a date that is typed into such a cell gets it too.
fn is_of_days<'a>(table: &Table<'a>, column: &Column<'a>) -> bool {
    let row = table.rows.iter().find(|row| row.cell(column.index).kind == sheet::Kind::Midnight);
    let (Some(row), Some(role @ (Due | To))) = (row, column.role) else { return false };
    let is_never = |text| Written::of(text).is_some_and(Written::is_never);
    let has_time = |cell: Cell<'a>| cell.text.contains(':') && !is_never(cell.text);
    let is_of_days = role == Due && !table.cells(column).any(has_time);
    let (name, place) = (column.text, row.name());
    table.inquiry.note(match is_of_days {
        true => format!("`{name}` has no time but 0:00, so each date is taken for the end of its day"),
        false => format!("`{name}` shows 0:00 in `{place}`, which is the start of that day; for its end, format the cell as a date alone, or in a data frame give a `datetime.date`"),
    });
    is_of_days
}

/// Whether a column's numbers are dates that have lost their format, or their signs.
fn numbers<'a>(table: &Table<'a>, column: &Column<'a>) -> Numbers {
    let (hints, sheet) = (&table.inquiry.hints, table.header.sheet);
    let mut cells = table.cells(column).filter(|cell| cell.rough().is_some_and(|it| it != 0.0));
    let mut values = cells.clone().filter_map(Cell::rough);
    let (Some(first), None) = (values.clone().min_by(f64::total_cmp), column.scale.unit) else {
        return Numbers::Times;
    };
    // Without a start they are times, if the work can last that long.
    let start = hints.plan_start.or(hints.earlier_start).map(clock::serial);
    let times = table.column(Duration).into_iter().flat_map(|time| table.cells(time));
    if start.is_none() && times.filter_map(Cell::rough).sum::<f64>() >= first / 4.0 {
        return Numbers::Times;
    } else if cells.all(is_date) {
        return Numbers::Digits;
    } else if !values.all(|value| SERIALS.contains(&value) || value.floor() == NEVER) {
        return Numbers::Times;
    }
    // The later epoch is 1462 days on.
    let is_nearer = start.is_some_and(|start| start - first > 731.0);
    let is_1904 = if sheet.is_workbook { sheet.is_1904 } else { is_nearer };
    let (name, date) = (column.text, clock::from_serial(first, is_1904).map(clock::iso));
    let date = date.unwrap_or_default();
    table.inquiry.note(format!(
        "the numbers under `{name}` are taken for a spreadsheet's dates, so {first} is {date}"
    ));
    Numbers::Serials { is_1904 }
}

impl<'a> Survey<'a> {
    fn add(&mut self, table: &'a Table<'a>, column: &'a Column<'a>) {
        let (Some(role), scale) = (column.role, &column.scale) else { return };
        let is_instant = match role.field().cells {
            Cells::Length => false,
            Cells::Instant if table.kind != Kind::Changeovers => true,
            _ if matches!(role, Weekday | Break) => true,
            _ => return,
        };
        // Such as `0.01 h`, `h.mm` or `per pallet`. A word alone may be a unit in another language.
        let is_odd = scale.unknown.contains(|c: char| c.is_ascii_digit())
            || !scale.unknown.is_empty() && scale.clock.is_some()
            || scale.per == Per::Pieces(0);
        let is_counted = matches!(scale.per, Per::Pieces(_) | Per::Rate);
        if is_odd || is_counted && !matches!(role, Duration | MachineTime) {
            let message = format!(
                "the unit of `{}` is not understood: end its heading like (min), (h/pc), (s/100 pcs) or (pcs/h)",
                column.text
            );
            return table.inquiry.fault(table.header.place(), message);
        }
        self.of_columns.extend(scale.unit.filter(|_| role != Days));
        for entry in table.each_row().filter_map(|row| table.at(column, row)) {
            if !is_instant || !self.add_date(entry) {
                self.add_length(entry, !is_instant && !matches!(role, WaitBefore | WaitAfter));
            }
        }
    }

    /// False if the cell is a time since the plan's start.
    fn add_date(&mut self, entry @ Entry { table, column, cell, .. }: Entry<'a>) -> bool {
        let is_calendar = matches!(table.kind, Kind::Shifts | Kind::Downtime);
        let is_weekly = is_calendar && table.any(&[Days, Weekday]).is_some();
        let is_daily = is_calendar && time_of_day(cell.text).or(dotted(cell.text)).is_some();
        let is_digits = column.numbers == Numbers::Digits;
        let date = Written::of(cell.text).filter(|_| is_digits || !is_number(cell));
        if date.is_some_and(Written::is_never) || is_zero(cell) && !is_weekly {
            return true;
        } else if date.is_none() && column.numbers == Numbers::Times && !is_weekly && !is_daily {
            return false;
        }
        self.date.get_or_insert(entry);
        let order = table.date_order.or(Some(DateOrder::Dmy));
        let day = date.filter(|_| !is_calendar).and_then(|date| date.moment(order).ok());
        self.earliest = self.earliest.into_iter().chain(day.map(|day| day.start.date())).min();
        true
    }

    fn add_length(&mut self, entry @ Entry { table, column, cell, .. }: Entry<'a>, is_work: bool) {
        let settled = table.notation.settled.or(Some(Mark::Point));
        let is_length = column.cells() == Some(Cells::Length);
        let mut unit = if is_length { entry.scale().unit } else { column.scale.unit };
        if is_zero(cell) {
            return;
        } else if let Some(span) =
            span(cell.text, cell.notation(Notation { settled, ..table.notation }))
        {
            let is_short = column.scale.clock == Some(TimeUnit::Minute);
            unit = Some(if is_short { TimeUnit::Second } else { span.unit });
            self.of_cells.extend(unit);
        } else if let list @ [_, _, ..] = &entries(if is_number(cell) { "" } else { cell.text })[..]
        {
            let part = |text| Entry { cell: Cell::of(text), ..entry };
            return list.iter().for_each(|&text| self.add_length(part(text), is_work));
        } else if unit.is_some() {
            self.of_columns.extend(unit);
        } else if is_number(cell) {
            self.longest = self.longest.max(cell.rough().filter(|_| is_work).unwrap_or(0.0));
            let is_new = self.bare.last().is_none_or(|last| !std::ptr::eq(last.column, column));
            self.bare.extend(is_new.then_some(entry));
        }
        if is_work && unit >= Some(TimeUnit::Day) {
            self.work_in_days.get_or_insert(entry);
        }
    }

    fn bare_unit(&self, is_dated: bool) -> Option<TimeUnit> {
        let (first, scales) = (self.bare.first()?, self.bare.iter().map(|it| &it.column.scale));
        let has_rate = scales.clone().any(|scale| scale.per == Per::Rate);
        let is_plain = |scale: &Scale| *scale == Scale { per: scale.per, ..Scale::default() };
        let unit = match Vec::from_iter(&self.of_columns)[..] {
            _ if !self.of_cells.is_empty() || has_rate => None,
            [] if !is_dated => return None,
            _ if !scales.clone().all(is_plain) => None,
            [] => (self.longest > HOURS).then_some(TimeUnit::Minute),
            [&only] => Some(only),
            _ => None,
        };
        let names = some(self.bare.iter().map(|entry| entry.column.name()), 5);
        if let Some(unit) = unit.map(TimeUnit::plural) {
            first.table.inquiry.note(format!(
                "numbers under {names} are taken as {unit}; if they are not, give --time-unit"
            ));
        } else {
            let effect =
                |unit: TimeUnit| format!("takes such numbers under {names} as {}", unit.plural());
            let mut units = [TimeUnit::Minute, TimeUnit::Hour, TimeUnit::Second];
            units.swap(0, usize::from(has_rate));
            let answers = units.map(|unit| Answer::new("time-unit", unit.symbol(), &effect(unit)));
            let why = match &first.column.scale.unknown {
                unit if unit.is_empty() => {
                    "has no unit, and needs one beside dates, rates or other units"
                }
                unit => &format!("is in `{unit}`, which is not understood"),
            };
            first.ask(Code::Missing, format!("`{}` {why}", first.text()), &answers);
        }
        unit
    }
}

/// Nothing needs no unit.
fn is_zero(cell: Cell<'_>) -> bool {
    !cell.text.contains(|c: char| ('1'..='9').contains(&c))
}
