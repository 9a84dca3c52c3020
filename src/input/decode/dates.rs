//! Dates, times of day and weekdays, as people type them.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};

use super::spans;
use super::words::{is_in, plain, words};
use crate::input::vocabulary::WEEKDAYS;
use crate::record::decimal::Notation;

/// How `1/7/2027` is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum DateOrder {
    /// The day first
    Dmy,
    /// The month first
    Mdy,
}

/// The beginnings of each month's names.
const MONTHS: [&str; 12] = [
    "jan ene gen",
    "feb fev",
    "mar mrz",
    "apr avr abr",
    "may mai mag",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt out ott",
    "nov",
    "dec dez dic",
];

/// A date, with its time if one was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Moment {
    pub start: DateTime,
    pub has_time: bool,
}

impl Moment {
    /// A date without a time lasts all day.
    pub fn end(self) -> DateTime {
        self.start.saturating_add(SignedDuration::from_hours(if self.has_time { 0 } else { 24 }))
    }
}

/// A text that has the form of a date.
#[derive(Clone, Copy)]
pub(in crate::input) struct Written<'a> {
    year: i16,
    /// The day and the month, as they stand.
    parts: [i8; 2],
    /// Where the form settles it.
    order: Option<DateOrder>,
    has_dots: bool,
    time: &'a str,
}

impl<'a> Written<'a> {
    pub fn of(text: &'a str) -> Option<Self> {
        let (mut rest, mut numbers, mut month) = (text, Vec::new(), None);
        // As in `20270104` and `20270104T1400`.
        if let Some((Ok(date), time)) =
            text.split_at_checked(8).map(|(date, time)| (date.parse::<Date>(), time))
        {
            let (parts, time) = ([date.month(), date.day()], time.trim_start_matches(['T', ' ']));
            let time = if time == ".0" { "" } else { time };
            let is_near = (1970..2200).contains(&date.year()) || date.year() == 9999;
            let order = Some(DateOrder::Mdy);
            return is_near.then_some(Self {
                year: date.year(),
                parts,
                order,
                has_dots: false,
                time,
            });
        }
        let is_gap = |c: char| " .,/-年月日".contains(c);
        while numbers.len() + usize::from(month.is_some()) < 3 {
            rest = rest.trim_start_matches(is_gap);
            let is_number = rest.starts_with(|c: char| c.is_ascii_digit());
            let ends = |c: char| if is_number { !c.is_ascii_digit() } else { !c.is_alphabetic() };
            let token;
            (token, rest) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
            if is_number {
                numbers.push((token.parse::<i16>().ok()?, token.len()));
                continue;
            }
            let word = plain(token);
            let names = |names: &&str| names.split(' ').any(|name| word.starts_with(name));
            let is_leading_weekday = numbers.is_empty() && weekday(&word).is_some();
            match MONTHS.iter().position(names) {
                Some(found) if month.is_none() && word.len() < 10 => month = Some(found as i16 + 1),
                None if is_leading_weekday || is_in("st nd rd th de", &word) => {}
                _ => return None,
            }
        }
        let full = |(year, digits)| match digits {
            2 => Some(2000 + year),
            4 => Some(year),
            _ => None,
        };
        let (year, parts, order) = match (month, &numbers[..]) {
            (Some(month), &[(year, 4), (day, _)]) => (year, [day, month], Some(DateOrder::Dmy)),
            (Some(month), &[(day, _), year]) => (full(year)?, [day, month], Some(DateOrder::Dmy)),
            (None, &[(year, 4), (month, _), (day, _)]) => {
                (year, [month, day], Some(DateOrder::Mdy))
            }
            (None, &[(first, ..=2), (second, ..=2), year]) => (full(year)?, [first, second], None),
            _ => return None,
        };
        let date = &text[..text.len() - rest.len()];
        let is_list = month.is_none() && !date.contains(['.', '/', '-', '年']);
        let time = rest.trim_start_matches(['T', ' ', ',', '.', '日']);
        let parts = [parts[0].try_into().ok()?, parts[1].try_into().ok()?];
        (!is_list && (time.is_empty() || time.starts_with(|c: char| c.is_ascii_digit())))
            .then_some(Self { year, parts, order, has_dots: date.contains('.'), time })
    }

    /// Whether it is a date such as 9999-12-31, by which programs say "never".
    pub fn is_never(self) -> bool {
        self.year >= 2999
    }

    /// Whether nothing in it shows which of its numbers is the day.
    pub fn needs_order(self) -> bool {
        self.order.or(self.shows()).is_none() && !self.has_dots && self.parts[0] != self.parts[1]
    }

    /// The order that it proves for the dates beside it.
    pub fn shows(self) -> Option<DateOrder> {
        match self.parts {
            _ if self.order.is_some() => None,
            [(13..), ..=12] => Some(DateOrder::Dmy),
            [..=12, (13..)] => Some(DateOrder::Mdy),
            _ => None,
        }
    }

