//! Every option, every order and every start time, instant by instant.
//!
//! At each instant it starts any operations that the rules allow, or none. So it tries every wait, and knows
//! nothing of when one pays.

use std::collections::HashMap;

use ateam_agents::shop::{Choice, Measure, Measures, Moment, Operation, Plant};
use ateam_agents::{Objective, Row, Time};

/// Calls `visit` with every schedule whose operations start before `horizon`, and its measures.
pub fn every_schedule(plant: &Plant, horizon: Time, visit: &mut impl FnMut(&[Row], Measures)) {
    let (rules, mut beginnings) = (Rules::new(plant), vec![Vec::new()]);
    for now in 0..horizon {
        for mut rows in std::mem::take(&mut beginnings) {
            rules.start_any(
                &mut rows,
                now,
                &mut |rows| match rows.len() == rules.operations.len() {
                    true => visit(rows, rules.measures(rows, now)),
                    false => beginnings.push(rows.to_vec()),
                },
            );
        }
    }
}

/// The least objective, and the least setup time with it. `None` if no schedule has at most `limit`.
///
/// Of the beginnings that leave the rest of a schedule the same choices, it goes on with the cheapest.
pub fn optimum(plant: &Plant, limit: Objective) -> Option<(Objective, Time)> {
    let (rules, factors) =
        (Rules::new(plant), plant.objective.unwrap_or(plant.default_objective()));
    let (mut least, mut beginnings) = (None, HashMap::from([(Vec::new(), ((0, 0), Vec::new()))]));
    for now in 0..=rules.horizon() {
        for (_, (_, mut rows)) in std::mem::take(&mut beginnings) {
            rules.start_any(&mut rows, now, &mut |rows| {
                let values = rules.measures(rows, now + 1);
                let value = (
                    factors.iter().map(|(one, factor)| factor * values[one]).sum(),
                    values[Measure::SetupTime],
                );
                if value >= least.unwrap_or((limit, Time::MAX)) {
                    return;
                }
                if rows.len() == rules.operations.len() {
                    least = Some(value);
                    return;
                }
                let mut outlook = rules.outlook(rows, now + 1);
                outlook.push(values[Measure::MaxTardiness] * factors[Measure::MaxTardiness]);
                if beginnings.get(&outlook).is_none_or(|known| value < known.0) {
                    beginnings.insert(outlook, (value, rows.to_vec()));
                }
            });
        }
    }
    least
}

/// A job, and a position in it.
type Key = (usize, usize);

fn key(row: &Row) -> Key {
    (row.job, row.operation)
}

fn find(rows: &[Row], wanted: Key) -> Option<&Row> {
    rows.iter().find(|row| key(row) == wanted)
}

fn is_open(closed: &[[Time; 2]], time: Time) -> bool {
    closed.iter().all(|&[from, to]| time < from || to <= time)
}

struct Rules<'a> {
    plant: &'a Plant,
    operations: Vec<Key>,
    /// The pairs of which the second follows the first in their job.
    steps: Vec<[Key; 2]>,
    longest_setup: Time,
}

impl<'a> Rules<'a> {
    fn new(plant: &'a Plant) -> Self {
        let (mut operations, mut steps) = (Vec::new(), Vec::new());
        for (job, of) in plant.jobs.iter().enumerate() {
            for (position, operation) in of.operations.iter().enumerate() {
                let before =
                    operation.after.clone().unwrap_or(Vec::from_iter(position.checked_sub(1)));
                steps.extend(before.into_iter().map(|before| [(job, before), (job, position)]));
                operations.push((job, position));
            }
        }
        let setups = plant.machines.iter().flat_map(|one| one.changeovers());
        Self {
            plant,
            operations,
            steps,
            longest_setup: setups.map(|one| one.time).fold(0, Time::max),
        }
    }

