//! The JSON of the `shop` problem.

mod slips;

use std::collections::HashSet;

use ateam_agents::Problem;
use ateam_agents::shop::{Job, Key, Moment, Operation, Quantity, Shared, Shop};

use slips::SLIPS;

use super::{COMMON, distinct};
use crate::input::decode::json::{Node, Object};
use crate::input::description::{Changeovers, Description, Keys, Link, On, Rules};
use crate::input::fields::json_keys;
use crate::input::names::Names;
use crate::input::objective::{Terms, measure};
use crate::input::{Result, limits};
use crate::record::changeovers::{Changeover, Table, Tables};
use crate::record::decimal::Decimal;
use crate::record::error::{self, some, suggest};

/// The keys of such an object: its fields, and those that hold others.
fn keys(object: &str, others: &[&'static str]) -> Vec<&'static str> {
    json_keys(object).chain(others.iter().copied()).collect()
}

fn names<T>(keys: &[Key<T>]) -> Vec<&'static str> {
    keys.iter().map(|key| key.name).collect()
}

/// The numbers that an object gives for these keys.
fn numbers<T>(object: &Object<'_>, keys: &'static [Key<T>]) -> Result<Keys<T>> {
    let number = |key: &Key<T>, node: Node<'_>| match key.quantity {
        Quantity::Instant | Quantity::Length | Quantity::Weight => node.amount(),
        Quantity::Date => node.number(),
        Quantity::Flag => Ok(Decimal::new(node.flag()?.into(), 0)),
        Quantity::Count => match node.whole()? {
            0 => Err(node.error(format!("`{}` is 0: give 1 or more", key.name))),
            count => Ok(Decimal::new(count, 0)),
        },
    };
    keys.iter()
        .filter_map(|key| Some(number(key, object.get(key.name)?).map(|number| (key, number))))
        .collect()
}

pub(in crate::input::read) fn read<'a>(top: &Object<'a>) -> Result<Description<'a>> {
    let top =
        top.node.object()?.allow(&[&COMMON[..], &["objective", "workers", "links"]].concat())?;
    let (machines, of_machines) =
        roll(Some(top.require("machines")?), "machines", &keys("machine", &["closed", "setups"]))?;
    let (workers, of_workers) = roll(top.get("workers"), "workers", &keys("worker", &["closed"]))?;
    let of_job = [keys("job", &["operations"]), names(Job::KEYS)].concat();
    let jobs = top.require("jobs")?.items()?.into_iter().map(|job| job.object()?.allow(&of_job));
    let of_jobs = jobs.collect::<Result<Vec<_>>>()?;
    let is_named = of_jobs.iter().any(|job| job.get("name").is_some());
    let named = distinct(of_jobs.iter().filter(|_| is_named).map(|job| job.require("name")))?;
    let mut reader = Reader {
        plant: Description::new(top.node.place(), Some(Shop::NAME)),
        machines,
        workers,
        jobs: Roll::new("jobs", named, of_jobs.len()),
        families: Names::default(),
        keys: [
            [keys("operation", &keys("option", &["options"])), names(Operation::KEYS)].concat(),
            keys("option", &[]),
            keys("setup", &[]),
        ],
        slips: Default::default(),
    };
    of_jobs.iter().try_for_each(|job| reader.job(job))?;
    items(&top, "links")?.into_iter().try_for_each(|link| reader.link(link))?;
    let (used, mut changeovers) = (reader.families.len(), Tables::default());
    for (machine, object) in of_machines.iter().enumerate() {
        object.iter().try_for_each(|object| reader.setups(machine, object, &mut changeovers))?;
    }
    reader.refuse_lookalikes(&changeovers)?;
    let notes = reader.notes(&changeovers, used);

    let Reader { mut plant, machines, workers, jobs, families, .. } = reader;
    (plant.machines, plant.workers) = (machines.count, workers.count);
    let owners = of_machines.iter().chain(&of_workers);
    plant.closed = owners
        .map(|one| one.as_ref().map_or(Ok(Shared::default()), closed))
        .collect::<Result<_>>()?;
    plant.objective = top.get("objective").map(terms).transpose()?;
    let legend = &mut plant.legend;
    [legend.jobs, legend.machines, legend.workers, legend.families] =
        [jobs.names, machines.names, workers.names, families].map(|names| names.list());
    Ok(Description { changeovers: Changeovers::Listed(changeovers), notes, ..plant })
}

/// Machines, workers or jobs, as the file refers to them.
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

