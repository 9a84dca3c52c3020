//! Runs against the best-known values: by instance, by group, and in all.

use serde::{Deserialize, Serialize};

use super::{FORMAT, Measurement, Records};
use crate::output::sheet::{self, Cell};
use crate::output::text::titled_table;
use crate::record::error::printable;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    format: u32,
    team: String,
    budget: String,
    instances: Vec<Line>,
    groups: Vec<Line>,
    all: Line,
}

/// Means over some runs. A group has no objective or bound, as its instances' differ.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Line {
    name: String,
    runs: usize,
    best_known: Option<f64>,
    objective: Option<f64>,
    lower_bound: Option<f64>,
    /// Per cent above the best known.
    gap: Option<f64>,
    /// The runs that met or beat the best known, that beat it, and that were proven optimal.
    met: usize,
    beaten: usize,
    proven: usize,
    seconds_to_first: Option<f64>,
    seconds_to_best: Option<f64>,
    /// In seconds.
    primal_integral: Option<f64>,
}

/// A run with its instance's best-known value.
type Scored<'a> = (&'a Measurement, Option<f64>);

/// The gap to a best known of 0 is 100%, unless it is met.
fn gap(objective: f64, best: f64) -> f64 {
    if best == 0.0 { 100.0 * f64::from(objective > 0.0) } else { 100.0 * (objective - best) / best }
}

/// Berthold's (2013) integral, over the budget, of a gap that is 1 until the first schedule.
fn primal_integral(run: &Measurement, best: f64) -> f64 {
    let (mut sum, mut since, mut gap) = (0.0, 0.0, 1.0);
    for &(time, objective) in &run.course {
        sum += gap * (time.min(run.budget) - since);
        (since, gap) = (
            time.min(run.budget),
            if objective > best { (objective - best) / objective } else { 0.0 },
        );
    }
    sum + gap * (run.budget - since)
}

impl Line {
    fn new(name: &str, runs: &[Scored<'_>], is_instance: bool) -> Self {
        let mean = |of: &dyn Fn(&Scored<'_>) -> Option<f64>| {
            let values: Vec<f64> = runs.iter().filter_map(of).collect();
            (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
        };
        let count = |holds: fn(&Scored<'_>) -> bool| runs.iter().filter(|run| holds(run)).count();
        Self {
            name: name.to_owned(),
            runs: runs.len(),
            best_known: runs.first().and_then(|run| run.1).filter(|_| is_instance),
            objective: mean(&|run| is_instance.then_some(run.0.objective)),
            lower_bound: mean(&|run| is_instance.then_some(run.0.lower_bound)),
            gap: mean(&|run| Some(gap(run.0.objective, run.1?))),
            met: count(|run| run.1.is_some_and(|best| run.0.objective <= best)),
            beaten: count(|run| run.1.is_some_and(|best| run.0.objective < best)),
            proven: count(|run| run.0.objective == run.0.lower_bound),
            seconds_to_first: mean(&|run| Some(run.0.course.first()?.0)),
            seconds_to_best: mean(&|run| Some(run.0.course.last()?.0)),
            primal_integral: mean(&|run| Some(primal_integral(run.0, run.1?))),
        }
    }

    /// The columns after the name, with the decimals that the table shows.
    fn numbers(&self) -> [(Option<f64>, usize); 11] {
        let count = |count: usize| (Some(count as f64), 0);
        [
            count(self.runs),
            (self.best_known, 1),
            (self.objective, 1),
            (self.lower_bound, 1),
            (self.gap, 3),
            count(self.met),
            count(self.beaten),
            count(self.proven),
            (self.seconds_to_first, 2),
            (self.seconds_to_best, 2),
            (self.primal_integral, 4),
        ]
    }
}

impl Summary {
    /// Lines come in the order of their first runs. Without a `group` in the table, it is the instance's shape.
    pub fn new(team: &str, budget: String, runs: &[Measurement], records: &Records) -> Self {
        let record = |run: &Measurement| records.0.get(&run.instance);
        let scored: Vec<Scored<'_>> =
            runs.iter().map(|run| (run, record(run).and_then(|of| of.best))).collect();
        let lines = |key: &dyn Fn(&Measurement) -> String, is_instance| {
            let mut sets: Vec<(String, Vec<Scored<'_>>)> = Vec::new();
            for &run in &scored {
                let key = key(run.0);
                match sets.iter_mut().find(|set| set.0 == key) {
                    Some(set) => set.1.push(run),
                    None => sets.push((key, vec![run])),
                }
            }
            sets.iter().map(|(name, runs)| Line::new(name, runs, is_instance)).collect()
        };
        let group = |run: &Measurement| {
            record(run)
                .and_then(|of| of.group.clone())
                .unwrap_or(format!("{} x {}", run.jobs, run.machines))
        };
        Self {
            format: FORMAT,
            team: team.to_owned(),
            budget,
            instances: lines(&|run| run.instance.clone(), true),
            groups: lines(&group, false),
            all: Line::new("all", &scored, false),
        }
    }

    fn lines(&self) -> impl Iterator<Item = (&'static str, &Line)> {
        let instances = self.instances.iter().map(|line| ("instance", line));
        instances.chain(self.groups.iter().map(|line| ("group", line))).chain([("all", &self.all)])
    }

    pub fn table(&self) -> String {
        let titles = [
            "",
            "runs",
            "best known",
            "mean",
            "bound",
            "gap %",
            "met",
            "beaten",
            "proven",
            "first s",
            "best s",
            "primal integral",
        ];
        let shown = |(number, decimals): (Option<f64>, usize)| {
            let text = number.map_or(String::new(), |number| format!("{number:.decimals$}"));
            text.strip_suffix(".0").unwrap_or(&text).to_owned()
        };
        let (mut rows, mut section) = (Vec::new(), "instance");
        for (level, line) in self.lines() {
            rows.extend((std::mem::replace(&mut section, level) != level).then(Vec::new));
            rows.push([line.name.clone()].into_iter().chain(line.numbers().map(shown)).collect());
        }
        let title = printable(&format!("bench of {}: {}", self.team, self.budget));
        format!("{title}\n\n{}", titled_table(&titles, rows.into_iter(), 1))
    }

    pub fn csv(&self) -> String {
        let row = |(level, line): (&str, &Line)| {
            let start = [
                Cell::Number(Some(self.format.into())),
                Cell::Text(level.to_owned()),
                Cell::Text(line.name.clone()),
            ];
            start
                .into_iter()
                .chain(line.numbers().map(|(number, _)| Cell::Number(number)))
                .collect()
        };
        sheet::csv(
            "format,level,name,runs,best_known,objective,lower_bound,gap,met,beaten,proven,seconds_to_first,seconds_to_best,primal_integral",
            self.lines().map(row),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_summary_of_format_1_opens_whole() {
        let stored = include_str!("../../tests/fixtures/bench-1.json");
        let summary: Summary = serde_json::from_str(stored).unwrap();
        assert_eq!(serde_json::to_string_pretty(&summary).unwrap() + "\n", stored);
        assert_eq!(summary.csv(), include_str!("../../tests/fixtures/bench-1.csv"));
    }
}
