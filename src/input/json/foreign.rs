//! Job shops in other projects' JSON.

use std::collections::BTreeMap;

use super::node::{Node, Object};
use crate::input::sketch::Sketch;
use crate::input::{Found, Result};

const FLEXIBLE: &str = "this is a flexible job shop, which ateam reads in another layout: write it as a .fjs file, or as the JSON of `shop`";

/// Where a job is, and each of its operations' machine and time.
type Job<'a> = (Node<'a>, Vec<[Node<'a>; 2]>);

/// `None` if the object has none of their keys.
pub(super) fn read(top: &Object<'_>) -> Option<Result<Found>> {
    let (layout, jobs) = if top.get("machines_matrix").is_some() {
        ("job_shop_lib's JSON", matrices(top, "machines_matrix", "duration_matrix"))
    } else if top.get("seq").is_some() {
        ("JSON with `seq` and `p_times`", matrices(top, "seq", "p_times"))
    } else {
        ("ScheduleOpt's JSON", rows(top.get("data")?))
    };
    Some(jobs.and_then(|jobs| {
        let (mut sketch, mut routes) = (Sketch::new(top.node.place()), Vec::new());
        for (job, operations) in jobs {
            sketch.jobs.push(job.place());
            let visit = |[machine, time]: [Node<'_>; 2]| {
                time.push(&mut sketch.times).and(only_machine(machine))
            };
            routes.push(operations.into_iter().map(visit).collect::<Result<_>>()?);
        }
        let machines = top.get("machines").and_then(|count| count.whole().ok());
        Ok(sketch.shop(&routes, machines)?.in_layout(layout))
    }))
}

fn only_machine(node: Node<'_>) -> Result<usize> {
    match node.is_list().then(|| node.items()).transpose()?.as_deref() {
        None => node.whole(),
        Some([machine]) => machine.whole(),
        Some(_) => Err(node.error(FLEXIBLE)),
    }
}

fn matrices<'a>(top: &Object<'a>, machines: &str, times: &str) -> Result<Vec<Job<'a>>> {
    let routes = top.require(machines)?.items()?;
    let times = top.require(times)?.items_for(routes.len(), "jobs")?;
    let job = |(route, times): (Node<'a>, Node<'a>)| {
        let machines = route.items()?;
        let times = times.items_for(machines.len(), "operations")?;
        Ok((route, machines.into_iter().zip(times).map(<[_; 2]>::from).collect()))
    };
    routes.into_iter().zip(times).map(job).collect()
}

fn rows(data: Node<'_>) -> Result<Vec<Job<'_>>> {
    let mut jobs: BTreeMap<usize, (Node<'_>, BTreeMap<usize, [Node<'_>; 2]>)> = BTreeMap::new();
    for node in data.items()? {
        let row = node.object()?;
        let (job, operation) = (row.require("job")?.whole()?, row.require("operation")?.whole()?);
        let (_, operations) = jobs.entry(job).or_insert((node, BTreeMap::new()));
        if operations
            .insert(operation, [row.require("machine")?, row.require("duration")?])
            .is_some()
        {
            return Err(node.error(format!(
                "job {job} has operation {operation} twice; if that is meant, {FLEXIBLE}"
            )));
        }
    }
    Ok(jobs
        .into_values()
        .map(|(node, operations)| (node, operations.into_values().collect()))
        .collect())
}