struct Reader<'a> {
    plant: Description<'a>,
    machines: Roll,
    workers: Roll,
    jobs: Roll,
    families: Names,
    /// Those of an operation, of an option and of a setup.
    keys: [Vec<&'static str>; 3],
    /// For each of the [`SLIPS`], the lines on which it is made.
    slips: [Vec<usize>; SLIPS.len()],
}

impl<'a> Reader<'a> {
    fn job(&mut self, object: &Object<'a>) -> Result<()> {
        let index = self.plant.jobs.len();
        let family = object.any(&["family", "name"]).map_or(Ok(index.to_string()), Node::label)?;
        let after = items(object, "after")?.into_iter().map(|other| self.jobs.find(other));
        let job = self.plant.add_job(object.node.place());
        job.after = after.collect::<Result<_>>()?;
        job.release = object.get("release").map_or(Ok(Decimal::ZERO), Node::amount)?;
        job.due = object.get("due").map(Node::number).transpose()?;
        job.weight = object.get("weight").map_or(Ok(Decimal::ONE), Node::amount)?;
        job.keys = numbers(object, Job::KEYS)?;

        let (mut names, mut steps) = (Vec::new(), Vec::new());
        for (position, node) in object.require("operations")?.items()?.into_iter().enumerate() {
            let fields = node.object()?.allow(&self.keys[0])?;
            let (on, rules) = (self.options(&fields)?, self.rules(&fields, &family)?);
            let before = rules.after.clone().unwrap_or(Vec::from_iter(position.checked_sub(1)));
            let has_lag = rules.lag != Decimal::ZERO;
            self.plant.add_operation(on);
            self.plant.add_rules(rules);
            names.push(fields.get("name").map(Node::label).transpose()?);
            steps.push((fields, before, has_lag));
        }
        self.find_slips(&steps);
        let is_named = names.iter().any(Option::is_some);
        let names = names.into_iter().enumerate().filter(|_| is_named);
        let names = names.map(|(position, name)| name.unwrap_or(position.to_string()));
        self.plant.legend.operations.push(names.collect());
        Ok(())
    }

    fn options(&mut self, fields: &Object<'_>) -> Result<On> {
        let mut option = |fields: &Object<'_>| {
            let machine = self.machines.find(fields.require("machine")?)?;
            let worker =
                fields.get("worker").map(|worker| self.workers.find(worker)).transpose()?;
            fields
                .require("duration")?
                .push(&mut self.plant.times)
                .map(|()| (machine, Shared::from_iter(worker)))
        };
        Ok(On::of(match (fields.get("options"), fields.any(&self.keys[1])) {
            (Some(_), Some(own)) => {
                return Err(own.error(
                    "an operation has `options` or one option of its own: move this into `options`",
                ));
            }
            (Some(list), None) => {
                let listed = |node: Node<'_>| option(&node.object()?.allow(&self.keys[1])?);
                list.items()?.into_iter().map(listed).collect::<Result<_>>()?
            }
            (None, _) => vec![option(fields)?],
        }))
    }

    fn rules(&mut self, fields: &Object<'_>, family: &str) -> Result<Rules> {
        let own = fields.get("family").map(Node::label).transpose()?;
        let positions = |list: Node<'_>| list.items()?.into_iter().map(Node::whole).collect();
        let time = |key| fields.get(key).map(Node::amount).transpose();
        Ok(Rules {
            family: Some(self.families.enter(own.as_deref().unwrap_or(family))),
            after: fields.get("after").map(positions).transpose()?,
            lag: time("lag")?.unwrap_or_default(),
            release: time("release")?.unwrap_or_default(),
            is_unbroken: !fields.get("pausable").map_or(Ok(true), Node::flag)?,
            start: time("start")?,
            keys: numbers(fields, Operation::KEYS)?,
        })
    }

    fn link(&mut self, node: Node<'a>) -> Result<()> {
        const BETWEEN: [&str; 4] = ["start-start", "start-end", "end-start", "end-end"];
        let link = node.object()?.allow(&["from", "to", "between", "min", "max"])?;
        let kind = |node: Node<'_>| {
            let text = node.label()?;
            let unknown = || {
                node.error(format!(
                    "`between` cannot be `{text}`: give one of {}",
                    some(BETWEEN.map(str::to_owned), 4)
                ))
            };
            BETWEEN.into_iter().find(|&known| known == text).ok_or_else(unknown)
        };
        let between = link.get("between").map_or(Ok("end-start"), kind)?;
        let from = self.moment(link.require("from")?, between.starts_with("end"))?;
        let to = self.moment(link.require("to")?, between.ends_with("end"))?;
        let (min, max) = (
            link.get("min").map(Node::number).transpose()?,
            link.get("max").map(Node::number).transpose()?,
        );
        self.plant.links.push(Link {
            place: node.place(),
            moments: [from, to],
            min: min.unwrap_or_default(),
            max,
        });
        Ok(())
    }

    fn moment(&self, node: Node<'_>, is_end: bool) -> Result<Moment> {
        let Some(&[job, position]) = node.is_list().then(|| node.items()).transpose()?.as_deref()
        else {
            return Err(node.error(
                "write an operation as its job and its position from 0, such as [\"A\", 0]",
            ));
        };
        let job = self.jobs.find(job)?;
        let operation = position.whole().map_err(|_| {
            position
                .error("a link gives an operation by its position in its job, which counts from 0")
        })?;
        match self.plant.jobs[job].operations {
            count if operation < count => Ok(Moment { job, operation, is_end }),
            count => Err(position.error(format!(
                "the job has no position {operation}: it has {}, which count from 0",
                error::count(count, "operation")
            ))),
        }
    }

    fn setups(&mut self, machine: usize, object: &Object<'_>, all: &mut Tables) -> Result<()> {
        let (mut seen, mut rows) = (HashSet::new(), Vec::new());
        for node in items(object, "setups")? {
            let setup = node.object()?.allow(&self.keys[2])?;
            let mut family = |node: Node<'_>| node.label().map(|name| self.families.enter(&name));
            let from = setup.get("from").map(&mut family).transpose()?;
            let to = family(setup.require("to")?)?;
            if !seen.insert((from, to)) {
                return Err(node.error("the machine has this setup twice: remove one"));
            }
            rows.push(Changeover { from, to, time: setup.require("time")?.amount()? });
        }
        all.tables.extend((!rows.is_empty()).then(|| Table { machines: vec![machine], rows }));
        Ok(())
    }
}

