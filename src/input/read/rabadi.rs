//! Rabadi's layout: any number, the machines and the jobs, a line each; the times; then a matrix of setups for each machine.

use ateam_agents::Problem;
use ateam_agents::setups::Setups;

use crate::input::Result;
use crate::input::decode::lines::Lines;
use crate::input::description::{Changeovers, Description, On};
use crate::record::decimal::Scaled;

pub(super) fn read(mut lines: Lines<'_>) -> Result<Description<'_>> {
    lines.next();
    let (machines, header) = (lines.expect(String::new)?, lines.expect(String::new)?);
    let (machines, jobs) = (machines.whole(machines.text)?, header.whole(header.text)?);
    let mut plant = Description { machines, ..Description::new(header.place, Some(Setups::NAME)) };
    let mut setups = Scaled::default();
    for job in 0..jobs {
        let line = lines.expect(|| {
            format!("the times end after {job} of the {jobs} jobs: add the missing lines")
        })?;
        line.push_all(machines, "this row of times", &mut plant.times)?;
        plant.add_single(line.place, On::Each);
    }
    for row in 0..machines.saturating_mul(jobs) {
        let line = lines.expect(|| {
            format!(
                "the setups of machine {} end after {} of their {jobs} rows: add the missing ones",
                row / jobs,
                row % jobs
            )
        })?;
        line.push_all(jobs, "this row of setups", &mut setups)?;
    }
    lines.end("remove it, or correct the header")?;
    Ok(Description { changeovers: Changeovers::Matrices(setups), ..plant })
}
