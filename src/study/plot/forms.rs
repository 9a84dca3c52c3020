//! The panels that compare the forms' final results.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::WIDTH;
use super::frame::{Area, Axis, CHARACTER, Drawn, Frame, MAIN, MUTED, bounds, wrapped};
use super::section::{Section, Series, shortened};

const NO_MEAN: &str = "no schedule";

/// The height of a grid's cell, in pixels.
const CELL: u32 = 44;

pub(super) fn dots(area: &Area<'_>, section: &Section<'_>) -> Drawn {
    let labels = section.series.iter().rev().map(|series| vec![series.label()]).collect();
    let (x, y) = (Axis::around(&section.quantity, section.extent()), Axis::of_labels("", labels));
    let frame = Frame::new(area, "", x, y)?;
    for (series, y) in section.series.iter().rev().zip((0..).map(f64::from)) {
        results(&frame, series, |value| (value, y))?;
        if series.mean.is_none() {
            frame.label((f64::MIN, y), (8, 0), NO_MEAN, HPos::Left)?;
        }
    }
    Ok(())
}

pub(super) fn growth(area: &Area<'_>, section: &Section<'_>) -> Drawn {
    let room = ((WIDTH - 100) / CHARACTER) as usize / section.series.len();
    let labels = section.series.iter().map(|series| wrapped(&series.label(), room)).collect();
    let x = Axis::of_labels("the agents that are added", labels);
    curve(area, section, "", x, (0..).map(f64::from))
}

/// Each form's number of processors, and their axis.
fn processor_axis(section: &Section<'_>) -> (Vec<f64>, Axis) {
    let count = |series: &Series<'_>| series.values.first()?.parse().ok();
    let counts: Vec<f64> =
        section.series.iter().map(|series| count(series).unwrap_or(1.0)).collect();
    let (fewest, most) = bounds(counts.iter().copied()).unwrap_or((1.0, 1.0));
    let axis = Axis::logarithmic("processors", fewest / 1.4..most * 1.4, counts.iter().copied());
    (counts, axis)
}

pub(super) fn processors(area: &Area<'_>, section: &Section<'_>) -> Drawn {
    let (counts, x) = processor_axis(section);
    curve(area, section, "The final result", x, counts.into_iter())
}

pub(super) fn speedup(area: &Area<'_>, section: &Section<'_>) -> Drawn {
    let (counts, x) = processor_axis(section);
    let ideal: Vec<_> = counts.iter().map(|&count| (count, count / counts[0])).collect();
    let factors = || {
        counts.iter().zip(&section.series).map(|(&x, of)| (x, of.speedup.and_then(|of| of.factor)))
    };
    let reached: Vec<_> = factors().filter_map(|(x, factor)| Some((x, factor?))).collect();
    let (low, high) =
        bounds(ideal.iter().chain(&reached).map(|point| point.1)).unwrap_or((1.0, 1.0));
    let y = Axis::of_decades(&format!("speed-up {}", section.scope), low / 1.5..high * 1.5);
    let frame = Frame::new(area, "The speed-up to equal quality; dashed is linear", x, y)?;
    frame.line(&ideal, MUTED.stroke_width(1), 6)?;
    frame.line(&reached, MAIN.stroke_width(2), 0)?;
    factors().try_for_each(|(x, factor)| match factor {
        Some(factor) => frame.circle((x, factor), 5, MAIN.filled()),
        None => frame.label((x, f64::MIN_POSITIVE), (0, -10), "missed", HPos::Center),
    })
}

/// The forms' results at these places of the axis, with a line through their means.
fn curve(
    area: &Area<'_>,
    section: &Section<'_>,
    caption: &str,
    x: Axis,
    places: impl Iterator<Item = f64>,
) -> Drawn {
    let frame = Frame::new(area, caption, x, Axis::around(&section.quantity, section.extent()))?;
    let mut means = Vec::new();
    for (series, x) in section.series.iter().zip(places) {
        results(&frame, series, |value| (x, value))?;
        match series.mean {
            Some(of) => means.push((x, of.mean)),
            None => frame.label((x, f64::MAX), (0, 10), NO_MEAN, HPos::Center)?,
        }
    }
    frame.line(&means, MAIN.stroke_width(2), 0)
}

/// A form's dots, its mean with the interval, and its control.
fn results(frame: &Frame<'_>, series: &Series<'_>, at: impl Fn(f64) -> (f64, f64)) -> Drawn {
    series.dots.iter().try_for_each(|&dot| frame.circle(at(dot), 3, MAIN.mix(0.5)))?;
    if let Some(of) = series.mean {
        frame.line(&[at(of.low()), at(of.high())], MAIN.stroke_width(3), 0)?;
        frame.circle(at(of.mean), 5, MAIN.filled())?;
    }
    series.control.map_or(Ok(()), |control| frame.cross(at(control)))
}

/// The values of the first or the second setting, in their order.
fn values<'a>(section: &Section<'a>, setting: usize) -> Vec<&'a String> {
    let mut values = Vec::new();
    for value in section.series.iter().filter_map(|series| series.values.get(setting)) {
        values.extend((!values.contains(&value)).then_some(value));
    }
    values
}

pub(super) fn grid_height(section: &Section<'_>) -> u32 {
    (CELL * values(section, 0).len() as u32).max(160) + 100
}

/// The first setting goes down and the second across. A darker cell is better, and the best has a border.
pub(super) fn grid(area: &Area<'_>, section: &Section<'_>, settings: &[String]) -> Drawn {
    let (mut down, across) = (values(section, 0), values(section, 1));
    down.reverse();
    let axis = |setting: &str, values: &[&String]| {
        Axis::of_labels(
            &shortened(setting),
            values.iter().map(|value| vec![shortened(value)]).collect(),
        )
    };
    let caption = format!("{}: darker is better", section.quantity);
    let frame = Frame::new(area, &caption, axis(&settings[1], &across), axis(&settings[0], &down))?;
    let means = section.series.iter().filter_map(|series| Some(series.mean?.mean));
    let (best, worst) = bounds(means).unwrap_or_default();
    let place = |series: &Series<'_>| {
        let of = |values: &[&String], setting| {
            values.iter().position(|&value| Some(value) == series.values.get(setting)).unwrap_or(0)
                as f64
        };
        (of(&across, 1), of(&down, 0))
    };
    for series in &section.series {
        let (at, decimals) = (place(series), section.decimals);
        frame.cell(at, WHITE.filled())?;
        let Some(of) = series.mean else {
            frame.label(at, (0, 0), NO_MEAN, HPos::Center)?;
            continue;
        };
        let merit = if worst > best { (worst - of.mean) / (worst - best) } else { 0.5 };
        frame.cell(at, MAIN.mix(0.05 + 0.5 * merit).filled())?;
        let flag = if series.marks.ends_with('!') { " !" } else { "" };
        let up = if of.ci95.is_some() { -8 } else { 0 };
        frame.label(at, (0, up), &format!("{:.decimals$}{flag}", of.mean), HPos::Center)?;
        if let Some(ci95) = of.ci95 {
            frame.label(at, (0, 8), &format!("± {ci95:.decimals$}"), HPos::Center)?;
        }
    }
    let mut bests = section.series.iter().filter(|of| of.mean.is_some_and(|of| of.mean == best));
    bests.try_for_each(|series| frame.cell(place(series), BLACK.stroke_width(2)))
}
