//! A study as an SVG plot, with a row of panels for each instance.

use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::row::{Point, Row};
use super::stats::Estimate;
use super::summary::Study;
use crate::record::error::printable;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn Error>>;

// Okabe and Ito's colours, which colour-blind readers can tell apart.
const MAIN: RGBColor = RGBColor(0, 114, 178);
const OTHER: RGBColor = RGBColor(213, 94, 0);
const GRID: RGBColor = RGBColor(228, 228, 228);
const FONT: &str = "sans-serif";

const TITLE: u32 = 36;
const LINE: u32 = 20;
const ROW: u32 = 24;
const PANEL: u32 = 280;

impl Study {
    pub(crate) fn svg(&self) -> Result<String, Box<dyn Error>> {
        let has_curves = self.has_curves();
        let height =
            |rows: &[Row]| if has_curves { PANEL + 40 } else { ROW * rows.len() as u32 + 90 };
        let panels = self.by_instance().map(<[Row]>::len).max().unwrap_or(0) as u32;
        let width = if has_curves { (PANEL * panels).max(860) } else { 860 };
        let key = self.key();
        let header = TITLE + LINE * key.len() as u32;
        let mut svg = String::new();
        {
            let size = (width, header + self.by_instance().map(height).sum::<u32>());
            let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            page.fill(&WHITE)?;
            page.draw(&Text::new(self.title(), (16, 12), (FONT, 19)))?;
            for (line, index) in key.into_iter().zip(0..) {
                let style = (FONT, 15).into_font().color(&RGBColor(90, 90, 90));
                page.draw(&Text::new(line, (16, (TITLE + LINE * index) as i32), style))?;
            }
            let mut rest = page.split_vertically(header).1;
            for rows in self.by_instance() {
                let area;
                (area, rest) = rest.split_vertically(height(rows));
                if has_curves { self.curves(&area, rows) } else { self.intervals(&area, rows) }?;
            }
            page.present()?;
        }
        Ok(svg)
    }

    /// The lines under the title.
    fn key(&self) -> Vec<String> {
        let marks = if self.has_curves() {
            "The best (blue, solid) and the worst (orange, dashed) in memory: means, with 95% confidence bands"
        } else {
            "Means with 95% confidence intervals; a hollow dot is one run. Lower is better. The table explains a !"
        };
        let controls = self.rows.iter().any(|row| row.control.is_some()).then(|| {
            "An orange cross is the control: where the team would stand had these agents not joined".to_owned()
        });
        [marks.to_owned()].into_iter().chain(controls).chain(self.unequal_time()).collect()
    }

    fn intervals(&self, area: &Area<'_>, rows: &[Row]) -> Drawn {
        let runs = |row: &Row| {
            row.objectives
                .iter()
                .flatten()
                .filter_map(serde_json::Number::as_f64)
                .collect::<Vec<_>>()
        };
        let ends = rows.iter().filter_map(|row| row.objective).flat_map(|of| [of.low(), of.high()]);
        let controls = rows.iter().filter_map(|row| Some(row.control?.mean));
        let range = padded(ends.chain(controls).chain(rows.iter().flat_map(runs)));
        let label = |row: &Row| {
            let flag = if row.flags.is_empty() { "" } else { " !" };
            printable(&row.variant).chars().take(44).collect::<String>() + &time_mark(row) + flag
        };
        let label_width =
            rows.iter().map(|row| label(row).chars().count() as u32).max().unwrap_or(0) * 7 + 20;
        let mut chart = ChartBuilder::on(area)
            .margin(12)
            .margin_right(30)
            .x_label_area_size(44)
            .y_label_area_size(label_width)
            .build_cartesian_2d(range.clone(), 0.0..rows.len() as f64)?;
        chart
            .configure_mesh()
            .disable_y_mesh()
            .disable_y_axis()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style((FONT, 15))
            .x_label_formatter(&tick)
            .x_desc(printable(&format!("{} on {}", self.objective_name, rows[0].instance)))
            .draw()?;

        let text = |side| TextStyle::from((FONT, 15)).pos(Pos::new(side, VPos::Center));
        let plot = chart.plotting_area();
        for (index, row) in rows.iter().enumerate() {
            let y = (rows.len() - index) as f64 - 0.5;
            let edge = || EmptyElement::at((range.start, y));
            plot.draw(&PathElement::new([(range.start, y), (range.end, y)], GRID))?;
            plot.draw(&(edge() + Text::new(label(row), (-8, 0), text(HPos::Right))))?;
            let Some(objective) = row.objective else {
                plot.draw(&(edge() + Text::new("no schedule", (8, 0), text(HPos::Left))))?;
                continue;
            };
            for run in runs(row) {
                plot.draw(&Circle::new((run, y), 3, MAIN.mix(0.5)))?;
            }
            plot.draw(&PathElement::new(
                [(objective.low(), y), (objective.high(), y)],
                MAIN.stroke_width(3),
            ))?;
            plot.draw(&Circle::new((objective.mean, y), 5, MAIN.filled()))?;
            if let Some(control) = row.control {
                plot.draw(&Cross::new((control.mean, y), 5, OTHER.stroke_width(2)))?;
            }
        }
        Ok(())
    }

