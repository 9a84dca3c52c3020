//! The runs of one form on one instance, summed up.

use serde::{Deserialize, Serialize};

use super::case::{Case, Form};
use super::comparison::Comparison;
use super::course::{Attainment, Moment, Point, memory_curve};
use super::design::Design;
use super::pairing::{Pairing, gap};
use super::remarks;
use super::runner::{Outcome, Trial};
use super::sample::Sample;
use super::speedup::Speedup;
use super::stats::Estimate;
use crate::{Report, StopReason};

/// What a stage of a live study is compared with.
pub(super) const CONTROL: &str = "control";

/// One variant on one instance.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Row {
    pub instance: String,
    pub variant: String,
    /// Those of the study's settings.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<String>,
    pub seeds: Vec<u64>,
    /// By seed; `None` where the variant made no schedule.
    pub objectives: Vec<Option<serde_json::Number>>,
    pub objective: Option<Estimate>,
    /// By seed, like the objectives.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub runs: Vec<Option<Effort>>,
    /// The instance's best-known objective.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_known: Option<f64>,
    /// The best of all the study's runs on the instance, where gaps are from that for want of a known one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_found: Option<f64>,
    /// Per cent above that best, unless it is 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<Estimate>,
    /// For a stage of a live study: where the team would stand without its agents, as the controls show.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub control: Option<Estimate>,
    /// The mean objective of all that the agents wrote.
    pub written: Option<Estimate>,
    pub cpu_seconds: Option<Estimate>,
    /// The agents that worked.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub agents: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub comparison: Option<Comparison>,
    /// What went wrong, or kept the runs from using their budget.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flags: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target: Option<Attainment>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub speedup: Option<Speedup>,
    /// The best objective over time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub progress: Vec<Moment>,
    /// The followed memory over time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub curve: Vec<Point>,
    /// The runs, while the study is being summed up.
    #[serde(skip)]
    pub(super) samples: Vec<Sample>,
    /// The runs beside those that they are compared with, likewise.
    #[serde(skip)]
    pub(super) pairing: Option<(String, Pairing)>,
}

/// What one run took.
#[derive(Serialize, Deserialize)]
pub(crate) struct Effort {
    pub seconds: f64,
    pub seconds_to_best: f64,
    pub cpu_seconds: f64,
    /// A stage of a live run has none.
    #[serde(flatten)]
    pub end: Option<End>,
}

/// How one run ended.
#[derive(Serialize, Deserialize)]
pub(crate) struct End {
    pub stop: StopReason,
    pub lower_bound: f64,
    pub steps: u64,
    /// The moves of the searches that count any.
    pub iterations: u64,
}

impl Row {
    fn new(instance: &str, variant: &str, samples: Vec<Sample>) -> Self {
        let number = |sample: &Sample| serde_json::json!(sample.objective?).as_number().cloned();
        let effort = |sample: &Sample| {
            let Sample { seconds, cpu_seconds, .. } = *sample;
            Some(Effort {
                seconds,
                seconds_to_best: sample.course.last()?.0,
                cpu_seconds,
                end: None,
            })
        };
        Self {
            runs: samples.iter().map(effort).collect(),
            instance: instance.to_owned(),
            variant: variant.to_owned(),
            seeds: samples.iter().map(|sample| sample.seed).collect(),
            objectives: samples.iter().map(number).collect(),
            objective: mean_objective(&samples),
            samples,
            ..Self::default()
        }
    }

    /// The objectives of the runs that made a schedule.
    pub fn found(&self) -> impl Iterator<Item = f64> {
        self.objectives.iter().flatten().filter_map(serde_json::Number::as_f64)
    }

    /// The least and the greatest objective.
    pub fn range(&self) -> (Option<f64>, Option<f64>) {
        (self.found().reduce(f64::min), self.found().reduce(f64::max))
    }

    /// The objective that gaps are taken from.
    pub fn reference(&self) -> Option<f64> {
        self.best_known.or(self.best_found).filter(|&best| best != 0.0)
    }

    /// Gives the rows of one instance their gaps. With `needs_best`, the best that they found stands in for an unknown one.
    pub(super) fn measure(rows: &mut [Self], best_known: Option<f64>, needs_best: bool) {
        let least = rows.iter().flat_map(Self::found).reduce(f64::min);
        for row in rows {
            row.best_known = best_known;
            row.best_found = least.filter(|_| needs_best && best_known.is_none());
            let gaps = |best| Estimate::of(row.found().map(|objective| gap(objective, best)));
            row.gap = row.reference().and_then(gaps);
        }
    }

