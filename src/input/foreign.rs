//! Other projects' plain-text layouts of one instance. Each reader gives `None` for a text that is not its own.

use super::lines::Lines;
use super::sketch::Sketch;
use super::source::{Place, Source};
use super::{Found, Result};
use crate::record::decimal::{Decimal, Notation, Scaled};

/// `p p_cmax JOBS MACHINES`, the times, and a closing 0.
pub(super) fn p_cmax(source: Source<'_>) -> Option<Result<Found>> {
    let mut lines = source.lines().filter(|line| line.words().next() != Some("c"));
    let header = lines.next()?.after("p ")?.after("p_cmax")?;
    let mut read = || {
        let [jobs @ (1..), machines @ (1..)] = header.wholes()?[..] else {
            return Err(header.error("write the header as `p p_cmax JOBS MACHINES`"));
        };
        let mut sketch = Sketch::new(header.place);
        lines.try_for_each(|line| {
            line.words().try_for_each(|word| line.push(word, &mut sketch.times))
        })?;
        sketch.times.values.pop_if(|last| *last == 0);
        let found = sketch.times.values.len();
        if found != jobs {
            return Err(header.error(format!(
                "the header gives {jobs} jobs, but {found} times follow: correct one of them"
            )));
        }
        sketch.jobs = vec![header.place; jobs];
        sketch.spread(machines)?;
        Ok(sketch.unrelated()?.in_layout("the p_cmax layout"))
    };
    Some(read())
}

/// Rabadi's: any number, the machines and the jobs, a line each; the times; then a matrix of setups for each machine.
pub(super) fn rabadi(mut lines: Lines<'_>) -> Option<Result<Found>> {
    let mut single = || lines.next().filter(|line| line.width() == 1);
    let (_, machines, header) = (single()?, single()?, single()?);
    // Four lines are one job's weighted tardiness.
    lines.clone().nth(1)?;
    let mut read = || {
        let (machines, jobs) = (machines.whole(machines.text)?, header.whole(header.text)?);
        let (mut sketch, mut setups) = (Sketch::new(header.place), Scaled::default());
        for job in 0..jobs {
            let line = lines.expect(|| {
                format!("the times end after {job} of the {jobs} jobs: add the missing lines")
            })?;
            line.push_all(machines, "this row of times", &mut sketch.times)?;
            sketch.jobs.push(line.place);
        }
        for row in 0..machines.saturating_mul(jobs) {
            let line = lines.expect(|| format!("the setups of machine {} end after {} of their {jobs} rows: add the missing ones", row / jobs, row % jobs))?;
            line.push_all(jobs, "this row of setups", &mut setups)?;
        }
        lines.end("remove it, or correct the header")?;
        Ok(sketch.setups(setups)?.in_layout("Rabadi's layout"))
    };
    Some(read())
}

/// The data of MiniZinc's job shop model: `n_jobs`, `job_task_machine` and `job_task_duration`.
pub(super) fn minizinc(source: Source<'_>) -> Option<Result<Found>> {
    source.text.contains("job_task_machine").then(|| {
        let lines: Vec<&str> =
            source.text.lines().map(|line| line.split('%').next().unwrap_or_default()).collect();
        let text = lines.join("\n");
        let [(header, jobs), (place, machines), (times_place, times)] = [
            assignment(source, &text, "n_jobs")?,
            assignment(source, &text, "job_task_machine")?,
            assignment(source, &text, "job_task_duration")?,
        ];
        let whole = |&(place, number): &(Place<'_>, Decimal)| {
            let whole = number.exactly(0).and_then(|whole| usize::try_from(whole).ok());
            whole.ok_or_else(|| {
                place.error(format!("`{number}` must be a whole number of 0 or more"))
            })
        };
        let jobs = jobs.first().map(whole).transpose()?.unwrap_or(0);
        if machines.is_empty() || !machines.len().is_multiple_of(jobs) {
            return Err(place.error(format!(
                "{} machines do not make {jobs} equal jobs: correct them or `n_jobs`",
                machines.len()
            )));
        }
        if times.len() != machines.len() {
            return Err(times_place.error(format!(
                "there are {} durations: give {}, as many as machines",
                times.len(),
                machines.len()
            )));
        }
        let (rows, mut sketch) = (machines.chunks(machines.len() / jobs), Sketch::new(header));
        times.iter().try_for_each(|&(place, time)| place.blame(sketch.times.push(time)))?;
        sketch.jobs = rows.clone().map(|row| row[0].0).collect();
        let routes = rows.map(|row| row.iter().map(whole).collect()).collect::<Result<Vec<_>>>()?;
        Ok(sketch.shop(&routes, None)?.in_layout("MiniZinc data"))
    })
}

/// Where a name is assigned, and its numbers.
type Assignment<'a> = (Place<'a>, Vec<(Place<'a>, Decimal)>);

fn assignment<'a>(source: Source<'a>, text: &str, name: &str) -> Result<Assignment<'a>> {
    let value = |(at, _): (usize, &str)| text[at + name.len()..].trim_start().strip_prefix('=');
    let rest = text
        .match_indices(name)
        .find_map(value)
        .ok_or_else(|| source.error(format!("`{name}` is not assigned: add it")))?;
    let place_of = |rest: &str| Place {
        origin: source.origin,
        line: 1 + text[..text.len() - rest.len()].matches('\n').count(),
    };
    let length = rest.find(';').unwrap_or(rest.len());
    let (start, end) = (
        rest[..length].rfind('[').map_or(0, |at| at + 1),
        rest[..length].rfind(']').unwrap_or(length),
    );
    let (mut place, mut numbers) = (place_of(&rest[start..]), Vec::new());
    for line in rest.get(start..end).unwrap_or_default().lines() {
        for word in line.split([',', '|', ' ', '\t']).filter(|word| !word.is_empty()) {
            numbers.push((place, place.blame(Decimal::parse(word, Notation::default()))?));
        }
        place.line += 1;
    }
    Ok((place_of(rest), numbers))
}
