//! The flexible job shop layout (Brandimarte, 1993): `jobs machines` and perhaps a mean, then a line for each
//! job with its number of operations, and for each of those its number of (machine, time) pairs.

use ateam_agents::Problem;
use ateam_agents::shop::Shop;

use crate::input::decode::lines::{Line, Lines};
use crate::input::description::{Description, On};
use crate::input::{Result, limits};
use crate::record::decimal::Scaled;

pub(super) fn read(mut lines: Lines<'_>) -> Result<Description<'_>> {
    const HEADER: &str = "start with the numbers of jobs and machines, such as `10 6`";
    let header = lines.expect(|| format!("the file is empty: {HEADER}"))?;
    let counts =
        header.words().take(2).map(|word| header.whole(word)).collect::<Result<Vec<_>>>()?;
    let (&[jobs @ (1..), machines @ (1..)], ..=3) = (&counts[..], header.width()) else {
        return Err(header.error(format!("this is not a flexible job shop's header: {HEADER}")));
    };
    header.place.blame(limits::machines(machines))?;

    let mut plant = Description { machines, ..Description::new(header.place, Some(Shop::NAME)) };
    let mut routes = Vec::new();
    for job in 0..jobs {
        let line = lines.expect(|| {
            format!("the file ends after {job} of its {jobs} jobs: add the missing lines, or correct the header")
        })?;
        routes.push((line.place, route(&line, &mut plant.times)?));
    }
    lines.end("there are more lines than jobs, so remove them or correct the header")?;

    let first =
        usize::from(routes.iter().flat_map(|job| &job.1).flatten().all(|&machine| machine > 0));
    for (place, route) in routes {
        if let Some(machine) = route.iter().flatten().find(|&&machine| machine - first >= machines)
        {
            return Err(place.error(format!(
                "there is no machine {machine}: number the {machines} machines from 1 to {machines}"
            )));
        }
        plant.add_job(place);
        for options in route {
            plant.add_operation(On::of(
                options.into_iter().map(|machine| (machine, Default::default())).collect(),
            ));
        }
    }
    if first == 1 {
        plant.count_from_1();
    }
    Ok(plant)
}

/// Returns each operation's machines, and adds their times.
fn route(line: &Line<'_>, times: &mut Scaled) -> Result<Vec<Vec<usize>>> {
    let mut words = line.words();
    let mut word = || {
        words.next().ok_or_else(|| {
            line.error("the line ends before its last operation does: correct its counts, or restore a truncated file")
        })
    };
    let count = |word| match line.whole(word)? {
        0 => Err(line.error("a job needs an operation, and an operation a machine: correct the 0")),
        count => Ok(count),
    };
    let mut route = Vec::new();
    for _ in 0..count(word()?)? {
        let mut machines = Vec::new();
        for _ in 0..count(word()?)? {
            machines.push(line.whole(word()?)?);
            line.push(word()?, times)?;
        }
        route.push(machines);
    }
    match word() {
        Ok(_) => Err(line.error("numbers follow the job's last operation: correct its counts")),
        Err(_) => Ok(route),
    }
}
