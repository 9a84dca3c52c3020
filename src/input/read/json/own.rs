//! Our JSON form, for the special problems.

use ateam_agents::Problem;
use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::Weights;
use ateam_agents::setups::Setups;
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;

use super::{COMMON, distinct};
use crate::input::Result;
use crate::input::decode::json::{Node, Object};
use crate::input::description::{Changeovers, Description, On};
use crate::input::names::Names;
use crate::record::decimal::{Decimal, Scaled};

const RANGES: [&str; 5] = ["setup_min", "setup_max", "resources_min", "resources_max", "weights"];

/// `machines` is the user's count.
pub(in crate::input::read) fn read<'a>(
    top: &Object<'a>,
    problem: &'static str,
    machines: Option<usize>,
) -> Result<Description<'a>> {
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

    let mut plant = Description::new(top.node.place(), Some(problem));
    if jobs.iter().any(|job| job.get("name").is_some()) {
        plant.legend.jobs = distinct(jobs.iter().map(|job| job.require("name")))?.list();
    }
    let (names, count) = match top.get("machines") {
        Some(list) if list.is_list() => {
            let names = distinct(list.items()?.into_iter().map(Ok))?;
            let count = names.len();
            (names, Some(count))
        }
        count => (Names::default(), count.map(Node::whole).transpose()?.or(machines)),
    };
    if problem == JobShop::NAME {
        return shop(plant, &jobs, names, count);
    }
    plant.legend.machines = names.list();
    let listed = || Some(jobs.first()?.get("duration")?.items().ok()?.len());
    plant.machines = count.or_else(listed).ok_or_else(|| plant.header.no_machines())?;
    for fields in &jobs {
        let time = fields.require("duration")?;
        let (on, times) = match time.is_list() && problem != Tardiness::NAME {
            true => (On::Each, time.items_for(plant.machines, "machines")?),
            false => (On::Any, vec![time]),
        };
        times.into_iter().try_for_each(|time| time.push(&mut plant.times))?;
        let job = plant.add_single(fields.node.place(), on);
        if problem == Tardiness::NAME {
            job.due = Some(fields.require("due")?.amount()?);
            job.weight = fields.get("weight").map_or(Ok(Decimal::ONE), Node::amount)?;
        }
    }
    plant.changeovers = changeovers(top, problem, jobs.len(), plant.machines)?;
    Ok(plant)
}

fn shop<'a>(
    mut plant: Description<'a>,
    jobs: &[Object<'a>],
    mut names: Names,
    count: Option<usize>,
) -> Result<Description<'a>> {
    let (is_listed, mut has_numbers) = (names.len() > 0, false);
    for job in jobs {
        let mut route = Vec::new();
        for operation in job.require("operations")?.items()? {
            let operation = operation.object()?.allow(&["machine", "duration"])?;
            operation.require("duration")?.push(&mut plant.times)?;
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
        plant.add_route(job.node.place(), route);
    }
    plant.legend.machines = names.list();
    let count = Some(plant.legend.machines.len()).filter(|&named| named > 0).or(count);
    plant.number_machines(count);
    Ok(plant)
}

fn changeovers(
    top: &Object<'_>,
    problem: &str,
    jobs: usize,
    machines: usize,
) -> Result<Changeovers> {
    let matrices = |key: &str| {
        let mut table = Scaled::default();
        for matrix in top.require(key)?.items_for(machines, "machines")? {
            for row in matrix.items_for(jobs, "jobs")? {
                row.items_for(jobs, "jobs")?
                    .into_iter()
                    .try_for_each(|entry| entry.push(&mut table))?;
            }
        }
        Result::Ok(table)
    };
    let weights = |weights: Node<'_>| {
        let weights = weights.object()?.allow(&["resource", "time"])?;
        Ok(Weights::new(weights.require("resource")?.whole()?, weights.require("time")?.whole()?))
    };
    Ok(match problem {
        Unrelated::NAME | Tardiness::NAME => Changeovers::Listed(Default::default()),
        Setups::NAME => Changeovers::Matrices(matrices("setups")?),
        _ => Changeovers::Ranges {
            setups: [matrices(RANGES[0])?, matrices(RANGES[1])?],
            resources: [matrices(RANGES[2])?, matrices(RANGES[3])?],
            weights: top.get("weights").map(weights).transpose()?.unwrap_or_default(),
        },
    })
}
