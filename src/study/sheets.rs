//! A study as CSV. Later releases add columns only at the end of a line.

use super::comparison::Comparison;
use super::course::{Moment, Success};
use super::pairing::gap;
use super::pool::Pooled;
use super::row::Row;
use super::speedup::Speedup;
use super::stats::Estimate;
use super::summary::Study;
use crate::output::sheet::{self, Cell};

/// The cells of one line, from left to right.
struct Line(Vec<Cell>);

impl Line {
    fn text(mut self, text: impl Into<String>) -> Self {
        self.0.push(Cell::Text(text.into()));
        self
    }

    fn number(mut self, number: impl Into<Option<f64>>) -> Self {
        self.0.push(Cell::Number(number.into()));
        self
    }

    fn mean(self, estimate: Option<Estimate>) -> Self {
        self.number(estimate.map(|of| of.mean))
    }

    fn estimate(self, estimate: Option<Estimate>) -> Self {
        self.mean(estimate).number(estimate.and_then(|of| of.ci95))
    }

    /// `against,difference,difference_ci95,verdict`
    fn difference(self, comparison: Option<&Comparison>) -> Self {
        self.text(comparison.map_or("", |of| &of.against))
            .estimate(comparison.map(|of| of.difference))
            .text(comparison.map_or("", |of| of.verdict.name()))
    }

    /// `p,p_holm`, which a number's six decimals would round to 0.
    fn p_values(self, comparison: Option<&Comparison>) -> Self {
        let written = |p: Option<f64>| p.map_or(String::new(), |p| format!("{p:.5e}"));
        let [p, corrected] = comparison.map_or([None; 2], |of| [of.p, of.p_holm]).map(written);
        self.text(p).text(corrected)
    }

    /// `success_rate,median_seconds`
    fn success(self, success: Option<Success>) -> Self {
        self.number(success.map(|of| of.success_rate))
            .number(success.and_then(|of| of.median_seconds))
    }

    /// `speedup,efficiency`
    fn speedup(self, speedup: Option<Speedup>) -> Self {
        self.number(speedup.and_then(|of| of.factor)).number(speedup.and_then(|of| of.efficiency))
    }
}

fn sheet(header: &str, lines: impl Iterator<Item = Line>) -> String {
    sheet::csv(header, lines.map(|line| line.0))
}

impl Study {
    fn line(&self) -> Line {
        Line(Vec::new()).number(f64::from(self.format))
    }

    fn line_of(&self, row: &Row) -> Line {
        self.line().text(&row.instance).text(&row.variant)
    }

    /// The table by instance, or the memory's curves if the study has them.
    pub(super) fn csv(&self) -> String {
        if self.has_curves() {
            return self.memory_csv();
        }
        let line = |row: &Row| {
            let (comparison, (least, most)) = (row.comparison.as_ref(), row.range());
            self.line_of(row)
                .number(row.found().count() as f64)
                .estimate(row.objective)
                .number(least)
                .number(most)
                .mean(row.written)
                .mean(row.cpu_seconds)
                .difference(comparison)
                .number(comparison.and_then(|of| Some(of.seeds_needed? as f64)))
                .text(row.agents.as_deref().unwrap_or_default().join(", "))
                .text(row.flags.join(". "))
                .number(comparison.and_then(|of| of.cpu_ratio))
                .mean(row.control)
                .p_values(comparison)
                .number(row.best_known)
                .number(row.best_found)
                .estimate(row.gap)
                .number(row.target.as_ref().map(|target| target.objective))
                .success(row.target.as_ref().map(|target| target.success))
                .speedup(row.speedup)
        };
        sheet(
            "format,instance,variant,runs,mean,ci95,best,worst,mean_written,cpu_seconds,\
             against,difference,difference_ci95,verdict,seeds_needed,agents,flags,cpu_ratio,control,\
             p,p_holm,best_known,best_found,gap,gap_ci95,target,success_rate,median_seconds,speedup,efficiency",
            self.rows.iter().map(line),
        )
    }

