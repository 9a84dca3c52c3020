//! The standard job shop layout: `jobs machines`, then a line of (machine, time) pairs for each job.

use ateam_agents::jobshop::JobShop;

use super::lines::{Line, Lines};
use super::sketch::Sketch;
use super::{Found, Result};
use crate::InputError;
use crate::record::decimal::{Notation, Scaled};

/// Reads an instance. Errors name `origin` as the file.
pub fn parse(origin: &str, text: &str) -> std::result::Result<JobShop, InputError> {
    read_alone(Lines::new(origin, text, Notation::default()), text)?.whole(origin)
}

/// Reads an instance that ends with `text`.
pub(super) fn read_alone(mut lines: Lines<'_>, text: &str) -> Result<Found<JobShop>> {
    let all = lines.clone();
    let shop = read(&mut lines)?;
    lines.end("there are more lines than jobs, so remove them or correct the header")?;
    if let Some(last) =
        all.last().filter(|last| looks_cut_short(&shop.problem) && text.ends_with(last.text))
    {
        return Err(last.error("the file seems truncated, as only its last job is short: restore the rest, or end the line if it is whole"));
    }
    Ok(shop)
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<Found<JobShop>> {
    const HEADER: &str = "start with the numbers of jobs and machines, such as `15 15`";
    let header = lines.expect(|| format!("the file is empty: {HEADER}"))?;
    let [jobs @ (1..), machines @ (1..)] = header.wholes()?[..] else {
        return Err(header.error(format!("this is not a job shop's header: {HEADER}")));
    };

    // Nothing is reserved on the header's word, which may be wrong.
    let (mut sketch, mut routes) = (Sketch::new(header.place), Vec::new());
    for job in 0..jobs {
        let line = lines.expect(|| {
            format!("the file ends after {job} of its {jobs} jobs: add the missing lines, or correct the header")
        })?;
        routes.push(route(&line, &mut sketch.times)?);
        sketch.jobs.push(line.place);
    }
    sketch.shop(&routes, Some(machines))
}

/// Returns the machines, and adds the times.
fn route(line: &Line<'_>, times: &mut Scaled) -> Result<Vec<usize>> {
    let words: Vec<&str> = line.words().collect();
    let (mut pairs, []) = words.as_chunks::<2>() else {
        return Err(line.error(
            "the last machine has no time: give (machine, time) pairs, or restore a truncated file",
        ));
    };
    // Some collections end or pad their lines with this pair.
    while let [rest @ .., ["-1", "-1"]] = pairs {
        pairs = rest;
    }
    pairs.iter().map(|[machine, time]| line.push(time, times).and(line.whole(machine))).collect()
}

/// Jobs may differ in length, so a cut between two pairs shows only against many full jobs.
fn looks_cut_short(shop: &JobShop) -> bool {
    let lengths: Vec<usize> = shop.jobs().map(|job| shop.route(job).len()).collect();
    let machines = shop.machine_count();
    lengths.split_last().is_some_and(|(&last, others)| {
        others.len() >= 4 && last < machines && others.iter().all(|&length| length == machines)
    })
}

/// Writes an instance.
pub fn write(shop: &JobShop) -> String {
    let mut text = format!("{} {}\n", shop.job_count(), shop.machine_count());
    for job in shop.jobs() {
        let pairs: Vec<_> = shop
            .route(job)
            .iter()
            .map(|op| format!("{} {}", op.machine.index(), op.time))
            .collect();
        text += &pairs.join(" ");
        text.push('\n');
    }
    text
}
