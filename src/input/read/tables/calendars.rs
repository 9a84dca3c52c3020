//! Shifts and downtime, as each machine's and worker's closed periods.

use jiff::SignedDuration;
use jiff::civil::DateTime;

use super::roster::Roster;
use super::times::{Fine, SECOND, Times};
use crate::input::decode::dates::{time_of_day, weekdays};
use crate::input::decode::sheet::{Cell, Row};
use crate::input::decode::words::{is_in, plain};
use crate::input::description::{Changeovers, Description, On};
use crate::input::find::tables::{Kind, Table, Tables};
use crate::input::role::Role;
use crate::input::{Result, limits};
use crate::record::error::some;

const DAY: Fine = 86_400 * SECOND;
const WEEK: Fine = 7 * DAY;

/// Weekly shifts are laid out for this many times the weeks that the work needs, and a year more.
const SLACK: f64 = 4.0;
const MAX_WEEKS: f64 = 5200.0;

type Period = [Fine; 2];

/// Periods from the plan's start.
#[derive(Clone, Default, PartialEq)]
struct Periods {
    once: Vec<Period>,
    /// Those that start in the first week.
    weekly: Vec<Period>,
}

impl Periods {
    fn is_empty(&self) -> bool {
        self.once.is_empty() && self.weekly.is_empty()
    }

    /// In order and apart.
    fn until(&self, end: Fine) -> Vec<Period> {
        let repeats = |period: &Period| {
            let period = *period;
            (-1..=end / WEEK).map(move |week| period.map(|time| time + week * WEEK))
        };
        let weekly =
            self.weekly.iter().flat_map(repeats).map(|period| period.map(|time| time.min(end)));
        merged(weekly.chain(self.once.iter().copied()).collect())
    }
}

fn merged(mut periods: Vec<Period>) -> Vec<Period> {
    periods.iter_mut().for_each(|period| period[0] = period[0].max(0));
    periods.retain(|[from, to]| from < to);
    periods.sort_unstable();
    periods.dedup_by(|[from, to], [_, end]| {
        (from <= end).then(|| *end = Fine::max(*end, *to)).is_some()
    });
    periods
}

#[derive(Clone, Default, PartialEq)]
struct Calendar {
    shifts: Periods,
    stops: Periods,
}

impl Calendar {
    fn closed(&self, end: Fine) -> Vec<Period> {
        let mut closed = self.stops.until(end);
        if !self.shifts.is_empty() {
            let edges: Vec<Fine> = [0]
                .into_iter()
                .chain(self.shifts.until(end).into_iter().flatten())
                .chain([end])
                .collect();
            closed.extend(edges.as_chunks().0);
        }
        merged(closed)
    }

    /// The open share of a usual week.
    fn share(&self) -> f64 {
        let weekly =
            |periods: &Periods| Periods { once: Vec::new(), weekly: periods.weekly.clone() };
        let closed = Self { shifts: weekly(&self.shifts), stops: weekly(&self.stops) }.closed(WEEK);
        (1.0 - closed.iter().map(|[from, to]| to - from).sum::<Fine>() as f64 / WEEK as f64)
            .max(0.001)
    }
}

/// The operations must be in the description.
pub(super) fn read(
    tables: &Tables<'_>,
    rosters: [&Roster; 2],
    times: &Times,
    plant: &mut Description<'_>,
) -> Result<()> {
    let mut calendars = vec![Calendar::default(); plant.machines + plant.workers];
    let (mut entries, mut has_general, mut has_own) = (0, false, false);
    for (kind, table) in
        tables.others.iter().filter(|table| matches!(table.0, Kind::Shifts | Kind::Downtime))
    {
        for &row in &table.rows {
            let (owners, periods) =
                (owners(table, row, rosters, plant.machines)?, periods(table, row, times)?);
            if *kind == Kind::Shifts {
                has_general |= owners.is_none();
                has_own |= owners.iter().flatten().any(|&owner| owner < plant.machines);
            }
            for owner in owners.unwrap_or_else(|| (0..plant.machines).collect()) {
                let own = if *kind == Kind::Shifts {
                    &mut calendars[owner].shifts
                } else {
                    &mut calendars[owner].stops
                };
                own.once.extend(&periods.once);
                own.weekly.extend(&periods.weekly);
                entries += periods.once.len() + periods.weekly.len();
            }
            row.place().blame(limits::entries(&[entries]))?;
        }
    }
    if entries == 0 {
        return Ok(());
    }
    plant.notes.extend((has_general && has_own).then(|| {
        "a machine's own shifts are in addition to those that name no machine".to_owned()
    }));
    let unshifted: Vec<_> = (0..plant.machines)
        .filter(|&machine| calendars[machine].shifts.is_empty())
        .map(|machine| plant.legend.machine(machine))
        .collect();
    plant.notes.extend(
        (has_own && !unshifted.is_empty())
            .then(|| format!("{} have no shifts, and work around the clock", some(unshifted, 5))),
    );

    let horizon = horizon(&calendars, plant);
    let weekly: usize =
        calendars.iter().map(|one| one.shifts.weekly.len() + one.stops.weekly.len()).sum();
    plant.header.blame(limits::entries(&[weekly, (horizon.unwrap_or(0) / WEEK) as usize]))?;
    for (index, calendar) in calendars.iter().enumerate() {
        let period = |[from, to]: Period| {
            Ok([times.decimal(from, plant.header)?, times.decimal(to, plant.header)?])
        };
        let closed = match index.checked_sub(1).filter(|&before| calendars[before] == *calendar) {
            Some(before) => plant.closed[before].clone(),
            None => calendar
                .closed(horizon.unwrap_or(0))
                .into_iter()
                .map(period)
                .collect::<Result<_>>()?,
        };
        plant.closed.push(closed);
    }
    plant.horizon = horizon.map(|end| times.decimal(end, plant.header)).transpose()?;
    Ok(())
}