fn closed(owner: &Object<'_>) -> Result<Shared<[Decimal; 2]>> {
    let period = |node: Node<'_>| match node.is_list().then(|| node.items()).transpose()?.as_deref()
    {
        Some(&[from, to]) if from.number()?.rank() <= to.number()?.rank() => {
            Ok([from.amount()?, to.amount()?])
        }
        _ => Err(node.error("write each closed period as [from, to], with the earlier time first")),
    };
    items(owner, "closed")?.into_iter().map(period).collect()
}

fn terms(node: Node<'_>) -> Result<Terms> {
    let term = |(name, factor): (&str, Node<'_>)| {
        Ok((factor.place().blame(measure(name))?, factor.amount()?))
    };
    node.object()?.fields().map(term).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use crate::input::decode::json::Document;
    use crate::input::narrow::{Model, Wish, narrow};

    #[test]
    fn no_description_with_a_rule_of_time_is_narrowed_to_a_job_shop() {
        let step = |machine| json!({ "machine": machine, "duration": 4 });
        let job = |name| json!({ "name": name, "operations": [step("A"), step("B")] });
        let plain = json!({ "machines": ["A", "B"], "jobs": [job("x"), job("y")] });
        let is_shop = |shop: &serde_json::Value| {
            let text = shop.to_string();
            let document = Document::new("shop.json", &text).unwrap();
            let mut plant = super::read(&document.top().unwrap().object().unwrap()).unwrap();
            // As a table would be, which names no problem.
            plant.stated = None;
            matches!(narrow(plant, &Wish::default(), "").unwrap().model, Model::Shop(_))
        };
        assert!(!is_shop(&plain));
        for (place, key, value) in [
            ("/jobs/0", "deadline", json!(500)),
            ("/jobs/0", "earliest_end", json!(500)),
            ("/jobs/0/operations/0", "deadline", json!(500)),
            ("/jobs/0/operations/0", "blocking", json!(true)),
            ("/jobs/0/operations/0", "lots", json!(2)),
            ("/jobs/0/operations/1", "max_lag", json!(0)),
            ("", "links", json!([{ "from": ["x", 0], "to": ["y", 0], "min": 5 }])),
        ] {
            let mut shop = plain.clone();
            shop.pointer_mut(place).unwrap()[key] = value;
            assert!(is_shop(&shop), "{key}");
        }
    }
}
