//! Job shops in other projects' JSON.

use std::collections::BTreeMap;

use crate::input::Result;
use crate::input::decode::json::{Node, Object};
use crate::input::description::{Description, On, Rules};
use crate::input::find::json::{DATES, Foreign};

/// An operation's options, each a machine or a list of them, and a time or a list of them.
type Options<'a> = Vec<[Node<'a>; 2]>;

pub(in crate::input::read) fn read<'a>(
    top: &Object<'a>,
    layout: Foreign,
) -> Result<Description<'a>> {
    let jobs = match layout {
        Foreign::Matrices { machines, times } => matrices(top, machines, times)?,
        Foreign::Rows => rows(top.require("data")?)?,
    };
    let by_job = |key| top.get(key).map(|matrix| matrix.items_for(jobs.len(), "jobs")).transpose();
    let (releases, dues) = (by_job(DATES[0])?, by_job(DATES[1])?);
    let mut shop = Description::new(top.node.place(), None);
    for (index, (job, operations)) in jobs.iter().enumerate() {
        let dates = |matrix: &Option<Vec<Node<'a>>>| {
            let row =
                matrix.as_ref().map(|rows| rows[index].items_for(operations.len(), "operations"));
            let date = |node: Node<'_>| (!node.is_null()).then(|| node.amount()).transpose();
            row.transpose()?.into_iter().flatten().map(date).collect::<Result<Vec<_>>>()
        };
        let (releases, mut dues) = (dates(&releases)?, dates(&dues)?);
        let due = dues.pop().flatten();
        if dues.iter().any(|&other| other.is_some() && other != due) {
            let key = DATES[1];
            return Err(job.error(format!("`{key}` gives this job several due dates, and a job has one: keep its last, or add --ignore {key}")));
        }
        let added = shop.add_job(job.place());
        (added.release, added.due) = (releases.first().copied().flatten().unwrap_or_default(), due);
        for (position, options) in operations.iter().enumerate() {
            let on = self::options(options, &mut shop)?;
            shop.add_operation(on);
            let release = releases.get(position).filter(|_| position > 0).copied().flatten();
            shop.add_rules(Rules { release: release.unwrap_or_default(), ..Rules::default() });
        }
    }
    shop.number_machines(top.get("machines").and_then(|count| count.whole().ok()));
    Ok(shop)
}

fn options(options: &Options<'_>, shop: &mut Description<'_>) -> Result<On> {
    let mut all = Vec::new();
    for &[machine, time] in options {
        let machines = if machine.is_list() { machine.items()? } else { vec![machine] };
        if machines.is_empty() {
            return Err(machine.error("an operation needs a machine: name one"));
        }
        let count = machines.len();
        let times =
            if time.is_list() { time.items_for(count, "machines")? } else { vec![time; count] };
        for (machine, time) in machines.into_iter().zip(times) {
            time.push(&mut shop.times)?;
            all.push((machine.whole()?, Default::default()));
        }
    }
    Ok(On::of(all))
}

fn matrices<'a>(
    top: &Object<'a>,
    machines: &str,
    times: &str,
) -> Result<Vec<(Node<'a>, Vec<Options<'a>>)>> {
    let routes = top.require(machines)?.items()?;
    let times = top.require(times)?.items_for(routes.len(), "jobs")?;
    let job = |(route, times): (Node<'a>, Node<'a>)| {
        let machines = route.items()?;
        let times = times.items_for(machines.len(), "operations")?;
        Ok((route, machines.into_iter().zip(times).map(|option| vec![option.into()]).collect()))
    };
    routes.into_iter().zip(times).map(job).collect()
}

/// The rows of one operation are its options.
fn rows(data: Node<'_>) -> Result<Vec<(Node<'_>, Vec<Options<'_>>)>> {
    let mut jobs: BTreeMap<usize, (Node<'_>, BTreeMap<usize, Options<'_>>)> = BTreeMap::new();
    for node in data.items()? {
        let row = node.object()?;
        let (job, operation) = (row.require("job")?.whole()?, row.require("operation")?.whole()?);
        let (_, operations) = jobs.entry(job).or_insert((node, BTreeMap::new()));
        let (options, machine) =
            (operations.entry(operation).or_default(), row.require("machine")?);
        if options.iter().take(1000).any(|option| option[0].label() == machine.label()) {
            return Err(node.error(format!(
                "job {job} has operation {operation} twice on one machine: remove one"
            )));
        }
        options.push([machine, row.require("duration")?]);
    }
    Ok(jobs
        .into_values()
        .map(|(node, operations)| (node, operations.into_values().collect()))
        .collect())
}
