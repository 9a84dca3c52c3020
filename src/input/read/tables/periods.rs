//! What one row of shifts or downtime says: on which days, at which hours, and whether those are open.

use jiff::SignedDuration;

use super::times::{Fine, SECOND, Times};
use crate::input::decode::dates::{time_of_day, weekdays};
use crate::input::decode::sheet::Row;
use crate::input::decode::spans::flag;
use crate::input::decode::words::words;
use crate::input::fields::Kind;
use crate::input::fields::Role::{self, *};
use crate::input::find::tables::timing::dotted;
use crate::input::find::tables::{Column, Entry, Table};
use crate::input::vocabulary::{CLOSED, EXTRA, NOT, OF_ANY, SHIFT, WORKING};
use crate::record::question::{Answer, Code};

pub(super) const DAY: Fine = 86_400 * SECOND;

/// The end of a period that has none.
pub(super) const FOREVER: Fine = 1_000_000 * DAY;

/// The rows around a break among which its shift is looked for.
const NEAR: usize = 10;

pub(super) type Period = [Fine; 2];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Day {
    /// From Monday as 0.
    Weekly(Fine),
    /// From the day on which the plan starts.
    Date(Fine),
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Sense {
    Open,
    /// Open besides all other shifts.
    Extra,
    Closed,
    /// Closed, in place of a shift.
    Off,
}

/// In order and apart, and not before 0.
pub(super) fn merged(mut periods: Vec<Period>) -> Vec<Period> {
    periods.iter_mut().for_each(|period| period[0] = period[0].max(0));
    periods.retain(|[from, to]| from < to);
    periods.sort_unstable();
    periods.dedup_by(|&mut [from, to], [_, end]| {
        let touches = from <= *end;
        *end = if touches { to.max(*end) } else { *end };
        touches
    });
    periods
}

/// Each period of a row, with its hours from its day's midnight.
pub(super) fn of<'a>(
    table: &'a Table<'a>,
    row: Row<'a>,
    times: Times<'_>,
    sense: Sense,
) -> Option<Vec<(Day, Period)>> {
    let [days, from, to] = [Days, From, To].map(|role| table.get(role, row));
    let is_weekly = days.is_some() || table.has(Weekday);
    let can_be_whole = is_weekly || table.kind == Kind::Shifts && times.timing.start.is_some();
    let hours = match (from, to) {
        (Some(from), Some(to)) => match hours(to, [from.text(), to.text()], can_be_whole) {
            None if is_weekly => {
                to.fault("beside days, `from` and `to` are times of day: write them like 6:00");
                return None;
            }
            None => return Some(vec![between(from, to, times)?]),
            Some(hours) if sense == Sense::Closed && is_at_night(table, row, hours) => {
                Some(hours.map(|time| time + DAY))
            }
            hours => hours,
        },
        (None, None) if table.has(Weekday) => None,
        (None, None) if sense >= Sense::Closed && days.is_some() => Some([0, DAY]),
        _ => {
            let message = "this period needs a `from` and a `to`: fill them in, or remove the row";
            table.inquiry.fault(row.place(), message);
            return None;
        }
    };
    let on = match days {
        Some(days) if table.has(Weekday) => {
            return days.check(Err("the table has a column for each weekday too: keep only one"));
        }
        None if table.has(Weekday) => {
            let days =
                cells(table, row, Weekday).map(|entry| (entry.column.days, of_cell(entry, hours)));
            return Some(
                days.filter_map(|(on, hours)| Some(weekly(on?, &hours?))).flatten().collect(),
            );
        }
        None => [true; 7],
        Some(days) => match times.date(days) {
            Some(date) => {
                let day = (times.since(date.start) - times.midnight()).div_euclid(DAY);
                return Some(vec![(Day::Date(day), hours?)]);
            }
            None => listed_days(days)?,
        },
    };
    Some(weekly(on, &[hours?]))
}

fn weekly(on: [bool; 7], hours: &[Period]) -> Vec<(Day, Period)> {
    let days = (0..7).filter(|&day| on[day as usize]).map(Day::Weekly);
    days.flat_map(|day| hours.iter().map(move |&hours| (day, hours))).collect()
}

