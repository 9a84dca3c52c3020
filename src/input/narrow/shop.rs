//! A description, or an instance of a special problem, as a shop.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use ateam_agents::shop::{
    self, Choice, Machine, Measure, Measures, Operation, Plant, Quantity, Shared, Shop, Worker,
};
use ateam_agents::{MAX_TOTAL, Problem};

use super::{Model, Narrowed};
use crate::InputError;
use crate::input::description::{Changeovers, Description, Job, Keys, Link, On, Rules};
use crate::input::objective::Terms;
use crate::input::place::Place;
use crate::input::{Result, limits};
use crate::record::decimal::Decimal;
use crate::record::{Legend, Unit};

/// `objective` replaces the file's.
pub(super) fn build(mut from: Description<'_>, objective: Option<&Terms>) -> Result<Narrowed> {
    let Changeovers::Listed(changeovers) = &from.changeovers else {
        return Err(from.error("setups with resources go with one operation for each job, on any machine, and no further rule: remove the others, or give one `setup`"));
    };
    from.within_limit()?;
    from.header.blame(limits::machines(from.machines.max(from.workers)))?;
    let of_jobs = from.jobs.iter().flat_map(|job| [Some(job.release), job.due]);
    let of_operations =
        from.rules.iter().flat_map(|one| [Some(one.lag), Some(one.release), one.start]);
    let (mut time, mut weight) =
        (from.times.places, from.jobs.iter().map(|job| job.weight.places()).fold(0, u8::max));
    let of_links = from.links.iter().flat_map(|link| [Some(link.min), link.max]);
    let instants = (of_jobs.chain(of_operations).chain(of_links).flatten())
        .chain(
            from.closed
                .chunk_by(PartialEq::eq)
                .flat_map(|alike| alike[0].iter().flatten().copied()),
        )
        .chain(changeovers.rows().map(|one| one.time));
    time = instants.map(Decimal::places).fold(time, u8::max);
    let of_jobs =
        from.jobs.iter().flat_map(|job| &job.keys).map(|(key, number)| (key.quantity, number));
    let of_operations =
        from.rules.iter().flat_map(|one| &one.keys).map(|(key, number)| (key.quantity, number));
    for (quantity, number) in of_jobs.chain(of_operations) {
        let places = if quantity == Quantity::Weight { &mut weight } else { &mut time };
        *places = number.places().max(*places);
    }
    from.header.blame(from.times.refine(time))?;
    from.legend.unit = Unit { time, weight, objective: 0 };

    let whole = |number| scaled(number, time, from.header);
    let mut lists = HashMap::<usize, Shared<_>>::new();
    let mut closed = |index: usize| -> Result<Shared<_>> {
        let Some(periods) = from.closed.get(index) else { return Ok(Shared::default()) };
        if let Entry::Vacant(new) = lists.entry(periods.identity()) {
            new.insert(
                periods
                    .iter()
                    .map(|&[from, to]| Ok([whole(from)?, whole(to)?]))
                    .collect::<Result<_>>()?,
            );
        }
        Ok(lists[&periods.identity()].clone())
    };
    let mut plant = Plant::default();
    plant.weight_places = weight;
    for index in 0..from.machines {
        plant.machines.push_mut(Machine::default()).closed = closed(index)?;
    }
    for index in 0..from.workers {
        plant.workers.push_mut(Worker::default()).closed = closed(from.machines + index)?;
    }
    changeovers.equip(&mut plant.machines, changeovers.runs.first().map_or(0, Vec::len), whole)?;
    for &Link { place, moments: [first, second], min, max } in &from.links {
        let max = max.map(|max| scaled(max, time, place)).transpose()?;
        plant.links.push(shop::Link::new(first, second, scaled(min, time, place)?, max));
    }
    let none = Rules::default();
    // The options can be many, so each list makes room as soon as the plant has it.
    let (ons, mut times) = (std::mem::take(&mut from.operations), &from.times.values[..]);
    let mut operations = ons.into_iter().zip(from.rules.iter().chain(std::iter::repeat(&none)));
    for (index, job) in from.jobs.iter().enumerate() {
        let steps = operations.by_ref().take(job.operations).map(|(on, rules)| {
            let options = options(&on, on.take_times(&mut times, from.machines), from.machines);
            operation(options, rules, index, from.legend.unit, job.place)
        });
        plant.jobs.push(self::job(job, steps.collect::<Result<_>>()?, from.legend.unit)?);
    }
    drop(operations);
    from.legend.horizon =
        from.horizon.map(|horizon| horizon.floor(time).min(MAX_TOTAL.into()) as i64);

    let Description { header, jobs, mut legend, mut notes, objective: own, .. } = from;
    // The shop is about to hold these twice.
    drop((from.times, from.closed));
    let error = |job: Option<usize>, message| match job.and_then(|job| jobs.get(job)) {
        Some(job) => job.place.error(message),
        None => InputError::new(header.origin, None, message),
    };
    weigh(&mut plant, objective.or(own.as_ref()), &mut legend, &mut notes)
        .map_err(|fault| error(None, fault))?;
    let shop = finish(plant, &mut legend, error)?;
    Ok(Narrowed { model: Model::Shop(shop), legend, notes, warnings: Vec::new() })
}

