//! What a table is a table of.

use super::blocks::{is_date, is_matrix, is_number};
use super::clues::stem;
use super::columns::find_jobs;
use super::table::Table;
use crate::input::Result;
use crate::input::decode::dates::time_of_day;
use crate::input::find::heading::mentions;
use crate::input::find::vocabulary::{CLOSED, NO_CHANGEOVERS, OPEN};
use crate::input::role::Role::{self, *};
use crate::record::clock::TimeUnit;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::input) enum Kind {
    /// Operations, with their times.
    Work,
    /// More about the jobs; or else their times, with a column for each machine.
    Orders,
    Machines,
    Shifts,
    Downtime,
    Changeovers,
    /// Changeovers, from each row's name to each column's.
    Matrix,
    Unknown,
}

impl Kind {
    /// The columns that are read in such a table.
    pub fn roles(self) -> &'static [Role] {
        match self {
            Self::Work => &[
                Job, Product, Id, Step, Operation, Machine, Group, Duration, Quantity, Setup,
                Release, Due, Weight, After, Wait, WaitBefore, WaitAfter, Worker, Unit, Family,
                Pausable, Fixed,
            ],
            Self::Orders => &[Job, Product, Quantity, Release, Due, Weight, After, Family],
            Self::Machines => &[Machine, Group, Quantity],
            Self::Shifts | Self::Downtime => &[Machine, Group, Worker, Days, From, To],
            Self::Changeovers => &[
                Machine,
                Group,
                From,
                To,
                Setup,
                Unit,
                SetupMin,
                SetupMax,
                ResourcesMin,
                ResourcesMax,
            ],
            Self::Matrix | Self::Unknown => &[],
        }
    }

    /// What one of its rows is.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Work | Self::Unknown => "row",
            Self::Orders => "order",
            Self::Machines => "machine",
            Self::Shifts => "shift",
            Self::Downtime => "closed period",
            Self::Changeovers => "changeover",
            Self::Matrix => "matrix row",
        }
    }
}

pub(super) fn classify(table: &mut Table<'_>) -> Result<Kind> {
    // `Setup min` without a `Setup max` is in minutes.
    if !table.has(SetupMax) && !table.has(Setup) {
        let least = table.columns.iter_mut().filter(|column| column.role == Some(SetupMin));
        least.for_each(|column| {
            (column.role, column.heading.scale.unit) = (Some(Setup), Some(TimeUnit::Minute))
        });
    }
    let has_numbered_machines =
        table.has(Job) && table.header.cells().skip(1).all(|(_, cell)| is_number(cell));
    if is_matrix(table.header, &table.rows) && !has_numbered_machines && !table.has(Duration) {
        let is_other = |name: &str| mentions(name, NO_CHANGEOVERS);
        let is_other = table.is_called(is_other) || is_other(table.header.first().text);
        return Ok(if is_other { Kind::Unknown } else { Kind::Matrix });
    }
    if table.key().is_none() && !table.has(Step) {
        table.recast(Start, Some(From));
        table.recast(End, Some(To));
    }
    if table.has(From) && table.has(To) && !(table.key().is_some() && table.has(Duration)) {
        return Ok(between(table));
    }
    if table.has(Days) && table.key().is_none() && table.is_called(|name| mentions(name, CLOSED)) {
        return Ok(Kind::Downtime);
    }
    find_jobs(table)?;
    if !table.has(Setup) && !table.has(SetupMax) {
        table.recast(SetupMin, Some(Setup));
    }
    let lists_machines = table.has(Machine) && table.has(Group)
        || table.any(&[Machine, Group]).is_some() && table.has(Quantity);
    let is_numbered = table.column(Job).is_some_and(|column| column.heading.role == Some(Id));
    Ok(match table.key() {
        _ if table.has(Duration) => Kind::Work,
        key if lists_machines && (key.is_none() || is_numbered) => Kind::Machines,
        Some(_) if !is_numbered => Kind::Orders,
        _ => Kind::Unknown,
    })
}

/// A table with a `from` and a `to`, which are names or times.
fn between(table: &mut Table<'_>) -> Kind {
    let from = table.column(From).map_or(0, |column| column.index);
    let cells = || table.rows.iter().take(100).map(|row| row.cell(from));
    let is_daily = cells().any(|cell| time_of_day(cell.text).is_some());
    let is_called = |words| {
        [table.title, &table.header.sheet.name].iter().position(|name| mentions(name, words))
    };
    let (closed, open) = (is_called(CLOSED), is_called(OPEN));
    let is_timed = is_daily || cells().any(is_date) || table.has(Days);
    if !is_timed
        && (table.any(&[Setup, SetupMax]).is_some() || table.has(Duration) && closed.is_none())
    {
        table.recast(Duration, Some(Setup));
        return Kind::Changeovers;
    }
    let is_weekly = is_daily
        && table
            .column(Days)
            .is_none_or(|days| !table.rows.iter().any(|row| is_date(row.cell(days.index))));
    let has_shift_names = table.columns.iter().any(|column| mentions(column.text, OPEN));
    match (closed, open) {
        (Some(closed), Some(open)) if open < closed => Kind::Shifts,
        (Some(_), _) => Kind::Downtime,
        (None, Some(_)) => Kind::Shifts,
        _ if has_shift_names => Kind::Shifts,
        // Breaks are weekly too, and overtime has dates.
        _ if has_own_title(table) => Kind::Unknown,
        _ if is_weekly || table.has(Days) && !is_daily => Kind::Shifts,
        // Hours on dates are as often shifts as they are stops.
        _ if is_daily => Kind::Unknown,
        _ => Kind::Downtime,
    }
}

/// Whether somebody has named this table, as nobody did `Sheet2`.
fn has_own_title(table: &Table<'_>) -> bool {
    let sheet = table.header.sheet;
    let is_first = sheet.rows().next().is_some_and(|row| row.line() == table.header.line());
    let is_default = stem(table.title).is_some_and(|stem| stem.chars().all(char::is_alphabetic));
    !table.title.is_empty() && !is_default && (is_first || table.title != sheet.name)
}
