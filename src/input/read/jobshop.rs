//! The standard job shop layout: `jobs machines`, then a line of (machine, time) pairs for each job.

use ateam_agents::Problem;
use ateam_agents::jobshop::JobShop;

use crate::input::Result;
use crate::input::decode::lines::{Line, Lines};
use crate::input::description::Description;
use crate::record::decimal::Scaled;

/// Reads an instance that ends with `text`.
pub(super) fn read_alone<'a>(mut lines: Lines<'a>, text: &str) -> Result<Description<'a>> {
    let all = lines.clone();
    let shop = read(&mut lines)?;
    lines.end("there are more lines than jobs, so remove them or correct the header")?;
    if let Some(last) =
        all.last().filter(|last| looks_cut_short(&shop) && text.ends_with(last.text))
    {
        return Err(last.error("the file seems truncated, as only its last job is short: restore the rest, or end the line if it is whole"));
    }
    Ok(shop)
}

pub(super) fn read<'a>(lines: &mut Lines<'a>) -> Result<Description<'a>> {
    const HEADER: &str = "start with the numbers of jobs and machines, such as `15 15`";
    let header = lines.expect(|| format!("the file is empty: {HEADER}"))?;
    let [jobs @ (1..), machines @ (1..)] = header.wholes()?[..] else {
        return Err(header.error(format!("this is not a job shop's header: {HEADER}")));
    };

    // Nothing is reserved on the header's word, which may be wrong.
    let mut shop = Description::new(header.place, Some(JobShop::NAME));
    for job in 0..jobs {
        let line = lines.expect(|| {
            format!("the file ends after {job} of its {jobs} jobs: add the missing lines, or correct the header")
        })?;
        let route = route(&line, &mut shop.times)?;
        shop.add_route(line.place, route);
    }
    shop.number_machines(Some(machines));
    Ok(shop)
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
fn looks_cut_short(shop: &Description<'_>) -> bool {
    let lengths: Vec<usize> = shop.jobs.iter().map(|job| job.operations).collect();
    let machines = shop.machines;
    lengths.split_last().is_some_and(|(&last, others)| {
        others.len() >= 4 && last < machines && others.iter().all(|&length| length == machines)
    })
}
