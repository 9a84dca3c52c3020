//! A study's results: the runs of each variant, summed up.

use serde::{Deserialize, Serialize};

use super::Experiment;
use super::case::Case;
use super::clock::Clock;
use super::comparison::Comparison;
use super::course::{Attainment, longest, progress};
use super::design::Design;
use super::pool::{self, Pooled, Ranking};
use super::row::Row;
use super::runner::Outcome;
use super::speedup::{Speedup, usual_objective};

/// The result of a study. It serialises as `ateam study --json` prints it.
#[derive(Serialize, Deserialize)]
pub struct Study {
    pub(crate) format: u32,
    pub(crate) study: String,
    pub(crate) team: String,
    /// What the problem calls its objective.
    pub(crate) objective_name: String,
    /// The budget of one run, in words.
    pub(crate) budget: String,
    /// What the runs' seconds are, unless they are the wall's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) clock: Option<Clock>,
    /// The settings whose values the rows have.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) settings: Vec<String>,
    /// The target that the runs are timed to, in words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) target: Option<String>,
    pub(crate) rows: Vec<Row>,
    /// Each form over all instances, if there are several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) pooled: Vec<Pooled>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) friedman: Option<Ranking>,
    /// What was left out, where the gaps come from, and whether the forms had unequal processor time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) notes: Vec<String>,
}

impl Study {
    pub(super) fn new(
        experiment: &Experiment,
        team: String,
        budget: String,
        cases: &[Case<'_>],
        outcomes: &[Outcome<'_>],
        mut notes: Vec<String>,
    ) -> Self {
        let mut by_row = vec![Vec::new(); cases.iter().map(|case| case.forms.len()).sum()];
        outcomes.iter().for_each(|outcome| by_row[outcome.trial.row].push(outcome));
        by_row.iter_mut().for_each(|runs| runs.sort_by_key(|run| run.trial.seed));
        let (mut rows, mut rest) = (Vec::new(), &by_row[..]);
        for case in cases {
            let runs;
            (runs, rest) = rest.split_at(case.forms.len());
            rows.extend(experiment.rows(case, runs, cases.len() > 1));
        }
        let mut pooled = if cases.len() > 1 { Pooled::all(&rows) } else { Vec::new() };
        // A later stage of a live run cannot be worse than an earlier one, so its rank says nothing.
        let friedman =
            if experiment.design.is_live() { None } else { Ranking::of(&rows, &mut pooled) };
        notes.extend(pool::notes(&rows));
        notes.extend(experiment.remarks_on_time(&cases[0]));
        let mut study = Self {
            format: 1,
            study: experiment.design.name().to_owned(),
            team,
            objective_name: cases[0].forms[0].instance.known.objective.to_owned(),
            budget,
            clock: Clock::of(&cases[0].forms[0].options),
            settings: experiment.design.settings(),
            target: experiment.target_in_words(&cases[0]),
            rows,
            pooled,
            friedman,
            notes,
        };
        study.notes.extend(study.unequal_time().map(|fact| {
            format!("{fact} A form that had more keeps its lead only if it also led at equal time. --time alone gives all forms the same.")
        }));
        study
    }

    /// A sentence on how unequal the budget made the processor times, if it did.
    pub(crate) fn unequal_time(&self) -> Option<String> {
        let ratios = self.rows.iter().filter_map(|row| row.comparison.as_ref()?.cpu_ratio);
        let most = ratios.map(|ratio| ratio.max(ratio.recip())).reduce(f64::max)?;
        Some(format!(
            "This budget gave the forms unequal processor time: one had {most:.1} times that of another."
        ))
    }

    /// The rows, instance by instance.
    pub(crate) fn by_instance(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(|a, b| a.instance == b.instance)
    }

    pub(crate) fn has_curves(&self) -> bool {
        self.rows.iter().any(|row| !row.curve.is_empty())
    }
}

impl Experiment {
    /// The rows of one instance. `runs` has those of each of its forms.
    fn rows(&self, case: &Case<'_>, runs: &[Vec<&Outcome<'_>>], is_pooled: bool) -> Vec<Row> {
        let mut rows = Row::of_case(&self.design, case, runs);
        Comparison::correct(rows.iter_mut().filter_map(|row| row.comparison.as_mut()));
        let best_known = self.best_known.get(&case.name).copied();
        Row::measure(&mut rows, best_known, is_pooled || self.target_gap.is_some());

        let best = rows.first().and_then(|row| row.best_known.or(row.best_found));
        let target = match self.target_gap {
            Some(gap) => best.map(|best| best + best.abs() * gap / 100.0),
            None => case.forms[0].target().map(|target| target.to_f64()),
        };
        // Processors are judged by their time to the quality that the fewest of them reach.
        let base = rows
            .first()
            .filter(|row| self.is_of_processors() && row.variant == case.forms[0].variant.label);
        let (has_base, target) = (base.is_some(), target.or(base.and_then(usual_objective)));
        // The stages of a live run are beginnings of its last, and have no course of their own.
        let first = if self.design.is_live() { rows.len().saturating_sub(1) } else { 0 };
        let end = longest(&rows);
        for row in &mut rows[first..] {
            row.target = target.and_then(|target| Attainment::of(&row.samples, target));
            row.progress = progress(row, end);
        }
        if has_base {
            Speedup::measure(&mut rows);
        }
        rows
    }

    fn is_of_processors(&self) -> bool {
        matches!(self.design, Design::Processors(_))
    }

    /// What would mislead a reader who took the study's seconds for equal, measured ones.
    fn remarks_on_time(&self, case: &Case<'_>) -> impl Iterator<Item = String> {
        let options = &case.forms[0].options;
        let has_other_rule = options.stop.steps.is_some() || options.stop.stall.is_some();
        let unequal = (self.is_of_processors() && has_other_rule).then_some(
            "With --steps or --stall the forms do not run for equal time. --time alone gives all the same.",
        );
        let counted = match Clock::of(options) {
            Some(Clock::Counted) => Some(
                "Seconds are counted from the agents' work, and only estimate processor time. Leave out --deterministic to measure it.",
            ),
            Some(Clock::Steps) if self.target_in_words(case).is_some() => Some(
                "A second to the target is a thousand steps. Leave out --deterministic to measure time.",
            ),
            _ => None,
        };
        unequal.into_iter().chain(counted).map(str::to_owned)
    }

    fn target_in_words(&self, case: &Case<'_>) -> Option<String> {
        let first = &case.forms[0];
        match (self.target_gap, first.target()) {
            (Some(gap), _) => Some(format!("a gap of {gap}%")),
            (_, Some(target)) => Some(format!("an objective of {target}")),
            _ => self
                .is_of_processors()
                .then(|| format!("the median result of {}", first.variant.label)),
        }
    }
}