    fn operation(&self, (job, position): Key) -> &'a Operation {
        &self.plant.jobs[job].operations[position]
    }

    fn successors(&self, of: Key) -> impl Iterator<Item = Key> {
        self.steps.iter().filter(move |step| step[0] == of).map(|step| step[1])
    }

    /// Some best schedule starts all by then: after the plant's last date, it has time for each thing in turn.
    fn horizon(&self) -> Time {
        let (plant, operations) =
            (self.plant, || self.operations.iter().map(|&one| self.operation(one)));
        let closed = plant
            .machines
            .iter()
            .map(|one| &one.closed)
            .chain(plant.workers.iter().map(|one| &one.closed));
        let dates = (closed.flat_map(|periods| periods.iter().map(|period| period[1])))
            .chain(
                plant
                    .jobs
                    .iter()
                    .flat_map(|job| [Some(job.release), job.due, job.earliest_end])
                    .flatten(),
            )
            .chain(operations().flat_map(|one| [Some(one.release), one.start, one.due]).flatten());
        let longest =
            |one: &Operation| one.options.iter().map(|one| one.duration).fold(0, Time::max);
        let turns = operations().map(|one| longest(one) + self.longest_setup + one.lag);
        let links = plant.links.iter().map(|link| link.min.abs() + link.max.unwrap_or(0).abs());
        dates.fold(0, Time::max) + turns.chain(links).sum::<Time>()
    }

    /// Calls `visit` with the rows and each sequence of further ones that start `now`, the empty one too.
    fn start_any(&self, rows: &mut Vec<Row>, now: Time, visit: &mut impl FnMut(&[Row])) {
        if self.may_go_on(rows, now) {
            visit(rows);
        }
        for &next in &self.operations {
            let options = self.operation(next).options.iter();
            for (option, worker) in
                options.flat_map(|one| one.each_worker().map(move |worker| (one, worker)))
            {
                let Some(row) = self.start(rows, next, option, worker, now) else { continue };
                rows.push(row);
                if self.keeps_links(rows) {
                    self.start_any(rows, now, visit);
                }
                rows.pop();
            }
        }
    }

    /// Whether nothing more has to start `now`.
    fn may_go_on(&self, rows: &[Row], now: Time) -> bool {
        let is_missing = |one: Key| find(rows, one).is_none();
        let is_last_chance = |&one: &Key| {
            let limits = [
                self.operation(one).start,
                self.operation(one).deadline,
                self.plant.jobs[one.0].deadline,
            ];
            limits.into_iter().flatten().any(|limit| limit <= now) && is_missing(one)
        };
        let is_awaited = |&[before, next]: &[Key; 2]| {
            let Some(place) =
                rows.iter().position(|row| key(row) == before).filter(|_| is_missing(next))
            else {
                return false;
            };
            let is_displaced =
                rows[place + 1..].iter().any(|row| row.machine == rows[place].machine);
            self.operation(before).blocking && is_displaced
                || self.operation(next).max_lag.is_some_and(|most| rows[place].end + most <= now)
        };
        !self.operations.iter().any(is_last_chance) && !self.steps.iter().any(is_awaited)
    }

    fn works(&self, row: &Row, time: Time) -> bool {
        is_open(&self.plant.machines[row.machine].closed, time)
            && row.worker.is_none_or(|worker| is_open(&self.plant.workers[worker].closed, time))
    }

    fn work(&self, row: &Row, from: Time, to: Time) -> Time {
        (from.max(row.start)..to.min(row.end)).filter(|&time| self.works(row, time)).count() as Time
    }

    /// When a row frees its machine, if what it waits for starts `now` at the latest.
    fn freed(&self, rows: &[Row], row: &Row, now: Time) -> Time {
        let awaited = self.successors(key(row)).filter(|_| self.operation(key(row)).blocking);
        awaited.map(|next| find(rows, next).map_or(now, |next| next.start)).fold(row.end, Time::max)
    }

    /// `None` if the operation has started already, or may not start now.
    fn start(
        &self,
        rows: &[Row],
        next: Key,
        option: &Choice,
        worker: Option<usize>,
        now: Time,
    ) -> Option<Row> {
        let (job, operation) = (&self.plant.jobs[next.0], self.operation(next));
        let has_ended = |one: &Key| find(rows, *one).is_some_and(|row| row.end <= now);
        let shares =
            |row: &&Row| row.machine == option.machine || worker.is_some() && row.worker == worker;
        let may_start = find(rows, next).is_none()
            && now >= job.release.max(operation.release)
            && operation.start.is_none_or(|fixed| fixed == now)
            && rows.iter().filter(shares).all(|row| row.end <= now)
            && self.operations.iter().filter(|one| job.after.contains(&one.0)).all(has_ended);
        let mut row = may_start.then(|| Row::new(next.0, next.1, option.machine, now, now))?;
        row.worker = worker;
        let last_instant =
            (now..).filter(|&time| self.works(&row, time)).take(option.duration as usize).last();
        row.end = last_instant.map_or(now, |time| time + 1);
        let earliest_end = job.earliest_end.filter(|_| self.successors(next).next().is_none());
        let ends_well = (option.duration == 0 || self.works(&row, now))
            && (operation.pausable || row.end == now + option.duration)
            && [job.deadline, operation.deadline]
                .into_iter()
                .flatten()
                .all(|deadline| row.end <= deadline)
            && earliest_end.is_none_or(|earliest| row.end >= earliest);
        for [before, _] in self.steps.iter().filter(|step| ends_well && step[1] == next) {
            let (lots, before) = (self.operation(*before).lots.unwrap_or(1), find(rows, *before)?);
            let (left, arrives) = (now - operation.lag, before.end + operation.lag);
            let is_in_time = left >= before.start
                && lots * self.work(before, before.start, left)
                    >= self.work(before, before.start, before.end)
                && row.end >= arrives
                && lots * self.work(&row, arrives, row.end) >= option.duration
                && operation.max_lag.is_none_or(|most| now <= before.end + most);
            is_in_time.then_some(())?;
        }
        let (machine, last) = (
            &self.plant.machines[option.machine],
            rows.iter().rfind(|row| row.machine == option.machine),
        );
        let pair = (last.map(|last| self.operation(key(last)).family), operation.family);
        let setup =
            machine.changeovers().find(|one| (one.from, one.to) == pair).map_or(0, |one| one.time);
        let free = last.map_or(0, |last| self.freed(rows, last, now)).max(option.setup_release);
        let room =
            (free..now).filter(|&time| is_open(&machine.closed, time)).take(setup as usize).count();
        row.setup = Some(setup);
        (ends_well && room as Time == setup).then_some(row)
    }

    fn keeps_links(&self, rows: &[Row]) -> bool {
        let time = |at: Moment| {
            find(rows, (at.job, at.operation))
                .map(|row| if at.is_end { row.end } else { row.start })
        };
        self.plant.links.iter().all(|link| {
            let apart = time(link.from).zip(time(link.to)).map(|(from, to)| to - from);
            apart.is_none_or(|apart| apart >= link.min && link.max.is_none_or(|max| apart <= max))
        })
    }

    /// All that the rows mean for what starts from `now` on.
    fn outlook(&self, rows: &[Row], now: Time) -> Vec<Time> {
        let (mut outlook, is_missing) = (Vec::new(), |one: &Key| find(rows, *one).is_none());
        for &one in &self.operations {
            let waits = self.successors(one).filter(is_missing).map(|next| self.operation(next));
            let links = self.plant.links.iter().filter(|link| {
                let both = [link.from, link.to].map(|at| (at.job, at.operation));
                both.contains(&one) && both.iter().any(is_missing)
            });
            let reach = (waits.map(|next| next.lag.max(next.max_lag.unwrap_or(0))))
                .chain(links.map(|link| link.min.abs().max(link.max.unwrap_or(0).abs())));
            outlook.extend(match find(rows, one) {
                Some(row) if row.end + reach.fold(0, Time::max) >= now => [
                    row.start,
                    row.end,
                    row.machine as Time,
                    row.worker.map_or(-1, |one| one as Time),
                ],
                other => [-1 - Time::from(other.is_some()); 4],
            });
        }
        for (index, machine) in self.plant.machines.iter().enumerate() {
            let Some(last) = rows.iter().rfind(|row| row.machine == index) else {
                outlook.extend([-1; 3]);
                continue;
            };
            let since =
                (self.freed(rows, last, now)..now).filter(|&time| is_open(&machine.closed, time));
            outlook.extend(
                [last.job, last.operation, since.take(self.longest_setup as usize).count()]
                    .map(|it| it as Time),
            );
        }
        outlook
    }

    /// Those of a whole schedule; or else the least that they can become, if the rest starts from `now` on.
    fn measures(&self, rows: &[Row], now: Time) -> Measures {
        let mut values = Measures::default();
        let shortest =
            |one: Key| self.operation(one).options.iter().map(|one| one.duration).min().unwrap();
        let end = |one: Key| find(rows, one).map_or_else(|| now + shortest(one), |row| row.end);
        values[Measure::SetupTime] = rows.iter().filter_map(|row| row.setup).sum();
        for (index, job) in self.plant.jobs.iter().enumerate() {
            let own = || (0..job.operations.len()).map(|position| (index, position));
            let last = own().map(end).max().unwrap();
            values[Measure::Makespan] = values[Measure::Makespan].max(last);
            values[Measure::FlowTime] += job.weight * (last - job.release).max(0);
            match job.due.map(|due| last - due) {
                Some(late @ 1..) => {
                    values[Measure::Tardiness] += job.weight * late;
                    values[Measure::LateJobs] += job.weight;
                    values[Measure::MaxTardiness] = values[Measure::MaxTardiness].max(late);
                }
                Some(late) if own().all(|one| find(rows, one).is_some()) => {
                    values[Measure::Earliness] -= job.early_weight.unwrap_or(1) * late;
                }
                _ => {}
            }
            for (one, operation) in own().zip(&job.operations) {
                let late = operation.due.map_or(0, |due| end(one) - due);
                let is_placed = Time::from(find(rows, one).is_some());
                values[Measure::Tardiness] += operation.weight.unwrap_or(1) * late.max(0);
                values[Measure::Earliness] +=
                    is_placed * operation.early_weight.unwrap_or(1) * (-late).max(0);
            }
        }
        values
    }
}
