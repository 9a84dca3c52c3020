//! The layouts of the parallel-machine problems, which grow from Vallada and Ruiz's: `jobs machines 1`,
//! `machines`, a line of (machine, time) pairs for each job, and then any sections of matrices.

use std::fmt::Write;

use ateam_agents::resources::{Changeover, Resources, Weights};
use ateam_agents::setups::Setups;
use ateam_agents::unrelated::Unrelated;
use ateam_agents::{InvalidInstance, Problem, Time};

use super::lines::{Line, Lines};
use crate::InputError;

const SETUPS: &str = "SSD";
const RANGES: [[&str; 2]; 2] = [["SETUP_MIN", "SETUP_MAX"], ["RESOURCES_MIN", "RESOURCES_MAX"]];
const WEIGHTS: &str = "WEIGHTS";

type Result<T> = std::result::Result<T, InputError>;

/// The problem of a text in one of these layouts.
pub(crate) fn recognise(text: &str) -> Option<&'static str> {
    let mut lines = Lines::new("", text);
    let words = |line: Line<'_>| line.text.split_whitespace().count();
    if words(lines.next()?) != 3 || words(lines.next()?) != 1 {
        return None;
    }
    let is_range = |line: &Line<'_>| RANGES.as_flattened().iter().any(|name| line.is(name));
    Some(match lines.find(Line::is_heading) {
        None => Unrelated::NAME,
        Some(line) if is_range(&line) => Resources::NAME,
        Some(_) => Setups::NAME,
    })
}

/// Reads an `unrelated` instance. Errors name `origin` as the file.
pub fn parse_unrelated(origin: &str, text: &str) -> Result<Unrelated> {
    let reader = Reader::new(origin, text)?;
    reader.finish(Unrelated::new)
}

/// Reads a `setups` instance. Errors name `origin` as the file.
pub fn parse_setups(origin: &str, text: &str) -> Result<Setups> {
    let mut reader = Reader::new(origin, text)?;
    let setups = reader.section(SETUPS, None)?;
    reader.finish(|times| Setups::new(times, setups))
}

/// Reads a `resources` instance. Errors name `origin` as the file.
pub fn parse_resources(origin: &str, text: &str) -> Result<Resources> {
    let mut reader = Reader::new(origin, text)?;
    let mut range = |[low, high]: [&str; 2]| -> Result<Vec<[u32; 2]>> {
        let least = reader.section(low, None)?;
        let most = reader.section(high, Some((low, &least)))?;
        Ok(least.into_iter().zip(most).map(<[u32; 2]>::from).collect())
    };
    let (setups, resources) = (range(RANGES[0])?, range(RANGES[1])?);
    let changeovers = setups
        .into_iter()
        .zip(resources)
        .map(|(setup, resources)| Changeover::new(setup, resources));
    let weights = reader.weights()?;
    reader.finish(|times| Resources::new(times, changeovers.collect(), weights))
}

struct Reader<'a> {
    lines: Lines<'a>,
    header: Line<'a>,
    machines: usize,
    /// Each job's times, and its line.
    times: Vec<Vec<Time>>,
    sources: Vec<Line<'a>>,
}

impl<'a> Reader<'a> {
    /// Reads the header and the times.
    fn new(origin: &'a str, text: &'a str) -> Result<Self> {
        const HEADER: &str = "start with `JOBS MACHINES 1`, and `MACHINES` on the next line";
        let mut lines = Lines::new(origin, text);
        let header = lines.expect(|| format!("the file is empty: {HEADER}"))?;
        let (jobs, machines) = match header.numbers()?[..] {
            [jobs, machines, 1] if jobs > 0 && machines > 0 => (jobs as usize, machines as usize),
            _ => {
                return Err(
                    header.error(format!("this is not a header of parallel machines: {HEADER}"))
                );
            }
        };
        let repeated = lines.expect(|| format!("the file ends after its first line: {HEADER}"))?;
        if repeated.numbers()? != [machines as i64] {
            return Err(
                repeated.error(format!("this line must repeat the number of machines, {machines}"))
            );
        }
        let (mut times, mut sources) = (Vec::new(), Vec::new());
        for job in 0..jobs {
            let short = || {
                format!(
                    "the times end after {job} of the {jobs} jobs: add the missing lines, or correct the header"
                )
            };
            let line = lines.expect(short)?;
            if line.is_heading() {
                return Err(line.error(short()));
            }
            times.push(job_times(&line, machines)?);
            sources.push(line);
        }
        Ok(Self { lines, header, machines, times, sources })
    }

