//! The results of two forms, side by side: seed by seed, or instance by instance.

use super::sample::Sample;

/// Processor times count as unequal from this ratio on. Those of equal work differ by less.
const UNEQUAL: f64 = 1.25;

/// In each pair, a form's own value comes first and the other form's second.
#[derive(Default)]
pub(super) struct Pairing {
    pub values: Vec<[f64; 2]>,
    /// The values when each had had equal processor time. `None` if one then had no schedule.
    pub at_equal_time: Option<Vec<[f64; 2]>>,
    /// The form's processor time over the other's, if the budget made them unequal.
    pub cpu_ratio: Option<f64>,
    /// The runs of each that made no schedule, and so are in no pair.
    pub failures: [usize; 2],
}

impl Pairing {
    /// The objectives on the seeds with which both made a schedule.
    pub fn of_runs(own: &[Sample], others: &[Sample]) -> Self {
        let partner = |own: &Sample| others.iter().find(|other| other.seed == own.seed);
        let all: Vec<_> = own.iter().filter_map(|own| Some([own, partner(own)?])).collect();
        let (pairs, values): (Vec<_>, Vec<_>) = all
            .iter()
            .filter_map(|&[own, other]| {
                Some(([own, other], [own.objective?.to_f64(), other.objective?.to_f64()]))
            })
            .unzip();
        let time =
            |side: usize| pairs.iter().map(|pair| pair[side].cpu_seconds).sum::<f64>().max(1e-6);
        let ratio = time(0) / time(1);
        // A form that ran out of work, or reached its goal, had no use for more time.
        let wanted_more = pairs.iter().any(|pair| pair[usize::from(ratio > 1.0)].is_cut_short);
        let cpu_ratio = unequal(ratio).filter(|_| wanted_more);
        let at_equal_time = |[own, other]: &[&Sample; 2]| {
            let time = own.cpu_seconds.min(other.cpu_seconds);
            Some([own.best_within(time)?, other.best_within(time)?])
        };
        Self {
            at_equal_time: match cpu_ratio {
                Some(_) => pairs.iter().map(at_equal_time).collect(),
                None => Some(values.clone()),
            },
            values,
            cpu_ratio,
            failures: [0, 1]
                .map(|side| all.iter().filter(|pair| pair[side].objective.is_none()).count()),
        }
    }

    /// One pair of mean gaps for each instance, which comes with its best objective.
    pub fn of_instances(instances: &[(&Self, f64)]) -> Self {
        let gaps = |pairs: &[[f64; 2]], best: f64| {
            let mean =
                |side: usize| pairs.iter().map(|pair| pair[side]).sum::<f64>() / pairs.len() as f64;
            [0, 1].map(|side| gap(mean(side), best))
        };
        let paired = || instances.iter().filter(|(runs, _)| !runs.values.is_empty());
        let ratios = paired().map(|(runs, _)| runs.cpu_ratio.map_or(0.0, f64::ln));
        Self {
            values: paired().map(|(runs, best)| gaps(&runs.values, *best)).collect(),
            at_equal_time: paired()
                .map(|(runs, best)| Some(gaps(runs.at_equal_time.as_ref()?, *best)))
                .collect(),
            cpu_ratio: unequal((ratios.sum::<f64>() / paired().count().max(1) as f64).exp()),
            failures: [0, 1]
                .map(|side| instances.iter().map(|(runs, _)| runs.failures[side]).sum()),
        }
    }
}

fn unequal(ratio: f64) -> Option<f64> {
    (ratio.max(ratio.recip()) >= UNEQUAL).then_some(ratio)
}

/// Per cent above `best`, which is not 0.
pub(super) fn gap(objective: f64, best: f64) -> f64 {
    100.0 * (objective - best) / best.abs()
}