    /// With dots the day comes first, unless `order` says otherwise.
    pub fn moment(self, order: Option<DateOrder>) -> Result<Moment, &'static str> {
        let [first, second] = self.parts;
        let (day, month) = match self.order.or(order).or(self.shows().filter(|_| !self.has_dots)) {
            None if self.needs_order() => {
                return Err("could have the day or the month first: write it like 2027-01-07");
            }
            Some(DateOrder::Mdy) => (second, first),
            _ => (first, second),
        };
        let date =
            Date::new(self.year, month, day).ok().filter(|_| (1901..3000).contains(&self.year));
        let date = date.ok_or(
            "is no date in the calendar, with day and month in the order of the others: correct it",
        )?;
        let has_time = !self.time.is_empty();
        let compact = || Some(self.time.parse::<Time>().ok()?.duration_since(Time::MIN));
        let compact =
            || self.time.bytes().all(|byte| byte.is_ascii_digit()).then(compact).flatten();
        let time = if has_time {
            time_of_day(self.time).or_else(compact)
        } else {
            Some(SignedDuration::ZERO)
        };
        let time = time.ok_or("has a time that is not like 14:30 on the plant's wall clock, without a zone: correct it")?;
        Ok(Moment { start: date.at(0, 0, 0, 0).saturating_add(time), has_time })
    }
}

/// `6:00`, `06:00:00`, `2 pm`, `6h30` or `24:00`, from midnight.
pub(in crate::input) fn time_of_day(text: &str) -> Option<SignedDuration> {
    let text = text.to_lowercase();
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || " .\u{202f}".contains(c));
    let suffix = plain(&text[digits.len()..]);
    let digits = digits.replace('h', ":");
    let digits = if digits.contains(':') || suffix.is_empty() { digits } else { digits + ":00" };
    let span = spans::span(&digits, Notation::default()).filter(|_| digits.contains(':'))?;
    let (time, noon) = (
        SignedDuration::from_nanos(span.nanoseconds.try_into().ok()?),
        SignedDuration::from_hours(12),
    );
    match (suffix.as_str(), time.as_hours()) {
        ("" | "h" | "uhr", _) | ("am", 1..12) | ("pm", 12) => (time <= noon * 2).then_some(time),
        ("am", 12) => Some(time - noon),
        ("pm", 1..12) => Some(time + noon),
        _ => None,
    }
}

/// From Monday as 0.
fn weekday(word: &str) -> Option<usize> {
    WEEKDAYS.iter().position(|names| names.has(word))
}

/// `Mon-Fri`, `Mo, Mi, Fr`, `1-5` from Monday, or `daily`. Monday is the first.
pub(in crate::input) fn weekdays(text: &str) -> Option<[bool; 7]> {
    let mut days = [false; 7];
    let (mut last, mut is_range) = (None, false);
    let text = text.replace(['-', '–', '—'], " to ").replace("..", " to ").replace('/', " ");
    let text = text.replace("to feira", "").replace(['至', '到', '~'], " to ");
    for word in words(&text) {
        let numbered = || word.parse::<usize>().ok()?.checked_sub(1).filter(|&day| day < 7);
        if let Some(day) = weekday(&word).or_else(numbered) {
            let from = if std::mem::take(&mut is_range) { last? } else { day };
            (from..=from + (day + 7 - from) % 7).for_each(|day| days[day % 7] = true);
            last = Some(day);
        } else if is_in("to through thru bis a au al ate tot t m", &word) {
            is_range = true;
        } else if is_in("daily all every everyday taglich alle tous todos", &word) {
            days = [true; 7];
        } else if is_in("weekday weekdays workdays wochentags", &word) {
            days[..5].fill(true);
        } else if is_in("weekend weekends wochenende", &word) {
            days[5..].fill(true);
        } else if !is_in("and und et y e day days", &word) {
            return None;
        }
    }
    (!is_range && days.contains(&true)).then_some(days)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record::clock::iso;

    fn read(text: &str, order: Option<DateOrder>) -> Result<String, &'static str> {
        Written::of(text).ok_or("no date")?.moment(order).map(|moment| iso(moment.end()))
    }

    #[test]
    fn dates_are_read_as_people_write_them() {
        let days = "2027-01-07|20270107|2027/1/7|07.01.2027|7.1.27|7 Jan 2027|07-Jan-27|Thursday, January 7th, 2027|7. Januar 2027|2027年1月7日";
        for text in days.split('|') {
            assert_eq!(read(text, None).as_deref(), Ok("2027-01-08T00:00"), "{text}");
        }
        for text in
            ["2027-01-07T14:30", "2027-01-07 14:30:00.000", "1/7/2027 2:30 PM", "1/7/27 14h30"]
        {
            assert_eq!(
                read(text, Some(DateOrder::Mdy)).as_deref(),
                Ok("2027-01-07T14:30"),
                "{text}"
            );
        }
        let faults = [
            ("1/7/2027", "month first"),
            ("30.02.2027", "calendar"),
            ("2027-01-07T14:30Z", "zone"),
            ("2027-01-07T14:30+01:00", "zone"),
            ("10 20 30", "no date"),
        ];
        for (text, fault) in faults {
            assert!(read(text, None).unwrap_err().contains(fault), "{text}");
        }
    }

    #[test]
    fn weekdays_come_as_ranges_and_lists() {
        let read =
            |text| weekdays(text).map(|days| days.map(|day| if day { "x" } else { "." }).concat());
        for (text, days) in [
            ("Mon-Fri", "xxxxx.."),
            ("Mo, Mi/Fr", "x.x.x.."),
            ("Sun–Tue", "xx....x"),
            ("1-3,6", "xxx..x."),
        ] {
            assert_eq!(read(text).as_deref(), Some(days), "{text}");
        }
        assert_eq!([read("Mon-"), read("odd weeks"), read("0-4")], [None, None, None]);
    }
}
