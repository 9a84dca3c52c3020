//! What an instance's file does not say.

use std::ffi::OsString;

use ateam_agents::Problem;
use ateam_agents::shop::Shop;
use clap::builder::RangedU64ValueParser as Between;
use encoding_rs::Encoding;
use jiff::civil::DateTime;
use jiff::{SignedDuration, Span, SpanRelativeTo};

use super::decode::dates::{DateOrder, Written};
use super::decode::words::{plain, words};
use super::fields::{self, Role};
use super::objective::{Terms, parse_term};
use super::place::Place;
use super::problems::Known;
use crate::InputError;
use crate::record::clock::TimeUnit;
use crate::record::decimal::{Decimal, Mark, Notation};
use crate::record::error::{some, suggest};
use crate::record::question::{Answer, Code};

/// What an instance's file does not say. The default says nothing, and [`parse`](Self::parse) takes
/// the command's options.
#[derive(Clone, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Hints {
    /// The instance's problem
    #[arg(long, value_name = "NAME", value_parser = |name: &str| Known::named(name).map(|known| known.name), help_heading = "Instance")]
    pub(crate) problem: Option<&'static str>,
    /// What to minimise, such as tardiness=100,makespan=1; it makes the instance a `shop`
    #[arg(long, value_name = "MEASURE=FACTOR", value_parser = parse_term, value_delimiter = ',', action = clap::ArgAction::Append, help_heading = "Instance")]
    pub(crate) objective: Option<Vec<(ateam_agents::shop::Measure, Decimal)>>,
    /// The number of machines, if the file does not give it
    #[arg(long, value_name = "M", value_parser = Between::<usize>::new().range(1..=10_000), help_heading = "Instance")]
    pub(crate) machines: Option<usize>,
    /// The number of jobs, if the file does not show it
    #[arg(long, value_name = "N", value_parser = Between::<usize>::new().range(1..1 << 32), help_heading = "Instance")]
    pub(crate) jobs: Option<usize>,
    /// One of several instances in the file, by its name or counted from 1
    #[arg(long, value_name = "NAME_OR_NUMBER", help_heading = "Instance")]
    pub(crate) pick: Option<String>,
    /// A table's columns, such as job=Order,duration=Hours
    #[arg(long, value_name = "ROLE=HEADING", value_parser = fields::parse_column, value_delimiter = ',', long_help = fields::help(), help_heading = "Instance")]
    pub(crate) columns: Vec<(Role, String)>,
    /// Leave out a column, a sheet, a JSON key, a row as `line 7`, or all rows with Status=Done
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Instance")]
    pub(crate) ignore: Vec<String>,
    /// Read as it stands what a question has doubted, such as a hidden sheet or Status=Waiting
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Instance")]
    pub(crate) keep: Vec<String>,
    /// Read a cell or a title as another, such as Mola=break (repeatable)
    #[arg(long, value_name = "WORD=MEANING", value_parser = parse_meaning, help_heading = "Instance")]
    pub(crate) means: Vec<[String; 2]>,
    /// The date of time 0, such as 2027-01-07T06:00
    #[arg(long, value_name = "DATE", value_parser = parse_start, help_heading = "Instance")]
    pub(crate) plan_start: Option<DateTime>,
    /// The unit of the times that name none
    #[arg(long, value_name = "UNIT", value_enum, help_heading = "Instance")]
    pub(crate) time_unit: Option<TimeUnit>,
    /// The order of day and month, if a date such as 1/7/2027 leaves it open
    #[arg(long, value_name = "ORDER", value_enum, help_heading = "Instance")]
    pub(crate) date_order: Option<DateOrder>,
    /// The code page of a text that is not Unicode, such as windows-1251
    #[arg(long, value_name = "NAME", value_parser = parse_encoding, help_heading = "Instance")]
    pub(crate) encoding: Option<&'static Encoding>,
    /// The decimal mark, if a number such as 1,234 leaves it open
    #[arg(long = "decimal-mark", value_name = "MARK", value_enum, help_heading = "Instance")]
    pub(crate) mark: Option<Mark>,
    /// How many of a step's rows are done, if they name different work
    #[arg(long, value_name = "ROWS", value_enum, help_heading = "Instance")]
    pub(crate) same_step: Option<SameStep>,
    /// What a shift for one day or one machine does to a more general one that it overlaps
    #[arg(long, value_name = "EFFECT", value_enum, help_heading = "Instance")]
    pub(crate) overlapping_shifts: Option<Effect>,
    /// What a worker's shifts do to the plant's, if they lie outside those
    #[arg(long, value_name = "EFFECT", value_enum, help_heading = "Instance")]
    pub(crate) worker_shifts: Option<Effect>,
    /// The problem of the team that is to run.
    #[arg(skip)]
    pub(crate) team: Option<&'static str>,
    /// That of a plan which is checked or continued. It serves tables that need one and have no other.
    #[arg(skip)]
    pub(crate) earlier_start: Option<DateTime>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum SameStep {
    All,
    One,
}

