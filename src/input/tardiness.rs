//! The layout of weighted tardiness: `jobs machines` (or `jobs`), then a line each of times, weights and due dates.

use ateam_agents::Problem;
use ateam_agents::tardiness::{Job, Tardiness};

use super::lines::{Line, Lines};
use super::sketch::Sketch;
use super::{Found, Result};
use crate::InputError;
use crate::record::decimal::{Notation, Scaled};

/// Whether a text has this layout, or is a damaged file of it. A job shop that is cut short can have
/// the same shape, so lines that could all be its jobs do not count.
pub(super) fn recognise(lines: Lines<'_>) -> bool {
    let lines: Vec<Line<'_>> = lines.take(5).collect();
    let Some((header, rows)) = lines.split_first() else { return false };
    match header.wholes().unwrap_or_default()[..] {
        [_] => true,
        [jobs, machines] => {
            let is_full = |row: &Line<'_>| row.width() == jobs;
            let is_machine =
                |word: &str| word.parse().is_ok_and(|machine: usize| machine <= machines);
            let is_route = |row: &Line<'_>| {
                row.width() / 2 == machines && row.words().step_by(2).all(is_machine)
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
pub fn parse(
    origin: &str,
    text: &str,
    machines: Option<usize>,
) -> std::result::Result<Tardiness, InputError> {
    read(Lines::new(origin, text, Notation::default()), machines)?.whole(origin)
}

pub(super) fn read(mut lines: Lines<'_>, machines: Option<usize>) -> Result<Found<Tardiness>> {
    const HEADER: &str = "start with the numbers of jobs and machines, such as `40 2`";
    let header = lines.expect(|| format!("the file is empty: {HEADER}"))?;
    let (jobs, machines) = match header.wholes()?[..] {
        [jobs @ (1..)] => (jobs, machines),
        [jobs @ (1..), machines @ (1..)] => (jobs, Some(machines)),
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
        let mut numbers = Scaled::default();
        line.push_all(jobs, &format!("the line of {what}"), &mut numbers)
            .map(|()| (line.place, numbers))
    };
    let ((first, times), (_, weights), (_, dues)) =
        (row("times")?, row("weights")?, row("due dates")?);
    lines.end("only times, weights and due dates follow the header")?;
    Sketch { jobs: vec![first; jobs], times, ..Sketch::new(header.place) }
        .tardiness(machines, &weights, dues)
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
