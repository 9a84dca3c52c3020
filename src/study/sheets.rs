//! A study as CSV.

use super::row::Row;
use super::stats::Estimate;
use super::summary::Study;
use crate::output::sheet::{self, Cell};

impl Study {
    /// The table, or the curves if the study has them.
    pub(crate) fn csv(&self) -> String {
        let both = |estimate: Option<Estimate>| {
            [estimate.map(|of| of.mean), estimate.and_then(|of| of.ci95)]
        };
        let line = |row: &Row, numbers: Vec<Option<f64>>| {
            let start = [
                Cell::Number(Some(self.format.into())),
                Cell::Text(row.instance.clone()),
                Cell::Text(row.variant.clone()),
            ];
            start.into_iter().chain(numbers.into_iter().map(Cell::Number)).collect::<Vec<_>>()
        };
        if self.has_curves() {
            let points =
                self.rows.iter().flat_map(|row| row.curve.iter().map(move |point| (row, point)));
            let lines = points.map(|(row, point)| {
                let estimates = [point.best, point.worst, point.diversity].map(Some).map(both);
                let cpu_seconds = both(row.cpu_seconds)[0];
                let mut line = line(
                    row,
                    [&[Some(point.t)], estimates.as_flattened(), &[cpu_seconds]].concat(),
                );
                line.push(Cell::Text(row.flags.join(". ")));
                line
            });
            return sheet::csv(
                "format,instance,variant,t,best,best_ci95,worst,worst_ci95,diversity,diversity_ci95,cpu_seconds,flags",
                lines,
            );
        }
        let lines = self.rows.iter().map(|row| {
            let (runs, [mean, ci95], (least, most)) =
                (row.objectives.iter().flatten().count(), both(row.objective), row.range());
            let mut line = line(
                row,
                vec![
                    Some(runs as f64),
                    mean,
                    ci95,
                    least,
                    most,
                    both(row.written)[0],
                    both(row.cpu_seconds)[0],
                ],
            );
            line.extend(row.findings());
            line
        });
        sheet::csv(
            "format,instance,variant,runs,mean,ci95,best,worst,mean_written,cpu_seconds,\
             against,difference,difference_ci95,verdict,seeds_needed,agents,flags,cpu_ratio,control",
            lines,
        )
    }
}

impl Row {
    /// The comparison, the agents and the flags, for a sheet.
    fn findings(&self) -> [Cell; 9] {
        let comparison = self.comparison.as_ref();
        [
            Cell::Text(comparison.map(|of| of.against.clone()).unwrap_or_default()),
            Cell::Number(comparison.map(|of| of.difference.mean)),
            Cell::Number(comparison.and_then(|of| of.difference.ci95)),
            Cell::Text(comparison.map_or("", |of| of.verdict.name()).to_owned()),
            Cell::Number(comparison.and_then(|of| Some(of.seeds_needed? as f64))),
            Cell::Text(self.agents.as_deref().unwrap_or_default().join(", ")),
            Cell::Text(self.flags.join(". ")),
            Cell::Number(comparison.and_then(|of| of.cpu_ratio)),
            Cell::Number(self.control.map(|of| of.mean)),
        ]
    }

    /// The least and the greatest objective.
    pub(super) fn range(&self) -> (Option<f64>, Option<f64>) {
        (self.found().reduce(f64::min), self.found().reduce(f64::max))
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
