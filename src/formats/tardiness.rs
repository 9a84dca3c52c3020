//! The layout of weighted tardiness: `jobs machines` (or `jobs`), then a line each of times, weights and due dates.

use ateam_agents::Problem;
use ateam_agents::tardiness::{Job, Tardiness};

use super::lines::Lines;
use crate::InputError;

/// Whether a text has this layout, or is a damaged file of it. A job shop that is cut short can have
/// the same shape, so lines that could all be its jobs do not count.
pub(crate) fn recognise(text: &str) -> bool {
    let lines: Vec<Vec<i64>> =
        Lines::new("", text).take(5).map(|line| line.numbers().unwrap_or_default()).collect();
    let Some((header, rows)) = lines.split_first() else { return false };
    match header[..] {
        [_] => true,
        [jobs, machines] => {
            let is_full = |row: &Vec<i64>| row.len() as i64 == jobs;
            let is_route = |row: &Vec<i64>| {
                row.len() as i64 / 2 == machines
                    && row.iter().step_by(2).all(|&machine| machine < machines)
            };
            let has_shape = match rows.len() {
                3 if rows.iter().all(is_full) => true,
                1..=3 => jobs > 3 && is_full(&rows[0]),
                _ => false,
            };
            has_shape && (jobs % 2 == 1 || !is_route(&rows[0]))
        }
        _ => false,
    }
}

/// Reads an instance. `machines` is needed if the file does not give it. Errors name `origin` as the file.
pub fn parse(origin: &str, text: &str, machines: Option<usize>) -> Result<Tardiness, InputError> {
    const HEADER: &str = "start with the numbers of jobs and machines, such as `40 2`";
    let mut lines = Lines::new(origin, text);
    let header = lines.expect(|| format!("the file is empty: {HEADER}"))?;
    let (jobs, machines) = match header.numbers()?[..] {
        [jobs] if jobs > 0 => (jobs, machines),
        [jobs, machines] if jobs > 0 && machines > 0 => (jobs, Some(machines as usize)),
        _ => {
            return Err(
                header.error(format!("this is not a header of weighted tardiness: {HEADER}"))
            );
        }
    };
    let mut row = |what: &str| {
        let line = lines.expect(|| {
            format!("the line of {what} is missing: give times, weights and due dates, a line each")
        })?;
        let numbers = line.numbers()?;
        if numbers.len() as i64 != jobs {
            return Err(line.error(format!(
                "there are {} {what}: give one for each of the {jobs} jobs",
                numbers.len()
            )));
        }
        match numbers.iter().find(|&&number| number < 0) {
            Some(number) => {
                Err(line.error(format!("{number} is negative: {what} must be 0 or more")))
            }
            None => Ok((line, numbers)),
        }
    };
    let ((first, times), (_, weights), (_, dues)) =
        (row("times")?, row("weights")?, row("due dates")?);
    if let Some(extra) = lines.next() {
        return Err(extra.error("the instance should end after its due dates: remove this line"));
    }
    let machines = machines.ok_or_else(|| {
        header.error("the file does not give the number of machines: add --machines M")
    })?;
    let jobs = times
        .into_iter()
        .zip(weights)
        .zip(dues)
        .map(|((time, weight), due)| Job::new(time, weight, due));
    Tardiness::new(machines, jobs.collect()).map_err(|fault| first.error(fault.message))
}

/// Writes an instance.
pub fn write(shop: &Tardiness) -> String {
    let line = |of: fn(&Job) -> i64| {
        shop.all_jobs().iter().map(|job| of(job).to_string()).collect::<Vec<_>>().join(" ")
    };
    let size = shop.size();
    format!(
        "{} {}\n{}\n{}\n{}\n",
        size.jobs,
        size.machines,
        line(|job| job.time),
        line(|job| job.weight),
        line(|job| job.due)
    )
}