    fn memory_csv(&self) -> String {
        let points =
            self.rows.iter().flat_map(|row| row.curve.iter().map(move |point| (row, point)));
        let lines = points.map(|(row, point)| {
            let estimates = [point.best, point.worst, point.diversity].map(Some);
            let line =
                estimates.into_iter().fold(self.line_of(row).number(point.t), Line::estimate);
            line.mean(row.cpu_seconds).text(row.flags.join(". "))
        });
        sheet(
            "format,instance,variant,t,best,best_ci95,worst,worst_ci95,diversity,diversity_ci95,cpu_seconds,flags",
            lines,
        )
    }

    /// A line of CSV for each run. A run without a schedule has no objective.
    pub fn runs_csv(&self) -> String {
        let line = |row: &Row, place: usize| {
            let objective = row.objectives.get(place).and_then(|of| of.as_ref()?.as_f64());
            let effort = row.runs.get(place).and_then(Option::as_ref);
            let (end, target) = (effort.and_then(|of| of.end.as_ref()), row.target.as_ref());
            let value = |setting: usize| row.values.get(setting).map_or("", String::as_str);
            let stop = serde_json::json!(end.map(|end| end.stop));
            self.line_of(row)
                .text(row.seeds[place].to_string())
                .number(objective)
                .number(row.best_known)
                .number(row.best_found)
                .number(
                    objective.zip(row.reference()).map(|(objective, best)| gap(objective, best)),
                )
                .number(end.map(|end| end.lower_bound))
                .number(effort.map(|of| of.seconds))
                .number(effort.map(|of| of.seconds_to_best))
                .number(effort.map(|of| of.cpu_seconds))
                .number(end.map(|end| end.steps as f64))
                .number(end.map(|end| end.iterations as f64))
                .text(stop.as_str().unwrap_or_default())
                .number(target.map(|target| target.objective))
                .number(target.and_then(|target| *target.seconds.get(place)?))
                .text(value(0))
                .text(value(1))
        };
        sheet(
            "format,instance,variant,seed,objective,best_known,best_found,gap,lower_bound,seconds,\
             seconds_to_best,cpu_seconds,steps,iterations,stop,target,seconds_to_target,value_1,value_2",
            self.rows
                .iter()
                .flat_map(|row| (0..row.seeds.len()).map(move |place| line(row, place))),
        )
    }

    /// A line of CSV for each form over all instances. A study of one instance has none.
    pub fn pooled_csv(&self) -> String {
        let line = |row: &Pooled| {
            let comparison = row.comparison.as_ref();
            self.line()
                .text(&row.variant)
                .number(row.instances as f64)
                .estimate(row.gap)
                .number(row.gap_ci95_over_seeds)
                .difference(comparison)
                .p_values(comparison)
                .number(row.mean_rank)
                .success(row.target)
                .speedup(row.speedup)
                .text(row.flags.join(". "))
        };
        sheet(
            "format,variant,instances,gap,gap_ci95,gap_ci95_over_seeds,against,difference,difference_ci95,verdict,p,p_holm,\
             mean_rank,success_rate,median_seconds,speedup,efficiency,flags",
            self.pooled.iter().map(line),
        )
    }

    /// A line of CSV for each point of the curves of quality over time. A pooled curve has no instance.
    pub fn curves_csv(&self) -> String {
        let lines = |instance: &str, variant: &str, measure: &str, moments: &[Moment]| -> Vec<_> {
            let start = || self.line().text(instance).text(variant).text(measure);
            moments.iter().map(|at| start().number(at.t).estimate(Some(at.best))).collect()
        };
        let rows = self
            .rows
            .iter()
            .map(|row| lines(&row.instance, &row.variant, "objective", &row.progress));
        let pooled = self.pooled.iter().map(|row| lines("", &row.variant, "gap", &row.progress));
        sheet("format,instance,variant,measure,t,mean,ci95", rows.chain(pooled).flatten())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_study_of_format_1_opens_whole() {
        let stored = include_str!("../../tests/fixtures/study-1.json");
        let study: Study = serde_json::from_str(stored).unwrap();
        assert_eq!(
            serde_json::to_value(&study).unwrap(),
            serde_json::from_str::<serde_json::Value>(stored).unwrap()
        );
        // Later columns are added at the end of each line.
        let (new, old) = (study.csv(), include_str!("../../tests/fixtures/study-1.csv"));
        assert_eq!(new.lines().count(), old.lines().count());
        assert!(new.lines().zip(old.lines()).all(|(new, old)| new.starts_with(old)), "{new}");
    }
}
