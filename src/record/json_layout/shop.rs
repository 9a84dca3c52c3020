//! A plant as JSON, with a line for each machine, worker and job.

use ateam_agents::Time;
use ateam_agents::shop::{Changeover, Choice, Job, Key, Link, Operation, Plant, Quantity};
use serde_json::{Map, Value, json};

use crate::record::Legend;
use crate::record::decimal::Decimal;

/// In whole numbers, and with names that are made up.
///
/// An instance's fingerprint is taken from this text, so the same plant must always give the same.
pub(crate) fn write(plant: &Plant) -> String {
    write_as(plant, &Legend::default())
}

/// In the legend's unit, and with its names where it has them.
pub(crate) fn write_as(plant: &Plant, legend: &Legend) -> String {
    let (writer, unit) = (Writer(legend), legend.unit);
    let objective = plant.objective.unwrap_or_else(|| plant.default_objective());
    let term = |(measure, factor)| {
        let places = unit.objective.saturating_sub(unit.measure_places(measure));
        (measure.name().to_owned(), json!(Decimal::new(factor, places)))
    };
    let objective: Map<_, _> =
        objective.iter().filter(|(_, factor)| *factor != 0).map(term).collect();
    let setup = |setup: &Changeover| {
        let from = setup.from.map(|from| writer.family(from));
        brief(json!({ "from": from, "to": writer.family(setup.to), "time": unit.time(setup.time) }))
    };
    let closed = |periods: &[[Time; 2]]| -> Vec<_> {
        periods.iter().map(|period| period.map(|time| unit.time(time))).collect()
    };
    let machines = plant.machines.iter().enumerate().map(|(index, machine)| {
        let mut setups = Vec::from_iter(machine.changeovers());
        if !machine.common_setups.table.is_empty() {
            setups.sort_unstable_by_key(|setup| (setup.from, setup.to));
        }
        let (name, setups) = (name(&legend.machines, 'M', index), setups.into_iter().map(setup));
        brief(json!({ "name": name, "closed": closed(&machine.closed), "setups": setups.collect::<Vec<_>>() }))
    });
    let workers = plant.workers.iter().enumerate().map(|(index, worker)| {
        brief(
            json!({ "name": name(&legend.workers, 'W', index), "closed": closed(&worker.closed) }),
        )
    });
    let links = plant.links.iter().map(|link| writer.link(link));
    format!(
        "{{\"format\":1,\"problem\":\"shop\",\"objective\":{},\n\"machines\":{},\n\"workers\":{},\n{}\"jobs\":{}}}\n",
        Value::Object(objective),
        lines(machines),
        lines(workers),
        if plant.links.is_empty() {
            String::new()
        } else {
            format!("\"links\":{},\n", lines(links))
        },
        lines(plant.jobs.iter().enumerate().map(|(index, job)| writer.job(index, job)))
    )
}

#[derive(Clone, Copy)]
struct Writer<'a>(&'a Legend);

impl Writer<'_> {
    /// Without names of their own, families are the jobs.
    fn family(self, family: usize) -> String {
        name(if self.0.families.is_empty() { &self.0.jobs } else { &self.0.families }, 'F', family)
    }

    fn unless_zero(self, time: Time) -> Option<Decimal> {
        (time > 0).then(|| self.0.unit.time(time))
    }

    fn link(self, link: &Link) -> Value {
        let [from, to] = [link.from, link.to].map(|moment| {
            let operation = json!([name(&self.0.jobs, 'J', moment.job), moment.operation]);
            (operation, if moment.is_end { "end" } else { "start" })
        });
        let (min, max) = (self.0.unit.time(link.min), link.max.map(|max| self.0.unit.time(max)));
        brief(
            json!({ "from": from.0, "to": to.0, "between": format!("{}-{}", from.1, to.1), "min": min, "max": max }),
        )
    }

    /// Adds the keys that do not have their defaults.
    fn with_keys<T>(self, mut object: Value, keys: &[Key<T>], owner: &T) -> Value {
        for (key, number) in keys.iter().filter_map(|key| Some((key, (key.get)(owner)?))) {
            object[key.name] = match key.quantity {
                Quantity::Flag => json!(number == 1),
                quantity => json!(Decimal::new(number, self.0.unit.places(quantity))),
            };
        }
        object
    }

    fn job(self, index: usize, job: &Job) -> Value {
        let Legend { unit, jobs, operations: names, .. } = self.0;
        let family = job.operations.first().map(|first| first.family);
        let operations = job.operations.iter().enumerate().map(|(position, operation)| {
            self.operation(operation, names.get(index).and_then(|job| job.get(position)), family)
        });
        let fields = brief(json!({
            "name": name(jobs, 'J', index),
            "family": family.map(|family| self.family(family)),
            "release": self.unless_zero(job.release),
            "due": job.due.map(|due| unit.time(due)),
            "weight": Some(Decimal::new(job.weight, unit.weight)).filter(|&weight| weight != Decimal::ONE),
            "after": job.after.iter().map(|&other| name(jobs, 'J', other)).collect::<Vec<_>>(),
            "operations": operations.collect::<Vec<_>>(),
        }));
        self.with_keys(fields, Job::KEYS, job)
    }

    /// `family` is its job's.
    fn operation(
        self,
        operation: &Operation,
        own_name: Option<&String>,
        family: Option<usize>,
    ) -> Value {
        let Legend { unit, machines, workers, .. } = self.0;
        let option = |(option, worker): (&Choice, Option<usize>)| {
            brief(json!({
                "machine": name(machines, 'M', option.machine),
                "worker": worker.map(|worker| name(workers, 'W', worker)),
                "duration": unit.time(option.duration),
                "setup_release": self.unless_zero(option.setup_release),
            }))
        };
        let options = operation
            .options
            .iter()
            .flat_map(|one| one.each_worker().map(move |worker| (one, worker)));
        let mut fields = brief(json!({
            "name": own_name,
            "options": options.map(option).collect::<Vec<_>>(),
            "family": (Some(operation.family) != family).then(|| self.family(operation.family)),
            "lag": self.unless_zero(operation.lag),
            "release": self.unless_zero(operation.release),
            "pausable": (!operation.pausable).then_some(false),
            "start": operation.start.map(|start| unit.time(start)),
        }));
        // Here an empty list says something.
        operation.after.iter().for_each(|after| fields["after"] = json!(after));
        self.with_keys(fields, Operation::KEYS, operation)
    }
}

fn name(names: &[String], letter: char, index: usize) -> String {
    names.get(index).cloned().unwrap_or_else(|| format!("{letter}{}", index + 1))
}

/// An object without its nulls and empty lists.
fn brief(mut object: Value) -> Value {
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|_, value| !value.is_null() && !value.as_array().is_some_and(Vec::is_empty));
    }
    object
}

fn lines(items: impl Iterator<Item = Value>) -> String {
    format!("[{}]", items.map(|item| format!("\n{item}")).collect::<Vec<_>>().join(","))
}
