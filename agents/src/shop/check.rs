//! The checker. It reads the plant as it was given and the timetable, and shares nothing with the search.

use std::collections::{HashMap, HashSet};

use super::{Job, Machine, Measure, Measures, Operation, Plant};
use crate::kernels::instants::{Event, check_order, ties};
use crate::{MAX_TOTAL, Objective, Row, Time, Violation};

type Checked<T = ()> = Result<T, Violation>;

/// A timetable's measures and its objective, if it keeps every rule.
pub(super) fn check(plant: &Plant, rows: &[Row]) -> Checked<(Measures, Objective)> {
    let by_job = sort_by_job(plant, rows)?;
    let ends: Vec<Time> =
        by_job.iter().map(|rows| rows.iter().map(|row| row.end).max().unwrap_or(0)).collect();
    let machines: Vec<_> = plant.machines.iter().map(|one| Closed::new(&one.closed)).collect();
    let workers: Vec<_> = plant.workers.iter().map(|one| Closed::new(&one.closed)).collect();
    let mut setup_releases = vec![Vec::new(); by_job.len()];
    for (job, rows) in plant.jobs.iter().zip(&by_job) {
        for (operation, row) in job.operations.iter().zip(rows) {
            setup_releases[row.job].push(check_work(operation, row, &machines, &workers)?);
            check_start(job, operation, row, rows, &ends)?;
        }
    }

    // The sort is stable: operations of no length at one instant run in the order of their rows.
    let mut by_time: Vec<&Row> = rows.iter().collect();
    by_time.sort_by_key(|row| (row.start, row.end));
    let mut on_machine = vec![Vec::new(); plant.machines.len()];
    let mut with_worker = vec![Vec::new(); plant.workers.len()];
    for row in by_time {
        on_machine[row.machine].push(row);
        row.worker.into_iter().for_each(|worker| with_worker[worker].push(row));
    }
    for (noun, lanes) in [("on machine", &on_machine), ("with worker", &with_worker)] {
        for (index, rows) in lanes.iter().enumerate() {
            if let Some([one, next]) = rows.array_windows().find(|[one, next]| next.start < one.end)
            {
                let detail = format!("{noun} {index}, {}", too_early(next, one));
                return Err(Violation::new("overlap", detail));
            }
        }
    }
    check_instants(plant, rows, &on_machine, &with_worker)?;
    let mut setup_time = 0;
    for ((machine, closed), rows) in plant.machines.iter().zip(&machines).zip(&on_machine) {
        setup_time += i128::from(check_setups(plant, machine, closed, rows, &setup_releases)?);
    }
    measure(plant, &ends, setup_time)
}

/// Each job's rows, if there is exactly one for each operation.
fn sort_by_job<'a>(plant: &Plant, rows: &'a [Row]) -> Checked<Vec<Vec<&'a Row>>> {
    let mut places: Vec<Vec<Option<&Row>>> =
        plant.jobs.iter().map(|job| vec![None; job.operations.len()]).collect();
    for row in rows {
        match places.get_mut(row.job).and_then(|job| job.get_mut(row.operation)) {
            Some(place @ None) => *place = Some(row),
            Some(_) => {
                return Err(Violation::new("duplicate", format!("{} appears twice", name(row))));
            }
            None => {
                return Err(Violation::new(
                    "unknown",
                    format!("the instance has no {}", name(row)),
                ));
            }
        }
    }
    let complete =
        |(job, rows): (usize, Vec<Option<&'a Row>>)| match rows.iter().position(Option::is_none) {
            Some(operation) => Err(Violation::new(
                "missing",
                format!("job {job} operation {operation} is not scheduled"),
            )),
            None => Ok(rows.into_iter().flatten().collect()),
        };
    places.into_iter().enumerate().map(complete).collect()
}