/// A period from one date, or time since the plan's start, to another.
fn between(from: Entry<'_>, to: Entry<'_>, times: Times<'_>) -> Option<(Day, Period)> {
    let is_hour = |entry: Entry<'_>| {
        let is_compact =
            |number: f64| entry.text().len() == 4 && number <= 2400.0 && number % 100.0 < 60.0;
        let is_said = times.inquiry.hints.time_unit.is_some();
        let could_be = |number| number < 25.0 || is_compact(number) && !is_said;
        entry.column.scale.unit.is_none() && entry.cell.rough().is_some_and(could_be)
    };
    if times.timing.start.is_some() && is_hour(from) && is_hour(to) {
        let [first, last] = [from.text(), to.text()];
        return to.check(Err(format!("`{first}` to `{last}` could be times of day, or times since the plan's start: write them like 11:30, or end the headings with (h) or (min)")));
    }
    let period = [times.instant(from, false)?, times.instant(to, true).unwrap_or(FOREVER)];
    if period[0] > period[1] {
        to.fault("this period ends before it starts: correct it");
    }
    let day = (period[0] - times.midnight()).div_euclid(DAY);
    Some((Day::Date(day), period.map(|time| time - times.midnight() - day * DAY)))
}

/// Whether a break lies in the small hours of a night shift near its row, whose days it has.
fn is_at_night<'a>(table: &Table<'a>, row: Row<'a>, [_, end]: Period) -> bool {
    let at = table.rows.partition_point(|other| other.line() < row.line());
    let days =
        |row| Vec::from_iter(table.all(Days).chain(table.all(Weekday)).map(|it| it.cell(row).text));
    let is_night = |&other: &Row<'a>| {
        let hour = |role| Some(time_of_day(table.column(role)?.cell(other).text)?.as_nanos());
        hour(From).zip(hour(To)).is_some_and(|(from, to)| to < from && end <= to)
            && days(other) == days(row)
    };
    table.kind == Kind::Shifts
        && table.rows.iter().skip(at.saturating_sub(NEAR)).take(2 * NEAR).any(is_night)
}

/// The breaks that a row's own columns give to these shifts of it.
pub(super) fn breaks<'a>(
    table: &'a Table<'a>,
    row: Row<'a>,
    shifts: &[(Day, Period)],
) -> Vec<(Day, Period)> {
    let mut all = Vec::new();
    for hours in cells(table, row, Break).filter_map(|entry| of_cell(entry, None)).flatten() {
        let within =
            |shift: Period| hours.map(|time| time + if hours[0] < shift[0] { DAY } else { 0 });
        let placed = shifts.iter().map(|&(day, shift)| (day, within(shift), shift[1]));
        all.extend(
            placed.filter(|(_, hours, end)| hours[0] < *end).map(|(day, hours, _)| (day, hours)),
        );
    }
    all
}

/// The filled cells in a role. A pair's is that of its start.
fn cells<'a>(table: &'a Table<'a>, row: Row<'a>, role: Role) -> impl Iterator<Item = Entry<'a>> {
    let firsts = table.all(role).filter(|column| column.end != Some(To));
    firsts.filter_map(move |column| table.at(column, row))
}

/// A cell under a weekday or a break has hours, or says whether the `usual` ones of its row hold.
fn of_cell(
    entry @ Entry { table, column, row, .. }: Entry<'_>,
    usual: Option<Period>,
) -> Option<Vec<Period>> {
    let text = entry.text();
    let range = |part: &str| {
        let (from, to) = part.split_once(['-', '–', '—', '~'])?;
        hours(entry, [from.trim(), to.trim()], true)
    };
    let is_end = |one: &&Column<'_>| {
        one.index > column.index
            && one.end == Some(To)
            && (one.role, one.days) == (column.role, column.days)
    };
    let end = column.end.and_then(|_| table.required(table.columns.iter().find(is_end)?, row));
    let ranges = match (end, flag(text).or(CLOSED.is_within(text).then_some(false))) {
        (Some(end), _) if !CLOSED.is_within(text) => {
            hours(end, [text, end.text()], true).map(|it| vec![it])
        }
        (_, Some(false)) => Some(Vec::new()),
        (_, Some(true)) => usual.map(|hours| vec![hours]),
        (_, None) => text.split([',', ';', '/', '+', '\n']).map(range).collect(),
    };
    let fault = format!(
        "`{text}` is not understood: write hours like 6:00-14:00, or for a weekday yes or no beside the columns `from` and `to`"
    );
    entry.check(ranges.ok_or(fault))
}

