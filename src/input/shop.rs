//! The `shop` problem: how a plant that any reader has filled becomes an instance, and its JSON.

use ateam_agents::Problem;
use ateam_agents::shop::{self, Measure, Measures, Plant, Shop};
use serde_json::{Map, Value, json};

use super::source::{Place, Source};
use super::{Found, Model, Result, limits};
use crate::record::Legend;
use crate::record::decimal::{Decimal, Notation};
use crate::record::error::suggest;

/// An objective as the user writes it: measures with their factors.
pub(crate) type Terms = Vec<(Measure, Decimal)>;

/// Reads `MEASURE=FACTOR`, or `MEASURE` for a factor of 1.
pub(crate) fn parse_term(text: &str) -> std::result::Result<(Measure, Decimal), String> {
    let (name, factor) = text.split_once('=').unwrap_or((text, "1"));
    Ok((measure(name.trim())?, Decimal::parse(factor.trim(), Notation::default())?))
}

pub(super) fn measure(name: &str) -> std::result::Result<Measure, String> {
    Measure::named(name).ok_or_else(|| {
        let known = Measure::ALL.iter().map(|measure| measure.name());
        format!("unknown measure `{name}`; {}", suggest(name, known))
    })
}

/// A plant in whole numbers, with all that is known of its file.
pub(super) struct Described<'a> {
    pub plant: Plant,
    /// The file's objective. It replaces the plant's, as its factors depend on the unit.
    pub terms: Option<Terms>,
    /// With the decimals of the times and the weights.
    pub legend: Legend,
    pub notes: Vec<String>,
    /// Where each job is, if that is known.
    pub jobs: Vec<Place<'a>>,
}

impl Described<'_> {
    pub fn finish(self, source: Source<'_>, layout: &'static str) -> Result<Found> {
        let Self { mut plant, terms, mut legend, mut notes, jobs } = self;
        let terms = source.hints.objective.clone().or(terms).unwrap_or_else(|| {
            let factors = plant.objective.unwrap_or_else(|| plant.default_objective());
            factors.iter().map(|(measure, factor)| (measure, Decimal::new(factor, 0))).collect()
        });
        let counted: Terms = terms.iter().copied().filter(|term| term.1.rank() != 0).collect();
        let places = |&(measure, factor): &(Measure, Decimal)| {
            factor.places() + legend.unit.measure_places(measure)
        };
        let objective = counted.iter().map(places).max().unwrap_or(0);
        let mut factors = Measures::default();
        for &(measure, factor) in &counted {
            if factors[measure] != 0 {
                let name = measure.name();
                return Err(source.error(format!("the objective has `{name}` twice: remove one")));
            }
            let whole = factor.exactly(objective.min(18) - legend.unit.measure_places(measure));
            factors[measure] = whole.filter(|_| objective <= 18).ok_or_else(|| {
                source.error("the objective could overflow: use smaller factors, or fewer decimals")
            })?;
        }
        (plant.objective, legend.unit.objective) = (Some(factors), objective);

        let needs_due = [Measure::Tardiness, Measure::MaxTardiness, Measure::LateJobs];
        if needs_due.iter().any(|&measure| factors[measure] > 0)
            && plant.jobs.iter().all(|job| job.due.is_none())
        {
            notes.push("the objective counts lateness, but no job has a `due`".to_owned());
        }
        let term = |&(measure, factor): &(Measure, Decimal)| match factor == Decimal::new(1, 0) {
            true => measure.name().to_owned(),
            false => format!("{factor} × {}", measure.name()),
        };
        legend.objective = Some(counted.iter().map(term).collect::<Vec<_>>().join(" + "));
        legend.closed = plant.machines.iter().map(|machine| machine.closed.clone()).collect();

        let shop = Shop::new(plant).map_err(|fault| {
            let message = legend.translate(&fault.message);
            match fault.job.and_then(|job| jobs.get(job)) {
                Some(place) => place.error(message),
                None => source.error(message),
            }
        })?;
        Ok(Found { problem: shop.into(), legend, layout, name: None, notes })
    }
}

