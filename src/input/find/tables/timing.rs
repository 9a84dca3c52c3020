//! The unit that the tables' times are counted in, and the date of time 0.

use std::collections::BTreeSet;

use jiff::civil::DateTime;

use super::blocks::{is_date, is_number};
use super::kind::Kind;
use super::table::{Column, Table, argument};
use crate::InputError;
use crate::input::decode::dates::{Written, time_of_day};
use crate::input::decode::sheet::{self, Cell, Row};
use crate::input::decode::spans::{span, unit};
use crate::input::decode::words::{is_in, plain, words};
use crate::input::find::heading::{Per, Scale};
use crate::input::find::vocabulary::PLAN_START;
use crate::input::role::Role;
use crate::input::{Hints, Result};
use crate::record::clock::{self, TimeUnit};
use crate::record::decimal::Mark;

/// The serial dates of 2020 to 2049, in either epoch.
const SERIALS: std::ops::Range<f64> = 42_369.0..54_789.0;

/// Work whose every time is at most this could well be in hours or days.
const HOURS: f64 = 24.0;

#[derive(Clone, Copy, Default)]
pub(in crate::input) struct Timing {
    pub start: Option<DateTime>,
    /// That of the plan. `None` if nothing names a unit.
    pub unit: Option<TimeUnit>,
    /// That of the numbers which name none.
    pub bare: Option<TimeUnit>,
}

impl Timing {
    /// Takes a row such as `Plan start, 2027-01-07 06:00` or `Time unit, min`. False if it is another.
    pub(super) fn take_setting(&mut self, row: Row<'_>, hints: &Hints) -> Result<bool> {
        let mut cells = row.cells().map(|(_, cell)| cell.text);
        let (label, value) = match (cells.next(), cells.next()) {
            (Some(label), Some(value))
                if label.starts_with(['p', 'P', 's', 'S', 't', 'T', 'u', 'U'])
                    && row.cells().len() <= 3 =>
            {
                (plain(label), value)
            }
            _ => return Ok(false),
        };
        if is_in(PLAN_START, &label) && hints.plan_start.is_none() {
            let moment = Written::of(value).map(|date| date.moment(hints.date_order));
            let moment = moment.unwrap_or(Err("is no date: write it as 2027-01-07 06:00"));
            let start = moment
                .map_err(|fault| row.place().error(format!("the plan start `{value}` {fault}")))?
                .start;
            self.start = Some(start.date().at(start.hour(), start.minute(), 0, 0));
        } else if let Some(unit) =
            is_in("unit timeunit", &label).then(|| unit(&plain(value))).flatten()
        {
            self.bare = Some(unit);
        } else {
            return Ok(is_in(PLAN_START, &label));
        }
        Ok(true)
    }
}

/// A column, at one of its rows.
struct Witness<'a>(Row<'a>, String);

impl Witness<'_> {
    fn error(&self, says: &str) -> InputError {
        self.0.place().error(format!("`{}` {says}", self.1))
    }
}

#[derive(Default)]
struct Survey<'a> {
    /// Those that whole columns have, and those that cells name.
    of_columns: BTreeSet<TimeUnit>,
    of_cells: BTreeSet<TimeUnit>,
    /// A number without a unit, for each column that has one, with the other words of its heading.
    bare: Vec<(Witness<'a>, String)>,
    longest: f64,
    date: Option<Witness<'a>>,
    work_in_days: Option<Witness<'a>>,
}

/// The unit in a row's own cell.
pub(in crate::input) fn scale_of(row: Row<'_>, units: &Column<'_>) -> Option<Scale> {
    Scale::of(&words(row.cell(units.index).text))
        .filter(|scale| scale.unit.is_some() && scale.remark.is_empty())
}

pub(in crate::input) fn is_instant(role: Role) -> bool {
    matches!(role, Role::Release | Role::Due | Role::Fixed | Role::From | Role::To)
}

