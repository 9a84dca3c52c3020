//! A study's results: the runs of each variant, summed up.

use ateam_agents::Objective;
use serde::{Deserialize, Serialize};

use super::comparison::Comparison;
use super::remarks;
use super::runner::Outcome;
use super::stats::Estimate;
use crate::{Event, EventKind, Population, Report};

/// The points of a curve.
const POINTS: usize = 100;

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
    pub(crate) rows: Vec<Row>,
    /// What the gates left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) notes: Vec<String>,
}

/// One variant on one instance.
#[derive(Serialize, Deserialize)]
pub(crate) struct Row {
    pub instance: String,
    pub variant: String,
    pub seeds: Vec<u64>,
    /// By seed; `None` where the variant made no schedule.
    pub objectives: Vec<Option<serde_json::Number>>,
    pub objective: Option<Estimate>,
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
    /// The followed memory over time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub curve: Vec<Point>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Point {
    pub t: f64,
    pub best: Estimate,
    pub worst: Estimate,
    pub diversity: Estimate,
}

impl Study {
    pub(crate) fn new(
        study: &str,
        team: &str,
        objective_name: &str,
        budget: String,
        outcomes: &[Outcome<'_>],
        notes: Vec<String>,
    ) -> Self {
        let mut groups: Vec<Vec<&Outcome<'_>>> = Vec::new();
        for outcome in outcomes {
            match groups
                .iter_mut()
                .find(|group| std::ptr::eq(group[0].trial.variant, outcome.trial.variant))
            {
                Some(group) => group.push(outcome),
                None => groups.push(vec![outcome]),
            }
        }
        let mut all: Vec<Row> = Vec::new();
        for runs in &groups {
            let mut against = runs[0].trial.variant.against.clone();
            for mut row in rows(runs) {
                let is_other = |other: &&Row| {
                    other.instance == row.instance && Some(&other.variant) == against.as_ref()
                };
                row.comparison = all.iter().rfind(is_other).and_then(|other| row.compare(other));
                // A stage is compared with the one before it.
                against = Some(row.variant.clone());
                all.push(row);
            }
        }
        Self {
            format: 1,
            study: study.to_owned(),
            team: team.to_owned(),
            objective_name: objective_name.to_owned(),
            budget,
            rows: all,
            notes,
        }
    }

    /// The rows, instance by instance.
    pub(crate) fn by_instance(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(|a, b| a.instance == b.instance)
    }

    pub(crate) fn has_curves(&self) -> bool {
        self.rows.iter().any(|row| !row.curve.is_empty())
    }
}

impl Row {
    /// On the seeds with which both made a schedule.
    fn compare(&self, other: &Self) -> Option<Comparison> {
        let of = |row: &Self, seed: &u64| {
            row.objectives[row.seeds.iter().position(|own| own == seed)?].as_ref()?.as_f64()
        };
        let pairs = self.seeds.iter().filter_map(|seed| Some([of(self, seed)?, of(other, seed)?]));
        Comparison::of(&other.variant, &pairs.collect::<Vec<_>>())
    }
}

/// The row of one variant's runs, or a row for each of its stages.
fn rows(runs: &[&Outcome<'_>]) -> Vec<Row> {
    let trial = runs[0].trial;
    let unit = trial.instance.legend.unit;
    let row = |variant: &str, objectives: Vec<Option<Objective>>| Row {
        instance: trial.instance.name.clone(),
        variant: variant.to_owned(),
        seeds: runs.iter().filter_map(|run| run.trial.options.seed).collect(),
        objective: Estimate::of(
            objectives.iter().flatten().map(|&objective| unit.objective(objective).to_f64()),
        ),
        objectives: objectives
            .into_iter()
            .map(|objective| serde_json::json!(unit.objective(objective?)).as_number().cloned())
            .collect(),
        written: None,
        cpu_seconds: None,
        agents: None,
        comparison: None,
        flags: Vec::new(),
        curve: Vec::new(),
    };
    let (stages, agents) = (&trial.variant.stages, remarks::agents(runs));
    if !stages.is_empty() {
        let stage = |index: usize| {
            let next = stages.get(index + 1).map(|(_, agents)| agents[0].as_str());
            let objectives: Vec<_> =
                runs.iter().map(|run| best_before(&run.events, next)).collect();
            let has_joined =
                |agent: &&String| stages[..=index].iter().any(|stage| stage.1.contains(agent));
            let flags = match next {
                None => remarks::flags(runs),
                Some(_) => Vec::from_iter(objectives.contains(&None).then(|| "some runs made no schedule: no agent had finished one by the end of this stage".to_owned())),
            };
            Row {
                agents: Some(agents.iter().filter(has_joined).cloned().collect()),
                flags,
                ..row(&stages[index].0, objectives)
            }
        };
        return (0..stages.len()).map(stage).collect();
    }
    let reports = || runs.iter().filter_map(|run| run.report.as_ref().ok());
    vec![Row {
        written: Estimate::of(reports().filter_map(mean_written).map(|mean| unit.mean(mean))),
        cpu_seconds: Estimate::of(reports().map(remarks::cpu_seconds)),
        agents: Some(agents),
        flags: remarks::flags(runs),
        curve: trial.variant.follows.as_ref().map(|memory| curve(runs, memory)).unwrap_or_default(),
        ..row(
            &trial.variant.label,
            runs.iter()
                .map(|run| run.report.as_ref().ok().map(|report| report.objective))
                .collect(),
        )
    }]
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

/// The team's best when this agent joined, or at the end.
fn best_before(events: &[Event], newcomer: Option<&str>) -> Option<Objective> {
    let joins = |event: &Event| matches!(&event.kind, EventKind::AgentJoined { agent, .. } if Some(agent.as_str()) == newcomer);
    let objective = |event: &Event| match event.kind {
        EventKind::NewBest { objective, .. } => Some(objective),
        _ => None,
    };
    events.iter().take_while(|event| !joins(event)).filter_map(objective).last()
}

/// A memory's mean course. A run that has ended keeps its last state.
fn curve(runs: &[&Outcome<'_>], name: &str) -> Vec<Point> {
    let snapshot = |event: &Event| match &event.kind {
        EventKind::Memory { memory, population, .. } if memory == name => {
            Some((event.t, *population))
        }
        _ => None,
    };
    let courses: Vec<Vec<(f64, Population)>> =
        runs.iter().map(|run| run.events.iter().filter_map(snapshot).collect()).collect();
    let end =
        courses.iter().filter_map(|course| course.last()).map(|last| last.0).fold(0.0, f64::max);
    let point = |index: usize| {
        let t = end * (index as f64 / POINTS as f64);
        let at = |course: &Vec<(f64, Population)>| {
            course.iter().rfind(|(time, _)| *time <= t).map(|state| state.1)
        };
        let states: Vec<Population> = courses.iter().map(at).collect::<Option<_>>()?;
        let unit = runs[0].trial.instance.legend.unit;
        let of = |value: &dyn Fn(&Population) -> f64| Estimate::of(states.iter().map(value));
        Some(Point {
            t,
            best: of(&|of| unit.mean(of.best as f64))?,
            worst: of(&|of| unit.mean(of.worst as f64))?,
            diversity: of(&|of| of.diversity)?,
        })
    };
    (1..=POINTS).filter_map(point).collect()
}