/// What particular shifts do to general ones.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Effect {
    Replace,
    Add,
}

impl Hints {
    /// From the options that the command has for an instance, such as `["--pick", "ft10"]`.
    pub fn parse<T: Into<OsString> + Clone>(
        options: impl IntoIterator<Item = T>,
    ) -> Result<Self, InputError> {
        let parsed = crate::record::options::parse(options);
        parsed.map_err(|message| InputError::new("the options", None, message))
    }

    /// These, and of the others what these leave open.
    pub(super) fn or(self, other: Self) -> Self {
        let objective: Option<Terms> = other.objective.filter(|_| self.special_problem().is_none());
        Self {
            problem: self.problem.or(other.problem),
            objective: self.objective.or(objective),
            machines: self.machines.or(other.machines),
            jobs: self.jobs.or(other.jobs),
            pick: self.pick.or(other.pick),
            columns: [self.columns, other.columns].concat(),
            ignore: [self.ignore, other.ignore].concat(),
            keep: [self.keep, other.keep].concat(),
            means: [self.means, other.means].concat(),
            plan_start: self.plan_start.or(other.plan_start),
            time_unit: self.time_unit.or(other.time_unit),
            date_order: self.date_order.or(other.date_order),
            encoding: self.encoding.or(other.encoding),
            mark: self.mark.or(other.mark),
            same_step: self.same_step.or(other.same_step),
            overlapping_shifts: self.overlapping_shifts.or(other.overlapping_shifts),
            worker_shifts: self.worker_shifts.or(other.worker_shifts),
            ..self
        }
    }

    /// The problem that was asked for, unless it is the one that any instance can become.
    pub(super) fn special_problem(&self) -> Option<&'static str> {
        self.problem.filter(|&problem| problem != Shop::NAME)
    }

    pub(super) fn ignores(&self, name: &str) -> bool {
        self.ignore.iter().any(|given| is_same(given, name))
    }

    pub(super) fn keeps(&self, name: &str) -> bool {
        self.keep.iter().any(|given| is_same(given, name))
    }

    /// What the user has said that a cell means, under this heading or anywhere.
    pub(super) fn meaning(&self, heading: &str, text: &str) -> Option<&str> {
        let is_it = |word: &str| match word.split_once('!') {
            Some((column, own)) => {
                is_same(column, heading) && is_same_cell(own, text) || word == text
            }
            None => is_same_cell(word, text),
        };
        self.means.iter().find(|[word, _]| is_it(word)).map(|[_, meaning]| &**meaning)
    }

    /// The index of the instance that the user means.
    pub(super) fn pick(&self, origin: &str, names: &[String]) -> Result<usize, InputError> {
        let (count, place) = (names.len(), Place { origin, line: 0 });
        let Some(wanted) = &self.pick else {
            let several = format!("the file has {count} instances: {}", some(names, 5));
            let first =
                Answer::new("pick", 1, "reads the first; give another's name or number for that");
            return if count == 1 {
                Ok(0)
            } else {
                Err(place.ask(Code::Ambiguous, "", several, &[first]))
            };
        };
        let by_number =
            || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < count);
        names.iter().position(|name| name.eq_ignore_ascii_case(wanted)).or_else(by_number).ok_or_else(|| {
            let has_names = wanted.parse::<i64>().is_err() && names.iter().any(|name| name.parse::<i64>().is_err());
            let nearest = if has_names { format!("; {}", suggest(wanted, names.iter().map(String::as_str))) } else { String::new() };
            place.error(format!("there is no instance `{wanted}`: give --pick a name, or a number from 1 to {count}{nearest}"))
        })
    }
}

/// Whether the user means this name. Case and signs count only in a name that has nothing else.
pub(super) fn is_same(given: &str, name: &str) -> bool {
    given == name && !name.is_empty()
        || Some(plain(given)).filter(|given| !given.is_empty()) == Some(plain(name))
}

/// Likewise for a cell, in which `1.5` is not `15`.
pub(super) fn is_same_cell(given: &str, text: &str) -> bool {
    given == text || Some(words(given)).filter(|given| !given.is_empty()) == Some(words(text))
}

fn parse_meaning(text: &str) -> Result<[String; 2], &'static str> {
    let (word, meaning) =
        text.rsplit_once('=').ok_or("write it as WORD=MEANING, such as Mola=break")?;
    Ok([word, meaning].map(|part| part.trim().to_owned()))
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

fn parse_start(text: &str) -> Result<DateTime, String> {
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

fn parse_encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("name a code page such as windows-1251, gbk or shift_jis")
}
