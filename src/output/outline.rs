//! The beginning of a plant as text, by which a planner can see that it was read as it was meant.

use ateam_agents::Time;
use ateam_agents::shop::{Choice, Job, Key, Operation, Plant, Quantity};

use super::text::table;
use crate::record::Legend;
use crate::record::decimal::Decimal;
use crate::record::error::count;

/// Of jobs and of machines, and of the parts of each.
const SHOWN: usize = 6;
const PARTS: usize = 3;

pub(crate) fn text(plant: &Plant, legend: &Legend) -> String {
    let mut rows = Vec::new();
    for (index, job) in plant.jobs.iter().enumerate().take(SHOWN) {
        rows.push([legend.job(index), terms(job, legend)]);
        let name = |position: usize| {
            legend
                .operations
                .get(index)
                .and_then(|names| names.get(position))
                .cloned()
                .unwrap_or(position.to_string())
        };
        for (position, operation) in job.operations.iter().enumerate().take(2 * SHOWN) {
            rows.push([format!("  {}", name(position)), step(operation, &name, legend)]);
        }
        rows.extend(
            more(job.operations.len(), 2 * SHOWN, "operation").map(|more| ["  …".to_owned(), more]),
        );
    }
    rows.extend(more(plant.jobs.len(), SHOWN, "job").map(|more| ["…".to_owned(), more]));
    rows.extend(
        (!plant.links.is_empty()).then(|| ["links".to_owned(), plant.links.len().to_string()]),
    );

    let machines = plant
        .machines
        .iter()
        .enumerate()
        .map(|(index, one)| (legend.machine(index), &one.closed, one.changeovers().count()));
    let workers =
        plant.workers.iter().enumerate().map(|(index, one)| (legend.worker(index), &one.closed, 0));
    let holders: Vec<_> = machines
        .chain(workers)
        .filter(|(_, closed, setups)| !closed.is_empty() || *setups > 0)
        .collect();
    rows.extend((!holders.is_empty()).then(<[String; 2]>::default));
    for (name, closed, setups) in holders.iter().take(SHOWN) {
        let parts = [
            (*setups > 0).then(|| count(*setups, "changeover")),
            (!closed.is_empty()).then(|| periods(closed, legend)),
        ];
        rows.push([name.clone(), parts.into_iter().flatten().collect::<Vec<_>>().join("; ")]);
    }
    rows.extend(more(holders.len(), SHOWN, "other").map(|more| ["…".to_owned(), more]));
    format!("\n{}", table(&rows, 2))
}

fn more(all: usize, shown: usize, what: &str) -> Option<String> {
    all.checked_sub(shown)
        .filter(|&more| more > 0)
        .map(|more| format!("{} more", count(more, what)))
}

fn terms(job: &Job, legend: &Legend) -> String {
    let weight = Decimal::new(job.weight, legend.unit.weight);
    let after: Vec<_> = job.after.iter().take(SHOWN).map(|&other| legend.job(other)).collect();
    let parts = [
        (job.release > 0).then(|| format!("released {}", legend.instant(job.release))),
        job.due.map(|due| format!("due {}", legend.instant(due))),
        (weight != Decimal::ONE).then(|| format!("weight {weight}")),
        (!after.is_empty()).then(|| format!("after {}", after.join(" and "))),
    ];
    parts.into_iter().flatten().chain(keyed(Job::KEYS, job, legend)).collect::<Vec<_>>().join(", ")
}

fn step(operation: &Operation, name: &dyn Fn(usize) -> String, legend: &Legend) -> String {
    let option = |(option, worker): (&Choice, Option<usize>)| {
        let with = worker.map_or(String::new(), |one| format!(" with {}", legend.worker(one)));
        format!("{} on {}{with}", legend.length(option.duration), legend.machine(option.machine))
    };
    let all = || {
        operation.options.iter().flat_map(|one| one.each_worker().map(move |worker| (one, worker)))
    };
    let options = all().take(PARTS).map(option).chain(more(all().count(), PARTS, "option"));
    let after = operation.after.as_ref().map(|after| match after.is_empty() {
        true => "after no other step".to_owned(),
        false => format!(
            "after {}",
            after.iter().map(|&other| name(other)).collect::<Vec<_>>().join(" and ")
        ),
    });
    let parts = [
        Some(options.collect::<Vec<_>>().join(", or ")),
        after,
        (operation.lag > 0).then(|| format!("after a wait of {}", legend.length(operation.lag))),
        (operation.release > 0)
            .then(|| format!("not before {}", legend.instant(operation.release))),
        operation.start.map(|start| format!("fixed at {}", legend.instant(start))),
        (!operation.pausable).then(|| "without a pause".to_owned()),
    ];
    parts
        .into_iter()
        .flatten()
        .chain(keyed(Operation::KEYS, operation, legend))
        .collect::<Vec<_>>()
        .join("; ")
}

/// Those of its keys that do not have their defaults.
fn keyed<T>(keys: &[Key<T>], owner: &T, legend: &Legend) -> Vec<String> {
    let words = |key: &Key<T>| {
        let (name, number) = (key.name.replace('_', " "), (key.get)(owner)?);
        Some(match key.quantity {
            Quantity::Instant | Quantity::Date => format!("{name} {}", legend.instant(number)),
            Quantity::Length => format!("{name} {}", legend.length(number)),
            Quantity::Flag => name,
            quantity => format!("{name} {}", Decimal::new(number, legend.unit.places(quantity))),
        })
    };
    keys.iter().filter_map(words).collect()
}

fn periods(closed: &[[Time; 2]], legend: &Legend) -> String {
    let instant = |time| {
        legend.date(time).map_or_else(
            || legend.instant(time),
            |date| date.strftime("%a %m-%d %H:%M").to_string(),
        )
    };
    let shown = closed
        .iter()
        .take(PARTS)
        .map(|&[from, to]| format!("{} to {}", instant(from), instant(to)));
    format!(
        "closed {}{}",
        shown.collect::<Vec<_>>().join(", "),
        if closed.len() > PARTS { ", …" } else { "" }
    )
}
