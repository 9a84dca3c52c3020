//! `objective`, `due` and the weights: each measure, times its factor, as costs of the ends.

use super::lowering::{jobs, operations, refuse_job};
use super::{Lowered, Lowering};
use crate::shop::primitives::{CostTerm, NEVER, Peak};
use crate::shop::{Measure, Measures, Plant};
use crate::{InvalidInstance, MAX_TOTAL, Time};

pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    let factors = plant.objective.unwrap_or_else(|| plant.default_objective());
    if factors.iter().any(|(_, factor)| factor < 0) || factors == Measures::default() {
        return Err(InvalidInstance::new(
            "the objective needs a measure with a factor above zero, and none below",
        ));
    }
    // Past the greatest objective, all rates forbid alike.
    let rate = |measure, weight: i64| factors[measure].saturating_mul(weight).min(MAX_TOTAL + 1);
    for (id, job) in jobs(plant) {
        if job.weight < 0 {
            return refuse_job(id, "has a negative weight: correct it");
        }
        let if_due = |measure, weight| job.due.map_or(0, |_| rate(measure, weight));
        shop.costs.terms.push(CostTerm {
            ends: shop.lasts(id),
            rate: rate(Measure::FlowTime, job.weight),
            origin: job.release,
            due: job.due.unwrap_or(0),
            late_rate: if_due(Measure::Tardiness, job.weight),
            late_fee: if_due(Measure::LateJobs, job.weight),
            early_rate: if_due(Measure::Earliness, plant.weight(job.early_weight)),
        });
        shop.ops_of(id).for_each(|op| shop.ops[op.index()].due = job.due);
    }
    for (op, operation) in operations(plant) {
        let Some(due) = operation.due else { continue };
        let late_rate = rate(Measure::Tardiness, plant.weight(operation.weight));
        let early_rate = rate(Measure::Earliness, plant.weight(operation.early_weight));
        if late_rate > 0 || early_rate > 0 {
            let activity = &mut shop.ops[op.index()];
            activity.term = Some(shop.costs.terms.len() as u32);
            activity.due = Some(due.min(activity.due.unwrap_or(due)));
            shop.costs.terms.push(CostTerm {
                ends: vec![op],
                due,
                late_rate,
                early_rate,
                ..CostTerm::default()
            });
        }
    }
    let dues = plant.jobs.iter().map(|job| job.due.unwrap_or(NEVER)).collect();
    for (measure, marks) in
        [(Measure::Makespan, vec![0; plant.jobs.len()]), (Measure::MaxTardiness, dues)]
    {
        shop.costs
            .peaks
            .extend((factors[measure] > 0).then_some(Peak { rate: factors[measure], marks }));
    }
    shop.costs.setup_rate = factors[Measure::SetupTime];
    Ok(())
}

/// Refuses a plant unless the objective and its measures fit, in any schedule that ends by the horizon.
pub(in crate::shop) fn refuse_overflow(plant: &Plant, factors: Measures, horizon: Time) -> Lowered {
    let dated =
        || operations(plant).map(|(_, operation)| operation).filter(|one| one.due.is_some());
    let dues =
        || plant.jobs.iter().filter_map(|job| job.due).chain(dated().filter_map(|one| one.due));
    let latest = dues().min().map_or(0, |due| horizon.saturating_sub(due).max(0));
    let last_due = dues().fold(0, Time::max);
    let sum = |weights: &mut dyn Iterator<Item = i64>| weights.fold(0, i64::saturating_add);
    let weight = sum(&mut plant.jobs.iter().map(|job| job.weight));
    let of_operations = sum(&mut dated().map(|one| plant.weight(one.weight)));
    let early = plant.jobs.iter().filter(|job| job.due.is_some()).map(|job| job.early_weight);
    let early =
        sum(&mut early.chain(dated().map(|one| one.early_weight)).map(|one| plant.weight(one)));

    let mut objective = 0i64;
    for (measure, factor) in factors.iter() {
        let most = match measure {
            Measure::Makespan | Measure::SetupTime => horizon,
            Measure::Tardiness => weight.saturating_add(of_operations).saturating_mul(latest),
            Measure::MaxTardiness => latest.max(last_due),
            Measure::LateJobs => weight,
            Measure::FlowTime => weight.saturating_mul(horizon),
            // A due date may be very far just to say "never", so a result does without this measure then.
            Measure::Earliness if factor == 0 => 0,
            Measure::Earliness => early.saturating_mul(last_due),
        };
        objective = objective.saturating_add(most.max(1).saturating_mul(factor));
        if most.max(objective) > MAX_TOTAL {
            return Err(InvalidInstance::new(format!(
                "the objective could overflow, through `{}`: use a larger unit of time, or smaller weights and factors",
                measure.name()
            )));
        }
    }
    Ok(())
}
