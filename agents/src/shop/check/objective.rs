//! The measures, and the objective that is made of them.

use super::changeovers::setups;
use super::timetable::Timetable;
use crate::shop::{Job, Measure, Measures};
use crate::{MAX_TOTAL, Objective, Time, Violation};

pub(super) fn measure(table: &Timetable<'_>) -> Result<(Measures, Objective), Violation> {
    let plant = table.plant;
    let jobs = || plant.jobs.iter().zip(table.ends.iter().copied());
    let weight = |weight: Option<i64>| i128::from(plant.weight(weight));
    let past =
        |due: Option<Time>, end: Time| due.map_or(0, |due| i128::from(end) - i128::from(due));
    let late = |job: &Job, end| past(job.due, end).max(0);
    let weighted = |amount: &dyn Fn(&Job, Time) -> i128| {
        jobs().map(|(job, end)| i128::from(job.weight) * amount(job, end)).sum::<i128>()
    };
    let (mut values, mut objective) = (Measures::default(), 0);
    let too_large =
        || Violation::new("objective", "the schedule is so long that it would overflow");
    let fit = |value: i128| i64::try_from(value).ok().filter(|&value| value <= MAX_TOTAL);
    for (measure, factor) in plant.objective.unwrap_or_else(|| plant.default_objective()).iter() {
        let value = match measure {
            Measure::Makespan => jobs().map(|(_, end)| end.into()).max().unwrap_or(0),
            Measure::Tardiness => {
                let own = table
                    .each()
                    .map(|(_, one, row)| weight(one.weight) * past(one.due, row.end).max(0));
                weighted(&late) + own.sum::<i128>()
            }
            Measure::MaxTardiness => jobs().map(|(job, end)| late(job, end)).max().unwrap_or(0),
            Measure::LateJobs => weighted(&|job, end| (late(job, end) > 0).into()),
            Measure::FlowTime => weighted(&|job, end| (end - job.release).into()),
            Measure::SetupTime => {
                setups(table).iter().map(|&(_, setup, _)| i128::from(setup)).sum()
            }
            Measure::Earliness => {
                let own =
                    table.each().map(|(_, one, row)| (one.early_weight, past(one.due, row.end)));
                let all =
                    jobs().map(|(job, end)| (job.early_weight, past(job.due, end))).chain(own);
                all.map(|(early_weight, past)| weight(early_weight) * (-past).max(0))
                    .fold(0, i128::saturating_add)
            }
        };
        let is_spared = measure == Measure::Earliness && factor == 0;
        values[measure] = fit(value).or(is_spared.then_some(i64::MAX)).ok_or_else(too_large)?;
        objective += i128::from(values[measure]) * i128::from(factor);
    }
    Ok((values, fit(objective).ok_or_else(too_large)?))
}