/// The machines and then the workers that a row is about. `None` is every machine.
fn owners<'a>(
    table: &Table<'a>,
    row: Row<'a>,
    [machines, workers]: [&Roster; 2],
    first_worker: usize,
) -> Result<Option<Vec<usize>>> {
    let cell =
        |role| table.column(role).map(|column| column.filled(row)).transpose().map(Option::flatten);
    let of_workers = |name| {
        Ok(row
            .place()
            .blame(workers.choice(name))?
            .into_iter()
            .map(|worker| first_worker + worker)
            .collect())
    };
    let machine = cell(Role::Machine)?.or(cell(Role::Group)?).map(|cell| cell.text);
    let machine = machine.filter(|name| {
        machines.has(name) || *name != "*" && !is_in("all alle any todas tous", &plain(name))
    });
    match (machine, cell(Role::Worker)?) {
        (Some(_), Some(_)) => Err(row
            .place()
            .error("this row names a machine and a worker: give each a row of its own")),
        (None, Some(worker)) => of_workers(worker.text).map(Some),
        (Some(name), None) if workers.has(name) && !machines.has(name) => {
            of_workers(name).map(Some)
        }
        (Some(name), None) => row.place().blame(machines.choice(name)).map(Some),
        (None, None)
            if table.has(Role::Worker) && table.any(&[Role::Machine, Role::Group]).is_none() =>
        {
            Ok(Some((first_worker..first_worker + workers.names.len()).collect()))
        }
        (None, None) => Ok(None),
    }
}

/// A row has two dates or numbers; or hours, on a date or on days of every week.
fn periods<'a>(table: &Table<'a>, row: Row<'a>, times: &Times) -> Result<Periods> {
    let cell = |role| {
        table
            .column(role)
            .map(|column| Ok(column.filled(row)?.map(|cell| (column, cell))))
            .transpose()
            .map(Option::flatten)
    };
    let (days, from, to) = (cell(Role::Days)?, cell(Role::From)?, cell(Role::To)?);
    let hour = |cell: Cell<'_>| {
        let whole = || {
            cell.text
                .parse()
                .ok()
                .filter(|hours| (0..=24).contains(hours) && days.is_some())
                .map(SignedDuration::from_hours)
        };
        time_of_day(cell.text).or_else(whole).map(|time| time.as_nanos())
    };
    let start = times.timing.start.unwrap_or(DateTime::ZERO);
    let date =
        days.map(|(column, cell)| times.date(table, column, row, cell)).transpose()?.flatten();
    let hours = match (from, to) {
        (None, None) if date.is_some() => [0, DAY],
        (Some((first, from)), Some((last, to))) => match (hour(from), hour(to)) {
            (Some(start), Some(end))
                if end < start && end + DAY / 2 > start && end > 0 && is_either_half(to) =>
            {
                let fault = format!(
                    "`{}` could be in the afternoon, or the next morning: write it on the 24-hour clock, or split the row at 24:00",
                    to.text
                );
                return Err(last.fault(row, fault));
            }
            // A night shift ends on the next day.
            (Some(from), Some(to)) => [from, if to <= from { to + DAY } else { to }],
            _ if days.is_some() => {
                return Err(row
                    .place()
                    .error("beside days, `from` and `to` are times of day: write them like 6:00"));
            }
            _ => {
                let period = [
                    times.instant(table, first, row, from, false)?,
                    times.instant(table, last, row, to, true)?,
                ];
                if period[0] > period[1] {
                    return Err(row.place().error("this period ends before it starts: correct it"));
                }
                return Ok(Periods { once: vec![period], ..Periods::default() });
            }
        },
        _ => {
            return Err(row
                .place()
                .error("this period needs a `from` and a `to`: fill them in, or remove the row"));
        }
    };
    if let Some(date) = date {
        return Ok(Periods {
            once: vec![hours.map(|time| time + times.since(date.start.start_of_day()))],
            ..Periods::default()
        });
    }
    let on = days.map_or(Ok([true; 7]), |(column, cell)| {
        weekdays(cell.text).ok_or_else(|| {
            column.fault(
                row,
                format!(
                    "`{}` is no list of days: write it like Mon-Fri or Sat, Sun, or give a date",
                    cell.text
                ),
            )
        })
    })?;
    let monday = times.since(start.start_of_day())
        - Fine::from(start.weekday().to_monday_zero_offset()) * DAY;
    let period = |day: usize| {
        let from = (monday + day as Fine * DAY + hours[0]).rem_euclid(WEEK);
        [from, from + hours[1] - hours[0]]
    };
    Ok(Periods {
        weekly: (0..7).filter(|&day| on[day]).map(period).collect(),
        ..Periods::default()
    })
}

