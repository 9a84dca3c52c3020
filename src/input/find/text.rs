//! Tells the plain-text layouts apart by their content.

use ateam_agents::Problem;
use ateam_agents::resources::Resources;
use ateam_agents::setups::Setups;
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;

use super::json::leave_out;
use super::{Found, Layout, NO_HEADER};
use crate::input::decode::lines::{Line, Lines};
use crate::input::inquiry::Inquiry;
use crate::input::{Hints, Result};
use crate::record::decimal::{Notation, Scaled};

/// The sections of `resources`: the least and the greatest setups, and their resources.
pub(in crate::input) const RANGES: [[&str; 2]; 2] =
    [["SETUP_MIN", "SETUP_MAX"], ["RESOURCES_MIN", "RESOURCES_MAX"]];

/// What MiniZinc's job shop model reads.
pub(in crate::input) const MINIZINC: [&str; 3] =
    ["n_jobs", "job_task_machine", "job_task_duration"];

pub(super) fn lines<'a>(origin: &'a str, text: &'a str, hints: &Hints) -> Lines<'a> {
    Lines::new(origin, text, Notation { settled: hints.mark, ..Notation::default() })
}

/// The published layouts that have words in them, and so could pass for a table.
pub(super) fn worded<'a>(
    all: &Lines<'a>,
    text: &'a str,
    inquiry: &Inquiry,
) -> Option<Result<Found<'a>>> {
    let hints = &inquiry.hints;
    all.peek().filter(|first| !first.is_numeric())?;
    let mut lines = all.clone();
    if let Some(header) = lines
        .find(|line| line.words().next() != Some("c"))?
        .after("p ")
        .and_then(|line| line.after("p_cmax"))
    {
        return Some(Ok(Layout::PCmax(header, lines).into()));
    }
    if text.contains(MINIZINC[1]) {
        return Some(Ok(minizinc(all, text, inquiry)));
    }
    named_shops(all, hints).or_else(|| titled_taillard(all, hints))
}

/// Anything else that the file assigns may be a rule.
fn minizinc<'a>(all: &Lines<'a>, text: &'a str, inquiry: &Inquiry) -> Found<'a> {
    for line in all.clone() {
        let code = line.text.split('%').next().unwrap_or_default();
        let names =
            code.split(';').filter_map(|statement| Some(statement.split_once('=')?.0.trim()));
        let others = names.filter(|name| !MINIZINC.contains(name) && *name != "n_machines");
        others.for_each(|name| leave_out(name, line.place, inquiry));
    }
    Layout::MiniZinc(all.origin(), text).into()
}

/// The text from each line on that passes the test. No collection has more than a few hundred.
fn starts<'a>(
    mut lines: Lines<'a>,
    is_start: impl Fn(Line<'a>, &Lines<'a>) -> bool,
) -> Vec<Lines<'a>> {
    let next = move || loop {
        let before = lines.clone();
        if is_start(lines.next()?, &lines) {
            return Some(before);
        }
    };
    std::iter::from_fn(next).take(100_000).collect()
}

fn numbered(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
}

/// OR-Library's `jobshop1`: prose, and each instance in the standard layout under a line `instance NAME`.
fn named_shops<'a>(all: &Lines<'a>, hints: &Hints) -> Option<Result<Found<'a>>> {
    let name = |line: Line<'_>| {
        Some(line.after("instance ")?.text.to_owned()).filter(|_| line.width() == 2)
    };
    let mut starts = starts(all.clone(), |line, rest| {
        name(line).is_some() && rest.peek().is_some_and(|next| next.text.starts_with("+++"))
    });
    let mut names: Vec<String> = starts.iter().filter_map(|lines| name(lines.peek()?)).collect();
    (!names.is_empty()).then(|| {
        let index = hints.pick(all.origin(), &names)?;
        starts[index].skip_prose();
        Ok(Found {
            name: Some(names.swap_remove(index)),
            ..Layout::OrLibrary(starts.swap_remove(index)).into()
        })
    })
}