/// `times` are the work's columns that have times but no role. `set` is what rows of settings have said.
pub(super) fn settle(
    tables: &mut [(Kind, Table<'_>)],
    times: &[usize],
    set: Timing,
    hints: &Hints,
    notes: &mut Vec<String>,
) -> Result<Timing> {
    let start = hints.plan_start.or(set.start);
    let mut survey = Survey::default();
    for (kind, table) in tables.iter_mut() {
        for position in 0..table.columns.len() {
            table.columns[position].serials = serials(
                table,
                *kind,
                &table.columns[position],
                start.or(hints.earlier_start),
                notes,
            );
            table.columns[position].is_of_days = is_of_days(table, &table.columns[position], notes);
            let column = &table.columns[position];
            let is_time = match (*kind, column.role) {
                (Kind::Work, None) => times.contains(&position),
                (Kind::Matrix, _) => column.is_taken && position > 0,
                (Kind::Changeovers, role) => {
                    matches!(role, Some(Role::Setup | Role::SetupMin | Role::SetupMax))
                }
                (_, Some(role)) => {
                    is_instant(role)
                        || matches!(
                            role,
                            Role::Duration
                                | Role::Setup
                                | Role::WaitBefore
                                | Role::WaitAfter
                                | Role::Days
                        )
                }
                (_, None) => false,
            };
            if is_time {
                survey.add(table, *kind, column)?;
            }
        }
    }
    let start = match (
        start.or(hints.earlier_start.filter(|_| survey.date.is_some())),
        &survey.date,
    ) {
        (None, Some(date)) => {
            return Err(date.error(&format!("has dates or times of day, so the plan needs a start: add --plan-start, written like 2027-01-07T06:00, or --ignore {}", argument(&date.1))));
        }
        (start, _) => start,
    };
    if let Some(days) =
        survey.work_in_days.as_ref().filter(|_| tables.iter().any(|table| table.0 == Kind::Shifts))
    {
        return Err(days.error("counts work in days or weeks, which beside shifts could be those of the calendar or of work: give it in hours"));
    }
    // One flag cannot settle two units.
    let remarks = survey.bare.iter().filter(|bare| !bare.1.is_empty());
    if let Some(other) = remarks.clone().find(|bare| remarks.clone().any(|one| one.1 != bare.1)) {
        return Err(other.0.error("has a unit that is not understood, and differs from another column's: end each heading with (s), (min) or (h)"));
    }
    let bare = hints
        .time_unit
        .or(set.bare)
        .map_or_else(|| survey.bare_unit(start.is_some(), notes), |unit| Ok(Some(unit)))?;
    let named = survey
        .of_columns
        .iter()
        .chain(&survey.of_cells)
        .copied()
        .chain(bare.filter(|_| !survey.bare.is_empty()));
    let unit = start.map(|_| TimeUnit::Minute).or(named.clone().min());
    if named.max() >= Some(TimeUnit::Day) && unit < Some(TimeUnit::Day) {
        notes.push("a day counts 24 hours, and a week 7 days".to_owned());
    }
    Ok(Timing { start, bare, unit })
}

/// Programs export plain dates with a time of 0:00, so due dates that all have it are days. Among
/// other times it is midnight, although a date that is typed into such a cell gets it too.
fn is_of_days(table: &Table<'_>, column: &Column<'_>, notes: &mut Vec<String>) -> bool {
    let cell = |row: &Row<'_>| row.cell(column.index).kind;
    let Some(row) = column
        .role
        .filter(|role| matches!(role, Role::Due | Role::To))
        .and_then(|_| table.rows.iter().find(|row| cell(row) == sheet::Kind::Midnight))
    else {
        return false;
    };
    let is_of_days = column.role == Some(Role::Due)
        && table.rows.iter().all(|row| !row.cell(column.index).text.contains(':'));
    let (name, place) = (column.text, row.name());
    notes.push(match is_of_days {
        true => format!("`{name}` has no time but 0:00, so each date is taken for the end of its day"),
        false => format!("`{name}` shows 0:00 in `{place}`, which is the start of that day; for its end, format the cell as a date alone, or in a data frame give a `datetime.date`"),
    });
    is_of_days
}

/// If a column of dates has lost its format and shows serial numbers: whether they count from 1904.
fn serials(
    table: &Table<'_>,
    kind: Kind,
    column: &Column<'_>,
    start: Option<DateTime>,
    notes: &mut Vec<String>,
) -> Option<bool> {
    column.role.filter(|&role| {
        (is_instant(role) || role == Role::Days)
            && kind != Kind::Changeovers
            && column.heading.scale.unit.is_none()
    })?;
    let number = |row: &Row<'_>, column: &Column<'_>| {
        row.cell(column.index).text.replace(',', ".").parse::<f64>().ok()
    };
    let numbers: Vec<f64> = table.rows.iter().filter_map(|row| number(row, column)).collect();
    let first =
        *numbers.first().filter(|_| numbers.iter().all(|number| SERIALS.contains(number)))?;
    let sheet = table.header.sheet;
    let Some(start) = start else {
        // Without a start they are times, if the work can last that long.
        let work = table
            .column(Role::Duration)
            .map(|time| table.rows.iter().filter_map(|row| number(row, time)).sum::<f64>());
        return work.is_none_or(|work| work < SERIALS.start / 4.0).then_some(false);
    };
    let distance = |epoch: f64| (first + epoch - clock::serial(start)).abs();
    let is_1904 = if sheet.is_workbook { sheet.is_1904 } else { distance(1462.0) < distance(0.0) };
    let date = clock::iso(clock::from_serial(first, is_1904)?);
    notes.push(format!(
        "the numbers under `{}` are taken for a spreadsheet's dates, so {first} is {date}",
        column.text
    ));
    Some(is_1904)
}

impl<'a> Survey<'a> {
    fn add(&mut self, table: &Table<'a>, kind: Kind, column: &Column<'a>) -> Result<()> {
        let scale = &column.heading.scale;
        let is_instant = column.role.is_some_and(|role| is_instant(role) || role == Role::Days);
        let is_work =
            !is_instant && !matches!(column.role, Some(Role::WaitBefore | Role::WaitAfter));
        // Such as `0.01 h`, or `h.mm` with numbers under it.
        let is_odd_unit = scale.remark == "mmss"
            || scale.unit.is_some() && scale.remark.contains(|c: char| c.is_ascii_digit())
            || scale.remark.ends_with("mm")
                && table.rows.iter().any(|row| is_number(row.cell(column.index)));
        if is_work
            && (matches!(scale.per, Per::Unknown | Per::Time)
                || is_odd_unit
                || scale.per == Per::Piece && column.role == Some(Role::Setup))
        {
            return Err(table.error(format!("the unit of `{}` is not understood: give its times for one piece or for the whole job, in s, min or h", column.text)));
        }
        // The heading `Days` names weekdays, and no unit.
        let headed = scale.unit.filter(|_| column.role != Some(Role::Days));
        let (mut units, mut has_bare) = (BTreeSet::from_iter(headed), false);
        let of_rows = table.column(Role::Unit).filter(|_| !is_instant && scale.unit.is_none());
        let notation = crate::record::decimal::Notation {
            settled: table.notation.settled.or(Some(Mark::Point)),
            ..table.notation
        };
        let is_calendar = matches!(kind, Kind::Shifts | Kind::Downtime);
        for &row in &table.rows {
            let (cell, witness): (Cell<'_>, _) =
                (row.cell(column.index), || Witness(row, column.name()));
            let mut unit = scale.unit;
            if !cell.text.contains(|c: char| ('1'..='9').contains(&c))
                && column.role != Some(Role::Days)
            {
                continue;
            } else if is_calendar && (table.has(Role::Days) || time_of_day(cell.text).is_some())
                || is_instant && (column.serials.is_some() || !is_number(cell) && is_date(cell))
            {
                self.date.get_or_insert_with(witness);
            } else if let Some(span) = span(cell.text, cell.notation(notation)) {
                unit = Some(span.unit);
                self.of_cells.insert(span.unit);
            } else if let Some(own) = of_rows.filter(|units| !row.cell(units.index).is_blank()) {
                let scale = scale_of(row, own).filter(|scale| scale.per != Per::Unknown);
                unit = scale
                    .ok_or_else(|| {
                        own.fault(row, "the unit is not understood: write s, min, h or d")
                    })?
                    .unit;
                units.extend(unit);
            } else if scale.unit.is_none() {
                self.longest = self.longest.max(
                    cell.text.replace(',', ".").parse().ok().filter(|_| is_work).unwrap_or(0.0),
                );
                if !std::mem::replace(&mut has_bare, true) {
                    self.bare.push((witness(), scale.remark.clone()));
                }
            }
            if is_work && unit >= Some(TimeUnit::Day) {
                self.work_in_days.get_or_insert_with(witness);
            }
        }
        self.of_columns.append(&mut units);
        Ok(())
    }

    fn bare_unit(&self, is_dated: bool, notes: &mut Vec<String>) -> Result<Option<TimeUnit>> {
        let Some((first, _)) = self.bare.first() else { return Ok(None) };

        let unit = match Vec::from_iter(&self.of_columns)[..] {
            _ if !self.of_cells.is_empty() => None,
            [] if !is_dated => return Ok(None),
            [] => (is_dated && self.longest > HOURS).then_some(TimeUnit::Minute),
            [&only] => Some(only),
            _ => None,
        };
        let unit = unit.filter(|_| self.bare.iter().all(|bare| bare.1.is_empty())).ok_or_else(|| {
            first.error("has a number without a unit, beside dates or times that have one: end its heading with (min) or (h), or add --time-unit")
        })?;
        let mut names: Vec<_> = self.bare.iter().map(|bare| &bare.0.1).collect();
        names.dedup();
        let names = crate::record::error::some(names, 5);
        notes.push(format!(
            "numbers under {names} are taken as {}; if they are not, give --time-unit",
            unit.plural()
        ));
        Ok(Some(unit))
    }
}