    /// The rows of one instance. `runs` has those of each of its forms.
    pub(super) fn of_case(
        design: &Design,
        case: &Case<'_>,
        runs: &[Vec<&Outcome<'_>>],
    ) -> Vec<Self> {
        let stages = &case.forms[0].variant.stages;
        if stages.is_empty() {
            let row = |place: usize| {
                let others = design.against(place).map_or(&[][..], |other| &runs[other]);
                Self::of_form(&runs[place], others)
            };
            return (0..runs.len()).filter(|&place| !runs[place].is_empty()).map(row).collect();
        }
        let row = |stage| {
            let control = case.forms.iter().position(|form| form.variant.controls == Some(stage));
            Self::of_stage(&runs[0], stage, control.map_or(&[], |place| &runs[place]))
        };
        (0..stages.len()).filter(|_| !runs[0].is_empty()).map(row).collect()
    }

    /// The row of one form's runs. `others` are those of the form that it is compared with.
    fn of_form(runs: &[&Outcome<'_>], others: &[&Outcome<'_>]) -> Self {
        let Trial { instance, form: form @ Form { variant, .. }, .. } = *runs[0].trial;
        let (own, unit) = (samples(runs, None), form.instance.legend.unit);
        let reports = || runs.iter().filter_map(|run| run.report.as_ref().ok());
        let mut row = Self {
            values: variant.values.clone(),
            written: Estimate::of(reports().filter_map(mean_written).map(|mean| unit.mean(mean))),
            cpu_seconds: Estimate::of(reports().map(remarks::cpu_seconds)),
            agents: Some(remarks::agents(runs)),
            flags: remarks::flags(runs),
            curve: variant
                .follows
                .as_ref()
                .map(|memory| memory_curve(runs, memory))
                .unwrap_or_default(),
            ..Self::new(instance, &variant.label, own)
        };
        for (effort, run) in row.runs.iter_mut().zip(runs) {
            let (Some(effort), Ok(report)) = (effort, &run.report) else { continue };
            effort.end = Some(End {
                stop: report.stop,
                lower_bound: unit.objective(report.lower_bound).to_f64(),
                steps: report.steps,
                iterations: report.agents.iter().map(|agent| agent.iterations).sum(),
            });
        }
        match others.first() {
            Some(other) => row.compared(&other.trial.form.variant.label, &samples(others, None)),
            None => row,
        }
    }

    /// The row of live runs at the end of a stage. In `controls`, the agents of that stage did no work.
    fn of_stage(runs: &[&Outcome<'_>], stage: usize, controls: &[&Outcome<'_>]) -> Self {
        let Trial { instance, form: Form { variant, .. }, .. } = *runs[0].trial;
        let next = variant.stages.get(stage + 1).map(|(_, agents)| agents[0].as_str());
        let control = |control: &&Outcome<'_>| {
            let live = runs.iter().find(|run| run.trial.seed == control.trial.seed)?;
            Some(Sample::of_control(control, live, &variant.stages[stage].1[0], next))
        };
        let (own, controls) =
            (samples(runs, next), Vec::from_iter(controls.iter().filter_map(control)));
        let has_joined =
            |agent: &String| variant.stages[..=stage].iter().any(|stage| stage.1.contains(agent));
        let flags = match next {
            None => remarks::flags(runs),
            Some(_) => Vec::from_iter(own.iter().any(|run| run.objective.is_none()).then(|| {
                "some runs made no schedule: no agent had finished one by the end of this stage"
                    .to_owned()
            })),
        };
        let row = Self {
            control: mean_objective(&controls),
            agents: Some(remarks::agents(runs).into_iter().filter(has_joined).collect()),
            flags,
            ..Self::new(instance, &variant.stages[stage].0, own)
        };
        row.compared(CONTROL, &controls)
    }

    fn compared(mut self, against: &str, others: &[Sample]) -> Self {
        let pairing = Pairing::of_runs(&self.samples, others);
        let comparison = Comparison::of_pairing(against, &pairing);
        if let Some(Comparison { against, cpu_ratio: Some(ratio), .. }) = &comparison {
            self.flags.push(format!("it had {ratio:.2} times the processor time of `{against}`"));
        }
        Self { comparison, pairing: Some((against.to_owned(), pairing)), ..self }
    }
}

fn samples(runs: &[&Outcome<'_>], newcomer: Option<&str>) -> Vec<Sample> {
    runs.iter().map(|run| Sample::of(run, newcomer)).collect()
}

fn mean_objective(samples: &[Sample]) -> Option<Estimate> {
    Estimate::of(samples.iter().filter_map(|sample| Some(sample.objective?.to_f64())))
}

fn mean_written(report: &Report) -> Option<f64> {
    let means = report
        .agents
        .iter()
        .filter_map(|agent| Some((agent.mean_objective?, agent.written as f64)));
    let (sum, count) = means
        .fold((0.0, 0.0), |(sum, count), (mean, written)| (sum + mean * written, count + written));
    (count > 0.0).then(|| sum / count)
}
