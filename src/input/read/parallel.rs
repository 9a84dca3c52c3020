//! The layouts of the parallel-machine problems, which grow from Vallada and Ruiz's: `jobs machines 1`,
//! `machines`, a line of (machine, time) pairs for each job, and then any sections of matrices.

use ateam_agents::Problem;
use ateam_agents::resources::{Resources, Weights};
use ateam_agents::setups::Setups;

use crate::input::Result;
use crate::input::decode::lines::{Line, Lines};
use crate::input::description::{Changeovers, Description, On};
use crate::input::find::text::RANGES;
use crate::record::decimal::Scaled;

pub(in crate::input) const SETUPS: &str = "SSD";
pub(in crate::input) const WEIGHTS: &str = "WEIGHTS";

pub(super) fn read<'a>(lines: Lines<'a>, problem: &'static str) -> Result<Description<'a>> {
    let mut reader = Reader::new(lines, problem)?;
    let mut range = |[low, high]: [&str; 2]| -> Result<[Scaled; 2]> {
        let least = reader.section(low, None)?;
        let most = reader.section(high, Some((low, &least)))?;
        Ok([least, most])
    };
    reader.plant.changeovers = match problem {
        Resources::NAME => {
            let (setups, resources) = (range(RANGES[0])?, range(RANGES[1])?);
            Changeovers::Ranges { setups, resources, weights: reader.weights()? }
        }
        Setups::NAME => Changeovers::Matrices(reader.section(SETUPS, None)?),
        _ => Changeovers::Listed(Default::default()),
    };
    reader.lines.end("remove it, or correct the header or --problem")?;
    Ok(reader.plant)
}

struct Reader<'a> {
    lines: Lines<'a>,
    plant: Description<'a>,
}

impl<'a> Reader<'a> {
    /// Reads the header and the times.
    fn new(mut lines: Lines<'a>, problem: &'static str) -> Result<Self> {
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
        let mut plant = Description { machines, ..Description::new(header.place, Some(problem)) };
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
            job_times(&line, machines, first, &mut plant.times)?;
            plant.add_single(line.place, On::Each);
        }
        if first == 1 {
            plant.count_from_1();
        }
        Ok(Self { lines, plant })
    }

    /// A matrix for each machine. `floor` is the section that no entry may be below.
    fn section(&mut self, name: &str, floor: Option<(&str, &Scaled)>) -> Result<Scaled> {
        let (jobs, mut table) = (self.plant.jobs.len(), Scaled::default());
        self.heading(name, &format!("the section {name}"))?;
        let first = usize::from(
            !self.plant.legend.machines.is_empty()
                && self.lines.peek().is_some_and(|line| line.is("M1")),
        );
        for machine in first..first + self.plant.machines {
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
                    let [least, most] = [floor, &table].map(|of| of.get(index));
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
