//! The flexible job shop layout (Brandimarte, 1993): `jobs machines` and perhaps a mean, then a line for each
//! job with its number of operations, and for each of those its number of (machine, time) pairs.

use ateam_agents::shop::{Choice, Job, Machine, Operation, Plant};

use super::lines::{Line, Lines};
use super::shop::Described;
use super::sketch::Sketch;
use super::source::Source;
use super::{Found, Result, limits};
use crate::record::decimal::Scaled;

/// Whether every line after the header has the form of a job.
pub(super) fn recognise(lines: Lines<'_>) -> bool {
    let mut jobs = lines.skip(1).peekable();
    jobs.peek().is_some() && jobs.all(|line| route(&line, &mut Scaled::default()).is_ok())
}

pub(super) fn read(source: Source<'_>, mut lines: Lines<'_>) -> Result<Found> {
    const HEADER: &str = "start with the numbers of jobs and machines, such as `10 6`";
    let header = lines.expect(|| format!("the file is empty: {HEADER}"))?;
    let counts =
        header.words().take(2).map(|word| header.whole(word)).collect::<Result<Vec<_>>>()?;
    let (&[jobs @ (1..), machines @ (1..)], ..=3) = (&counts[..], header.width()) else {
        return Err(header.error(format!("this is not a flexible job shop's header: {HEADER}")));
    };
    header.place.blame(limits::machines(machines))?;

    let (mut sketch, mut routes) = (Sketch::new(header.place), Vec::new());
    for job in 0..jobs {
        let line = lines.expect(|| {
            format!("the file ends after {job} of its {jobs} jobs: add the missing lines, or correct the header")
        })?;
        routes.push(route(&line, &mut sketch.times)?);
        sketch.jobs.push(line.place);
    }
    lines.end("there are more lines than jobs, so remove them or correct the header")?;

    let first = usize::from(routes.iter().flatten().flatten().all(|&machine| machine > 0));
    if first == 1 {
        sketch.count_from_1(machines);
    }
    let (mut plant, mut times) = (Plant::default(), sketch.times.values.iter().copied());
    plant.machines = vec![Machine::default(); machines];
    for (index, (route, place)) in routes.iter().zip(&sketch.jobs).enumerate() {
        if let Some(machine) = route.iter().flatten().find(|&&machine| machine - first >= machines)
        {
            return Err(place.error(format!(
                "there is no machine {machine}: number the {machines} machines from 1 to {machines}"
            )));
        }
        let operation = |machines: &Vec<usize>| {
            let option = |(machine, time)| Choice::new(machine - first, None, time);
            Operation::new(
                index,
                machines.iter().copied().zip(times.by_ref()).map(option).collect(),
            )
        };
        plant.jobs.push(Job::new(route.iter().map(operation).collect()));
    }
    let Sketch { mut legend, notes, jobs, times, .. } = sketch;
    legend.unit.time = times.places;
    Described { plant, terms: None, legend, notes, jobs }
        .finish(source, "the flexible job shop layout")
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
