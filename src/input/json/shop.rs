//! The JSON of the `shop` problem.

use std::collections::{BTreeSet, HashSet};

use ateam_agents::Time;
use ateam_agents::shop::{Changeover, Choice, Job, Machine, Operation, Plant, Worker};

use super::node::{Node, Object};
use super::own::{COMMON, LAYOUT, distinct};
use crate::input::shop::{self, Described, Terms};
use crate::input::source::Source;
use crate::input::table::Names;
use crate::input::{Found, Result, limits};
use crate::record::error::suggest;
use crate::record::{Legend, Unit};

const JOB: [&str; 7] = ["name", "family", "release", "due", "weight", "after", "operations"];
const OPTION: [&str; 3] = ["machine", "worker", "duration"];
const OPERATION: [&str; 7] = ["name", "options", "family", "after", "lag", "pausable", "start"];

/// The names in a note.
const SHOWN: usize = 5;

pub(super) fn read(top: &Object<'_>, source: Source<'_>) -> Result<Found> {
    let top = top.node.object()?.allow(&[&COMMON[..], &["objective", "workers"]].concat())?;
    // Most files have no decimals. One that has is read again, once its unit is known.
    let mut reader = Reader::default();
    let mut described = reader.plant(&top)?;
    if reader.finest != reader.unit {
        described = Reader { unit: reader.finest, ..Reader::default() }.plant(&top)?;
    }
    described.finish(source, LAYOUT)
}

/// Machines, workers or jobs, as the file refers to them.
#[derive(Default)]
struct Roll {
    key: &'static str,
    /// Empty if they have none.
    names: Names,
    count: usize,
    /// Whether a number is a position. It is not if some name is a number.
    has_positions: bool,
}

impl Roll {
    fn new(key: &'static str, names: Names, count: usize) -> Self {
        let has_positions = names.list().iter().all(|name| name.parse::<f64>().is_err());
        Self { key, names, count, has_positions }
    }

    fn find(&self, node: Node<'_>) -> Result<usize> {
        let (name, key) = (node.label()?, self.key);
        let is_position = self.has_positions && !node.is_text();
        let position = || name.parse().ok().filter(|&index| is_position && index < self.count);
        self.names.find(&name).or_else(position).ok_or_else(|| {
            let mend = match (self.count, self.names.len()) {
                (0, _) => format!("list it in `{key}`"),
                (count, 0) => format!("give a number from 0 to {}", count - 1),
                _ => suggest(&name, self.names.list().iter().map(String::as_str)),
            };
            node.error(format!("unknown {} `{name}`; {mend}", key.trim_end_matches('s')))
        })
    }
}

#[derive(Default)]
struct Reader {
    /// The decimals that numbers are scaled by, and the most that were seen.
    unit: Unit,
    finest: Unit,
    machines: Roll,
    workers: Roll,
    jobs: Roll,
    families: Names,
    /// Where a lag has nothing to wait for.
    idle_lags: Vec<usize>,
}

fn items<'a>(object: &Object<'a>, key: &str) -> Result<Vec<Node<'a>>> {
    object.get(key).map_or(Ok(Vec::new()), Node::items)
}

/// A list of names, or of objects with a name and these keys; or else a count.
fn roll<'a>(
    list: Option<Node<'a>>,
    key: &'static str,
    keys: &[&str],
) -> Result<(Roll, Vec<Option<Object<'a>>>)> {
    let Some(list) = list.filter(|list| list.is_list()) else {
        let count = |node: Node<'_>| node.place().blame(limits::machines(node.whole()?));
        let count = list.map_or(Ok(0), count)?;
        return Ok((Roll::new(key, Names::default(), count), (0..count).map(|_| None).collect()));
    };
    let nodes = list.items()?;
    list.place().blame(limits::machines(nodes.len()))?;
    let object = |node: &Node<'a>| node.is_object().then(|| node.object()?.allow(keys)).transpose();
    let objects = nodes.iter().map(object).collect::<Result<Vec<_>>>()?;
    let name = |(node, object): (&Node<'a>, &Option<Object<'a>>)| {
        object.as_ref().map_or(Ok(*node), |object| object.require("name"))
    };
    Ok((Roll::new(key, distinct(nodes.iter().zip(&objects).map(name))?, nodes.len()), objects))
}

