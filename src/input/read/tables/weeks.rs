//! Weekly hours, laid out from the plan's start for as long as the work may take.

use std::collections::BTreeMap;

use super::periods::{DAY, Day, FOREVER, Period, merged};
use super::times::{Fine, SECOND};
use crate::input::description::{Changeovers, Description, On};

pub(super) const WEEK: Fine = 7 * DAY;

/// Weekly shifts are laid out for this many times the weeks that the work needs, and a year more.
const SLACK: f64 = 4.0;
const MAX_WEEKS: f64 = 5200.0;

/// Each day's hours. Those of a date stand in place of its weekday's.
pub(super) type Days = BTreeMap<Day, Vec<Period>>;

/// The midnight before the plan's start, and that day's place in the week.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub midnight: Fine,
    pub weekday: Fine,
}

impl Origin {
    pub fn weekly(self, day: Fine) -> Day {
        Day::Weekly((day + self.weekday).rem_euclid(7))
    }

    /// From the plan's start, with the weeks laid out until `end`.
    fn lay_out(self, days: &Days, end: Fine) -> Vec<Period> {
        let mut all = Vec::new();
        let place = |day: Fine, hours: &Period| hours.map(|time| time + self.midnight + day * DAY);
        for day in (-1..=end / DAY + 1).filter(|&day| !days.contains_key(&Day::Date(day))) {
            let hours = days.get(&self.weekly(day)).into_iter().flatten();
            all.extend(hours.map(|hours| place(day, hours).map(|time| time.min(end))));
        }
        for (day, hours) in days {
            let Day::Date(day) = *day else { continue };
            let hours = hours.iter().map(|hours| place(day, hours));
            all.extend(hours.map(|[from, to]| [from, if to > FOREVER / 2 { end } else { to }]));
        }
        merged(all)
    }
}

/// That of one machine or worker.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Calendar {
    /// `None` if it works around the clock.
    pub shifts: Option<Days>,
    /// Those of every week, and those of a date.
    pub stops: [Days; 2],
}

impl Calendar {
    pub fn closed(&self, origin: Origin, end: Fine) -> Vec<Period> {
        let mut closed = self.stops.each_ref().map(|days| origin.lay_out(days, end)).concat();
        if let Some(shifts) = &self.shifts {
            let edges = [&[0], origin.lay_out(shifts, end).as_flattened(), &[end]].concat();
            closed.extend(edges.as_chunks().0);
        }
        merged(closed)
    }

    /// Without its dates.
    pub fn weekly(&self) -> Self {
        let mut shifts = self.shifts.clone().unwrap_or_default();
        shifts.retain(|day, _| matches!(day, Day::Weekly(_)));
        let stops = [self.stops[0].clone(), Days::new()];
        Self { shifts: Some(shifts).filter(|days| !days.is_empty()), stops }
    }

    fn is_endless(&self) -> bool {
        let is_forever = self.stops[1].values().flatten().any(|hours| hours[1] > FOREVER / 2);
        self.shifts.is_some() || !self.stops[0].is_empty() || is_forever
    }
}

/// How far shifts are laid out: to the last that has a date, or well past the end of any sensible plan.
pub(super) fn horizon(
    calendars: &[Calendar],
    origin: Origin,
    plant: &Description<'_>,
) -> Option<Fine> {
    let only_dated = calendars.iter().filter(|one| one.weekly().shifts.is_none());
    let last = |one: &Calendar| Some(origin.lay_out(one.shifts.as_ref()?, 0).last()?[1]);
    let dated = only_dated.filter_map(last).max();
    if dated.is_some() || !calendars.iter().any(Calendar::is_endless) {
        return dated;
    }
    let length = |periods: Vec<Period>| periods.iter().map(|[from, to]| to - from).sum::<Fine>();
    let closed = calendars.iter().map(|one| length(one.weekly().closed(origin, WEEK)));
    let shares: Vec<_> =
        closed.map(|closed| (1.0 - closed as f64 / WEEK as f64).max(0.001)).collect();
    let stopped = calendars.iter().map(|one| length(origin.lay_out(&one.stops[1], 0))).max();
    let minutes = (stopped.unwrap_or(0) / (60 * SECOND)) as f64 + minutes(plant, &shares);
    Some((52.0 + minutes / 10_080.0).min(MAX_WEEKS).ceil() as Fine * WEEK)
}

/// More than the work needs on the wall clock, if each machine and worker has this open share of a week.
fn minutes(plant: &Description<'_>, shares: &[f64]) -> f64 {
    let mut setups = vec![0.0f64; plant.machines];
    if let Changeovers::Listed(listed) = &plant.changeovers {
        for table in &listed.tables {
            let mut rows = Vec::from_iter(table.rows.iter().map(|row| (row.time.to_f64(), row)));
            rows.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            for &machine in &table.machines {
                let longest = rows.iter().find(|row| listed.counts(machine, row.1));
                setups[machine] = setups[machine].max(longest.map_or(0.0, |row| row.0));
            }
        }
    }
    let (mut loads, mut longest) = (vec![0.0; shares.len()], Vec::new());
    let minute = 10f64.powi(plant.times.places.into());
    for (on, values) in plant.timed() {
        let options: Vec<(usize, &[usize])> = match on {
            On::Machine(machine) => vec![(*machine, &[])],
            On::Listed(options) => {
                options.iter().map(|(machine, workers)| (*machine, &workers[..])).collect()
            }
            On::Any | On::Each => (0..plant.machines).map(|machine| (machine, &[][..])).collect(),
        };
        let ways = options.iter().map(|option| option.1.len().max(1)).sum::<usize>() as f64;
        let most = longest.push_mut(0.0f64);
        for (&(machine, workers), &time) in options.iter().zip(values.iter().cycle()) {
            let work = time as f64 / minute + setups[machine];
            for worker in (0..workers.len().max(1))
                .map(|index| workers.get(index).map(|one| plant.machines + one))
            {
                let minutes =
                    work / worker.map_or(1.0, |worker| shares[worker]).min(shares[machine]);
                worker
                    .into_iter()
                    .chain([machine])
                    .for_each(|holder| loads[holder] += minutes / ways);
                *most = most.max(minutes);
            }
        }
    }
    longest.iter_mut().zip(&plant.rules).for_each(|(most, rules)| *most += rules.lag.to_f64());
    let (mut longest, mut alone, mut chained) = (longest.into_iter(), 0.0f64, 0.0);
    for job in &plant.jobs {
        let length: f64 = longest.by_ref().take(job.operations).sum();
        if job.after.is_empty() { alone = alone.max(length) } else { chained += length }
    }
    let starts = plant.rules.iter().flat_map(|one| [one.release, one.start.unwrap_or_default()]);
    let starts = plant.jobs.iter().map(|job| job.release).chain(starts).map(|time| time.to_f64());
    starts.fold(0.0, f64::max) + SLACK * (loads.into_iter().fold(0.0, f64::max) + alone) + chained
}
