//! Shifts and downtime, as each machine's and worker's closed periods.

use std::collections::HashSet;

use ateam_agents::shop::Shared;

use super::periods::{self, Day, Period, Sense};
use super::roster::Roster;
use super::shifts::{Shift, Shifts, resolve, works_usual_hours};
use super::times::Times;
use super::weeks::{Calendar, Origin, WEEK, horizon};
use crate::input::decode::sheet::Row;
use crate::input::description::Description;
use crate::input::fields::Kind;
use crate::input::fields::Role::*;
use crate::input::find::tables::{Entry, Table, Tables};
use crate::input::vocabulary::ALL;
use crate::input::{Result, limits};
use crate::record::error::some;

/// What the rows say of the machines, and then of the workers.
struct Booked<'a> {
    machines: usize,
    /// With one more, for the rows that name nobody.
    shifts: Vec<Option<Shifts<'a>>>,
    calendars: Vec<Calendar>,
    size: usize,
}

impl<'a> Booked<'a> {
    fn close(&mut self, owners: Option<&[usize]>, periods: &[(Day, Period)]) {
        for owner in owners.map_or_else(|| (0..self.machines).collect(), <[_]>::to_vec) {
            self.size += periods.len() + 1;
            for &(day, hours) in periods {
                let stops =
                    &mut self.calendars[owner].stops[usize::from(matches!(day, Day::Date(_)))];
                stops.entry(day).or_default().push(hours);
            }
        }
    }

    fn open(
        &mut self,
        owners: Option<&[usize]>,
        periods: &[(Day, Period)],
        row: Row<'a>,
        sense: Sense,
    ) {
        let level = (owners.is_some(), 7usize.saturating_sub(periods.len()));
        self.size += (periods.len() + 1) * owners.map_or(self.machines, <[_]>::len);
        for &owner in owners.unwrap_or(&[self.calendars.len()]) {
            let own = self.shifts[owner].get_or_insert_default();
            for &(day, hours) in periods {
                own.entry(day).or_default().push(Shift { row, hours, sense, level });
            }
        }
    }
}

fn book<'a>(
    tables: &'a Tables<'a>,
    rosters: [&Roster; 2],
    times: Times<'_>,
    machines: usize,
) -> Result<Booked<'a>> {
    let count = machines + rosters[1].names.len();
    let (shifts, calendars) = (vec![None; count + 1], vec![Calendar::default(); count]);
    let mut booked = Booked { machines, shifts, calendars, size: 0 };
    for table in tables.of(&[Kind::Shifts, Kind::Downtime]) {
        let is_shifts = table.kind == Kind::Shifts;
        let skipped = table.skipped.iter().filter(|_| is_shifts).map(|&row| (row, true));
        for (row, is_off) in table.each_row().map(|row| (row, false)).chain(skipped) {
            let sense =
                if is_shifts && !is_off { periods::sense(table, row) } else { Sense::Closed };
            let mut periods = periods::of(table, row, times, sense).unwrap_or_default();
            let owners = owners(table, row, rosters, machines);
            if is_off {
                // A weekly shift that is off is just not there, and one on a date closes its hours.
                periods.retain(|period| matches!(period.0, Day::Date(_)));
            }
            if is_off || sense == Sense::Off && owners.is_some() {
                booked.open(owners.as_deref(), &[], row, sense);
            }
            if table.has(Break) {
                booked.close(owners.as_deref(), &periods::breaks(table, row, &periods));
            }
            match sense {
                Sense::Closed | Sense::Off => booked.close(owners.as_deref(), &periods),
                sense => booked.open(owners.as_deref(), &periods, row, sense),
            }
            row.place().blame(limits::entries(&[booked.size]))?;
        }
    }
    Ok(booked)
}