fn scaled(number: Decimal, places: u8, place: Place<'_>) -> Result<i64> {
    number.exactly(places).filter(|whole| whole.unsigned_abs() <= MAX_TOTAL as u64).ok_or_else(
        || place.error(format!("{number} would overflow: use a larger unit, or fewer decimals")),
    )
}

fn options(on: &On, times: &[i64], machines: usize) -> Vec<Choice> {
    match on {
        On::Machine(machine) => vec![Choice::new(*machine, None, times[0])],
        On::Any => (0..machines).map(|machine| Choice::new(machine, None, times[0])).collect(),
        On::Each => {
            (0..machines).map(|machine| Choice::new(machine, None, times[machine])).collect()
        }
        On::Listed(options) => {
            let choice = |((machine, workers), &time): (&(usize, Shared<usize>), &i64)| {
                let mut choice = Choice::new(*machine, None, time);
                choice.workers = workers.clone();
                choice
            };
            options.iter().zip(times).map(choice).collect()
        }
    }
}

fn operation(
    options: Vec<Choice>,
    rules: &Rules,
    job: usize,
    unit: Unit,
    place: Place<'_>,
) -> Result<Operation> {
    let Rules { family, after, lag, release, is_unbroken, start, keys } = rules;
    let whole = |number| scaled(number, unit.time, place);
    let mut operation = Operation::new(family.unwrap_or(job), options);
    (operation.after, operation.pausable) = (after.clone(), !is_unbroken);
    (operation.lag, operation.release) = (whole(*lag)?, whole(*release)?);
    operation.start = start.map(whole).transpose()?;
    with_keys(operation, keys, unit, place)
}

fn with_keys<T>(mut owner: T, keys: &Keys<T>, unit: Unit, place: Place<'_>) -> Result<T> {
    for &(key, number) in keys {
        (key.set)(&mut owner, scaled(number, unit.places(key.quantity), place)?);
    }
    Ok(owner)
}

fn job(from: &Job<'_>, operations: Vec<Operation>, unit: Unit) -> Result<shop::Job> {
    let Job { place, release, due, weight, after, keys, operations: _ } = from;
    let mut job = shop::Job::new(operations);
    job.release = scaled(*release, unit.time, *place)?;
    job.due = due.map(|due| scaled(due, unit.time, *place)).transpose()?;
    (job.weight, job.after) = (scaled(*weight, unit.weight, *place)?, after.clone());
    with_keys(job, keys, unit, *place)
}

