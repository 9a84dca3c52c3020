//! The layouts of the parallel-machine problems, which grow from Vallada and Ruiz's: `jobs machines 1`,
//! `machines`, a line of (machine, time) pairs for each job, and then any sections of matrices.

use std::fmt::Write;

use ateam_agents::resources::{Resources, Weights};
use ateam_agents::setups::Setups;
use ateam_agents::unrelated::Unrelated;
use ateam_agents::{Problem, Time};

use super::lines::{Line, Lines};
use super::sketch::Sketch;
use super::{Found, Result};
use crate::InputError;
use crate::record::decimal::{Decimal, Notation, Scaled};

const SETUPS: &str = "SSD";
const RANGES: [[&str; 2]; 2] = [["SETUP_MIN", "SETUP_MAX"], ["RESOURCES_MIN", "RESOURCES_MAX"]];
const WEIGHTS: &str = "WEIGHTS";

/// The problem of a text in one of these layouts.
pub(super) fn recognise(mut lines: Lines<'_>) -> Option<&'static str> {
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

/// Reads an `unrelated` instance. Errors name `origin` as the file.
pub fn parse_unrelated(origin: &str, text: &str) -> std::result::Result<Unrelated, InputError> {
    read_unrelated(Lines::new(origin, text, Notation::default()))?.whole(origin)
}

/// Reads a `setups` instance. Errors name `origin` as the file.
pub fn parse_setups(origin: &str, text: &str) -> std::result::Result<Setups, InputError> {
    read_setups(Lines::new(origin, text, Notation::default()))?.whole(origin)
}

/// Reads a `resources` instance. Errors name `origin` as the file.
pub fn parse_resources(origin: &str, text: &str) -> std::result::Result<Resources, InputError> {
    read_resources(Lines::new(origin, text, Notation::default()))?.whole(origin)
}

pub(super) fn read_unrelated(lines: Lines<'_>) -> Result<Found<Unrelated>> {
    Reader::new(lines)?.end()?.unrelated()
}

pub(super) fn read_setups(lines: Lines<'_>) -> Result<Found<Setups>> {
    let mut reader = Reader::new(lines)?;
    let setups = reader.section(SETUPS, None)?;
    reader.end()?.setups(setups)
}

pub(super) fn read_resources(lines: Lines<'_>) -> Result<Found<Resources>> {
    let mut reader = Reader::new(lines)?;
    let mut range = |[low, high]: [&str; 2]| -> Result<[Scaled; 2]> {
        let least = reader.section(low, None)?;
        let most = reader.section(high, Some((low, &least)))?;
        Ok([least, most])
    };
    let (setups, resources) = (range(RANGES[0])?, range(RANGES[1])?);
    let weights = reader.weights()?;
    reader.end()?.resources(setups, resources, weights)
}

struct Reader<'a> {
    lines: Lines<'a>,
    sketch: Sketch<'a>,
    machines: usize,
}

impl<'a> Reader<'a> {
    /// Reads the header and the times.
    fn new(mut lines: Lines<'a>) -> Result<Self> {
        const HEADER: &str = "start with `JOBS MACHINES 1`, and `MACHINES` on the next line";
        let header = lines.expect(|| format!("the file is empty: {HEADER}"))?;
        let [jobs @ (1..), machines @ (1..), 1] = header.wholes()?[..] else {
            return Err(
                header.error(format!("this is not a header of parallel machines: {HEADER}"))
            );
        };
        let repeated = lines.expect(|| format!("the file ends after its first line: {HEADER}"))?;
        if repeated.wholes()? != [machines] {
            return Err(
                repeated.error(format!("this line must repeat the number of machines, {machines}"))
            );
        }
        let mut sketch = Sketch::new(header.place);
        let first = usize::from(
            lines.peek().is_some_and(|line| line.words().step_by(2).all(|word| word != "0")),
        );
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
            job_times(&line, machines, first, &mut sketch.times)?;
            sketch.jobs.push(line.place);
        }
        if first == 1 {
            sketch.count_from_1(machines);
        }
        Ok(Self { lines, sketch, machines })
    }

    /// A matrix for each machine. `floor` is the section that no entry may be below.
    fn section(&mut self, name: &str, floor: Option<(&str, &Scaled)>) -> Result<Scaled> {
        let (jobs, mut table) = (self.sketch.jobs.len(), Scaled::default());
        self.heading(name, &format!("the section {name}"))?;
        let first = usize::from(
            !self.sketch.legend.machines.is_empty()
                && self.lines.peek().is_some_and(|line| line.is("M1")),
        );
        for machine in first..first + self.machines {
            let matrix = format!("the matrix M{machine} of {name}");
            self.heading(&format!("M{machine}"), &matrix)?;
            let what = format!("this row of {matrix}");
            for row in 0..jobs {
                let short = || {
                    format!("{matrix} ends after {row} of its {jobs} rows: add the missing ones")
                };
                let line = self.lines.expect(short)?;
                if line.is_heading() {
                    return Err(line.error(short()));
                }
                line.push_all(jobs, &what, &mut table)?;
                let Some((low, floor)) = floor else { continue };
                for column in 0..jobs {
                    let index = table.values.len() - jobs + column;
                    let [least, most] =
                        [floor, &table].map(|of| Decimal::new(of.values[index], of.places));
                    if most.rank() < least.rank() {
                        return Err(line.error(format!("in {matrix}, {most} in column {} is below its minimum, {least} in {low}: correct one of them", column + 1)));
                    }
                }
            }
        }
        Ok(table)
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
        let Some(line) = self.lines.peek().and_then(|line| line.after(WEIGHTS)) else {
            return Ok(Weights::default());
        };
        self.lines.next();
        // The numbers may be on a line of their own.
        let line = if line.text.is_empty() { self.lines.next().unwrap_or(line) } else { line };
        match line.wholes()?.into_iter().map(u32::try_from).collect::<Vec<_>>()[..] {
            [Ok(resource), Ok(time)] => Ok(Weights::new(resource, time)),
            _ => Err(line.error(format!(
                "{WEIGHTS} needs two whole numbers of 0 or more, such as `{WEIGHTS} 50 1`"
            ))),
        }
    }

    fn end(mut self) -> Result<Sketch<'a>> {
        self.lines.end("remove it, or correct the header or --problem")?;
        Ok(self.sketch)
    }
}

/// Adds a job's times in the order of the machines, which the file counts from `first`.
fn job_times(line: &Line<'_>, machines: usize, first: usize, times: &mut Scaled) -> Result<()> {
    let words: Vec<&str> = line.words().collect();
    if words.len() / 2 != machines || words.len() % 2 == 1 {
        return Err(line.error(format!("this job has {} numbers: give a (machine, time) pair for each of the {machines} machines", words.len())));
    }
    let mut in_order = vec![None; machines];
    for &[machine, time] in words.as_chunks().0 {
        let machine = line.whole(machine)?;
        let fault = match machine.checked_sub(first).and_then(|index| in_order.get_mut(index)) {
            Some(slot @ None) => {
                *slot = Some(time);
                continue;
            }
            Some(_) => format!("machine {machine} comes twice: give each machine once"),
            None => format!(
                "there is no machine {machine}: number the machines from {first} to {}",
                first + machines - 1
            ),
        };
        return Err(line.error(fault));
    }
    in_order.into_iter().flatten().try_for_each(|time| line.push(time, times))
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
