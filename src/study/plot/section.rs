//! What the panels draw, in the same shape for one instance and for the pooled rows.

use crate::record::error::{count, printable};
use crate::study::clock::Clock;
use crate::study::comparison::Comparison;
use crate::study::course::{Moment, Point};
use crate::study::pool::{Pooled, by_variant, times_to_target};
use crate::study::row::Row;
use crate::study::speedup::Speedup;
use crate::study::stats::Estimate;
use crate::study::summary::Study;
use crate::study::table::flagged;

/// A longer name is cut short.
const MAX_NAME: usize = 64;

pub(super) struct Section<'a> {
    /// Such as `on ta01`.
    pub scope: String,
    /// What its means are of, with the scope.
    pub quantity: String,
    /// Those that a mean is shown with.
    pub decimals: usize,
    /// The title of its axes of time.
    pub time: &'static str,
    pub series: Vec<Series<'a>>,
}

/// One form.
pub(super) struct Series<'a> {
    pub name: String,
    /// What follows its name: a flag, and unequal processor time.
    pub marks: String,
    /// Its place among all forms of the study, which gives it the same colour in every section.
    pub place: usize,
    /// Those of the study's settings.
    pub values: &'a [String],
    pub mean: Option<Estimate>,
    /// What that is the mean of.
    pub dots: Vec<f64>,
    pub control: Option<f64>,
    pub progress: &'a [Moment],
    pub times_to_target: Vec<Option<f64>>,
    pub speedup: Option<Speedup>,
    pub memory: &'a [Point],
}

impl<'a> Section<'a> {
    pub fn of_instance(study: &Study, rows: &'a [Row]) -> Self {
        let series = |(place, row): (usize, &'a Row)| Series {
            name: shortened(&row.variant),
            marks: marks(row.comparison.as_ref(), &row.flags),
            place: study.pooled.iter().position(|of| of.variant == row.variant).unwrap_or(place),
            values: &row.values,
            mean: row.objective,
            dots: row.found().collect(),
            control: row.control.map(|control| control.mean),
            progress: &row.progress,
            times_to_target: times_to_target(&[row]),
            speedup: row.speedup,
            memory: &row.curve,
        };
        let scope = format!("on {}", shortened(&rows[0].instance));
        Self {
            quantity: printable(&format!("{} {scope}", study.objective_name)),
            scope,
            time: Clock::unit(study.clock),
            decimals: 1,
            series: rows.iter().enumerate().map(series).collect(),
        }
    }

    /// `None` if no form has a pooled gap.
    pub fn pooled(study: &'a Study) -> Option<Self> {
        study.pooled.iter().find_map(|pooled| pooled.gap)?;
        let series = |(place, (pooled, rows)): (usize, (&'a Pooled, Vec<&'a Row>))| Series {
            name: shortened(&pooled.variant),
            marks: marks(pooled.comparison.as_ref(), &pooled.flags),
            place,
            values: &rows[0].values,
            // The dots show how the instances differ, which would swamp what the forms do.
            mean: pooled.gap.map(|gap| Estimate { ci95: pooled.gap_ci95_over_seeds, ..gap }),
            dots: rows.iter().filter_map(|row| Some(row.gap?.mean)).collect(),
            control: None,
            progress: &pooled.progress,
            times_to_target: times_to_target(&rows),
            speedup: pooled.speedup,
            memory: &[],
        };
        let scope = format!("over {}", count(study.by_instance().count(), "instance"));
        let forms = study.pooled.iter().zip(by_variant(&study.rows));
        Some(Self {
            quantity: format!("gap % {scope}"),
            scope,
            time: Clock::unit(study.clock),
            decimals: 2,
            series: forms.enumerate().map(series).collect(),
        })
    }

    /// Every value that its means, intervals and dots reach.
    pub fn extent(&self) -> impl Iterator<Item = f64> {
        self.series.iter().flat_map(|series| {
            let ends = series.mean.into_iter().flat_map(|mean| [mean.low(), mean.high()]);
            ends.chain(series.control).chain(series.dots.iter().copied())
        })
    }
}

impl Series<'_> {
    pub fn label(&self) -> String {
        format!("{}{}", self.name, self.marks)
    }
}

pub(super) fn shortened(name: &str) -> String {
    // XML has no place for the last two characters.
    let name = printable(name).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    match name.char_indices().nth(MAX_NAME) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name,
    }
}

fn marks(comparison: Option<&Comparison>, flags: &[String]) -> String {
    let ratio = comparison.and_then(|comparison| comparison.cpu_ratio);
    flagged(&ratio.map_or(String::new(), |ratio| format!(" ({ratio:.2}× time)")), flags)
}
