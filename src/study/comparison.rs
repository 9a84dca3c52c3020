//! Two forms of a team, compared seed by seed or instance by instance.

use serde::{Deserialize, Serialize};

use super::pairing::Pairing;
use super::stats::{ALPHA, Estimate, PairedT, holm, student_95};

/// The most seeds that a study takes.
pub(crate) const MAX_SEEDS: u64 = 10_000;

/// The normal quantile for a chance of 80% to decide.
const POWER: f64 = 0.842;

/// A form's objective or gap less another's.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Comparison {
    /// The other form's label.
    pub against: String,
    /// The seeds, or in a pooled row the instances, on which both made a schedule.
    pub pairs: usize,
    #[serde(flatten)]
    pub difference: Estimate,
    pub verdict: Verdict,
    /// How many seeds in all would probably decide it, were the difference and its spread as measured.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seeds_needed: Option<u64>,
    /// This form's processor time over the other's, if the budget made them unequal.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cpu_ratio: Option<f64>,
    /// Of the paired t-test.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub p: Option<f64>,
    /// With Holm's correction for the other comparisons on its instance, or for the other pooled ones.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub p_holm: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Verdict {
    Better,
    Worse,
    /// The same objective on every seed.
    Equal,
    Undecided,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Better => "better",
            Self::Worse => "worse",
            Self::Equal => "equal",
            Self::Undecided => "undecided",
        }
    }
}

impl Comparison {
    /// `None` for no pairs.
    pub(super) fn of_pairing(against: &str, pairing: &Pairing) -> Option<Self> {
        let mut comparison = Self::of(against, &pairing.values)?;
        comparison.cpu_ratio = pairing.cpu_ratio;
        // The form that had more time keeps its lead only if it also leads at equal time.
        if let Some(ratio) = pairing.cpu_ratio {
            let doubtful = if ratio > 1.0 { Verdict::Better } else { Verdict::Worse };
            let fair = pairing.at_equal_time.as_ref().and_then(|pairs| Self::of(against, pairs));
            if comparison.verdict == doubtful && fair.is_none_or(|fair| fair.verdict != doubtful) {
                comparison.verdict = Verdict::Undecided;
            }
        }
        Some(comparison)
    }