/// The row must be one of the operation's options, and hold exactly its work. Returns when its setup may begin.
fn check_work(
    operation: &Operation,
    row: &Row,
    machines: &[Closed],
    workers: &[Closed],
) -> Checked<Time> {
    let broken = |rule, fault: String| Err(Violation::new(rule, format!("{} {fault}", name(row))));
    let Row { machine, worker, start, end, .. } = *row;
    let on_machine = || operation.options.iter().filter(|option| option.machine == machine);
    let options = || on_machine().filter(|option| option.worker == worker);
    if on_machine().next().is_none() {
        return broken("machine", format!("has no option on machine {machine}"));
    }
    let Some(first) = options().next() else {
        let who = worker.map_or("without a worker".to_owned(), |one| format!("with worker {one}"));
        return broken("worker", format!("has no option on machine {machine} {who}"));
    };
    if start < 0 || end < start || end > MAX_TOTAL {
        return broken("start", format!("runs from {start} to {end}, which is no span of time"));
    }
    let both = [&machines[machine], worker.map_or(&machines[machine], |worker| &workers[worker])];
    let open = |from, to| open_time(&both, from, to);
    let work = open(start, end);
    let fitting = options().filter(|option| option.duration == work);
    let Some(setup_release) = fitting.map(|option| option.setup_release).min() else {
        let needed = first.duration;
        let fault = format!("runs from {start} to {end} with {work} open, but takes {needed}");
        return broken("duration", fault);
    };
    if work < end - start && open(start, start + 1) + open(end - 1, end) < 2 {
        return broken(
            "closed",
            format!("runs from {start} to {end}, but starts or ends in closed time"),
        );
    }
    if !operation.pausable && work < end - start {
        return broken("pausable", format!("pauses between {start} and {end}, which it may not"));
    }
    Ok(setup_release)
}

/// Closed periods whose starts and ends both rise, so that bisection finds those in a span.
struct Closed(Vec<[Time; 2]>);

impl Closed {
    fn new(periods: &[[Time; 2]]) -> Self {
        let (mut periods, mut latest) = (periods.to_vec(), 0);
        periods.sort_unstable();
        for [_, to] in &mut periods {
            latest = latest.max(*to);
            *to = latest;
        }
        Self(periods)
    }

    fn within(&self, from: Time, to: Time) -> impl Iterator<Item = &[Time; 2]> {
        let past = self.0.partition_point(|period| period[1] <= from);
        self.0[past..].iter().take_while(move |period| period[0] < to)
    }
}

/// The time in [from, to) that none of these closes.
fn open_time(closed: &[&Closed], from: Time, to: Time) -> Time {
    let mut inside: Vec<_> = closed.iter().flat_map(|closed| closed.within(from, to)).collect();
    inside.sort_unstable();
    let (mut open, mut now) = (0, from);
    for [closes, opens] in inside {
        open += (closes - now).max(0);
        now = now.max(*opens);
    }
    open + (to - now).max(0)
}

/// `siblings` are the rows of its job, and `ends` the ends of all jobs.
fn check_start(
    job: &Job,
    operation: &Operation,
    row: &Row,
    siblings: &[&Row],
    ends: &[Time],
) -> Checked {
    let broken = |rule, fault: String| {
        Err(Violation::new(rule, format!("{} starts at {}, {fault}", name(row), row.start)))
    };
    if let Some(fixed) = operation.start.filter(|&fixed| fixed != row.start) {
        return broken("fixed", format!("but is fixed at {fixed}"));
    }
    let release = job.release.max(operation.release);
    if row.start < release {
        return broken("release", format!("before its release at {release}"));
    }
    if let Some(&other) = job.after.iter().find(|&&other| row.start < ends[other]) {
        return broken("precedence", format!("before job {other} ends at {}", ends[other]));
    }
    let previous = row.operation.checked_sub(1);
    for &before in operation.after.as_deref().unwrap_or(previous.as_slice()) {
        let (before, lag) = (siblings[before], operation.lag);
        if row.start < before.end {
            return Err(Violation::new("precedence", too_early(row, before)));
        }
        if row.start < before.end.saturating_add(lag) {
            let fault =
                format!("but must wait {lag} after {} ends at {}", name(before), before.end);
            return broken("lag", fault);
        }
    }
    Ok(())
}

/// The operations of no length at one instant must have an order that keeps the precedences.
///
/// Where their rows are simply listed job by job, they state an order only for the machines with setups.
fn check_instants(
    plant: &Plant,
    rows: &[Row],
    on_machine: &[Vec<&Row>],
    with_worker: &[Vec<&Row>],
) -> Checked {
    let (mut pairs, mut last, mut ordered) = (Vec::new(), HashMap::new(), HashSet::new());
    for row in rows.iter().filter(|row| row.start == row.end) {
        let (key, event) = ((row.job, row.operation), Event::of(row));
        ordered.extend(last.insert(row.start, key).filter(|&last| last > key).map(|_| row.start));
        let (after, previous) =
            (&plant.jobs[row.job].operations[row.operation].after, key.1.checked_sub(1));
        let before = after.as_deref().unwrap_or(previous.as_slice());
        pairs.extend(before.iter().map(|&before| [Event::Operation(row.job, before), event]));
        pairs.extend([[Event::JobStart(row.job), event], [event, Event::JobEnd(row.job)]]);
    }
    if pairs.is_empty() {
        return Ok(());
    }
    for (index, job) in plant.jobs.iter().enumerate() {
        pairs.extend(job.after.iter().map(|&other| [Event::JobEnd(other), Event::JobStart(index)]));
    }
    let sequences = on_machine.iter().zip(have_setups(plant));
    for (rows, has_setups) in sequences.chain(with_worker.iter().map(|rows| (rows, false))) {
        let stated = ties(rows).filter(|[row, _]| has_setups || ordered.contains(&row.start));
        pairs.extend(stated.map(|pair| pair.map(Event::of)));
    }
    check_order(&pairs)
}

