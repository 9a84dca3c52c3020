//! A panel's axes, and the marks that all panels share.

use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::study::stats::Estimate;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), Box<dyn Error>>;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
pub(super) const COLOURS: [RGBColor; 7] = [
    MAIN,
    OTHER,
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    BLACK,
];
pub(super) const MAIN: RGBColor = RGBColor(0, 114, 178);
pub(super) const OTHER: RGBColor = RGBColor(213, 94, 0);
pub(super) const GRID: RGBColor = RGBColor(228, 228, 228);
pub(super) const MUTED: RGBColor = RGBColor(90, 90, 90);
pub(super) const FONT: &str = "sans-serif";

/// About the width of a label's character, in pixels.
pub(super) const CHARACTER: u32 = 7;

/// The height of a line of a label, in pixels.
const LEADING: i32 = 14;

pub(super) struct Axis {
    title: String,
    /// Of the logarithms, if it is logarithmic.
    range: Range<f64>,
    is_logarithmic: bool,
    /// Its own values and their labels, each of one or more lines. `None` for round numbers.
    ticks: Option<Vec<(f64, Vec<String>)>>,
}

impl Axis {
    pub fn linear(title: &str, range: Range<f64>) -> Self {
        Self { title: title.to_owned(), range, is_logarithmic: false, ticks: None }
    }

    /// With room for these values.
    pub fn around(title: &str, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = bounds(values).unwrap_or_default();
        let pad = if high > low { 0.05 * (high - low) } else { 1.0 }.max(high.abs() * 1e-6);
        Self::linear(title, low - pad..high + pad)
    }

    /// With a place for each label, at 0, 1 and so on.
    pub fn of_labels(title: &str, labels: Vec<Vec<String>>) -> Self {
        let range = -0.5..labels.len() as f64 - 0.5;
        Self {
            ticks: Some((0..).map(f64::from).zip(labels).collect()),
            ..Self::linear(title, range)
        }
    }

    /// Logarithmic, with those of the ticks that are in its range.
    pub fn logarithmic(title: &str, range: Range<f64>, ticks: impl Iterator<Item = f64>) -> Self {
        let ticks = ticks.filter(|at| (range.start..=range.end).contains(at));
        Self {
            ticks: Some(ticks.map(|at| (at, vec![tick(&at)])).collect()),
            is_logarithmic: true,
            ..Self::linear(title, range.start.log10()..range.end.log10())
        }
    }

    /// Logarithmic, with round ticks.
    pub fn of_decades(title: &str, range: Range<f64>) -> Self {
        let steps =
            if range.end / range.start > 150.0 { &[1.0, 3.0][..] } else { &[1.0, 2.0, 5.0] };
        let ticks =
            (-6..9).flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power)));
        Self::logarithmic(title, range, ticks)
    }

    pub fn top(&self) -> f64 {
        self.range.end
    }

    fn place(&self, value: f64) -> f64 {
        if self.is_logarithmic { value.log10() } else { value }
            .clamp(self.range.start, self.range.end)
    }

    /// The most lines of a label, and the most characters of a line.
    fn label_size(&self) -> (u32, u32) {
        let Some(ticks) = &self.ticks else {
            return (1, (self.range.end.abs().max(1.0).log10() as u32 + 3).max(5));
        };
        let lines = ticks.iter().flat_map(|(_, lines)| lines);
        let width = lines.map(|line| line.chars().count()).max().unwrap_or(0);
        (ticks.iter().map(|(_, lines)| lines.len()).max().unwrap_or(1) as u32, width as u32)
    }
}

pub(super) struct Frame<'a> {
    plot: DrawingArea<SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>,
    pub x: Axis,
    pub y: Axis,
}

