//! A study as a table and as CSV.

use super::stats::Estimate;
use super::summary::{Row, Study};
use crate::output::sheet::{self, Cell};
use crate::output::text;
use crate::record::error::printable;

impl Study {
    pub fn title(&self) -> String {
        printable(&format!("{} of {}: {}", self.study, self.team, self.budget))
    }

    pub fn table(&self) -> String {
        format!("{}\n\n{}", self.title(), text::table(&self.cells(), 2))
    }

    /// The table's titles, and then its rows.
    pub fn cells(&self) -> Vec<Vec<String>> {
        let shown = |value: Option<f64>, decimals: usize| {
            value.map_or(String::new(), |value| format!("{value:.decimals$}"))
        };
        let mean = |estimate: Option<Estimate>, decimals| {
            shown(estimate.map(|estimate| estimate.mean), decimals)
        };
        let cells = |row: &Row| {
            let (least, most) = row.range();
            let made = row.objectives.iter().flatten().count();
            let last = row.curve.last();
            vec![
                row.instance.clone(),
                row.variant.clone(),
                if made == row.seeds.len() {
                    made.to_string()
                } else {
                    format!("{made} of {}", row.seeds.len())
                },
                if made == 0 { "no schedule".to_owned() } else { mean(row.objective, 1) },
                shown(row.objective.and_then(|objective| objective.ci95), 1),
                least.map_or(String::new(), |least| least.to_string()),
                most.map_or(String::new(), |most| most.to_string()),
                mean(row.written, 1),
                mean(row.cpu_seconds, 2),
                mean(last.map(|point| point.worst), 1),
                mean(last.map(|point| point.diversity), 3),
            ]
        };
        let mean_title = format!("mean {}", self.objective_name);
        let titles = [
            "instance",
            "variant",
            "runs",
            &mean_title,
            "± 95%",
            "best",
            "worst",
            "mean written",
            "cpu s",
            "memory's worst",
            "diversity",
        ];
        let rows: Vec<_> = self.rows.iter().map(cells).collect();
        let used = (0..titles.len())
            .rfind(|&column| rows.iter().any(|row| !row[column].is_empty()))
            .map_or(0, |last| last + 1);
        [titles.map(String::from).to_vec()]
            .into_iter()
            .chain(rows)
            .map(|row| row[..used].to_vec())
            .collect()
    }

    /// The table, or the curves if the study has them.
    pub fn csv(&self) -> String {
        let both = |estimate: Option<Estimate>| {
            [estimate.map(|of| of.mean), estimate.and_then(|of| of.ci95)]
        };
        let line = |row: &Row, numbers: Vec<Option<f64>>| {
            let start = [
                Cell::Number(Some(self.format.into())),
                Cell::Text(row.instance.clone()),
                Cell::Text(row.variant.clone()),
            ];
            start.into_iter().chain(numbers.into_iter().map(Cell::Number)).collect()
        };
        if self.has_curves() {
            let points =
                self.rows.iter().flat_map(|row| row.curve.iter().map(move |point| (row, point)));
            let lines = points.map(|(row, point)| {
                let estimates = [point.best, point.worst, point.diversity].map(Some).map(both);
                line(row, [&[Some(point.t)], estimates.as_flattened()].concat())
            });
            return sheet::csv(
                "format,instance,variant,t,best,best_ci95,worst,worst_ci95,diversity,diversity_ci95",
                lines,
            );
        }
        let lines = self.rows.iter().map(|row| {
            let (runs, [mean, ci95], (least, most)) =
                (row.objectives.iter().flatten().count(), both(row.objective), row.range());
            line(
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
            )
        });
        sheet::csv(
            "format,instance,variant,runs,mean,ci95,best,worst,mean_written,cpu_seconds",
            lines,
        )
    }
}

impl Row {
    /// The least and the greatest objective.
    fn range(&self) -> (Option<f64>, Option<f64>) {
        let objectives = || self.objectives.iter().flatten().filter_map(serde_json::Number::as_f64);
        (objectives().reduce(f64::min), objectives().reduce(f64::max))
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
        assert_eq!(study.csv(), include_str!("../../tests/fixtures/study-1.csv"));
    }
}
