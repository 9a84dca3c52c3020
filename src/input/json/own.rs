//! Our JSON form, one for all the problems.

use ateam_agents::Problem;
use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::{Resources, Weights};
use ateam_agents::setups::Setups;
use ateam_agents::shop::Shop;
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;

use super::node::{Node, Object};
use crate::input::sketch::Sketch;
use crate::input::source::Source;
use crate::input::table::Names;
use crate::input::{Found, Result, limits};
use crate::record::decimal::{Decimal, Scaled};
use crate::record::error::{suggest, too_new};

const FORMAT: u32 = 1;
pub(super) const LAYOUT: &str = "ateam's JSON";
pub(super) const COMMON: [&str; 6] = ["format", "problem", "name", "note", "machines", "jobs"];
const RANGES: [&str; 5] = ["setup_min", "setup_max", "resources_min", "resources_max", "weights"];
const PROBLEMS: [&str; 6] =
    [JobShop::NAME, Shop::NAME, Unrelated::NAME, Setups::NAME, Resources::NAME, Tardiness::NAME];

pub(super) fn read(top: &Object<'_>, source: Source<'_>) -> Result<Found> {
    let hints = source.hints;
    if let Some(format) = top.get("format") {
        format.place().blame(too_new(format.whole()?, FORMAT))?;
    }
    let named = top.get("problem").map(|name| {
        let word = name.label()?;
        let unknown =
            || name.error(format!("unknown problem `{word}`; {}", suggest(&word, PROBLEMS)));
        PROBLEMS.into_iter().find(|problem| *problem == word).ok_or_else(unknown)
    });
    let unnamed = || {
        top.node.error("the JSON does not name its problem: add \"problem\": \"jobshop\" or another, or give --problem")
    };
    let problem = named.transpose()?.or(hints.problem).ok_or_else(unnamed)?;
    if problem == Shop::NAME {
        return super::shop::read(top, source);
    }
    let (top_keys, job_keys): (&[&str], &[&str]) = match problem {
        JobShop::NAME => (&[], &["name", "operations"]),
        Tardiness::NAME => (&[], &["name", "duration", "weight", "due"]),
        Unrelated::NAME => (&[], &["name", "duration"]),
        Setups::NAME => (&["setups"], &["name", "duration"]),
        _ => (&RANGES, &["name", "duration"]),
    };
    top.node.object()?.allow(&[&COMMON, top_keys].concat())?;
    let jobs = top
        .require("jobs")?
        .items()?
        .into_iter()
        .map(|job| job.object()?.allow(job_keys))
        .collect::<Result<Vec<_>>>()?;

    let mut sketch = Sketch {
        jobs: jobs.iter().map(|job| job.node.place()).collect(),
        ..Sketch::new(top.node.place())
    };
    if jobs.iter().any(|job| job.get("name").is_some()) {
        sketch.legend.jobs = distinct(jobs.iter().map(|job| job.require("name")))?.list();
    }
    let (names, count) = match top.get("machines") {
        Some(list) if list.is_list() => {
            let names = distinct(list.items()?.into_iter().map(Ok))?;
            let count = names.len();
            (names, Some(count))
        }
        count => (Names::default(), count.map(Node::whole).transpose()?.or(hints.machines)),
    };
    if problem == JobShop::NAME {
        return shop(sketch, &jobs, names, count);
    }
    sketch.legend.machines = names.list();
    match problem {
        Tardiness::NAME => tardiness(sketch, &jobs, count),
        _ => parallel(sketch, top, problem, &jobs, count),
    }
}

pub(super) fn distinct<'a>(nodes: impl Iterator<Item = Result<Node<'a>>>) -> Result<Names> {
    let mut names = Names::default();
    for (index, node) in nodes.enumerate() {
        let (node, name) = node.and_then(|node| Ok((node, node.label()?)))?;
        if names.enter(&name) != index {
            return Err(node.error(format!("the name `{name}` comes twice: change one")));
        }
    }
    Ok(names)
}