    /// A panel for each variant, on common axes.
    fn curves(&self, area: &Area<'_>, rows: &[Row]) -> Drawn {
        let points = || rows.iter().flat_map(|row| &row.curve);
        let range = padded(points().flat_map(|point| [point.best.mean, point.worst.mean]));
        let end = points().map(|point| point.t).fold(1e-3, f64::max);
        for (panel, row) in area.split_evenly((1, rows.len())).iter().zip(rows) {
            let mut chart = ChartBuilder::on(panel)
                .caption(
                    printable(&format!("{} on {}{}", row.variant, row.instance, time_mark(row))),
                    (FONT, 17),
                )
                .margin(10)
                .x_label_area_size(40)
                .y_label_area_size(56)
                .build_cartesian_2d(0.0..end, range.clone())?;
            chart
                .configure_mesh()
                .max_light_lines(0)
                .bold_line_style(GRID)
                .label_style((FONT, 14))
                .x_labels(5)
                .y_labels(8)
                .x_label_formatter(&tick)
                .y_label_formatter(&tick)
                .x_desc("seconds")
                .y_desc(&self.objective_name)
                .draw()?;
            let line = |of: fn(&Point) -> Estimate, part: fn(Estimate) -> f64| -> Vec<(f64, f64)> {
                row.curve
                    .iter()
                    .map(|point| (point.t, part(of(point)).clamp(range.start, range.end)))
                    .collect()
            };
            let band = |of| {
                line(of, Estimate::low)
                    .into_iter()
                    .chain(line(of, Estimate::high).into_iter().rev())
                    .collect::<Vec<_>>()
            };
            chart.draw_series([
                Polygon::new(band(|point| point.worst), OTHER.mix(0.15)),
                Polygon::new(band(|point| point.best), MAIN.mix(0.2)),
            ])?;
            chart.draw_series(LineSeries::new(
                line(|point| point.best, |of| of.mean),
                MAIN.stroke_width(2),
            ))?;
            chart.draw_series(DashedLineSeries::new(
                line(|point| point.worst, |of| of.mean),
                6,
                3,
                OTHER.stroke_width(2),
            ))?;
        }
        Ok(())
    }
}

/// What follows the name of a form that had more or less processor time than the one it is compared with.
fn time_mark(row: &Row) -> String {
    let ratio = row.comparison.as_ref().and_then(|comparison| comparison.cpu_ratio);
    ratio.map_or(String::new(), |ratio| format!(" ({ratio:.2}× time)"))
}

fn padded(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) = values
        .fold(None, |range, value| {
            let (low, high): (f64, f64) = range.unwrap_or((value, value));
            Some((low.min(value), high.max(value)))
        })
        .unwrap_or_default();
    let pad = (0.05 * (high - low)).max(1.0).max(high.abs() * 1e-6);
    low - pad..high + pad
}

fn tick(value: &f64) -> String {
    ((value * 1e4).round() / 1e4).to_string()
}