/// An instance of a more special problem, as a shop.
pub(super) fn widen(found: Found, source: Source<'_>) -> Result<Found> {
    let Found { problem, mut legend, layout, name, notes } = found;
    let plant = match &problem {
        Model::Shop(_) => return Ok(Found { problem, legend, layout, name, notes }),
        Model::JobShop(shop) => Plant::from(shop),
        Model::Unrelated(shop) => Plant::from(shop),
        Model::Setups(shop) => Plant::from(shop),
        Model::Tardiness(shop) => {
            let size = shop.size();
            limits::entries(&[size.jobs, size.machines]).map_err(|fault| source.error(fault))?;
            Plant::from(shop)
        }
        Model::Resources(_) => {
            return Err(source.error(
                "the file holds `resources`, whose setups a `shop` cannot express: solve it as that, without --objective",
            ));
        }
    };
    legend.unit.weight = legend.unit.objective - legend.unit.time;
    let described = Described { plant, terms: None, legend, notes, jobs: Vec::new() };
    Ok(Found { name, ..described.finish(source, layout)? })
}

/// The plant as JSON, with a line for each machine, worker and job. Their names are made up.
///
/// An instance's fingerprint is taken from this text, so the same plant must always give the same.
pub(crate) fn write(plant: &Plant) -> String {
    let objective = plant.objective.unwrap_or_else(|| plant.default_objective());
    let objective = objective.iter().filter(|(_, factor)| *factor != 0);
    let objective: Map<_, _> =
        objective.map(|(measure, factor)| (measure.name().to_owned(), factor.into())).collect();
    let setup = |setup: &shop::Changeover| {
        let from = setup.from.map(|from| name('F', from));
        brief(json!({ "from": from, "to": name('F', setup.to), "time": setup.time }))
    };
    let machines = plant.machines.iter().enumerate().map(|(index, machine)| {
        let setups: Vec<_> = machine.setups.iter().map(setup).collect();
        brief(json!({ "name": name('M', index), "closed": machine.closed, "setups": setups }))
    });
    let workers = (plant.workers.iter().enumerate())
        .map(|(index, worker)| brief(json!({ "name": name('W', index), "closed": worker.closed })));
    format!(
        "{{\"format\":1,\"problem\":\"shop\",\"objective\":{},\n\"machines\":{},\n\"workers\":{},\n\"jobs\":{}}}\n",
        Value::Object(objective),
        lines(machines),
        lines(workers),
        lines(plant.jobs.iter().enumerate().map(job))
    )
}

fn job((index, job): (usize, &shop::Job)) -> Value {
    let option = |option: &shop::Choice| {
        let (machine, worker) =
            (name('M', option.machine), option.worker.map(|one| name('W', one)));
        brief(json!({ "machine": machine, "worker": worker, "duration": option.duration }))
    };
    let family = job.operations.first().map(|first| first.family);
    let operation = |operation: &shop::Operation| {
        let mut fields = brief(json!({
            "options": operation.options.iter().map(option).collect::<Vec<_>>(),
            "family": (Some(operation.family) != family).then(|| name('F', operation.family)),
            "lag": (operation.lag > 0).then_some(operation.lag),
            "pausable": (!operation.pausable).then_some(false),
            "start": operation.start,
        }));
        // Here an empty list says something.
        operation.after.iter().for_each(|after| fields["after"] = json!(after));
        fields
    };
    brief(json!({
        "name": name('J', index),
        "family": family.map(|family| name('F', family)),
        "release": (job.release > 0).then_some(job.release),
        "due": job.due,
        "weight": (job.weight != 1).then_some(job.weight),
        "after": job.after.iter().map(|&other| name('J', other)).collect::<Vec<_>>(),
        "operations": job.operations.iter().map(operation).collect::<Vec<_>>(),
    }))
}

fn name(letter: char, index: usize) -> String {
    format!("{letter}{}", index + 1)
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