fn shop(
    mut sketch: Sketch<'_>,
    jobs: &[Object<'_>],
    mut names: Names,
    count: Option<usize>,
) -> Result<Found> {
    let (is_listed, mut has_numbers, mut routes) = (names.len() > 0, false, Vec::new());
    for job in jobs {
        let mut route = Vec::new();
        for operation in job.require("operations")?.items()? {
            let operation = operation.object()?.allow(&["machine", "duration"])?;
            operation.require("duration")?.push(&mut sketch.times)?;
            let machine = operation.require("machine")?;
            has_numbers |= !machine.is_text();
            let index =
                if machine.is_text() { names.enter(&machine.label()?) } else { machine.whole()? };
            if is_listed && Some(index) >= count {
                return Err(machine.error(format!(
                    "`machines` has no `{}`: add it there, or correct it",
                    machine.label()?
                )));
            }
            if !is_listed && has_numbers && names.len() > 0 {
                return Err(machine.error(
                    "some machines have names and some numbers: list the names in `machines`",
                ));
            }
            route.push(index);
        }
        routes.push(route);
    }
    sketch.legend.machines = names.list();
    let count = Some(sketch.legend.machines.len()).filter(|&named| named > 0).or(count);
    Ok(sketch.shop(&routes, count)?.in_layout(LAYOUT))
}

fn tardiness(
    mut sketch: Sketch<'_>,
    jobs: &[Object<'_>],
    machines: Option<usize>,
) -> Result<Found> {
    let [mut weights, mut dues] = <[Scaled; 2]>::default();
    for job in jobs {
        job.require("duration")?.push(&mut sketch.times)?;
        job.require("due")?.push(&mut dues)?;
        let weight = job.get("weight").map_or(Ok(Decimal::new(1, 0)), Node::number)?;
        job.node.place().blame(weights.push(weight))?;
    }
    Ok(sketch.tardiness(machines, &weights, dues)?.in_layout(LAYOUT))
}

fn parallel(
    mut sketch: Sketch<'_>,
    top: &Object<'_>,
    problem: &str,
    jobs: &[Object<'_>],
    machines: Option<usize>,
) -> Result<Found> {
    let listed = || Some(jobs.first()?.get("duration")?.items().ok()?.len());
    let machines = machines.or_else(listed).ok_or_else(|| sketch.header.no_machines())?;
    sketch.header.blame(limits::entries(&[jobs.len(), machines]))?;
    for job in jobs {
        let time = job.require("duration")?;
        let times = if time.is_list() {
            time.items_for(machines, "machines")?
        } else {
            vec![time; machines]
        };
        times.into_iter().try_for_each(|time| time.push(&mut sketch.times))?;
    }
    let matrices = |key: &str| {
        let mut table = Scaled::default();
        for matrix in top.require(key)?.items_for(machines, "machines")? {
            for row in matrix.items_for(jobs.len(), "jobs")? {
                row.items_for(jobs.len(), "jobs")?
                    .into_iter()
                    .try_for_each(|entry| entry.push(&mut table))?;
            }
        }
        Result::Ok(table)
    };
    Ok(match problem {
        Unrelated::NAME => sketch.unrelated()?.in_layout(LAYOUT),
        Setups::NAME => sketch.setups(matrices("setups")?)?.in_layout(LAYOUT),
        _ => {
            let weights = top.get("weights").map(|weights| {
                let weights = weights.object()?;
                Result::Ok(Weights::new(
                    weights.require("resource")?.whole()?,
                    weights.require("time")?.whole()?,
                ))
            });
            let [setups, resources] = [
                [matrices(RANGES[0])?, matrices(RANGES[1])?],
                [matrices(RANGES[2])?, matrices(RANGES[3])?],
            ];
            sketch
                .resources(setups, resources, weights.transpose()?.unwrap_or_default())?
                .in_layout(LAYOUT)
        }
    })
}