impl Reader {
    fn plant<'a>(&mut self, top: &Object<'a>) -> Result<Described<'a>> {
        let (machines, workers);
        (self.machines, machines) =
            roll(Some(top.require("machines")?), "machines", &["name", "closed", "setups"])?;
        (self.workers, workers) = roll(top.get("workers"), "workers", &["name", "closed"])?;
        let jobs = top.require("jobs")?.items()?.into_iter().map(|job| job.object()?.allow(&JOB));
        let jobs = jobs.collect::<Result<Vec<_>>>()?;
        let is_named = jobs.iter().any(|job| job.get("name").is_some());
        let names = distinct(jobs.iter().filter(|_| is_named).map(|job| job.require("name")))?;
        self.jobs = Roll::new("jobs", names, jobs.len());

        let (mut plant, mut legend) = (Plant::default(), Legend::default());
        for (index, job) in jobs.iter().enumerate() {
            let (job, names) = self.job(index, job)?;
            plant.jobs.push(job);
            legend.operations.push(names);
        }
        let families = self.families.len();
        for object in &machines {
            let machine = object.as_ref().map(|object| self.machine(object)).transpose()?;
            plant.machines.push(machine.unwrap_or_default());
        }
        for object in &workers {
            let mut worker = Worker::default();
            worker.closed = object.as_ref().map_or(Ok(Vec::new()), |one| self.closed(one))?;
            plant.workers.push(worker);
        }

        legend.unit = self.unit;
        [legend.jobs, legend.machines, legend.workers] =
            [&self.jobs, &self.machines, &self.workers].map(|roll| roll.names.list());
        Ok(Described {
            notes: self.notes(&plant, families),
            plant,
            terms: top.get("objective").map(terms).transpose()?,
            legend,
            jobs: jobs.iter().map(|job| job.node.place()).collect(),
        })
    }

    /// The first `families` are the operations'.
    fn notes(&self, plant: &Plant, families: usize) -> Vec<String> {
        let note = |what: &str, all: Vec<String>| {
            let more = if all.len() > SHOWN { ", …" } else { "" };
            (!all.is_empty())
                .then(|| format!("{what} {}{more}", all[..all.len().min(SHOWN)].join(", ")))
        };
        let names = self.families.list();
        let name = |family: usize| format!("`{}`", names[family]);
        let unused = (families..names.len()).map(name).collect();
        let unlisted = without_setups(plant).into_iter().map(name).collect();
        let lines = self.idle_lags.iter().map(usize::to_string).collect();
        let notes = [
            note("setups are listed for families that no operation has:", unused),
            note(
                "these families can use a machine with setups, but no setup names them:",
                unlisted,
            ),
            note(
                "a `lag` does nothing where no operation of the job comes before it, as in line",
                lines,
            ),
        ];
        notes.into_iter().flatten().collect()
    }

    fn signed_time(&mut self, node: Node<'_>) -> Result<Time> {
        scaled(node, self.unit.time, &mut self.finest.time)
    }

    fn time(&mut self, node: Node<'_>) -> Result<Time> {
        not_negative(node, self.signed_time(node)?)
    }

    fn closed(&mut self, owner: &Object<'_>) -> Result<Vec<[Time; 2]>> {
        let period =
            |node: Node<'_>| match node.is_list().then(|| node.items()).transpose()?.as_deref() {
                Some(&[from, to]) if from.number()?.rank() <= to.number()?.rank() => {
                    Ok([self.time(from)?, self.time(to)?])
                }
                _ => Err(node
                    .error("write each closed period as [from, to], with the earlier time first")),
            };
        items(owner, "closed")?.into_iter().map(period).collect()
    }

    fn machine(&mut self, object: &Object<'_>) -> Result<Machine> {
        let (mut machine, mut seen) = (Machine::default(), HashSet::new());
        machine.closed = self.closed(object)?;
        for node in items(object, "setups")? {
            let setup = node.object()?.allow(&["from", "to", "time"])?;
            let mut family = |node: Node<'_>| node.label().map(|name| self.families.enter(&name));
            let from = setup.get("from").map(&mut family).transpose()?;
            let to = family(setup.require("to")?)?;
            if !seen.insert((from, to)) {
                return Err(node.error("the machine has this setup twice: remove one"));
            }
            machine.setups.push(Changeover::new(from, to, self.time(setup.require("time")?)?));
        }
        Ok(machine)
    }

    /// The job, and its operations' names if they have any.
    fn job(&mut self, index: usize, object: &Object<'_>) -> Result<(Job, Vec<String>)> {
        let family = object.any(&["family", "name"]).map_or(Ok(index.to_string()), Node::label)?;
        let (mut job, mut names) = (Job::new(Vec::new()), Vec::new());
        let keys = [&OPERATION[..], &OPTION].concat();
        for (position, node) in object.require("operations")?.items()?.into_iter().enumerate() {
            let fields = node.object()?.allow(&keys)?;
            let operation = self.operation(&fields, &family)?;
            if operation.lag > 0 && operation.after.as_ref().map_or(position == 0, Vec::is_empty) {
                self.idle_lags.push(node.place().line);
            }
            job.operations.push(operation);
            names.push(fields.get("name").map(Node::label).transpose()?);
        }
        job.release = object.get("release").map_or(Ok(0), |node| self.time(node))?;
        job.due = object.get("due").map(|node| self.signed_time(node)).transpose()?;
        job.weight = match object.get("weight") {
            Some(node) => {
                not_negative(node, scaled(node, self.unit.weight, &mut self.finest.weight)?)?
            }
            None => 10i64.pow(self.unit.weight.into()),
        };
        let after = items(object, "after")?.into_iter().map(|other| self.jobs.find(other));
        job.after = after.collect::<Result<_>>()?;

        let is_named = names.iter().any(Option::is_some);
        let names = names.into_iter().enumerate().filter(|_| is_named);
        Ok((job, names.map(|(position, name)| name.unwrap_or(position.to_string())).collect()))
    }

    fn operation(&mut self, fields: &Object<'_>, family: &str) -> Result<Operation> {
        let options = match (fields.get("options"), fields.any(&OPTION)) {
            (Some(_), Some(own)) => {
                return Err(own.error(
                    "an operation has `options` or one option of its own: move this into `options`",
                ));
            }
            (Some(list), None) => {
                let option = |node: Node<'_>| self.option(&node.object()?.allow(&OPTION)?);
                list.items()?.into_iter().map(option).collect::<Result<_>>()?
            }
            (None, _) => vec![self.option(fields)?],
        };
        let own = fields.get("family").map(Node::label).transpose()?;
        let mut operation =
            Operation::new(self.families.enter(own.as_deref().unwrap_or(family)), options);
        let positions = |list: Node<'_>| list.items()?.into_iter().map(Node::whole).collect();
        operation.after = fields.get("after").map(positions).transpose()?;
        operation.lag = fields.get("lag").map_or(Ok(0), |node| self.time(node))?;
        operation.pausable = fields.get("pausable").map_or(Ok(true), Node::flag)?;
        operation.start = fields.get("start").map(|node| self.time(node)).transpose()?;
        Ok(operation)
    }

    fn option(&mut self, fields: &Object<'_>) -> Result<Choice> {
        Ok(Choice::new(
            self.machines.find(fields.require("machine")?)?,
            fields.get("worker").map(|worker| self.workers.find(worker)).transpose()?,
            self.time(fields.require("duration")?)?,
        ))
    }
}