/// Whether it could be of the 12-hour clock, as `5:00` could and `05:00` or `5 am` could not.
fn is_either_half(time: Cell<'_>) -> bool {
    let hours = time.text.split(':').next().filter(|hours| !hours.starts_with('0'));
    hours.and_then(|hours| hours.parse::<u8>().ok()).is_some_and(|hours| hours < 10)
        && !time.text.contains(char::is_alphabetic)
}

/// How far shifts are laid out: to the last that has a date, or well past the end of any sensible plan.
fn horizon(calendars: &[Calendar], plant: &Description<'_>) -> Option<Fine> {
    let last = |periods: &Periods| periods.once.iter().map(|period| period[1].max(0)).max();
    let dated = calendars
        .iter()
        .filter(|one| one.shifts.weekly.is_empty())
        .filter_map(|one| last(&one.shifts))
        .max();
    if dated.is_some()
        || calendars.iter().all(|one| one.shifts.weekly.is_empty() && one.stops.weekly.is_empty())
    {
        return dated;
    }
    let shares: Vec<f64> = calendars.iter().map(Calendar::share).collect();
    let mut setups = vec![0.0f64; plant.machines];
    if let Changeovers::Listed(listed) = &plant.changeovers {
        listed
            .iter()
            .for_each(|one| setups[one.machine] = setups[one.machine].max(one.time.to_f64()));
    }
    // All in minutes of the wall clock.
    let (mut loads, mut longest) = (vec![0.0; calendars.len()], Vec::new());
    for (on, values) in plant.timed() {
        let options = match on {
            On::Machine(machine) => vec![(*machine, None)],
            On::Listed(options) => options.to_vec(),
            On::Any | On::Each => (0..plant.machines).map(|machine| (machine, None)).collect(),
        };
        let most = longest.push_mut(0.0f64);
        for (&(machine, worker), &time) in options.iter().zip(values.iter().cycle()) {
            let holders =
                [Some(machine), worker.map(|worker| plant.machines + worker)].into_iter().flatten();
            let share = holders.clone().map(|holder| shares[holder]).fold(1.0, f64::min);
            let minutes =
                (time as f64 / 10f64.powi(plant.times.places.into()) + setups[machine]) / share;
            holders.for_each(|holder| loads[holder] += minutes / options.len() as f64);
            *most = most.max(minutes);
        }
    }
    longest.iter_mut().zip(&plant.rules).for_each(|(most, rules)| *most += rules.lag.to_f64());
    let mut longest = longest.into_iter();
    let (mut alone, mut chained) = (0.0f64, 0.0);
    for job in &plant.jobs {
        let length: f64 = longest.by_ref().take(job.operations).sum();
        (alone, chained) = if job.after.is_empty() {
            (alone.max(length), chained)
        } else {
            (alone, chained + length)
        };
    }
    let starts =
        plant.rules.iter().flat_map(|rules| [rules.release, rules.start.unwrap_or_default()]);
    let latest = plant
        .jobs
        .iter()
        .map(|job| job.release)
        .chain(starts)
        .map(|time| time.to_f64())
        .fold(0.0, f64::max);
    let stopped = calendars
        .iter()
        .map(|one| merged(one.stops.once.clone()).iter().map(|[from, to]| to - from).sum::<Fine>())
        .max();
    let minutes = latest
        + (stopped.unwrap_or(0) / (60 * SECOND)) as f64
        + SLACK * (loads.into_iter().fold(0.0, f64::max) + alone)
        + chained;
    Some((52.0 + minutes / 10_080.0).min(MAX_WEEKS).ceil() as Fine * WEEK)
}