/// For each machine, whether some order of the operations that it can run would need a setup.
fn have_setups(plant: &Plant) -> Vec<bool> {
    let mut families = vec![HashSet::from([None]); plant.machines.len()];
    for operation in plant.jobs.iter().flat_map(|job| &job.operations) {
        for option in &operation.options {
            families[option.machine].insert(Some(operation.family));
        }
    }
    let has_setups = |(machine, runs): (&Machine, HashSet<Option<usize>>)| {
        let mut setups = machine.setups.iter().filter(|setup| setup.time > 0);
        setups.any(|setup| runs.contains(&setup.from) && runs.contains(&Some(setup.to)))
    };
    plant.machines.iter().zip(families).map(has_setups).collect()
}

/// The sum of a machine's setups, if each has room. `releases` are the setups', by job and operation.
fn check_setups(
    plant: &Plant,
    machine: &Machine,
    closed: &Closed,
    rows: &[&Row],
    releases: &[Vec<Time>],
) -> Checked<Time> {
    let times: HashMap<_, _> =
        machine.setups.iter().map(|setup| ((setup.from, setup.to), setup.time)).collect();
    let (mut previous, mut free, mut total) = (None, 0, 0);
    for row in rows {
        let family = plant.jobs[row.job].operations[row.operation].family;
        let setup = times.get(&(previous, family)).copied().unwrap_or(0);
        free = releases[row.job][row.operation].max(free);
        let room = if setup > 0 { open_time(&[closed], free, row.start) } else { 0 };
        if room < setup {
            let detail = format!(
                "{} starts at {} and needs a setup of {setup}, but machine {} is open for only {room} since {free}",
                name(row),
                row.start,
                row.machine
            );
            return Err(Violation::new("setup", detail));
        }
        (previous, free, total) = (Some(family), row.end, total + setup);
    }
    Ok(total)
}

fn measure(plant: &Plant, ends: &[Time], setup_time: i128) -> Checked<(Measures, Objective)> {
    let jobs = || plant.jobs.iter().zip(ends.iter().map(|&end| i128::from(end)));
    let late = |job: &Job, end: i128| job.due.map_or(0, |due| (end - i128::from(due)).max(0));
    let weighted = |amount: &dyn Fn(&Job, i128) -> i128| {
        jobs().map(|(job, end)| i128::from(job.weight) * amount(job, end)).sum::<i128>()
    };
    let too_large =
        || Violation::new("objective", "the schedule is so long that it would overflow");
    let fit = |value: i128| i64::try_from(value).ok().filter(|&value| value <= MAX_TOTAL);
    let (mut values, mut objective) = (Measures::default(), 0);
    for (measure, factor) in plant.objective.unwrap_or_else(|| plant.default_objective()).iter() {
        let value = match measure {
            Measure::Makespan => jobs().map(|(_, end)| end).max().unwrap_or(0),
            Measure::Tardiness => weighted(&late),
            Measure::MaxTardiness => jobs().map(|(job, end)| late(job, end)).max().unwrap_or(0),
            Measure::LateJobs => weighted(&|job, end| (late(job, end) > 0).into()),
            Measure::FlowTime => weighted(&|job, end| end - i128::from(job.release)),
            Measure::SetupTime => setup_time,
        };
        values[measure] = fit(value).ok_or_else(too_large)?;
        objective += value * i128::from(factor);
    }
    Ok((values, fit(objective).ok_or_else(too_large)?))
}

fn too_early(row: &Row, before: &Row) -> String {
    format!("{} starts at {}, before {} ends at {}", name(row), row.start, name(before), before.end)
}

fn name(row: &Row) -> String {
    format!("job {} operation {}", row.job, row.operation)
}
