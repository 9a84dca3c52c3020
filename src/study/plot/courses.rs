//! The panels over time, which have a line for each form.

use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::frame::{Area, Axis, CHARACTER, COLOURS, Drawn, Frame, MAIN, OTHER, bounds, text};
use super::section::{Section, Series};
use super::{LINE, WIDTH};
use crate::study::course::Point;
use crate::study::stats::Estimate;

/// More bands than this would hide each other.
const MAX_BANDS: usize = 4;

/// A form's stroke, and the length of its dashes once the colours are used up.
fn pen(series: &Series<'_>) -> (ShapeStyle, u32) {
    let (round, colour) = (series.place / COLOURS.len(), series.place % COLOURS.len());
    (COLOURS[colour].stroke_width(2), [0, 8, 2, 16][round % 4])
}

fn drawn<'a>(section: &'a Section<'_>) -> Vec<&'a Series<'a>> {
    section.series.iter().filter(|series| !series.progress.is_empty()).collect()
}

/// How many names of the legend stand side by side.
fn legend_columns(section: &Section<'_>) -> usize {
    let longest = drawn(section).iter().map(|series| series.name.chars().count()).max();
    ((WIDTH - 80) / (longest.unwrap_or(0) as u32 * CHARACTER + 60)).max(1) as usize
}

/// The one line of a live run needs no legend.
pub(super) fn legend_height(section: &Section<'_>) -> u32 {
    let lines = drawn(section).len();
    30 + if lines > 1 { LINE * lines.div_ceil(legend_columns(section)) as u32 } else { 0 }
}

pub(super) fn legend(area: &Area<'_>, section: &Section<'_>) -> Drawn {
    let (columns, drawn) = (legend_columns(section), drawn(section));
    for (place, series) in drawn.iter().enumerate().filter(|_| drawn.len() > 1) {
        let x = 70 + (place % columns * (WIDTH as usize - 80) / columns) as i32;
        let y = 8 + (place / columns) as i32 * LINE as i32;
        match (pen(series), [(x, y), (x + 32, y)]) {
            ((style, 0), ends) => area.draw(&PathElement::new(ends, style))?,
            ((style, dash), ends) => {
                area.draw(&DashedPathElement::new(ends, dash, 4, style))?;
            }
        }
        area.draw(&Text::new(&*series.name, (x + 38, y), text(HPos::Left)))?;
    }
    Ok(())
}

/// The length of the longest run.
fn end(section: &Section<'_>) -> f64 {
    let lasts = section.series.iter().filter_map(|series| series.progress.last());
    lasts.map(|moment| moment.t).fold(1e-6, f64::max)
}

/// A mean for each form over time, with its band if the forms are few.
fn curves(frame: &Frame<'_>, curves: &[(&Series<'_>, Vec<(f64, Estimate)>)]) -> Drawn {
    for (series, points) in curves.iter().filter(|_| curves.len() <= MAX_BANDS) {
        frame.band(points, COLOURS[series.place % COLOURS.len()])?;
    }
    for (series, points) in curves {
        let (style, dash) = pen(series);
        frame.line(&means(points), style, dash)?;
    }
    Ok(())
}

fn means(points: &[(f64, Estimate)]) -> Vec<(f64, f64)> {
    points.iter().map(|(t, of)| (*t, of.mean)).collect()
}

