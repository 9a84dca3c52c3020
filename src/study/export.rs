//! A study as a table and as a file.

use std::io;
use std::path::Path;

use super::comparison::Comparison;
use super::row::{CONTROL, Row};
use super::stats::Estimate;
use super::summary::Study;
use crate::InputError;
use crate::output::{page, text};
use crate::record::error::printable;
use crate::store::Output;

impl Study {
    pub(crate) const EXTENSIONS: [&'static str; 4] = ["csv", "json", "svg", "html"];

    /// Writes it as .csv, .json, .svg or .html.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), InputError> {
        let path = path.as_ref();
        let output = Output::prepare(path, &Self::EXTENSIONS)?;
        self.content(output.extension).and_then(|content| output.write(content)).map_err(|cause| {
            InputError::new(&path.display().to_string(), None, format!("cannot write it: {cause}"))
        })
    }

    pub(crate) fn content(&self, extension: &str) -> io::Result<String> {
        let plot = || {
            self.svg().map_err(|cause| io::Error::other(format!("cannot draw the plot: {cause}")))
        };
        Ok(match extension {
            "csv" => self.csv(),
            "svg" => plot()?,
            "html" => self.html(&plot()?),
            _ => serde_json::to_string_pretty(self)? + "\n",
        })
    }

    pub(crate) fn title(&self) -> String {
        let of = if self.study == "teams" { "" } else { " of" };
        printable(&format!("{}{of} {}: {}", self.study, self.team, self.budget))
    }

    /// The table that the command prints.
    pub fn table(&self) -> String {
        let (cells, notes) = (self.cells(), self.footnotes());
        let table = text::aligned(&cells, |column| is_text(&cells[0][column]));
        let notes: String = notes.iter().map(|note| printable(note) + "\n").collect();
        format!("{}\n\n{table}{}{notes}", self.title(), if notes.is_empty() { "" } else { "\n" })
    }

    /// What stands under the table: what is compared, the flags of the rows, and the notes.
    fn footnotes(&self) -> Vec<String> {
        let mut others = self.rows.iter().filter_map(|row| Some(&row.comparison.as_ref()?.against));
        let key = others.next().map(|first| {
            let other = if self.rows.iter().any(|row| row.control.is_some()) {
                format!("the {CONTROL}, where the team would stand had the row's agents not joined")
            } else if others.all(|other| other == first) {
                format!("`{first}`")
            } else {
                "the row above".to_owned()
            };
            format!("A difference is from {other}, seed by seed. An undecided one gives the seeds that would probably decide it.")
        });
        let flags = self.rows.iter().flat_map(|row| {
            row.flags.iter().map(move |flag| format!("! {}, {}: {flag}", row.instance, row.variant))
        });
        key.into_iter().chain(flags).chain(self.notes.iter().cloned()).collect()
    }

    pub(crate) fn html(&self, plot: &str) -> String {
        let cells = self.cells();
        page::study(
            &self.title(),
            plot,
            &cells,
            |column| is_text(&cells[0][column]),
            &self.footnotes(),
        )
    }

    /// The table's titles, and then its rows.
    fn cells(&self) -> Vec<Vec<String>> {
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
            let difference = row.comparison.as_ref().map(|comparison| comparison.difference);
            let flag = if row.flags.is_empty() { "" } else { " !" };
            vec![
                row.instance.clone(),
                format!("{}{flag}", row.variant),
                if made == row.seeds.len() {
                    made.to_string()
                } else {
                    format!("{made} of {}", row.seeds.len())
                },
                if made == 0 { "no schedule".to_owned() } else { mean(row.objective, 1) },
                shown(row.objective.and_then(|objective| objective.ci95), 1),
                least.map_or(String::new(), |least| least.to_string()),
                most.map_or(String::new(), |most| most.to_string()),
                mean(row.control, 1),
                difference.map_or(String::new(), |of| {
                    format!(
                        "{:+.1}{}",
                        of.mean,
                        of.ci95.map_or(String::new(), |ci95| format!(" ± {ci95:.1}"))
                    )
                }),
                row.comparison.as_ref().map_or(String::new(), Comparison::in_words),
                mean(row.written, 1),
                mean(row.cpu_seconds, 3),
                mean(last.map(|point| point.worst), 1),
                mean(last.map(|point| point.diversity), 3),
                row.agents.as_ref().map_or(String::new(), |agents| agents.join(", ")),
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
            CONTROL,
            "difference",
            "verdict",
            "mean written",
            "cpu s",
            "memory's worst",
            "diversity",
            "what ran",
        ];
        let rows: Vec<_> = self.rows.iter().map(cells).collect();
        let used: Vec<usize> = (0..titles.len())
            .filter(|&column| rows.iter().any(|row| !row[column].is_empty()))
            .collect();
        [titles.map(String::from).to_vec()]
            .into_iter()
            .chain(rows)
            .map(|row| used.iter().map(|&column| row[column].clone()).collect())
            .collect()
    }
}

/// Whether the column of this title holds words.
fn is_text(title: &str) -> bool {
    ["instance", "variant", "verdict", "what ran"].contains(&title)
}