/// `None` unless both are times of day, which whole numbers are only if they `can_be_whole`.
fn hours(entry: Entry<'_>, [first, last]: [&str; 2], can_be_whole: bool) -> Option<Period> {
    let hour = |text: &str| {
        let whole = text.parse().ok().filter(|hours| can_be_whole && (0..=24).contains(hours));
        let dotted = dotted(text).filter(|_| entry.column.scale.unit.is_none());
        time_of_day(text).or(dotted).or(whole.map(SignedDuration::from_hours))
    };
    let [from, to] = [hour(first)?.as_nanos(), hour(last)?.as_nanos()];
    // It could be of the 12-hour clock, as `5:00` could and `05:00` or `5 am` could not.
    let is_short = matches!(last.as_bytes(), [b'1'..=b'9'] | [b'1'..=b'9', b':' | b'.', ..]);
    if to < from && to + DAY / 2 > from && is_short && !last.contains(char::is_alphabetic) {
        entry.fault(format!("`{last}` could be in the afternoon, or the next morning: write it on the 24-hour clock, or split the row at 24:00"));
    } else if [from, to] == [0, 0] && entry.table.kind == Kind::Shifts {
        let (all_day, off) = match entry.column.role {
            Some(Weekday) if last != entry.text() => {
                ("0:00-24:00", entry.means("off", "takes it for a day off"))
            }
            _ => ("24:00", Answer::ignore(entry.row.name())),
        };
        let mut answers = [off, entry.means(all_day, "takes it for all day")];
        // Where no day has other hours, they cannot all be off.
        let are_alike = entry.table.cells(entry.column).all(|cell| cell.text == entry.text());
        answers.rotate_left(usize::from(are_alike && !entry.table.has(Weekday)));
        entry.ask(Code::Ambiguous, "0:00 to 0:00 could be a day off, or all day", &answers);
    }
    // A night shift ends on the next day.
    Some([from, if to <= from { to + DAY } else { to }])
}

/// A number alone is a day of the week only among others that show it, as it could also count days.
fn listed_days(entry: Entry<'_>) -> Option<[bool; 7]> {
    let (text, mut all) = (entry.text(), entry.table.cells(entry.column).map(|cell| cell.text));
    let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ' || c == '-');
    if let Ok(count @ 1..=7) = number.parse::<usize>()
        && (number != text || !all.any(|it| it == "1" || it == "2" || it.starts_with("1-")))
    {
        let last = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][count - 1];
        let counted = entry.means(&format!("Mon-{last}"), "counts the days from Monday");
        let message = format!("`{text}` could be a number of days, or one day of the week");
        entry.ask(Code::Ambiguous, message, &[counted, entry.means(last, "takes it for one day")]);
    }
    let fault = "is no list of days: write it like Mon-Fri or Sat, Sun, or give a date";
    entry.check(weekdays(text).ok_or(format!("`{text}` {fault}")))
}

/// What a row of shifts is called. Every word of its label must be understood, as it could mean a break.
pub(super) fn sense<'a>(table: &'a Table<'a>, row: Row<'a>) -> Sense {
    let hour = |role| Some(time_of_day(table.column(role)?.cell(row).text)?.as_mins());
    let is_short =
        hour(From).zip(hour(To)).is_some_and(|(from, to)| (1..=90).contains(&(to - from)));
    let is_known = |word: &String, is_break: bool| {
        // A letter or a number names a shift, unless that is as short as a break.
        let is_code = word.chars().count() < 2 || word.parse::<u32>().is_ok();
        let lists = [&CLOSED, &SHIFT, &WORKING, &EXTRA];
        is_code && word != "0" && (!is_short || is_break)
            || OF_ANY.has(word)
            || weekdays(word).is_some() && !is_code
            || lists.iter().any(|parts| parts.is_within(word))
    };
    let mut sense = if table.is_titled(&EXTRA) && !table.is_titled(&WORKING) {
        Sense::Extra
    } else {
        Sense::Open
    };
    for column in table.all(Label).chain(table.all(Remark)) {
        let entry = Entry { table, column, row, cell: column.cell(row) };
        let (text, is_label) = (entry.text(), column.role == Some(Label));
        let is_closed = CLOSED.is_within(text);
        let is_clear = words(text).iter().all(|word| is_known(word, is_closed));
        if is_label && text.len() > 1 && flag(text) == Some(false) {
            return Sense::Off;
        } else if (is_closed || is_short || is_label) && !is_clear
            || is_closed && SHIFT.is_within(text)
        {
            let open = entry.means("shift", "takes it for working time");
            let closed = entry.means("break", "takes it for closed time");
            let is_denied =
                text == "0" || words(text).iter().any(|word| word.len() > 1 && NOT.has(word));
            let answers =
                if is_short || is_denied && !is_closed { [closed, open] } else { [open, closed] };
            let message = format!("`{text}` could be working time, or a break");
            entry.ask(Code::UnknownWord, message, &answers);
        } else if is_closed || EXTRA.is_within(text) && sense == Sense::Open {
            sense = if is_closed { Sense::Closed } else { Sense::Extra };
        }
    }
    sense
}