fn titled_taillard<'a>(all: &Lines<'a>, hints: &Hints) -> Option<Result<Found<'a>>> {
    let mut starts = starts(all.clone(), |line, rest| {
        !line.is_heading() && rest.peek().is_some_and(|next| next.is("Times"))
    });
    let count = starts.len();
    (count > 0).then(|| {
        let index = hints.pick(all.origin(), &numbered(count))?;
        let name = (count > 1).then(|| (index + 1).to_string());
        Ok(Found { name, ..Layout::Taillard(starts.swap_remove(index)).into() })
    })
}

/// It has as many numbers as a standard file, in twice as many lines.
pub(super) fn is_bare_taillard(mut lines: Lines<'_>) -> bool {
    lines.skip_prose();
    let header = lines.next().and_then(|header| header.wholes().ok()).unwrap_or_default();
    let [jobs @ (1..), machines, ..] = header[..] else { return false };
    lines.clone().all(|line| line.width() == machines) && Some(lines.count()) == jobs.checked_mul(2)
}

pub(super) fn layout<'a>(origin: &'a str, text: &'a str, inquiry: &Inquiry) -> Result<Found<'a>> {
    let hints = &inquiry.hints;
    let all = lines(origin, text, hints);
    if let Some(found) = worded(&all, text, inquiry).or_else(|| titled_taillard(&all, hints)) {
        return found;
    }
    let mut numbers = all.clone();
    let has_title = numbers.skip_prose();
    if has_title && numbers.peek().is_none() {
        return Err(all.clone().expect(String::new)?.error(NO_HEADER));
    }
    if has_title {
        inquiry.note("the text above the first numbers is skipped");
    }
    numeric(numbers, text, inquiry)
}

/// The layouts that start with numbers. `--problem` chooses among the native ones.
fn numeric<'a>(lines: Lines<'a>, text: &'a str, inquiry: &Inquiry) -> Result<Found<'a>> {
    let hints = &inquiry.hints;
    if is_bare_taillard(lines.clone()) {
        return Ok(Layout::Taillard(lines).into());
    }
    if lines.origin().to_lowercase().ends_with(".fjs") {
        return Ok(Layout::Flexible(lines).into());
    }
    // Four lines are one job's weighted tardiness.
    if lines.clone().take(3).all(|line| line.width() == 1) && lines.clone().nth(4).is_some() {
        return Ok(Layout::Rabadi(lines).into());
    }
    if lines.peek().is_some_and(|header| header.width() > 3) {
        return tardiness_runs(lines, hints);
    }
    let shape = parallel(lines.clone()).or(is_tardiness(lines.clone()).then_some(Tardiness::NAME));
    Ok(match hints.special_problem().or(shape) {
        Some(problem @ (Unrelated::NAME | Setups::NAME | Resources::NAME)) => {
            Layout::Parallel(lines, problem).into()
        }
        Some(Tardiness::NAME) => Layout::Tardiness(lines, hints.machines).into(),
        _ => standard_or_flexible(lines, text, inquiry),
    })
}

