//! Each form over all instances.
//!
//! The unit is the instance, with its mean over the seeds (Demšar, 2006). More seeds make that mean more
//! exact, but they are no further evidence of how a form does on other instances.

use serde::{Deserialize, Serialize};

use super::case::listed;
use super::comparison::{Comparison, Verdict};
use super::course::{Moment, Success, longest, margin_over_seeds, pooled_progress};
use super::pairing::Pairing;
use super::row::Row;
use super::speedup::Speedup;
use super::stats::{ALPHA, Estimate, Friedman, least_exact_p};
use crate::bench::Records;

/// What a pooled row is compared with, where the gates make that another form on some instances.
const PREDECESSOR: &str = "the form before it";

/// One form on all the instances that have it.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Pooled {
    pub variant: String,
    /// Those on which it has a gap.
    pub instances: usize,
    /// The mean of its mean gaps on those, with its interval over the instances.
    pub gap: Option<Estimate>,
    /// Half the interval of that mean on these very instances, from its spread over the seeds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap_ci95_over_seeds: Option<f64>,
    /// Its verdict is that of the corrected test.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub comparison: Option<Comparison>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_rank: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flags: Vec<String>,
    /// Of its runs on all instances, each against its own target.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target: Option<Success>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub speedup: Option<Speedup>,
    /// The mean gap over time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub progress: Vec<Moment>,
}

/// Friedman's test of the mean ranks.
#[derive(Serialize, Deserialize)]
pub(crate) struct Ranking {
    pub instances: usize,
    pub statistic: f64,
    pub p: f64,
    /// Conover's, for two mean ranks.
    pub critical_difference: f64,
    /// What the exact p is at least. `p` is from the χ² approximation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub least_exact_p: Option<f64>,
}

/// The rows of each form, in the forms' order.
pub(super) fn by_variant(rows: &[Row]) -> Vec<Vec<&Row>> {
    let mut groups: Vec<Vec<&Row>> = Vec::new();
    for instance in rows.chunk_by(|a, b| a.instance == b.instance) {
        let mut next = 0;
        for row in instance {
            let place = groups.iter().position(|group| group[0].variant == row.variant);
            match place {
                Some(place) => groups[place].push(row),
                None => groups.insert(next, vec![row]),
            }
            next = place.unwrap_or(next) + 1;
        }
    }
    groups
}

/// Those of all the runs that had a target.
pub(super) fn times_to_target(rows: &[&Row]) -> Vec<Option<f64>> {
    rows.iter().flat_map(|row| &row.target).flat_map(|target| &target.seconds).copied().collect()
}

impl Pooled {
    pub(super) fn all(rows: &[Row]) -> Vec<Self> {
        let instances = rows.chunk_by(|a, b| a.instance == b.instance).count();
        let timed =
            rows.chunk_by(|a, b| a.instance == b.instance).filter(|of| of[0].speedup.is_some());
        let (timed, end) = (timed.count(), longest(rows));
        let mut pooled: Vec<_> =
            by_variant(rows).iter().map(|rows| Self::of(rows, instances, timed, end)).collect();
        Comparison::correct(pooled.iter_mut().filter_map(|row| row.comparison.as_mut()));
        for comparison in pooled.iter_mut().filter_map(|row| row.comparison.as_mut()) {
            if comparison.verdict != Verdict::Equal && !comparison.survives_correction() {
                comparison.verdict = Verdict::Undecided;
            }
        }
        pooled
    }

    fn of(rows: &[&Row], instances: usize, timed: usize, end: f64) -> Self {
        let gaps: Vec<f64> = rows.iter().filter_map(|row| Some(row.gap?.mean)).collect();
        let comparison = compare(rows);
        let runs: usize = rows.iter().map(|row| row.seeds.len()).sum();
        let failures = runs - rows.iter().flat_map(|row| row.found()).count();
        let unequal = comparison.as_ref().and_then(|of| Some((of.cpu_ratio?, &of.against)));
        let has_progress = rows.iter().any(|row| !row.progress.is_empty());
        let flags = [
            (rows.len() < instances).then(|| {
                format!(
                    "it ran on {} of the {instances} instances, so compare it by its difference and not by its gap",
                    rows.len()
                )
            }),
            (failures > 0).then(|| {
                format!("{failures} of {runs} runs made no schedule, and its gap leaves them out")
            }),
            unequal.map(|(ratio, against)| {
                format!("it had {ratio:.2} times the processor time of `{against}`")
            }),
        ];
        let mut flags: Vec<_> = flags.into_iter().flatten().collect();
        let marked: Vec<_> =
            rows.iter().filter(|row| !row.flags.is_empty()).map(|row| &row.instance).collect();
        if flags.is_empty() && !marked.is_empty() {
            flags.push(format!("see the remarks on its rows for {}", listed(&marked)));
        }
        Self {
            variant: rows[0].variant.clone(),
            instances: gaps.len(),
            gap: Estimate::of(gaps),
            gap_ci95_over_seeds: margin_over_seeds(rows, end),
            comparison,
            flags,
            target: Success::of(&times_to_target(rows)),
            speedup: Speedup::pooled(rows, timed),
            progress: if has_progress { pooled_progress(rows, end) } else { Vec::new() },
            ..Self::default()
        }
    }

