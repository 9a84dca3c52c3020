//! The tables' numbers, lengths of time and dates, in the plan's one unit. A cell that cannot be read is a
//! fault, and counts as 0 until the reading ends.

use jiff::civil::DateTime;

use crate::input::decode::dates::{Moment, Written};
use crate::input::decode::sheet::{Cell, Kind};
use crate::input::decode::spans::{is_number, needs_mark, number, span};
use crate::input::decode::words::{is_in, plain};
use crate::input::fields;
use crate::input::find::tables::timing::Timing;
use crate::input::find::tables::{Entry, Numbers};
use crate::input::inquiry::Inquiry;
use crate::input::place::Place;
use crate::input::vocabulary::NEVER;
use crate::record::clock::{self, TimeUnit};
use crate::record::decimal::{Decimal, Mark};
use crate::record::question::{Answer, Code};

/// Nanoseconds, or billionths of a time if no unit is named. Sums and products of these are exact.
pub(super) type Fine = i128;

pub(super) const SECOND: Fine = 1_000_000_000;

const ROUNDED: &str = "times that do not come out even are rounded: to six decimals, or with dates to a hundredth of a minute";

#[derive(Clone, Copy)]
pub(super) struct Times<'a> {
    pub timing: Timing,
    pub inquiry: &'a Inquiry,
}

