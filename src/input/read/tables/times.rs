//! The tables' lengths of time and dates, in the plan's one unit.

use std::cell;

use jiff::civil::DateTime;

use crate::input::Result;
use crate::input::decode::dates::{Moment, Written};
use crate::input::decode::sheet::{Cell, Kind, Row};
use crate::input::decode::spans::{number, span};
use crate::input::decode::words::{is_in, plain};
use crate::input::find::tables::timing::{Timing, scale_of};
use crate::input::find::tables::{Column, Table, argument};
use crate::input::place::Place;
use crate::input::role::Role;
use crate::record::clock::{self, TimeUnit};
use crate::record::decimal::Decimal;

/// Nanoseconds, or billionths of a time if no unit is named. Sums and products of these are exact.
pub(super) type Fine = i128;

pub(super) const SECOND: Fine = 1_000_000_000;

pub(super) struct Times {
    pub timing: Timing,
    is_rounded: cell::Cell<bool>,
}

impl Times {
    pub fn new(timing: Timing) -> Self {
        Self { timing, is_rounded: false.into() }
    }

    pub fn note(&self) -> Option<String> {
        let note = "times that do not come out even are rounded: to six decimals, or with dates to a hundredth of a minute";
        self.is_rounded.get().then(|| note.to_owned())
    }

    /// A number of 0 or more.
    pub fn amount(
        &self,
        table: &Table<'_>,
        column: &Column<'_>,
        row: Row<'_>,
        cell: Cell<'_>,
    ) -> Result<Decimal> {
        self.number(table, cell)
            .and_then(Decimal::not_negative)
            .map_err(|fault| column.fault(row, fault))
    }

    fn number(&self, table: &Table<'_>, cell: Cell<'_>) -> std::result::Result<Decimal, String> {
        let (number, is_rounded) = number(cell, table.notation)?;
        self.is_rounded.set(self.is_rounded.get() || is_rounded);
        Ok(number)
    }

    /// A length of time, of 0 or more.
    pub fn length(
        &self,
        table: &Table<'_>,
        column: &Column<'_>,
        row: Row<'_>,
        cell: Cell<'_>,
    ) -> Result<Fine> {
        let of_row = || scale_of(row, table.column(Role::Unit)?)?.unit;
        match self.signed(table, column, cell, column.heading.scale.unit.or_else(of_row)) {
            Ok(..0) => {
                Err(column.fault(row, format!("{} is negative: it must be 0 or more", cell.text)))
            }
            length => length.map_err(|fault| column.fault(row, fault)),
        }
    }

    fn signed(
        &self,
        table: &Table<'_>,
        column: &Column<'_>,
        cell: Cell<'_>,
        unit: Option<TimeUnit>,
    ) -> std::result::Result<Fine, String> {
        let fault = match self.number(table, cell) {
            Ok(number) => {
                let unit = unit.or(self.timing.bare).or(self.timing.unit);
                return Ok(number.rank() * Fine::from(unit.map_or(1, TimeUnit::seconds)));
            }
            Err(fault) => fault,
        };
        let is_cycle = is_in("cycle cycletime taktzeit", &column.heading.word);
        let is_short = column.heading.scale.unit.map_or(is_cycle, |unit| unit < TimeUnit::Hour);
        match span(cell.text, cell.notation(table.notation)) {
            Some(_)
                if is_short && cell.kind == Kind::Text && cell.text.matches(':').count() == 1 =>
            {
                Err(format!(
                    "`{}` could be hours and minutes, or minutes and seconds: write it as a number, or as h:mm:ss",
                    cell.text
                ))
            }
            Some(span) => Ok(span.nanoseconds),
            None => Err(fault.replace("like 12 or 2.5", "like 12, 2.5, 1:30 or 1.5 h")),
        }
    }

    /// The date in a cell. `None` if it has none.
    pub fn date(
        &self,
        table: &Table<'_>,
        column: &Column<'_>,
        row: Row<'_>,
        cell: Cell<'_>,
    ) -> Result<Option<Moment>> {
        if let (Some(is_1904), Ok(serial)) = (column.serials, cell.text.replace(',', ".").parse()) {
            let date = clock::from_serial(serial, is_1904)
                .and_then(|date| date.round(jiff::Unit::Second).ok());
            return Ok(date.map(|start| Moment { start, has_time: start != start.start_of_day() }));
        }
        let moment = Written::of(cell.text).map(|date| date.moment(table.date_order)).transpose();
        let moment =
            moment.map_err(|fault| column.fault(row, format!("`{}` {fault}", cell.text)))?;
        // In `27/01/08` the year may come first.
        if let (Some(Moment { start: date, .. }), Some(start)) = (moment, self.timing.start)
            && (date.year() - start.year()).abs() > 2
            && !cell.text.contains(&date.year().to_string())
        {
            let (text, year) = (cell.text, date.year());
            let fault = format!(
                "`{text}` would be in {year}, far from the plan's start: write its year in full"
            );
            return Err(column.fault(row, fault));
        }
        let is_midnight = cell.kind == Kind::Midnight && !column.is_of_days;
        Ok(moment.map(|moment| Moment { has_time: moment.has_time || is_midnight, ..moment }))
    }

    /// From the plan's start.
    pub fn since(&self, date: DateTime) -> Fine {
        self.timing.start.map_or(0, |start| date.duration_since(start).as_nanos())
    }

    /// A date or a number, as the time since the plan's start. A date without a time is its day's end if `is_end`.
    pub fn instant(
        &self,
        table: &Table<'_>,
        column: &Column<'_>,
        row: Row<'_>,
        cell: Cell<'_>,
        is_end: bool,
    ) -> Result<Fine> {
        let is_dated = self.timing.start.is_some();
        if let Some(moment) = self.date(table, column, row, cell)?.filter(|_| is_dated) {
            return Ok(self.since(if is_end { moment.end() } else { moment.start }));
        }
        // Such as 20270107, `15.01` without its year, or a time of day that has no day.
        let lacks_year =
            cell.text.split_once('.').is_some_and(|parts| parts.0.len() < 3 && parts.1.len() == 2)
                && column.heading.scale.unit.is_none()
                && ["date", "datum", "termin"].iter().any(|word| plain(column.text).contains(word));
        let is_half = lacks_year
            || cell.text.contains(':')
            || cell.text.len() == 8 && cell.text.starts_with("20");
        let time = self.signed(table, column, cell, column.heading.scale.unit);
        time.and_then(|time| if is_dated && is_half { Err(String::new()) } else { Ok(time) }).map_err(|fault| {
            if fault.contains("not a number") || fault.is_empty() {
                let (text, name) = (cell.text, argument(&column.name()));
                return column.fault(row, format!("`{text}` is not a number or a date: write it like 480 or 2027-01-07 14:00, or leave the column out with --ignore {name}"));
            }
            column.fault(row, fault)
        })
    }

    /// In the plan's unit.
    pub fn decimal(&self, time: Fine, place: Place<'_>) -> Result<Decimal> {
        let unit = Fine::from(self.timing.unit.map_or(1, TimeUnit::seconds));
        // A second is no short decimal of a minute.
        let (finest, step) =
            if self.timing.start.is_some() { (1_000_000, 10_000_000) } else { (1, 1000) };
        let rank = if time % (unit * finest) == 0 {
            time / unit
        } else {
            self.is_rounded.set(true);
            (time + unit * step / 2).div_euclid(unit * step) * step
        };
        Decimal::from_rank(rank)
            .ok_or_else(|| place.error("a time is too large and would overflow: use a larger unit"))
    }
}