/// The problem of a text in a layout of parallel machines.
fn parallel(mut lines: Lines<'_>) -> Option<&'static str> {
    if lines.next()?.width() != 3 || lines.next()?.width() != 1 {
        return None;
    }
    let is_range = |line: &Line<'_>| RANGES.as_flattened().iter().any(|name| line.is(name));
    Some(match lines.find(Line::is_heading) {
        None => Unrelated::NAME,
        Some(line) if is_range(&line) => Resources::NAME,
        Some(_) => Setups::NAME,
    })
}

/// Whether a text has the layout of weighted tardiness, or is a damaged file of it. A job shop that is
/// cut short can have the same shape, so lines that could all be its jobs do not count.
fn is_tardiness(lines: Lines<'_>) -> bool {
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

/// A few small files fit both layouts.
fn standard_or_flexible<'a>(lines: Lines<'a>, text: &'a str, inquiry: &Inquiry) -> Found<'a> {
    let hints = &inquiry.hints;
    let has_mean = lines.peek().is_some_and(|header| header.width() == 3);
    let mut jobs = lines.clone().skip(1).peekable();
    let is_flexible = has_mean || jobs.peek().is_some() && jobs.all(is_flexible_job);
    if hints.special_problem().is_some() || !is_flexible {
        return Layout::Standard(lines, text).into();
    }
    if hints.problem.is_some() || !is_standard(lines.clone()) {
        return Layout::Flexible(lines).into();
    }
    inquiry
        .note("the file also fits the flexible job shop layout; --problem shop reads it as that");
    Layout::Standard(lines, text).into()
}

/// Whether its counts of operations and of their pairs end with the line.
fn is_flexible_job(line: Line<'_>) -> bool {
    let mut words = line.words();
    let count = |word: Option<&str>| line.whole(word?).ok().filter(|&count| count > 0);
    let is_whole = count(words.next()).is_some_and(|operations| {
        (0..operations).all(|_| {
            count(words.next())
                .is_some_and(|pairs| words.nth(pairs.saturating_mul(2) - 1).is_some())
        })
    });
    is_whole && words.next().is_none()
}

fn is_standard(mut lines: Lines<'_>) -> bool {
    let header = lines.next().and_then(|header| header.wholes().ok()).unwrap_or_default();
    let [jobs, machines] = header[..] else { return false };
    let used = || {
        let words = lines.clone().flat_map(|line| line.words().step_by(2));
        words.map(|word| word.parse().unwrap_or(usize::MAX))
    };
    let first = usize::from(used().all(|machine| machine > 0));
    lines.clone().count() == jobs
        && lines.clone().all(|line| line.width() % 2 == 0)
        && used().all(|machine| machine - first < machines)
}

/// OR-Library's `wt40` and its like: times, weights and due dates of one instance after another, with no header.
fn tardiness_runs<'a>(lines: Lines<'a>, hints: &Hints) -> Result<Found<'a>> {
    let mut all = Scaled::default();
    let first = lines.clone().expect(String::new)?;
    lines
        .clone()
        .try_for_each(|line| line.words().try_for_each(|word| line.push(word, &mut all)))?;
    let count = all.values.len();
    // The recipe draws times from 1 to 100 and weights from 1 to 10, which shows where each run ends.
    let fits = |&jobs: &usize| {
        let within = |values: &[i64], most| values.iter().all(|value| (1..=most).contains(value));
        count.is_multiple_of(3 * jobs)
            && all
                .values
                .chunks(3 * jobs)
                .all(|one| within(&one[jobs..2 * jobs], 10) && within(&one[..jobs], 100))
    };
    let jobs = match (hints.jobs, &(2..=count / 3).filter(fits).collect::<Vec<_>>()[..]) {
        (Some(jobs), _) if count.is_multiple_of(3 * jobs) => jobs,
        (Some(jobs), _) => return Err(first.error(format!("its {count} numbers do not make instances of {jobs} jobs: correct --jobs"))),
        (None, &[jobs]) => jobs,
        (None, _) => return Err(first.error("the file has no header: start it with the numbers of jobs and machines, or for OR-Library's weighted tardiness add --jobs N")),
    };
    let instances = count / (3 * jobs);
    let index = hints.pick(lines.origin(), &numbered(instances))?;
    let parts = [0, 1, 2].map(|part| Scaled {
        values: all.values[(3 * index + part) * jobs..][..jobs].to_vec(),
        places: all.places,
    });
    let machines = hints.machines.ok_or_else(|| first.place.no_machines())?;
    let name = (instances > 1).then(|| (index + 1).to_string());
    Ok(Found { name, ..Layout::TardinessRun(first.place, parts, machines).into() })
}
