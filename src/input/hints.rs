//! What an instance's file does not say.

use ateam_agents::Problem;
use ateam_agents::shop::Shop;
use encoding_rs::Encoding;
use jiff::civil::DateTime;
use jiff::{SignedDuration, Span, SpanRelativeTo};

use super::decode::dates::{DateOrder, Written};
use super::decode::sheet::Row;
use super::decode::words::plain;
use super::objective::Terms;
use super::role::Role;
use crate::record::clock::TimeUnit;
use crate::record::decimal::{Decimal, Mark, Notation};
use crate::record::error::{some, suggest};

/// What an instance's file does not say. The default says nothing, and [`parse`](Self::parse) takes
/// the command's options.
#[derive(Clone, Default)]
pub struct Hints {
    pub(crate) problem: Option<&'static str>,
    /// The problem of the team that is to run.
    pub(crate) team: Option<&'static str>,
    pub(crate) machines: Option<usize>,
    pub(crate) jobs: Option<usize>,
    /// A name, or a number from 1.
    pub(crate) pick: Option<String>,
    pub(crate) mark: Option<Mark>,
    /// The headings of a table's columns.
    pub(crate) columns: Vec<(Role, String)>,
    /// Columns, sheets, rows and keys that the plan may do without.
    pub(crate) ignore: Vec<String>,
    /// In place of the file's own. It makes the instance a `shop`.
    pub(crate) objective: Option<Terms>,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) date_order: Option<DateOrder>,
    /// Of the times that name none.
    pub(crate) time_unit: Option<TimeUnit>,
    pub(crate) plan_start: Option<DateTime>,
    /// That of a plan which is checked or continued. It serves tables that need one and have no other.
    pub(crate) earlier_start: Option<DateTime>,
}

impl Hints {
    /// The problem that was asked for, unless it is the one that any instance can become.
    pub(super) fn special_problem(&self) -> Option<&'static str> {
        self.problem.filter(|&problem| problem != Shop::NAME)
    }

    pub(super) fn ignores(&self, name: &str) -> bool {
        !self.ignore.is_empty()
            && !name.is_empty()
            && self.ignore.iter().any(|given| is_same(given, name))
    }

    pub(super) fn ignores_row(&self, row: Row<'_>) -> bool {
        !self.ignore.is_empty()
            && (self.ignores(&row.name()) || self.ignores(&format!("line {}", row.line())))
    }

    /// The index of the instance that the user means.
    pub(super) fn pick(&self, names: &[String]) -> Result<usize, String> {
        let count = names.len();
        let Some(wanted) = &self.pick else {
            let several = format!(
                "the file has {count} instances ({}): choose one with --pick NAME_OR_NUMBER",
                some(names, 5)
            );
            return if count == 1 { Ok(0) } else { Err(several) };
        };
        let by_number =
            || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < count);
        names.iter().position(|name| name.eq_ignore_ascii_case(wanted)).or_else(by_number).ok_or_else(|| {
            let has_names = wanted.parse::<i64>().is_err() && names.iter().any(|name| name.parse::<i64>().is_err());
            let nearest = if has_names { format!("; {}", suggest(wanted, names.iter().map(String::as_str))) } else { String::new() };
            format!("there is no instance `{wanted}`: give --pick a name, or a number from 1 to {count}{nearest}")
        })
    }
}

/// Whether the user means this name. Case and signs count only in a name that has nothing else.
pub(super) fn is_same(given: &str, name: &str) -> bool {
    given == name || Some(plain(given)).filter(|given| !given.is_empty()) == Some(plain(name))
}

/// A point in a plan.
#[derive(Clone, Copy)]
pub(crate) enum Instant {
    Number(Decimal),
    Date(DateTime),
}

/// Reads a date of the command line, where `1/7/2027` has nothing beside it to show its order.
pub(crate) fn parse_date(text: &str) -> Result<DateTime, String> {
    let moment = Written::of(text.trim()).and_then(|date| date.moment(None).ok());
    moment.map(|moment| moment.start).ok_or_else(|| "write it as 2027-01-07T06:00".to_owned())
}

pub(crate) fn parse_start(text: &str) -> Result<DateTime, String> {
    Some(parse_date(text)?)
        .filter(|start| (start.second(), start.subsec_nanosecond()) == (0, 0))
        .ok_or_else(|| "a plan starts at a whole minute".to_owned())
}

/// The time until which an old plan stays as it is.
#[derive(Clone, Copy)]
pub(crate) enum FreezeTime {
    At(Instant),
    /// This long after the plan's start.
    After(SignedDuration),
}

pub(crate) fn parse_freeze_time(text: &str) -> Result<FreezeTime, String> {
    let number = Decimal::parse(text, Notation::default()).map(Instant::Number);
    // `14:00:00` is more likely a time of day than a length.
    let span = text.parse::<Span>().ok().filter(|_| !text.contains(':'));
    let length = span.and_then(|span| span.to_duration(SpanRelativeTo::days_are_24_hours()).ok());
    (number.or_else(|_| parse_date(text).map(Instant::Date)).map(FreezeTime::At))
        .or_else(|mend| length.map(FreezeTime::After).ok_or(mend))
        .map_err(|mend| format!("{mend}, as a length such as 8h, or as a number"))
}

/// Reads a name such as `windows-1251`, `cp932` or `gbk`.
pub(crate) fn parse_encoding(name: &str) -> Result<&'static Encoding, String> {
    let label = match name.to_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "cp874" => "windows-874",
        _ => name,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "name a code page such as windows-1251, gbk or shift_jis".to_owned())
}
