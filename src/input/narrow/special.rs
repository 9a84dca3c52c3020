//! A description as one of the special problems, in one whole unit.

use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::{Changeover, Resources, Weights};
use ateam_agents::setups::Setups;
use ateam_agents::tardiness::{Job, Tardiness};
use ateam_agents::unrelated::Unrelated;
use ateam_agents::{InvalidInstance, Problem};

use super::fit::{on_every_machine, only_machine};
use super::{Model, Narrowed};
use crate::input::Result;
use crate::input::description::{Changeovers, Description};
use crate::record::decimal::{Decimal, Scaled};

type Made = std::result::Result<Model, InvalidInstance>;

/// The problem must express the description.
pub(super) fn build(mut plant: Description<'_>, problem: &str) -> Result<Narrowed> {
    let changeovers =
        std::mem::replace(&mut plant.changeovers, Changeovers::Listed(Default::default()));
    let made = match (problem, changeovers) {
        (JobShop::NAME, _) => job_shop(&plant),
        (Tardiness::NAME, _) => tardiness(&mut plant)?,
        (Unrelated::NAME, _) => Unrelated::new(&rows(&plant)?).map(Model::Unrelated),
        (_, Changeovers::Ranges { setups, resources: amounts, weights }) => {
            resources(&mut plant, setups, amounts, weights)?
        }
        (_, changeovers) => {
            let matrices = matrices(&plant, changeovers)?;
            let [setups] = in_one_unit(&mut plant, [matrices])?;
            Setups::new(&rows(&plant)?, setups).map(Model::Setups)
        }
    };
    let model = made.map_err(|fault| {
        fault.job.map_or(plant.header, |job| plant.jobs[job].place).error(fault.message)
    })?;
    let Description { mut legend, notes, times, .. } = plant;
    legend.unit.time = times.places;
    legend.unit.objective += times.places;
    Ok(Narrowed { model, legend, notes, warnings: Vec::new() })
}

fn job_shop(plant: &Description<'_>) -> Made {
    let mut visits = plant.timed().map(|(on, times)| {
        (only_machine(on).unwrap_or_default(), times.iter().copied().min().unwrap_or_default())
    });
    let routes = plant.jobs.iter().map(|job| visits.by_ref().take(job.operations).collect());
    JobShop::new(plant.machines, &routes.collect::<Vec<_>>()).map(Model::JobShop)
}

/// Each job's times by machine.
fn rows(plant: &Description<'_>) -> Result<Vec<Vec<i64>>> {
    plant.within_limit()?;
    let row = |(on, times)| on_every_machine(on, times, plant.machines).unwrap_or_default();
    Ok(plant.timed().map(row).collect())
}

fn tardiness(plant: &mut Description<'_>) -> Result<Made> {
    let [mut weights, mut dues] = <[Scaled; 2]>::default();
    for job in &plant.jobs {
        job.place.blame(weights.push(job.weight).and(dues.push(job.due.unwrap_or_default())))?;
    }
    plant.header.blame(plant.times.refine(dues.places).and(dues.refine(plant.times.places)))?;
    plant.legend.alone = plant.timed().map(|(_, times)| times[0]).collect();
    plant.legend.unit.objective = weights.places;
    let job = |job: usize| Job::new(plant.legend.alone[job], weights.values[job], dues.values[job]);
    Ok(Tardiness::new(plant.machines, (0..plant.jobs.len()).map(job).collect())
        .map(Model::Tardiness))
}

/// Changeovers between families, as those between their jobs.
fn matrices(plant: &Description<'_>, changeovers: Changeovers) -> Result<Scaled> {
    let listed = match changeovers {
        Changeovers::Matrices(matrices) => return Ok(matrices),
        Changeovers::Listed(listed) => listed,
        Changeovers::Ranges { .. } => Default::default(),
    };
    let (jobs, mut times) = (plant.jobs.len(), Scaled::default());
    listed.each().try_for_each(|(_, one)| plant.header.blame(times.push(one.time)))?;
    let mut members = vec![Vec::new(); jobs.max(plant.legend.families.len())];
    for job in 0..jobs {
        members[plant.rules.get(job).and_then(|rules| rules.family).unwrap_or(job)].push(job);
    }
    let mut values = vec![0; plant.machines * jobs * jobs];
    for ((machine, one), &time) in listed.each().zip(&times.values) {
        for &to in &members[one.to] {
            let mut set = |from: usize| values[(machine * jobs + from) * jobs + to] = time;
            match one.from {
                Some(from) => {
                    members[from].iter().filter(|&&from| from != to).for_each(|&from| set(from))
                }
                None => set(to),
            }
        }
    }
    Ok(Scaled { values, ..times })
}

fn resources(
    plant: &mut Description<'_>,
    setups: [Scaled; 2],
    amounts: [Scaled; 2],
    weights: Weights,
) -> Result<Made> {
    let [short, long] = in_one_unit(plant, setups)?;
    if amounts.iter().any(|amounts| amounts.places > 0) {
        return Err(plant.header.error("an amount of resources has decimals: make them all whole"));
    }
    let [few, many] = amounts.map(|amounts| small(plant, amounts));
    let (few, many) = (few?, many?);
    let changeover =
        |index: usize| Changeover::new([short[index], long[index]], [few[index], many[index]]);
    // The objective is in the unit of the times, so a resource's price must be too.
    let price = weights.resource.checked_mul(10u32.pow(plant.times.places.into()));
    let price = price.ok_or_else(|| {
        plant.header.error("the weight of a resource would overflow: use fewer decimals")
    })?;
    let changeovers = (0..short.len()).map(changeover).collect();
    Ok(Resources::new(&rows(plant)?, changeovers, Weights::new(price, weights.time))
        .map(Model::Resources))
}

/// Brings setups and times to one unit.
fn in_one_unit<const N: usize>(
    plant: &mut Description<'_>,
    tables: [Scaled; N],
) -> Result<[Vec<u32>; N]> {
    let places = tables.iter().map(|table| table.places).fold(plant.times.places, u8::max);
    plant.header.blame(plant.times.refine(places))?;
    let mut narrow = [const { Vec::new() }; N];
    for (slot, mut table) in narrow.iter_mut().zip(tables) {
        plant.header.blame(table.refine(places))?;
        *slot = small(plant, table)?;
    }
    Ok(narrow)
}

fn small(plant: &Description<'_>, table: Scaled) -> Result<Vec<u32>> {
    let shown = |value| Decimal::new(value, table.places);
    let too_large = |value| {
        plant.header.error(format!(
            "a setup has {}, which would overflow: the limit is {}",
            shown(value),
            shown(u32::MAX.into())
        ))
    };
    table.values.iter().map(|&value| u32::try_from(value).map_err(|_| too_large(value))).collect()
}