/// The operations must be in the description.
pub(super) fn read<'a>(
    tables: &'a Tables<'a>,
    rosters: [&Roster; 2],
    times: Times<'_>,
    plant: &mut Description<'_>,
) -> Result<()> {
    let Booked { machines, mut shifts, mut calendars, size } =
        book(tables, rosters, times, plant.machines)?;
    if size == 0 {
        return Ok(());
    }
    let (inquiry, general) = (times.inquiry, shifts.pop().flatten());
    let weekday = times.timing.start.unwrap_or_default().weekday().to_monday_zero_offset();
    let origin = Origin { midnight: times.midnight(), weekday: weekday.into() };
    let without = (0..machines).filter(|&machine| shifts[machine].is_none());
    let without: Vec<_> = without.map(|machine| plant.legend.machine(machine)).collect();
    if general.is_some() && without.len() < machines {
        inquiry.note("a machine has the shifts that name no machine, besides its own");
    } else if (1..machines).contains(&without.len()) {
        inquiry.note(format!("{} have no shifts, and work around the clock", some(without, 5)));
    }
    for (owner, (mut own, calendar)) in shifts.into_iter().zip(&mut calendars).enumerate() {
        let has_them = |general: &&Shifts<'_>| match (owner.checked_sub(machines), &own) {
            (Some(at), Some(own)) => {
                works_usual_hours(&plant.legend.workers[at], own, general, inquiry)
            }
            (worker, _) => worker.is_none(),
        };
        if let Some(general) = general.as_ref().filter(has_them) {
            let own = own.get_or_insert_default();
            general.iter().for_each(|(day, more)| own.entry(*day).or_default().extend(more));
        }
        let mut all = own.iter().flat_map(|own| own.values().flatten()).peekable();
        if let Some(first) = all.peek().copied().filter(|_| all.all(|it| it.sense == Sense::Extra))
        {
            let message = "this overtime has no usual shifts to come on top of: add those";
            inquiry.fault(first.row.place(), message);
        }
        calendar.shifts = own.map(|own| resolve(own, origin, inquiry));
    }
    let (horizon, place) = (horizon(&calendars, origin, plant), plant.header);
    let (end, weekly) = (horizon.unwrap_or(0), calendars.iter().map(Calendar::weekly));
    let weekly = weekly.flat_map(|one| one.shifts.into_iter().chain(one.stops)).flatten();
    place.blame(limits::entries(&[weekly.map(|day| day.1.len()).sum(), (end / WEEK) as usize]))?;
    // Most machines have the hours of the one before, or of some other.
    let mut lists = HashSet::<Shared<_>>::new();
    for alike in calendars.chunk_by(PartialEq::eq) {
        let closed = alike[0].closed(origin, end).into_iter();
        let closed: Shared<_> =
            closed.map(|period| period.map(|time| times.decimal(time, place))).collect();
        let closed = lists.get(&closed).cloned().unwrap_or(closed);
        lists.insert(closed.clone());
        plant.closed.extend(vec![closed; alike.len()]);
    }
    plant.horizon = horizon.map(|end| times.decimal(end, place));
    Ok(())
}

/// The machines and then the workers that a row is about. `None` is every machine.
fn owners<'a>(
    table: &'a Table<'a>,
    row: Row<'a>,
    [machines, workers]: [&Roster; 2],
    first_worker: usize,
) -> Option<Vec<usize>> {
    let of = |roster: &Roster, first: usize, entry: Entry<'_>| {
        let found = entry.check(roster.choice(entry.text())).unwrap_or_default();
        Some(found.into_iter().map(|index| first + index).collect())
    };
    let is_worker = |entry: &Entry<'_>| workers.has(entry.text()) && !machines.has(entry.text());
    let is_all = |name| !machines.has(name) && (name == "*" || ALL.has(name));
    let mut machine = table.get(Machine, row).or(table.get(Group, row));
    if table.kind == Kind::Downtime && table.any(&[Machine, Group, Worker]).is_none() {
        // Under `Name`, a row of downtime may have its reason, or who is away.
        let mut labels = table.all(Label).filter_map(|column| table.at(column, row));
        machine = labels.find(|entry| machines.has(entry.text()) || is_worker(entry));
    }
    match (machine.filter(|entry| !is_all(entry.text())), table.get(Worker, row)) {
        (Some(_), Some(worker)) => {
            worker.fault("this row names a machine and a worker: give each a row of its own");
            Some(Vec::new())
        }
        (Some(entry), None) if !is_worker(&entry) => of(machines, 0, entry),
        (Some(entry), None) | (None, Some(entry)) => of(workers, first_worker, entry),
        (None, None) if table.machine().is_some() || !table.has(Worker) => None,
        (None, None) => Some((first_worker..first_worker + workers.names.len()).collect()),
    }
}