/// It keeps the special problem's objective, unless `objective` replaces that.
pub(super) fn widen(
    special: Narrowed,
    objective: Option<&Terms>,
    origin: &str,
) -> Result<Narrowed> {
    let Narrowed { model, mut legend, mut notes, warnings } = special;
    let error = |message| InputError::new(origin, None, message);
    if let Model::Tardiness(shop) = &model {
        limits::entries(&[shop.size().jobs, shop.size().machines]).map_err(error)?;
    }
    let mut plant = model.plant().ok_or_else(|| {
        error("the file holds `resources`, whose setups a `shop` cannot express: solve it as that, without --problem, --objective or --freeze-until".to_owned())
    })?;
    // Each job is a family of its own.
    legend.families.clear();
    legend.unit.weight = legend.unit.objective - legend.unit.time;
    plant.weight_places = legend.unit.weight;
    weigh(&mut plant, objective, &mut legend, &mut notes).map_err(error)?;
    let shop = finish(plant, &mut legend, |_, message| error(message))?;
    Ok(Narrowed { model: Model::Shop(shop), legend, notes, warnings })
}

/// Gives the plant its objective in whole factors, which depend on the unit.
fn weigh(
    plant: &mut Plant,
    terms: Option<&Terms>,
    legend: &mut Legend,
    notes: &mut Vec<String>,
) -> std::result::Result<(), String> {
    let mut counted = terms.cloned().unwrap_or_else(|| {
        let factors = plant.objective.unwrap_or_else(|| plant.default_objective());
        factors.iter().map(|(measure, factor)| (measure, Decimal::new(factor, 0))).collect()
    });
    counted.retain(|term| term.1.rank() != 0);
    let places = |&(measure, factor): &(Measure, Decimal)| {
        factor.places() + legend.unit.measure_places(measure)
    };
    let objective = counted.iter().map(places).max().unwrap_or(0);
    let mut factors = Measures::default();
    for &(measure, factor) in &counted {
        if factors[measure] != 0 {
            return Err(format!("the objective has `{}` twice: remove one", measure.name()));
        }
        let whole = factor.exactly(objective.min(18) - legend.unit.measure_places(measure));
        factors[measure] = whole
            .filter(|_| objective <= 18)
            .ok_or("the objective could overflow: use smaller factors, or fewer decimals")?;
    }
    (plant.objective, legend.unit.objective) = (Some(factors), objective);

    // An operation's own date counts only in the sums.
    let counts_jobs = factors[Measure::MaxTardiness] > 0 || factors[Measure::LateJobs] > 0;
    if counts_jobs && plant.jobs.iter().all(|job| job.due.is_none())
        || factors[Measure::Tardiness] > 0 && !plant.is_due()
    {
        notes.push("the objective counts lateness, but no job has a `due`".to_owned());
    } else if factors[Measure::Earliness] > 0 && !plant.is_due() {
        notes.push("the objective counts earliness, but nothing has a `due`".to_owned());
    }
    let mut operations = plant.jobs.iter().flat_map(|job| &job.operations);
    let weighs_earliness = plant.jobs.iter().any(|job| job.early_weight.is_some())
        || operations.any(|operation| operation.early_weight.is_some());
    if weighs_earliness && factors[Measure::Earliness] == 0 {
        notes.push("`early_weight` does nothing, as the objective lacks `earliness`".to_owned());
    }
    let term = |&(measure, factor): &(Measure, Decimal)| match factor {
        Decimal::ONE => measure.name().to_owned(),
        _ => format!("{factor} × {}", measure.name()),
    };
    legend.objective = Some(counted.iter().map(term).collect::<Vec<_>>().join(" + "));
    Ok(())
}

/// Checks the plant, and enters in the legend what results show of it. `error` gets the job at fault, if one is.
pub(in crate::input) fn finish(
    plant: Plant,
    legend: &mut Legend,
    error: impl Fn(Option<usize>, String) -> InputError,
) -> Result<Shop> {
    legend.enter_hours(&plant);
    let shop =
        Shop::new(plant).map_err(|fault| error(fault.job, legend.translate(&fault.message)))?;
    if legend.horizon.is_some() || shop.plant().jobs.iter().any(|job| job.due.is_some()) {
        legend.alone = shop.earliest_ends();
    }
    for (job, &end) in legend.alone.iter().enumerate() {
        legend.within_shifts(job, end).map_err(|fault| error(Some(job), fault))?;
    }
    Ok(shop)
}