pub(super) fn progress(area: &Area<'_>, section: &Section<'_>) -> Drawn {
    // The first schedules are so bad that they would flatten the rest, so a line enters from above.
    let (end, drawn) = (end(section), drawn(section));
    let late = drawn.iter().flat_map(|series| series.progress).filter(|at| at.t >= end / 20.0);
    let y = Axis::around(&section.quantity, late.map(|moment| moment.best.mean));
    let visible = |series: &Series<'_>| {
        let mut points: Vec<_> = series.progress.iter().map(|at| (at.t, at.best)).collect();
        let hidden = points.iter().take_while(|(_, best)| best.mean > y.top()).count();
        if let Some([(before, above), (after, below), ..]) =
            points.get_mut(hidden.wrapping_sub(1)..)
        {
            let part = (above.mean - y.top()) / (above.mean - below.mean);
            (*before, above.mean) = (*before * (*after / *before).powf(part), y.top());
        }
        points.split_off(hidden.saturating_sub(1))
    };
    let lines: Vec<_> = drawn.iter().map(|&series| (series, visible(series))).collect();
    let start =
        lines.iter().filter_map(|(_, points)| Some(points.first()?.0)).fold(end / 10.0, f64::min);
    let x = Axis::of_decades(section.time, start.max(end / 1000.0)..end);
    curves(&Frame::new(area, "The best so far", x, y)?, &lines)
}

pub(super) fn success(area: &Area<'_>, section: &Section<'_>, target: &str) -> Drawn {
    let times = section.series.iter().flat_map(|series| series.times_to_target.iter().flatten());
    let end = end(section);
    let first = bounds(times.copied()).map_or(end, |(first, _)| first);
    let start = (first / 1.3).clamp(end / 1e4, end / 10.0);
    let y = Axis::linear(&format!("% of runs {}", section.scope), 0.0..102.0);
    let caption = format!("Runs that have reached {target}");
    let frame = Frame::new(area, &caption, Axis::of_decades(section.time, start..end), y)?;
    for series in section.series.iter().filter(|series| !series.times_to_target.is_empty()) {
        let mut times: Vec<f64> = series.times_to_target.iter().flatten().copied().collect();
        times.sort_by(f64::total_cmp);
        let share = |runs: usize| 100.0 * runs as f64 / series.times_to_target.len() as f64;
        let steps =
            times.iter().zip(0..).flat_map(|(&t, runs)| [(t, share(runs)), (t, share(runs + 1))]);
        let points = [(start, 0.0)].into_iter().chain(steps).chain([(end, share(times.len()))]);
        let (style, dash) = pen(series);
        frame.line(&Vec::from_iter(points), style, dash)?;
    }
    Ok(())
}

/// The axis of time that the panels of a section's memories share.
fn memory_time(section: &Section<'_>) -> Axis {
    let points = section.series.iter().flat_map(|series| series.memory);
    Axis::linear(section.time, 0.0..points.map(|point| point.t).fold(1e-3, f64::max))
}

fn memory_course(series: &Series<'_>, of: fn(&Point) -> Estimate) -> Vec<(f64, Estimate)> {
    series.memory.iter().map(|point| (point.t, of(point))).collect()
}

pub(super) fn diversity(area: &Area<'_>, section: &Section<'_>) -> Drawn {
    let points = section.series.iter().flat_map(|series| series.memory);
    let top = points.map(|point| point.diversity.mean).fold(0.01, f64::max);
    let y = Axis::linear(&format!("diversity {}", section.scope), 0.0..1.05 * top);
    let frame = Frame::new(area, "The mean distance between members", memory_time(section), y)?;
    let lines =
        section.series.iter().map(|series| (series, memory_course(series, |at| at.diversity)));
    curves(&frame, &Vec::from_iter(lines))
}

/// On axes that it shares with the other forms' panels.
pub(super) fn memory(
    area: &Area<'_>,
    section: &Section<'_>,
    place: usize,
    objective: &str,
) -> Drawn {
    let points = section.series.iter().flat_map(|series| series.memory);
    let y = Axis::around(objective, points.flat_map(|point| [point.best.mean, point.worst.mean]));
    let series = &section.series[place];
    let caption = format!("{} {}{}", series.name, section.scope, series.marks);
    let frame = Frame::new(area, &caption, memory_time(section), y)?;
    let (best, worst) = (memory_course(series, |at| at.best), memory_course(series, |at| at.worst));
    frame.band(&worst, OTHER)?;
    frame.band(&best, MAIN)?;
    frame.line(&means(&best), MAIN.stroke_width(2), 0)?;
    frame.line(&means(&worst), OTHER.stroke_width(2), 6)
}
