//! Files that can hold several instances: Taillard's and OR-Library's.

use super::lines::{Line, Lines};
use super::sketch::Sketch;
use super::source::Source;
use super::{Found, Result, jobshop};
use crate::record::decimal::Scaled;

fn numbered(count: usize) -> Vec<String> {
    (1..=count).map(|number| number.to_string()).collect()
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

/// OR-Library's `jobshop1`: prose, and each instance in the standard layout under a line `instance NAME`.
pub(super) fn named_shops(source: Source<'_>) -> Option<Result<Found>> {
    let name = |line: Line<'_>| {
        Some(line.after("instance ")?.text.to_owned()).filter(|_| line.width() == 2)
    };
    let mut starts = starts(source.lines(), |line, rest| {
        name(line).is_some() && rest.peek().is_some_and(|next| next.text.starts_with("+++"))
    });
    let names: Vec<String> = starts.iter().filter_map(|lines| name(lines.peek()?)).collect();
    (!names.is_empty()).then(|| {
        let index = source.pick(&names)?;
        starts[index].skip_prose();
        let found = jobshop::read(&mut starts[index])?.in_layout("OR-Library's job shops");
        Ok(Found { name: Some(names[index].clone()), ..found })
    })
}

/// Taillard's: a header, a matrix of times and one of machines, with or without their titles.
pub(super) fn taillard(source: Source<'_>, numbers: &Lines<'_>) -> Option<Result<Found>> {
    let mut starts = starts(source.lines(), |line, rest| {
        !line.is_heading() && rest.peek().is_some_and(|next| next.is("Times"))
    });
    if starts.is_empty() {
        return is_bare_taillard(numbers.clone()).then(|| matrices(numbers.clone()));
    }
    let count = starts.len();
    Some(source.pick(&numbered(count)).and_then(|index| {
        let found = matrices(starts.swap_remove(index))?;
        Ok(Found { name: (count > 1).then(|| (index + 1).to_string()), ..found })
    }))
}

/// It has as many numbers as a standard file, in twice as many lines.
fn is_bare_taillard(mut lines: Lines<'_>) -> bool {
    let header = lines.next().and_then(|header| header.wholes().ok()).unwrap_or_default();
    let [jobs @ (1..), machines, ..] = header[..] else { return false };
    lines.clone().all(|line| line.width() == machines) && Some(lines.count()) == jobs.checked_mul(2)
}

fn matrices(mut lines: Lines<'_>) -> Result<Found> {
    let header = lines.expect(String::new)?;
    let [jobs @ (1..), machines @ (1..), ..] = header.wholes()?[..] else {
        return Err(header.error("the header must start with the numbers of jobs and machines"));
    };
    let mut matrix = |title: &str| {
        if lines.peek().is_some_and(|line| line.is(title)) {
            lines.next();
        }
        let row = |job| {
            let short = || {
                format!(
                    "the {title} end after {job} of the {jobs} jobs: add the missing lines, or correct the header"
                )
            };
            match lines.expect(short)? {
                line if line.is_heading() => Err(line.error(short())),
                line if line.width() != machines => Err(line.error(format!(
                    "this row of the {title} has {} numbers: give {machines}",
                    line.width()
                ))),
                line => Ok(line),
            }
        };
        (0..jobs).map(row).collect::<Result<Vec<_>>>()
    };
    let (times, routes) = (matrix("times")?, matrix("machines")?);
    if lines.peek().is_some_and(|line| line.is_numeric())
        && !lines.clone().nth(1).is_some_and(|line| line.is("Times"))
    {
        lines.end("remove it, or correct the header")?;
    }
    let mut sketch = Sketch {
        jobs: routes.iter().map(|line| line.place).collect(),
        ..Sketch::new(header.place)
    };
    times.iter().try_for_each(|line| line.push_all(machines, "this row", &mut sketch.times))?;
    let routes = routes.iter().map(Line::wholes).collect::<Result<Vec<_>>>()?;
    Ok(sketch.shop(&routes, Some(machines))?.in_layout("Taillard's layout"))
}

/// OR-Library's `wt40` and its like: times, weights and due dates of one instance after another, with no header.
pub(super) fn tardiness_runs(source: Source<'_>, lines: Lines<'_>) -> Result<Found> {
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
    let jobs = match (source.hints.jobs, &(2..=count / 3).filter(fits).collect::<Vec<_>>()[..]) {
        (Some(jobs), _) if count.is_multiple_of(3 * jobs) => jobs,
        (Some(jobs), _) => return Err(source.error(format!("its {count} numbers do not make instances of {jobs} jobs: correct --jobs"))),
        (None, &[jobs]) => jobs,
        (None, _) => return Err(first.error("the file has no header: start it with the numbers of jobs and machines, or for OR-Library's weighted tardiness add --jobs N")),
    };
    let instances = count / (3 * jobs);
    let index = source.pick(&numbered(instances))?;
    let [times, weights, dues] = [0, 1, 2].map(|part| Scaled {
        values: all.values[(3 * index + part) * jobs..][..jobs].to_vec(),
        places: all.places,
    });
    let machines = source.hints.machines.ok_or_else(|| first.error("the file does not give the number of machines: add --machines M; OR-Library's own values are for 1"))?;
    let sketch = Sketch { jobs: vec![first.place; jobs], times, ..Sketch::new(first.place) };
    let found = sketch
        .tardiness(Some(machines), &weights, dues)?
        .in_layout("OR-Library's weighted tardiness");
    Ok(Found { name: (instances > 1).then(|| (index + 1).to_string()), ..found })
}
