//! What happens in the course of the runs: their quality over time, their time to a target, and the state
//! of a memory.

use serde::{Deserialize, Serialize};

use super::pairing::gap;
use super::row::Row;
use super::runner::Outcome;
use super::sample::Sample;
use super::stats::Estimate;
use crate::{Event, EventKind, Population};

/// The points of a memory's curve.
const POINTS: usize = 100;

/// A curve of quality has this many points for each power of ten, over three of them.
const PER_DECADE: i32 = 15;

/// The mean of the runs' bests at one time.
#[derive(Serialize, Deserialize)]
pub(crate) struct Moment {
    pub t: f64,
    #[serde(flatten)]
    pub best: Estimate,
}

/// How a row's runs did against a target.
#[derive(Serialize, Deserialize)]
pub(crate) struct Attainment {
    pub objective: f64,
    /// By seed; `None` where the run never reached it.
    pub seconds: Vec<Option<f64>>,
    #[serde(flatten)]
    pub success: Success,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Success {
    /// From 0 to 1.
    pub success_rate: f64,
    /// Over all runs, so there is none unless more than half reached the target.
    pub median_seconds: Option<f64>,
}

/// A memory's state at one time.
#[derive(Serialize, Deserialize)]
pub(crate) struct Point {
    pub t: f64,
    pub best: Estimate,
    pub worst: Estimate,
    pub diversity: Estimate,
}

impl Attainment {
    pub(super) fn of(runs: &[Sample], objective: f64) -> Option<Self> {
        // A target that is some per cent above a best may be rounded to just below a whole objective.
        let bar = objective + 4.0 * f64::EPSILON * objective.abs();
        let time = |run: &Sample| Some(run.course.iter().find(|best| best.1.to_f64() <= bar)?.0);
        let seconds: Vec<_> = runs.iter().map(time).collect();
        Some(Self { objective, success: Success::of(&seconds)?, seconds })
    }
}

impl Success {
    /// `None` for no runs.
    pub(super) fn of(seconds: &[Option<f64>]) -> Option<Self> {
        let reached = seconds.iter().flatten().count();
        (!seconds.is_empty()).then(|| Self {
            success_rate: reached as f64 / seconds.len() as f64,
            median_seconds: median(seconds, f64::INFINITY),
        })
    }
}

/// The median, with `missing` for each value that is. `None` if that makes it infinite.
pub(super) fn median(values: &[Option<f64>], missing: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.iter().map(|value| value.unwrap_or(missing)).collect();
    values.sort_by(f64::total_cmp);
    let middle = (values.get(values.len() / 2)? + values[(values.len() - 1) / 2]) / 2.0;
    middle.is_finite().then_some(middle)
}

/// The length of the longest run.
pub(super) fn longest<'a>(rows: impl IntoIterator<Item = &'a Row>) -> f64 {
    rows.into_iter().flat_map(|row| &row.samples).map(|run| run.seconds).fold(0.0, f64::max)
}

/// A row's mean best until `end`. It begins once every run that ever has a schedule has one, so that it
/// is of the same runs throughout.
pub(super) fn progress(row: &Row, end: f64) -> Vec<Moment> {
    moments(end, |t| mean_best(row, t))
}

/// The mean gap of one form's rows until `end`, with its interval over the seeds.
pub(super) fn pooled_progress(rows: &[&Row], end: f64) -> Vec<Moment> {
    moments(end, |t| {
        let gap_of = |row: &&Row| Some(gap(mean_best(row, t)?.mean, row.reference()?));
        let gaps: Option<Vec<f64>> =
            rows.iter().filter(|row| row.gap.is_some()).map(gap_of).collect();
        Some(Estimate { ci95: margin_over_seeds(rows, t), ..Estimate::of(gaps?)? })
    })
}

/// The interval of a form's pooled gap at time `t`, were its instances fixed and only the seeds drawn anew.
/// Each seed that has a schedule on all of them gives one mean gap.
pub(super) fn margin_over_seeds(rows: &[&Row], t: f64) -> Option<f64> {
    let rows: Vec<_> = rows.iter().filter(|row| row.gap.is_some()).collect();
    let mean_gap = |seed: &u64| {
        let gaps = rows.iter().map(|row| {
            let run = &row.samples[row.seeds.binary_search(seed).ok()?];
            Some(gap(run.best_at(t)?, row.reference()?))
        });
        Some(gaps.sum::<Option<f64>>()? / rows.len() as f64)
    };
    Estimate::of(rows.first()?.seeds.iter().filter_map(mean_gap))?.ci95
}

fn mean_best(row: &Row, t: f64) -> Option<Estimate> {
    let runs = row.samples.iter().filter(|run| run.objective.is_some());
    Estimate::of(runs.map(|run| run.best_at(t)).collect::<Option<Vec<_>>>()?)
}

fn moments(end: f64, best_at: impl Fn(f64) -> Option<Estimate>) -> Vec<Moment> {
    let times =
        (-3 * PER_DECADE..=0).map(|step| end * 10f64.powf(f64::from(step) / f64::from(PER_DECADE)));
    times.filter_map(|t| Some(Moment { t, best: best_at(t)? })).collect()
}

/// A memory's mean course. A run that has ended keeps its last state.
pub(super) fn memory_curve(runs: &[&Outcome<'_>], name: &str) -> Vec<Point> {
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
        let unit = runs[0].trial.form.instance.legend.unit;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_that_misses_the_target_counts_as_the_slowest() {
        let success = |seconds: &[Option<f64>]| {
            Success::of(seconds).map(|of| (of.success_rate, of.median_seconds))
        };
        assert_eq!(success(&[Some(3.0), None, Some(1.0), Some(2.0)]), Some((0.75, Some(2.5))));
        assert_eq!(success(&[Some(1.0), None]), Some((0.5, None)));
        assert_eq!((success(&[None]), success(&[])), (Some((0.0, None)), None));
    }
}