    /// Gives each of a family of comparisons its corrected p-value.
    pub(super) fn correct<'a>(family: impl Iterator<Item = &'a mut Self>) {
        let (tested, p_values): (Vec<_>, Vec<_>) =
            family.filter_map(|one| one.p.map(|p| (one, p))).unzip();
        tested.into_iter().zip(holm(&p_values)).for_each(|(one, p)| one.p_holm = Some(p));
    }

    /// Whether the difference is more than chance, in view of its whole family.
    pub fn survives_correction(&self) -> bool {
        self.p_holm.is_none_or(|p| p < ALPHA)
    }

    /// Of pairs of objectives: this form's, and the other's. `None` for no pairs.
    fn of(against: &str, pairs: &[[f64; 2]]) -> Option<Self> {
        let differences: Vec<f64> = pairs.iter().map(|[own, other]| own - other).collect();
        let (mean, count) = (Estimate::of(differences.iter().copied())?.mean, pairs.len());
        let is_equal = differences.iter().all(|&difference| difference == 0.0);
        let test = PairedT::of(pairs);
        let (ci95, spread) = (test.and_then(|of| of.difference.ci95), test.map(|of| of.deviation));
        let verdict = match ci95 {
            Some(_) if is_equal => Verdict::Equal,
            Some(ci95) if mean < -ci95 => Verdict::Better,
            Some(ci95) if mean > ci95 => Verdict::Worse,
            _ => Verdict::Undecided,
        };
        let seeds_needed = spread.filter(|_| verdict == Verdict::Undecided).and_then(|spread| {
            let counts = Vec::from_iter(count as u64 + 1..=MAX_SEEDS);
            let is_too_few = |&seeds: &u64| {
                (student_95(seeds as usize - 1) + POWER) * spread / (seeds as f64).sqrt()
                    > mean.abs()
            };
            counts.get(counts.partition_point(is_too_few)).copied()
        });
        let difference = Estimate { mean, ci95 };
        Some(Self {
            against: against.to_owned(),
            pairs: count,
            difference,
            verdict,
            seeds_needed,
            cpu_ratio: None,
            p: test.map(|test| test.p),
            p_holm: None,
        })
    }

    pub fn in_words(&self) -> String {
        match (self.verdict, self.seeds_needed) {
            (Verdict::Undecided, Some(seeds)) => format!("undecided: about {seeds} seeds"),
            (Verdict::Undecided, None) if self.pairs == 1 => {
                "undecided: 2 seeds at least".to_owned()
            }
            (Verdict::Undecided, None)
                if self.difference.low() > 0.0 || self.difference.high() < 0.0 =>
            {
                "undecided: unequal time".to_owned()
            }
            (Verdict::Undecided, None) => format!("undecided: over {MAX_SEEDS} seeds"),
            (verdict @ (Verdict::Better | Verdict::Worse), _) if !self.survives_correction() => {
                format!("{}, uncorrected", verdict.name())
            }
            (verdict, _) => verdict.name().to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use ateam_agents::Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::record::decimal::Decimal;
    use crate::study::sample::Sample;

    fn words(pairs: &[[f64; 2]]) -> String {
        Comparison::of("other", pairs).unwrap().in_words()
    }

    #[test]
    fn few_or_equal_runs_claim_no_more_than_they_show() {
        assert_eq!(words(&[[5.0, 9.0]]), "undecided: 2 seeds at least");
        assert_eq!(words(&[[5.0, 5.0], [7.0, 7.0]]), "equal");
        assert_eq!(words(&[[9.0, 5.0], [9.0, 5.0]]), "worse");
        assert_eq!(words(&[[5.0, 6.0], [6.0, 5.0]]), "undecided: over 10000 seeds");
        assert!(words(&[[5.0, 6.0], [25.0, 26.0]]).starts_with("undecided: about"));
    }

    fn compared(own: &[Sample], others: &[Sample]) -> Option<Comparison> {
        Comparison::of_pairing("", &Pairing::of_runs(own, others))
    }

    /// Three runs with these new bests, which end at the last one.
    fn runs(course: &[(f64, i64)], is_cut_short: bool) -> Vec<Sample> {
        let run = |seed| {
            let course: Vec<_> =
                course.iter().map(|&(time, best)| (time, Decimal::new(best, 0))).collect();
            let (cpu_seconds, best) = course[course.len() - 1];
            Sample {
                seed,
                objective: Some(best),
                seconds: cpu_seconds,
                cpu_seconds,
                is_cut_short,
                course,
            }
        };
        (1..=3).map(run).collect()
    }

    #[test]
    fn a_lead_that_comes_only_with_more_time_decides_nothing() {
        let cheap = runs(&[(1.0, 50)], true);
        for (course, words, reversed) in [
            (&[(0.5, 60), (9.0, 40)][..], "undecided: unequal time", "undecided: unequal time"),
            (&[(9.0, 40)], "undecided: unequal time", "undecided: unequal time"),
            (&[(0.5, 45), (9.0, 40)], "better", "worse"),
            (&[(9.0, 70)], "worse", "better"),
        ] {
            let costly = runs(course, true);
            let comparison = compared(&costly, &cheap).unwrap();
            assert_eq!((comparison.in_words().as_str(), comparison.cpu_ratio), (words, Some(9.0)));
            assert_eq!(compared(&cheap, &costly).unwrap().in_words(), reversed);
        }
        let idle = compared(&runs(&[(9.0, 40)], true), &runs(&[(1.0, 50)], false)).unwrap();
        assert_eq!((idle.verdict, idle.cpu_ratio), (Verdict::Better, None));
    }

    #[test]
    fn the_seeds_that_it_asks_for_decide_four_times_in_five() {
        // A difference of 0.5 with a standard deviation of 1.
        let seen = [-0.5, 0.5, 1.5].map(|own| [own, 0.0]);
        let seeds = Comparison::of("", &seen).unwrap().seeds_needed.unwrap();
        let mut rng = Rng::seed_from_u64(1);
        let mut normal = || (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
        let decides = |_: &_| {
            let pairs: Vec<_> = (0..seeds).map(|_| [0.5 + normal(), 0.0]).collect();
            Comparison::of("", &pairs).unwrap().verdict == Verdict::Worse
        };
        assert!((770..=850).contains(&(0..1000).filter(decides).count()), "{seeds}");
    }
}