impl<'a> Frame<'a> {
    /// Draws the caption, unless it is empty, and the axes.
    pub fn new(area: &Area<'a>, caption: &str, x: Axis, y: Axis) -> Result<Self, Box<dyn Error>> {
        let mut builder = ChartBuilder::on(area);
        if !caption.is_empty() {
            builder.caption(caption, (FONT, 16));
        }
        let room_for = |axis: &Axis| if axis.title.is_empty() { 14 } else { 30 };
        let mut chart = builder
            .margin(10)
            .margin_right(24)
            .x_label_area_size(x.label_size().0 * LEADING as u32 + room_for(&x))
            .y_label_area_size(y.label_size().1 * CHARACTER + room_for(&y))
            .build_cartesian_2d(x.range.clone(), y.range.clone())?;
        let labels = |axis: &Axis, most| if axis.ticks.is_some() { 0 } else { most };
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style((FONT, 15))
            .x_labels(labels(&x, area.dim_in_pixel().0 as usize / 90 + 2))
            .y_labels(labels(&y, 8))
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .x_desc(&x.title)
            .y_desc(&y.title)
            .draw()?;

        let (plot, across, up) = (chart.plotting_area().clone(), &x.range, &y.range);
        for (at, lines) in x.ticks.iter().flatten() {
            let foot = (x.place(*at), up.start);
            plot.draw(&PathElement::new([foot, (foot.0, up.end)], GRID))?;
            for (line, down) in lines.iter().zip((LEADING..).step_by(LEADING as usize)) {
                plot.draw(
                    &(EmptyElement::at(foot)
                        + Text::new(line.clone(), (0, down), text(HPos::Center))),
                )?;
            }
        }
        for (at, lines) in y.ticks.iter().flatten() {
            let edge = (across.start, y.place(*at));
            plot.draw(&PathElement::new([edge, (across.end, edge.1)], GRID))?;
            plot.draw(
                &(EmptyElement::at(edge) + Text::new(lines.concat(), (-8, 0), text(HPos::Right))),
            )?;
        }
        Ok(Self { plot, x, y })
    }

    fn at(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (self.x.place(x), self.y.place(y))
    }

    /// `dash` is the length of its dashes, or 0 for none.
    pub fn line(&self, points: &[(f64, f64)], style: ShapeStyle, dash: u32) -> Drawn {
        let points: Vec<_> = points.iter().map(|&point| self.at(point)).collect();
        match dash {
            0 => Ok(self.plot.draw(&PathElement::new(points, style))?),
            _ => Ok(self.plot.draw(&DashedPathElement::new(points, dash, 4, style))?),
        }
    }

    /// The intervals along a curve.
    pub fn band(&self, points: &[(f64, Estimate)], colour: RGBColor) -> Drawn {
        let lows = points.iter().map(|(x, of)| self.at((*x, of.low())));
        let highs = points.iter().rev().map(|(x, of)| self.at((*x, of.high())));
        Ok(self.plot.draw(&Polygon::new(Vec::from_iter(lows.chain(highs)), colour.mix(0.15)))?)
    }

    pub fn circle(&self, point: (f64, f64), radius: u32, style: impl Into<ShapeStyle>) -> Drawn {
        Ok(self.plot.draw(&Circle::new(self.at(point), radius, style))?)
    }

    pub fn cross(&self, point: (f64, f64)) -> Drawn {
        Ok(self.plot.draw(&Cross::new(self.at(point), 5, OTHER.stroke_width(2)))?)
    }

    /// The square around a place of two axes of labels.
    pub fn cell(&self, (x, y): (f64, f64), style: ShapeStyle) -> Drawn {
        Ok(self.plot.draw(&Rectangle::new([(x - 0.5, y + 0.5), (x + 0.5, y - 0.5)], style))?)
    }

    /// `shift` is in pixels.
    pub fn label(&self, point: (f64, f64), shift: (i32, i32), words: &str, side: HPos) -> Drawn {
        let label =
            EmptyElement::at(self.at(point)) + Text::new(words.to_owned(), shift, text(side));
        Ok(self.plot.draw(&label)?)
    }
}

pub(super) fn text(side: HPos) -> TextStyle<'static> {
    TextStyle::from((FONT, 15)).pos(Pos::new(side, VPos::Center))
}

/// The least and the greatest.
pub(super) fn bounds(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// Lines of about `width` characters at most, which end at spaces and hyphens.
pub(super) fn wrapped(words: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words.split_inclusive([' ', '-']) {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.trim_end().chars().count() <= width => {
                line.push_str(word);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

fn tick(value: &f64) -> String {
    ((value * 1e6).round() / 1e6 + 0.0).to_string()
}