impl Times<'_> {
    /// `None` if the cell is no number.
    fn number(self, entry: Entry<'_>, cell: Cell<'_>) -> Option<Decimal> {
        if needs_mark(cell, entry.table.notation) {
            let effect = |mark| format!("takes a {mark} for the decimal mark");
            // A point before three digits parts the thousands where a comma is the usual mark.
            let is_comma = entry.table.notation.usual == Mark::Comma;
            let marks = if is_comma { ["comma", "point"] } else { ["point", "comma"] };
            let answers = marks.map(|it| Answer::new("decimal-mark", it, &effect(it)));
            let message = format!("`{}` could have decimals or thousands", cell.text);
            entry.ask(Code::Ambiguous, message, &answers);
            return Some(Decimal::ONE);
        }
        let read = number(cell, entry.table.notation);
        let read = (read.is_ok() || is_number(cell)).then_some(read)?;
        let (number, is_rounded) = entry.check(read).unwrap_or((Decimal::ONE, false));
        if is_rounded {
            self.inquiry.note(ROUNDED);
        }
        Some(number)
    }

    /// A number of 0 or more, with what it counts or a per cent sign after it.
    pub fn amount(self, entry: Entry<'_>) -> Decimal {
        let cell = entry.own_scale().map_or(entry.cell, |own| own.0);
        let (text, whole) =
            cell.text.strip_suffix('%').map_or((cell.text, 1), |it| (it.trim(), 100));
        let number = self.number(entry, Cell { text, ..cell });
        let number = number.and_then(|number| Decimal::from_rank(number.rank() / whole));
        let fault = || format!("`{}` is not a number: write it like 12 or 2.5", entry.text());
        entry
            .check(number.ok_or_else(fault).and_then(Decimal::not_negative))
            .unwrap_or(Decimal::ONE)
    }

    /// The length of a number without a unit of its own.
    pub fn unit(self, named: Option<TimeUnit>) -> Fine {
        named.or(self.timing.bare).or(self.timing.unit).map_or(1, TimeUnit::seconds).into()
    }

    /// A length of time, of 0 or more.
    pub fn length(self, entry: Entry<'_>) -> Fine {
        let why = match self.signed(entry, entry.scale().unit) {
            None if let Some(rule) = fields::lacking(entry.text()) => &rule.says(),
            None => "is not a number: write it like 12, 2.5, 1:30 or 1.5 h",
            Some(..0) => "is negative: it must be 0 or more",
            Some(length) => return length,
        };
        entry.fault(format!("`{}` {why}", entry.text()));
        0
    }

    fn signed(self, entry: Entry<'_>, unit: Option<TimeUnit>) -> Option<Fine> {
        let (cell, column) = (entry.own_scale().map_or(entry.cell, |own| own.0), entry.column);
        if let Some(number) = self.number(entry, cell) {
            if column.scale.clock.is_some() && number != Decimal::ZERO {
                entry.fault(format!(
                    "`{}` has no colon, although its heading does: write it like 1:30",
                    cell.text
                ));
            }
            return Some(number.rank() * self.unit(unit));
        }
        let is_cycle = is_in("cycle cycletime takttime taktzeit zykluszeit", column.word());
        let is_short =
            unit.map_or(is_cycle, |unit| unit < TimeUnit::Hour) && column.scale.clock.is_none();
        let has_two_parts = cell.text.matches(':').count() == 1;
        if has_two_parts && column.scale.clock == Some(TimeUnit::Minute) {
            return Some(span(cell.text, cell.notation(entry.table.notation))?.nanoseconds / 60);
        } else if has_two_parts && is_short && cell.kind == Kind::Text {
            entry.fault(format!("`{}` could be hours and minutes, or minutes and seconds: end the heading with (h:mm) or (mm:ss)", cell.text));
        }
        Some(span(cell.text, cell.notation(entry.table.notation))?.nanoseconds)
    }

    /// The date in a cell. `None` if it has none.
    pub fn date(self, entry: Entry<'_>) -> Option<Moment> {
        let (text, column) = (entry.text(), entry.column);
        if let (Numbers::Serials { is_1904 }, Some(serial)) = (column.numbers, entry.cell.rough()) {
            let start = clock::from_serial(serial, is_1904)?.round(jiff::Unit::Second).ok()?;
            return Some(Moment { start, has_time: start != start.start_of_day() });
        }
        let is_dated = column.numbers == Numbers::Digits || !is_number(entry.cell);
        let date = Written::of(text).filter(|_| is_dated)?;
        let any = Moment { start: self.timing.start.unwrap_or_default(), has_time: false };
        if date.needs_order() && entry.table.date_order.is_none() {
            let day = Answer::new("date-order", "dmy", "takes the day first");
            let month = Answer::new("date-order", "mdy", "takes the month first");
            let message = format!("`{text}` could have the day or the month first");
            entry.ask(Code::Ambiguous, message, &[day, month]);
            return Some(any);
        }
        let moment = date.moment(entry.table.date_order).map_err(|it| format!("`{text}` {it}"));
        let Moment { start, has_time } = entry.check(moment).unwrap_or(any);
        // In `27/01/08` the year may come first.
        let year = start.year();
        if year == 1970 && any.start.year() > 1990 {
            entry.fault(format!("`{text}` is what programs write for no date: empty the cell"));
        } else if (year - any.start.year()).abs() > 2 && !text.contains(&year.to_string()) {
            let why = "far from the plan's start: write its year in full";
            entry.fault(format!("`{text}` would be in {year}, {why}"));
        }
        let is_midnight = entry.cell.kind == Kind::Midnight && !column.is_of_days;
        Some(Moment { start, has_time: has_time || is_midnight })
    }

    /// From the plan's start.
    pub fn since(self, date: DateTime) -> Fine {
        self.timing.start.map_or(0, |start| date.duration_since(start).as_nanos())
    }

    /// The one before the plan's start.
    pub fn midnight(self) -> Fine {
        self.since(self.timing.start.unwrap_or_default().start_of_day())
    }

    /// A date or a number, as the time since the plan's start. A date without a time is its day's end if
    /// `is_end`, and only an end can be never, which is `None`.
    pub fn instant(self, entry: Entry<'_>, is_end: bool) -> Option<Fine> {
        let (text, column) = (entry.text(), entry.column);
        let is_last_serial = column.numbers != Numbers::Times && text.starts_with("2958465");
        // Programs write a missing date in zeros.
        if NEVER.has(text) || text.len() >= 8 && text.chars().all(|c| "0.-/".contains(c)) {
            return None;
        } else if is_last_serial || Written::of(text).is_some_and(Written::is_never) {
            let fault = format!("`{text}` means never: remove the row, or give a date");
            return if is_end { None } else { entry.check(Err(fault)) };
        } else if let Some(moment) = self.date(entry) {
            return Some(self.since(if is_end { moment.end() } else { moment.start }));
        }
        let is_dated =
            || entry.table.cells(column).take(100).any(|cell| Written::of(cell.text).is_some());
        if is_end && text == "0" && is_dated() {
            let none = entry.means("-", "takes it for none");
            entry.ask(
                Code::Ambiguous,
                "0 among dates could be no date, or the plan's start",
                &[none, entry.means("0 min", "takes it for that")],
            );
        }
        // Such as 270107, `15.01` without its year, a week of the calendar, or a time of day that has no day.
        let (has_start, is_said) =
            (self.timing.start.is_some(), self.inquiry.hints.time_unit.is_some());
        let says_date =
            || ["dat", "termin", "fecha"].iter().any(|it| plain(column.text).contains(it));
        let decimals = text.split_once('.').map(|(_, decimals)| decimals.len());
        let is_long = text.len() > 5 && text.bytes().all(|byte| byte.is_ascii_digit());
        let is_half = match column.scale.unit {
            None if has_start && matches!(decimals, Some(2 | 4)) => {
                is_number(entry.cell) && (!is_said || says_date())
            }
            None if has_start => is_long || text.contains(':'),
            None => is_long && !is_said && self.timing.unit > Some(TimeUnit::Second) && says_date(),
            unit => has_start && unit == Some(TimeUnit::Week),
        };
        let time = self.signed(entry, column.scale.unit).filter(|_| !is_half);
        let fault = || {
            format!(
                "`{text}` is not a number or a date: write it like 2027-01-07 14:00, or like 8 h from the start"
            )
        };
        entry.check(time.ok_or_else(fault)).or(Some(0))
    }

    /// In the plan's unit.
    pub fn decimal(self, time: Fine, place: Place<'_>) -> Decimal {
        let unit = Fine::from(self.timing.unit.map_or(1, TimeUnit::seconds));
        // A second is no short decimal of a minute.
        let (finest, step) =
            if self.timing.start.is_some() { (1_000_000, 10_000_000) } else { (1, 1000) };
        let rank = if time % (unit * finest) == 0 {
            time / unit
        } else {
            self.inquiry.note(ROUNDED);
            time.saturating_add(unit * step / 2).div_euclid(unit * step) * step
        };
        Decimal::from_rank(rank).unwrap_or_else(|| {
            self.inquiry.fault(place, "a time is too large and would overflow: use a larger unit");
            Decimal::ZERO
        })
    }

    /// `time` × `factor` / `divisor`. A quotient that does not come out even is rounded like a float.
    pub fn scaled(self, time: Fine, factor: Fine, divisor: Fine) -> Fine {
        let (product, step) = (time.saturating_mul(factor), 1000 * self.unit(self.timing.unit));
        if product % divisor == 0 || product == Fine::MAX {
            return if product == Fine::MAX { product / 4 } else { product / divisor };
        }
        self.inquiry.note(ROUNDED);
        (product / divisor + step / 2) / step * step
    }
}