    /// A matrix for each machine. `floor` is the section that no entry may be below.
    fn section(&mut self, name: &str, floor: Option<(&str, &[u32])>) -> Result<Vec<u32>> {
        let (jobs, mut values) = (self.times.len(), Vec::new());
        self.heading(name, &format!("the section {name}"))?;
        for machine in 0..self.machines {
            let matrix = format!("the matrix M{machine} of {name}");
            self.heading(&format!("M{machine}"), &matrix)?;
            for row in 0..jobs {
                let short = || {
                    format!("{matrix} ends after {row} of its {jobs} rows: add the missing ones")
                };
                let line = self.lines.expect(short)?;
                if line.is_heading() {
                    return Err(line.error(short()));
                }
                let numbers = line.numbers()?;
                if numbers.len() != jobs {
                    return Err(line.error(format!(
                        "this row of {matrix} has {} numbers: give one for each of the {jobs} jobs",
                        numbers.len()
                    )));
                }
                for (column, number) in numbers.into_iter().enumerate() {
                    let fault = |what| {
                        line.error(format!("in {matrix}, {number} in column {} {what}", column + 1))
                    };
                    let value = u32::try_from(number).map_err(|_| {
                        fault(format!("is negative or would overflow: use 0 to {}", u32::MAX))
                    })?;
                    if let Some((low, least)) = floor
                        .map(|(low, least)| (low, least[values.len()]))
                        .filter(|floor| floor.1 > value)
                    {
                        return Err(fault(format!(
                            "is below its minimum, {least} in {low}: correct one of them"
                        )));
                    }
                    values.push(value);
                }
            }
        }
        Ok(values)
    }

    fn heading(&mut self, word: &str, what: &str) -> Result<()> {
        let line = self
            .lines
            .expect(|| format!("{what} is missing: add it, starting with a line `{word}`"))?;
        if line.is(word) {
            return Ok(());
        }
        Err(line.error(format!("{what} should start here with a line `{word}`: add it, or remove what is too much before")))
    }

    fn weights(&mut self) -> Result<Weights> {
        let Some(line) = self.lines.clone().next().and_then(|line| line.after(WEIGHTS)) else {
            return Ok(Weights::default());
        };
        self.lines.next();
        // The numbers may be on a line of their own.
        let line = if line.text.is_empty() { self.lines.next().unwrap_or(line) } else { line };
        match line.numbers()?.into_iter().map(u32::try_from).collect::<Vec<_>>()[..] {
            [Ok(resource), Ok(time)] => Ok(Weights::new(resource, time)),
            _ => Err(line.error(format!(
                "{WEIGHTS} needs two whole numbers of 0 or more, such as `{WEIGHTS} 50 1`"
            ))),
        }
    }

    fn finish<P>(
        mut self,
        make: impl FnOnce(&[Vec<Time>]) -> std::result::Result<P, InvalidInstance>,
    ) -> Result<P> {
        if let Some(extra) = self.lines.next() {
            return Err(extra.error("the instance should end before this line: remove it, or correct the header or --problem"));
        }
        make(&self.times).map_err(|fault| {
            fault.job.map_or(self.header, |job| self.sources[job]).error(fault.message)
        })
    }
}

fn job_times(line: &Line<'_>, machines: usize) -> Result<Vec<Time>> {
    let numbers = line.numbers()?;
    if numbers.len() / 2 != machines || numbers.len() % 2 == 1 {
        return Err(line.error(format!("this job has {} numbers: give a (machine, time) pair for each of the {machines} machines", numbers.len())));
    }
    let mut times = vec![None; machines];
    for &[machine, time] in numbers.as_chunks().0 {
        match usize::try_from(machine).ok().and_then(|machine| times.get_mut(machine)) {
            Some(slot @ None) => *slot = Some(time),
            Some(_) => {
                return Err(
                    line.error(format!("machine {machine} comes twice: give each machine once"))
                );
            }
            None => {
                return Err(line.error(format!(
                    "there is no machine {machine}: number the machines from 0 to {}",
                    machines - 1
                )));
            }
        }
    }
    Ok(times.into_iter().flatten().collect())
}

/// Writes an `unrelated` instance.
pub fn write_unrelated(shop: &Unrelated) -> String {
    write_times(shop, shop.times())
}

/// Writes a `setups` instance.
pub fn write_setups(shop: &Setups) -> String {
    write_times(shop, shop.times())
        + &write_section(SETUPS, shop.size().jobs, shop.setups().iter().copied())
}

/// Writes a `resources` instance.
pub fn write_resources(shop: &Resources) -> String {
    let mut text = write_times(shop, shop.times());
    for (index, name) in RANGES.as_flattened().iter().enumerate() {
        let values =
            shop.changeovers().iter().map(|of| [of.setup, of.resources].as_flattened()[index]);
        text += &write_section(name, shop.size().jobs, values);
    }
    text + &format!("{WEIGHTS} {} {}\n", shop.weights().resource, shop.weights().time)
}

fn write_times<'a>(shop: &impl Problem, times: impl Iterator<Item = &'a [Time]>) -> String {
    let mut text =
        format!("{} {machines} 1\n{machines}\n", shop.size().jobs, machines = shop.size().machines);
    for row in times {
        let pairs: Vec<_> =
            row.iter().enumerate().map(|(machine, time)| format!("{machine} {time}")).collect();
        text += &(pairs.join(" ") + "\n");
    }
    text
}

fn write_section(name: &str, jobs: usize, values: impl Iterator<Item = u32>) -> String {
    let mut text = format!("{name}\n");
    for (index, value) in values.enumerate() {
        if index % (jobs * jobs) == 0 {
            text += &format!("M{}\n", index / (jobs * jobs));
        }
        // Writing to a string cannot fail.
        let _ = write!(text, "{value}{}", if (index + 1) % jobs == 0 { '\n' } else { ' ' });
    }
    text
}
