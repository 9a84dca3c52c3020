//! Instances in the project's JSON layout, in the user's unit and names.

pub(crate) mod shop;

use std::any::Any;
use std::cell::Cell;
use std::collections::BTreeMap;

use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::Resources;
use ateam_agents::setups::Setups;
use ateam_agents::shop::Shop;
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;
use ateam_agents::{Problem, Size, Time};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::Legend;
use super::decimal::Decimal;

/// On one line. `None` for a problem that has no such layout.
pub(crate) fn write<P: Problem>(problem: &P, legend: &Legend) -> Option<String> {
    write_any(problem, P::NAME, problem.size(), legend)
}

/// Apart from `write`, so that it is compiled once.
fn write_any(any: &dyn Any, problem: &str, size: Size, legend: &Legend) -> Option<String> {
    let (unit, head) = (legend.unit, Head { problem, size, legend });
    let time = |time: u32| unit.time(time.into());
    let durations = |times: &[Time]| json!({ "duration": Vec::from_iter(times.iter().map(|&time| unit.time(time))) });
    Some(if let Some(shop) = any.downcast_ref::<JobShop>() {
        let job = |job| {
            let route = shop.route(job).iter();
            let route = route
                .map(|op| json!({ "machine": op.machine.index(), "duration": unit.time(op.time) }));
            json!({ "operations": Value::from_iter(route) })
        };
        head.document(shop.jobs().map(job), ())
    } else if let Some(shop) = any.downcast_ref::<Unrelated>() {
        head.document(shop.times().map(durations), ())
    } else if let Some(shop) = any.downcast_ref::<Setups>() {
        let setups = matrices(size, |index| time(shop.setups()[index]));
        head.document(shop.times().map(durations), BTreeMap::from([("setups", setups)]))
    } else if let Some(shop) = any.downcast_ref::<Resources>() {
        let all = shop.changeovers();
        let setup = |side: usize| matrices(size, move |index| time(all[index].setup[side]));
        let amount = |side: usize| matrices(size, move |index| all[index].resources[side]);
        let ranges = Ranges {
            setup_min: setup(0),
            resources_min: amount(0),
            setup_max: setup(1),
            resources_max: amount(1),
            // A resource's price was scaled with the times.
            weights: json!({ "resource": time(shop.weights().resource), "time": shop.weights().time }),
        };
        head.document(shop.times().map(durations), ranges)
    } else if let Some(shop) = any.downcast_ref::<Tardiness>() {
        let jobs = shop.all_jobs().iter().map(|job| {
            let weight = Decimal::new(job.weight, unit.objective - unit.time);
            json!({ "duration": unit.time(job.time), "weight": weight, "due": unit.time(job.due) })
        });
        head.document(jobs, ())
    } else {
        shop::write_as(any.downcast_ref::<Shop>()?.plant(), legend).replace('\n', "")
    })
}

/// What the layouts of the special problems have in common.
struct Head<'a> {
    problem: &'a str,
    size: Size,
    legend: &'a Legend,
}

impl Head<'_> {
    /// `jobs` gives each job's fields, and `rest` has the problem's own keys.
    fn document(&self, jobs: impl Iterator<Item = Value>, rest: impl Serialize) -> String {
        let Self { problem, size, legend } = *self;
        let machines = match legend.machines.len() == size.machines {
            true => json!(legend.machines),
            false => json!(size.machines),
        };
        let jobs =
            jobs.enumerate().map(|(index, fields)| Job { name: legend.jobs.get(index), fields });
        let document = Document { format: 1, problem, machines, jobs: List::of(jobs), rest };
        serde_json::to_string(&document).expect("an instance has only text keys")
    }
}

#[derive(Serialize)]
struct Document<'a, Jobs, Rest> {
    format: u32,
    problem: &'a str,
    machines: Value,
    jobs: Jobs,
    #[serde(flatten)]
    rest: Rest,
}

#[derive(Serialize)]
struct Job<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a String>,
    #[serde(flatten)]
    fields: Value,
}

#[derive(Serialize)]
struct Ranges<Times, Amounts> {
    setup_min: Times,
    resources_min: Amounts,
    setup_max: Times,
    resources_max: Amounts,
    weights: Value,
}

/// A matrix of jobs by jobs for each machine, from the entries in that order.
fn matrices<T: Serialize>(size: Size, entry: impl Fn(usize) -> T + Copy) -> impl Serialize {
    let part = move |index: usize| index * size.jobs..(index + 1) * size.jobs;
    let matrix =
        move |machine| List::of(part(machine).map(move |row| List::of(part(row).map(entry))));
    List::of((0..size.machines).map(matrix))
}

/// A list whose items are made as it is written, which happens once. A whole tree of values would
/// take ten times the room of its text.
struct List<Items>(Cell<Option<Items>>);

impl<Items> List<Items> {
    fn of(items: Items) -> Self {
        Self(Cell::new(Some(items)))
    }
}

impl<Items: Iterator<Item: Serialize>> Serialize for List<Items> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.take().into_iter().flatten())
    }
}
