//! Every order and every option, timed instant by instant.

use ateam_agents::shop::{Choice, Measure, Measures, Plant};
use ateam_agents::{Row, Time};

/// Calls `visit` with every schedule that has no needless wait, and its measures.
pub fn every_schedule(plant: &Plant, visit: &mut impl FnMut(&[Row], Measures)) {
    extend(plant, &mut Vec::new(), visit);
}

fn extend(plant: &Plant, rows: &mut Vec<Row>, visit: &mut impl FnMut(&[Row], Measures)) {
    let mut is_complete = true;
    for (job, of) in plant.jobs.iter().enumerate() {
        for (position, operation) in of.operations.iter().enumerate() {
            if end_of(rows, job, position).is_some() {
                continue;
            }
            is_complete = false;
            for option in &operation.options {
                let Some(row) = next_row(plant, rows, job, position, option) else { continue };
                // Some order of each schedule has its starts rising.
                if rows.last().is_none_or(|last| last.start <= row.start) {
                    rows.push(row);
                    extend(plant, rows, visit);
                    rows.pop();
                }
            }
        }
    }
    if is_complete {
        visit(rows, measures(plant, rows));
    }
}

fn end_of(rows: &[Row], job: usize, position: usize) -> Option<Time> {
    rows.iter().find(|row| (row.job, row.operation) == (job, position)).map(|row| row.end)
}

fn is_open(closed: &[[Time; 2]], time: Time) -> bool {
    closed.iter().all(|&[from, to]| time < from || to <= time)
}

/// `None` if a predecessor is missing, or a fixed start is missed.
fn next_row(
    plant: &Plant,
    rows: &[Row],
    job: usize,
    position: usize,
    option: &Choice,
) -> Option<Row> {
    let operation = &plant.jobs[job].operations[position];
    let mut ready =
        plant.jobs[job].release.max(operation.release).max(operation.start.unwrap_or(0));
    for &other in &plant.jobs[job].after {
        for position in 0..plant.jobs[other].operations.len() {
            ready = ready.max(end_of(rows, other, position)?);
        }
    }
    for before in operation.after.clone().unwrap_or(position.checked_sub(1).into_iter().collect()) {
        ready = ready.max(end_of(rows, job, before)? + operation.lag);
    }
    let duties = rows.iter().filter(|row| row.worker.is_some() && row.worker == option.worker);
    ready = duties.map(|row| row.end).fold(ready, Time::max);

    let machine = &plant.machines[option.machine];
    let last = rows.iter().rfind(|row| row.machine == option.machine);
    let from = last.map(|row| plant.jobs[row.job].operations[row.operation].family);
    let listed = machine.setups.iter().find(|one| (one.from, one.to) == (from, operation.family));
    let (setup, free) = (listed.map_or(0, |one| one.time), last.map_or(0, |row| row.end));
    let setting = (free.max(option.setup_release)..)
        .filter(|&time| is_open(&machine.closed, time))
        .take(setup as usize);
    ready = ready.max(setting.last().map_or(free, |time| time + 1));

    let works = |time: &Time| {
        is_open(&machine.closed, *time)
            && option.worker.is_none_or(|worker| is_open(&plant.workers[worker].closed, *time))
    };
    let needs_open = if operation.pausable { option.duration.min(1) } else { option.duration };
    let start = (ready..).find(|&start| (start..start + needs_open).all(|time| works(&time)))?;
    let last_instant = (start..).filter(works).take(option.duration as usize).last();
    let mut row =
        Row::new(job, position, option.machine, start, last_instant.map_or(start, |time| time + 1));
    (row.worker, row.setup) = (option.worker, Some(setup));
    operation.start.is_none_or(|fixed| fixed == start).then_some(row)
}

fn measures(plant: &Plant, rows: &[Row]) -> Measures {
    let mut values = Measures::default();
    values[Measure::SetupTime] = rows.iter().filter_map(|row| row.setup).sum();
    values[Measure::Makespan] = rows.iter().map(|row| row.end).max().unwrap();
    for (index, job) in plant.jobs.iter().enumerate() {
        let end = rows.iter().filter(|row| row.job == index).map(|row| row.end).max().unwrap();
        values[Measure::FlowTime] += job.weight * (end - job.release);
        if let Some(late @ 1..) = job.due.map(|due| end - due) {
            values[Measure::Tardiness] += job.weight * late;
            values[Measure::LateJobs] += job.weight;
            values[Measure::MaxTardiness] = values[Measure::MaxTardiness].max(late);
        }
    }
    values
}
