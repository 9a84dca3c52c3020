//! The layout of weighted tardiness: `jobs machines` (or `jobs`), then a line each of times, weights and due dates.

use ateam_agents::Problem;
use ateam_agents::tardiness::Tardiness;

use crate::input::Result;
use crate::input::decode::lines::Lines;
use crate::input::description::{Description, On};
use crate::input::place::Place;
use crate::record::decimal::Scaled;

pub(super) fn read(mut lines: Lines<'_>, machines: Option<usize>) -> Result<Description<'_>> {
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
    let machines = machines.ok_or_else(|| header.place.no_machines())?;
    let mut plant = describe(first, [times, weights, dues], machines);
    plant.header = header.place;
    Ok(plant)
}

pub(super) fn describe(
    place: Place<'_>,
    [times, weights, dues]: [Scaled; 3],
    machines: usize,
) -> Description<'_> {
    let mut plant =
        Description { machines, times, ..Description::new(place, Some(Tardiness::NAME)) };
    for index in 0..dues.values.len() {
        let job = plant.add_single(place, On::Any);
        (job.weight, job.due) = (weights.get(index), Some(dues.get(index)));
    }
    plant
}