    pub fn verdict_in_words(&self) -> Option<String> {
        let comparison = self.comparison.as_ref()?;
        let why = match comparison.verdict {
            Verdict::Undecided if comparison.pairs == 1 => ": 2 instances at least",
            Verdict::Undecided if !comparison.survives_correction() => "",
            Verdict::Undecided if comparison.cpu_ratio.is_some() => ": unequal time",
            Verdict::Undecided => ": missing schedules",
            _ => "",
        };
        Some(format!("{}{why}", comparison.verdict.name()))
    }
}

/// One form's rows against those that each is compared with.
fn compare(rows: &[&Row]) -> Option<Comparison> {
    let (others, instances): (Vec<&str>, Vec<_>) = rows
        .iter()
        .filter_map(|row| {
            let (against, pairing) = row.pairing.as_ref()?;
            Some((against.as_str(), (pairing, row.reference()?)))
        })
        .unzip();
    let first = *others.first()?;
    let against = if others.iter().all(|&other| other == first) { first } else { PREDECESSOR };
    let pairing = Pairing::of_instances(&instances);
    let mut comparison = Comparison::of_pairing(against, &pairing)?;
    // A lead may come from failing where it would have done worst.
    let [own, other] = pairing.failures;
    if own != other
        && comparison.verdict == if own > other { Verdict::Better } else { Verdict::Worse }
    {
        comparison.verdict = Verdict::Undecided;
    }
    Some(Comparison { seeds_needed: None, ..comparison })
}

impl Ranking {
    /// Gives the pooled rows their mean ranks. The test needs every form on every instance, so it leaves
    /// out either the forms that some instance lacks or the instances that lack a form, whichever loses less.
    pub(super) fn of(rows: &[Row], pooled: &mut [Pooled]) -> Option<Self> {
        let blocks = |forms: &[usize]| -> Vec<Vec<f64>> {
            let block = |instance: &[Row]| {
                let row =
                    |&form: &usize| instance.iter().find(|row| row.variant == pooled[form].variant);
                Some(standings(&forms.iter().map(row).collect::<Option<Vec<_>>>()?))
            };
            rows.chunk_by(|a, b| a.instance == b.instance).filter_map(block).collect()
        };
        let all: Vec<usize> = (0..pooled.len()).collect();
        let instances = blocks(&[]).len();
        let common =
            all.iter().copied().filter(|&form| blocks(&[form]).len() == instances).collect();
        let tests = [all, common].into_iter().filter_map(|forms: Vec<usize>| {
            let blocks = blocks(&forms);
            Some((Friedman::of(&blocks)?, forms, blocks))
        });
        let (test, forms, blocks) =
            tests.max_by_key(|(_, forms, blocks)| forms.len() * blocks.len())?;
        for (form, rank) in forms.into_iter().zip(test.mean_ranks) {
            pooled[form].mean_rank = Some(rank);
        }
        let Friedman { statistic, p, critical_difference, .. } = test;
        let least_exact_p = Some(least_exact_p(&blocks));
        Some(Self { instances: blocks.len(), statistic, p, critical_difference, least_exact_p })
    }

    /// What the test shows, as a sentence.
    pub(super) fn finding(&self) -> String {
        match self.least_exact_p {
            _ if self.p >= ALPHA => "The ranks may differ by chance.".to_owned(),
            Some(exact) if exact >= ALPHA => format!(
                "With so few instances the exact p is at least {exact:.3}, so the ranks may differ by chance."
            ),
            // Only then have the ranks no spread.
            _ if self.critical_difference < 1e-6 => {
                "The ranks differ, and are the same on every instance.".to_owned()
            }
            _ => format!(
                "Mean ranks more than {:.2} apart differ.",
                self.critical_difference.max(0.01)
            ),
        }
    }
}

/// For each row of one instance, how many did better on the seeds that all of them ran: with fewer runs
/// that made no schedule, or else with a lower mean.
fn standings(rows: &[&Row]) -> Vec<f64> {
    let is_common = |seed| rows.iter().all(|row| row.seeds.binary_search(&seed).is_ok());
    let score = |row: &&Row| {
        let objectives =
            || row.samples.iter().filter(|run| is_common(run.seed)).map(|run| run.objective);
        let sum: i128 = objectives().flatten().map(|objective| objective.rank()).sum();
        (objectives().filter(Option::is_none).count(), sum)
    };
    let scores: Vec<_> = rows.iter().map(score).collect();
    scores.iter().map(|own| scores.iter().filter(|other| *other < own).count() as f64).collect()
}

/// What a reader must know of where the gaps come from.
pub(super) fn notes(rows: &[Row]) -> impl Iterator<Item = String> {
    let firsts: Vec<&Row> =
        rows.chunk_by(|a, b| a.instance == b.instance).map(|of| &of[0]).collect();
    let those = |holds: fn(&Row) -> bool| {
        let names: Vec<_> =
            firsts.iter().filter(|row| holds(row)).map(|row| &row.instance).collect();
        (!names.is_empty()).then(|| listed(&names))
    };
    let unknown = those(|row| row.best_found.is_some()).map(|names| {
        format!("No best value is known for {names}, so the gaps there are from the best run of this study.")
    });
    let zero = those(|row| row.best_known.or(row.best_found) == Some(0.0)).map(|names| {
        format!("The best objective is 0 on {names}, so there are no gaps there. Ranks need none.")
    });
    let is_impossible = |row: &&Row| {
        let mut ends = row.runs.iter().flatten().flat_map(|run| &run.end);
        row.best_known.is_some_and(|best| ends.any(|end| best < end.lower_bound))
    };
    let impossible = rows.iter().filter(is_impossible).map(|row| &*row.instance);
    unknown.into_iter().chain(zero).chain(Records::note_on_bounds(impossible))
}
