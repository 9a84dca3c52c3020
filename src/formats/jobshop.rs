//! The standard job shop layout: `jobs machines`, then a line of (machine, time) pairs for each job.

use ateam_agents::Time;
use ateam_agents::jobshop::JobShop;

use super::lines::{Line, Lines};
use crate::InputError;

/// Reads an instance. Errors name `origin` as the file.
pub fn parse(origin: &str, text: &str) -> Result<JobShop, InputError> {
    const HEADER: &str = "start with the numbers of jobs and machines, such as `15 15`";
    let mut lines = Lines::new(origin, text);
    let header = lines.expect(|| format!("the file is empty: {HEADER}"))?;
    let (jobs, machines) = match header.numbers()?[..] {
        [jobs, machines] if jobs > 0 && machines > 0 => (jobs as usize, machines as usize),
        _ => return Err(header.error(format!("this is not a job shop's header: {HEADER}"))),
    };

    // Nothing is reserved on the header's word, which may be wrong.
    let (mut routes, mut sources) = (Vec::new(), Vec::new());
    for job in 0..jobs {
        let line = lines.expect(|| {
            format!("the file ends after {job} of its {jobs} jobs: add the missing lines, or correct the header")
        })?;
        routes.push(route(&line)?);
        sources.push(line);
    }
    if let Some(extra) = lines.next() {
        return Err(extra.error(format!(
            "the header gives {jobs} jobs, but there are more lines: correct it, or remove them"
        )));
    }
    if looks_cut_short(&routes, machines) && text.ends_with(sources[jobs - 1].text) {
        return Err(sources[jobs - 1].error(
            "the file seems truncated, as only its last job is short: restore the rest, or end the line if it is whole",
        ));
    }
    JobShop::new(machines, &routes)
        .map_err(|fault| fault.job.map_or(header, |job| sources[job]).error(fault.message))
}

fn route(line: &Line<'_>) -> Result<Vec<(usize, Time)>, InputError> {
    let numbers = line.numbers()?;
    let (mut pairs, []) = numbers.as_chunks::<2>() else {
        return Err(line.error(
            "the last machine has no time: give (machine, time) pairs, or restore a truncated file",
        ));
    };
    // Some collections end or pad their lines with this pair.
    while let [rest @ .., [-1, -1]] = pairs {
        pairs = rest;
    }
    let operation = |&[machine, time]: &[i64; 2]| match usize::try_from(machine) {
        Ok(machine) => Ok((machine, time)),
        Err(_) => {
            Err(line.error(format!("there is no machine {machine}: number the machines from 0")))
        }
    };
    pairs.iter().map(operation).collect()
}

/// Jobs may differ in length, so a cut between two pairs shows only against many full jobs.
fn looks_cut_short(routes: &[Vec<(usize, Time)>], machines: usize) -> bool {
    routes.split_last().is_some_and(|(last, others)| {
        others.len() >= 4
            && last.len() < machines
            && others.iter().all(|route| route.len() == machines)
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
