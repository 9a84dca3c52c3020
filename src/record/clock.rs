//! The plant's wall clock, which knows no time zone, and the units that people count time in.

use jiff::SignedDuration;
use jiff::civil::{DateTime, date};

use super::decimal::Decimal;

const DAY_MILLISECONDS: f64 = 86_400_000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub(crate) enum TimeUnit {
    #[value(name = "s")]
    Second,
    #[value(name = "min")]
    Minute,
    #[value(name = "h")]
    Hour,
    #[value(name = "d")]
    Day,
    #[value(name = "weeks")]
    Week,
}

impl TimeUnit {
    pub fn seconds(self) -> i64 {
        [1, 60, 3600, 86_400, 604_800][self as usize]
    }

    pub fn symbol(self) -> &'static str {
        ["s", "min", "h", "d", "weeks"][self as usize]
    }

    pub fn plural(self) -> &'static str {
        ["seconds", "minutes", "hours", "days", "weeks"][self as usize]
    }
}

/// What ties a plan's numbers to dates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Clock {
    /// Time 0.
    pub start: DateTime,
    pub unit: TimeUnit,
}

impl Clock {
    /// The date of a time, to the millisecond.
    pub fn date(self, time: Decimal) -> DateTime {
        let milliseconds = time.floor(9) * i128::from(self.unit.seconds()) / 1_000_000;
        let milliseconds = milliseconds.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        self.start.saturating_add(SignedDuration::from_millis(milliseconds))
    }

    /// The time of a date, rounded to these decimals.
    pub fn time(self, date: DateTime, places: u8) -> Decimal {
        let scaled = date.duration_since(self.start).as_millis() * 10i128.pow(places.into());
        let unit = 1000 * i128::from(self.unit.seconds());
        let rounded = (scaled + unit / 2).div_euclid(unit);
        Decimal::new(rounded.clamp(i64::MIN.into(), i64::MAX.into()) as i64, places)
    }
}

/// As `--plan-start` is written: `2027-01-07T06:00`, with seconds only if it has any.
pub(crate) fn iso(date: DateTime) -> String {
    let date = date.saturating_add(SignedDuration::from_millis(500));
    let format = if date.second() == 0 { "%Y-%m-%dT%H:%M" } else { "%Y-%m-%dT%H:%M:%S" };
    date.strftime(format).to_string()
}

/// For people: `Thu 2027-01-07 06:00`.
pub(crate) fn readable(date: DateTime) -> String {
    format!("{} {}", date.strftime("%a"), iso(date).replace('T', " "))
}

/// The date of a spreadsheet's serial number. Old Mac workbooks count from 1904.
pub(crate) fn from_serial(serial: f64, is_1904: bool) -> Option<DateTime> {
    let epoch = if is_1904 { date(1904, 1, 1) } else { date(1899, 12, 30) };
    let milliseconds = (serial * DAY_MILLISECONDS).round() as i64;
    epoch.at(0, 0, 0, 0).checked_add(SignedDuration::from_millis(milliseconds)).ok()
}

pub(crate) fn serial(time: DateTime) -> f64 {
    time.duration_since(date(1899, 12, 30).at(0, 0, 0, 0)).as_millis() as f64 / DAY_MILLISECONDS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_dates_and_serials_agree() {
        let start = date(2027, 1, 7).at(6, 0, 0, 0);
        let clock = Clock { start, unit: TimeUnit::Minute };
        let later = clock.date(Decimal::new(14_405, 1));
        assert_eq!(readable(later), "Fri 2027-01-08 06:00:30");
        assert_eq!(clock.time(later, 3), Decimal::new(14_405, 1));
        assert_eq!(serial(start), 46_394.25);
        assert_eq!([from_serial(46_394.25, false), from_serial(44_932.25, true)], [Some(start); 2]);
    }
}