/// The families that meet a machine with setups and are in no setup at all, as a misspelt one is.
fn without_setups(plant: &Plant) -> BTreeSet<usize> {
    let setups = plant.machines.iter().flat_map(|machine| &machine.setups);
    let listed: HashSet<usize> =
        setups.flat_map(|setup| [setup.from, Some(setup.to)]).flatten().collect();
    let has_setups = |option: &Choice| !plant.machines[option.machine].setups.is_empty();
    (plant.jobs.iter().flat_map(|job| &job.operations))
        .filter(|operation| operation.options.iter().any(has_setups))
        .map(|operation| operation.family)
        .filter(|family| !listed.contains(family))
        .collect()
}

/// A number in units of 10^−`places`. If it has more decimals, `finest` tells of them.
fn scaled(node: Node<'_>, places: u8, finest: &mut u8) -> Result<i64> {
    let number = node.number()?;
    *finest = number.places().max(*finest);
    let whole = i64::try_from(number.floor(places)).ok();
    whole.filter(|whole| whole.unsigned_abs() <= ateam_agents::MAX_TOTAL as u64).ok_or_else(|| {
        node.error(format!("{number} would overflow: use a larger unit, or fewer decimals"))
    })
}

fn not_negative(node: Node<'_>, value: i64) -> Result<i64> {
    match value {
        0.. => Ok(value),
        _ => Err(node.error(format!("{} is negative: it must be 0 or more", node.number()?))),
    }
}

fn terms(node: Node<'_>) -> Result<Terms> {
    let object = node.object()?;
    let term = |(name, factor): (&str, Node<'_>)| {
        let (measure, number) = (factor.place().blame(shop::measure(name))?, factor.number()?);
        not_negative(factor, number.rank().signum() as i64).map(|_| (measure, number))
    };
    object.fields().map(term).collect()
}
