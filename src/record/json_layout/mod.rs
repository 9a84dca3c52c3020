//! Instances in the project's JSON layout, in the user's unit and names.

pub(crate) mod shop;

use std::any::Any;
use std::fmt::{Display, Write};

use ateam_agents::jobshop::{JobShop, Operation};
use ateam_agents::resources::{Changeover, Resources};
use ateam_agents::setups::Setups;
use ateam_agents::shop::Shop;
use ateam_agents::tardiness::{Job, Tardiness};
use ateam_agents::unrelated::Unrelated;
use ateam_agents::{Problem, Size, Time};
use serde_json::json;

use super::Legend;
use super::decimal::Decimal;

/// On one line. `None` for a problem that has no such layout.
pub(crate) fn write<P: Problem>(problem: &P, legend: &Legend) -> Option<String> {
    write_any(problem, P::NAME, problem.size(), legend)
}

/// Apart from `write`, so that it is compiled once.
fn write_any(any: &dyn Any, name: &str, size: Size, legend: &Legend) -> Option<String> {
    let unit = legend.unit;
    let (time, mut rest) = (|time: u32| unit.time(time.into()), String::new());
    let durations = |times: &[Time]| {
        format!(r#""duration":{}"#, list(times.iter().map(|&time| unit.time(time))))
    };
    let mut matrices = |key: &str, entry: &dyn Fn(usize) -> Decimal| {
        let row = |row: usize| list((row * size.jobs..(row + 1) * size.jobs).map(entry));
        let matrix = |one: usize| list((one * size.jobs..(one + 1) * size.jobs).map(row));
        rest += &format!(r#","{key}":{}"#, list((0..size.machines).map(matrix)));
    };

    let jobs: Vec<String> = if let Some(shop) = any.downcast_ref::<JobShop>() {
        let operation = |op: &Operation| {
            format!(r#"{{"machine":{},"duration":{}}}"#, op.machine.index(), unit.time(op.time))
        };
        let job = |job| format!(r#""operations":{}"#, list(shop.route(job).iter().map(operation)));
        shop.jobs().map(job).collect()
    } else if let Some(shop) = any.downcast_ref::<Unrelated>() {
        shop.times().map(durations).collect()
    } else if let Some(shop) = any.downcast_ref::<Setups>() {
        matrices("setups", &|index| time(shop.setups()[index]));
        shop.times().map(durations).collect()
    } else if let Some(shop) = any.downcast_ref::<Resources>() {
        let at = |index: usize| -> Changeover { shop.changeovers()[index] };
        for (side, end) in ["min", "max"].into_iter().enumerate() {
            matrices(&format!("setup_{end}"), &|index| time(at(index).setup[side]));
            let amount = |index| Decimal::new(at(index).resources[side].into(), 0);
            matrices(&format!("resources_{end}"), &amount);
        }
        // A resource's price was scaled with the times.
        let (resource, time) = (time(shop.weights().resource), shop.weights().time);
        rest += &format!(r#","weights":{{"resource":{resource},"time":{time}}}"#);
        shop.times().map(durations).collect()
    } else if let Some(shop) = any.downcast_ref::<Tardiness>() {
        let job = |job: &Job| {
            let (duration, due) = (unit.time(job.time), unit.time(job.due));
            let weight = Decimal::new(job.weight, unit.objective - unit.time);
            format!(r#""duration":{duration},"weight":{weight},"due":{due}"#)
        };
        shop.all_jobs().iter().map(job).collect()
    } else {
        return Some(shop::write_as(any.downcast_ref::<Shop>()?.plant(), legend).replace('\n', ""));
    };

    let job = |(index, fields): (usize, &String)| match legend.jobs.get(index) {
        Some(name) => format!(r#"{{"name":{},{fields}}}"#, json!(name)),
        None => format!("{{{fields}}}"),
    };
    let machines = match legend.machines.len() == size.machines {
        true => json!(legend.machines),
        false => json!(size.machines),
    };
    let jobs = list(jobs.iter().enumerate().map(job));
    Some(format!(r#"{{"format":1,"problem":"{name}","machines":{machines},"jobs":{jobs}{rest}}}"#))
}

/// Written straight to text, as a tree of values would take ten times the room.
fn list(items: impl Iterator<Item = impl Display>) -> String {
    let mut text = "[".to_owned();
    for (index, item) in items.enumerate() {
        // Writing to a string cannot fail.
        let _ = write!(text, "{}{item}", if index == 0 { "" } else { "," });
    }
    text + "]"
}
