//! A study as SVG: a section of panels for the pooled rows, and one for each instance.

mod courses;
mod forms;
mod frame;
mod section;

use std::error::Error;

use plotters::prelude::*;

use super::summary::Study;
use frame::{Area, Drawn, FONT, MUTED, wrapped};
use section::Section;

const WIDTH: u32 = 1000;
const LINE: u32 = 20;
const ROW: u32 = 24;
const PANEL: u32 = 300;

/// With more instances than this, only the pooled rows are drawn.
const MAX_INSTANCES: usize = 10;

#[derive(Clone, Copy)]
enum Panel {
    /// Each form's runs, mean and interval on a line of its own.
    Dots,
    /// The forms from left to right, as their agents are added.
    Growth,
    /// The forms on a logarithmic axis of processors.
    Processors,
    Speedup,
    /// A cell for each pair of values.
    Grid,
    Legend,
    Progress,
    Success,
    Diversity,
    /// The best and the worst in the memory of the form at this place.
    Memory(usize),
    /// It keeps the panels of a last band as narrow as those above.
    Blank,
}

/// Panels side by side, with their height.
type Band = (u32, Vec<Panel>);

impl Study {
    /// One picture of it all.
    pub(super) fn svg(&self) -> Result<String, Box<dyn Error>> {
        self.picture(&self.sections(), true)
    }

    /// A picture for each section, so that a printed page can end between them.
    pub(super) fn figures(&self) -> Result<Vec<String>, Box<dyn Error>> {
        let sections = self.sections();
        let figure = |(place, section)| self.picture(section, place == 0);
        sections.chunks(1).enumerate().map(figure).collect()
    }

    fn sections(&self) -> Vec<Section<'_>> {
        let instances = self.by_instance().filter(|_| self.draws_instances());
        let instances = instances.map(|rows| Section::of_instance(self, rows));
        Section::pooled(self).into_iter().chain(instances).collect()
    }

    fn draws_instances(&self) -> bool {
        self.by_instance().count() <= MAX_INSTANCES || self.has_curves() || self.pooled.is_empty()
    }

    fn picture(&self, sections: &[Section<'_>], has_head: bool) -> Result<String, Box<dyn Error>> {
        let title = wrapped(&self.title(), 100).into_iter().map(|line| (line, 19, BLACK));
        let key = self.key().into_iter().flat_map(|line| wrapped(&line, 140));
        let head: Vec<_> =
            title.chain(key.map(|line| (line, 15, MUTED))).filter(|_| has_head).collect();
        let bands: Vec<_> = sections
            .iter()
            .flat_map(|section| self.bands(section).into_iter().map(move |band| (section, band)))
            .collect();
        let top = LINE * head.len() as u32 + 16;
        let height = top + bands.iter().map(|(_, band)| band.0).sum::<u32>();

        let mut svg = String::new();
        {
            let page = SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area();
            page.fill(&WHITE)?;
            for ((line, size, colour), y) in head.into_iter().zip((12..).step_by(LINE as usize)) {
                page.draw(&Text::new(line, (16, y), (FONT, size).into_font().color(&colour)))?;
            }
            let mut rest = page.split_vertically(top).1;
            for (section, (height, panels)) in bands {
                let band;
                (band, rest) = rest.split_vertically(height);
                for (area, panel) in band.split_evenly((1, panels.len())).iter().zip(panels) {
                    self.draw(area, section, panel)?;
                }
            }
            page.present()?;
        }
        Ok(svg)
    }

    fn bands(&self, section: &Section<'_>) -> Vec<Band> {
        let series = &section.series;
        let mut bands = vec![match self.study.as_str() {
            "scale" | "live scale" => (PANEL + 70, vec![Panel::Growth]),
            "processors" if series.iter().any(|of| of.speedup.is_some()) => {
                (PANEL + 40, vec![Panel::Processors, Panel::Speedup])
            }
            "processors" => (PANEL + 40, vec![Panel::Processors]),
            _ if self.settings.len() == 2 => (forms::grid_height(section), vec![Panel::Grid]),
            _ => (ROW * series.len() as u32 + 80, vec![Panel::Dots]),
        }];
        let memories = (0..series.len()).filter(|&place| !series[place].memory.is_empty());
        let memories: Vec<_> = memories.map(Panel::Memory).collect();
        let across = if memories.len() == 4 { 4 } else { memories.len().clamp(1, 3) };
        let filled =
            |panels: &[Panel]| [panels, &vec![Panel::Blank; across - panels.len()]].concat();
        bands.extend(memories.chunks(across).map(|panels| (PANEL, filled(panels))));
        let courses = [
            series.iter().any(|of| !of.progress.is_empty()).then_some(Panel::Progress),
            series.iter().any(|of| !of.times_to_target.is_empty()).then_some(Panel::Success),
            (!memories.is_empty()).then_some(Panel::Diversity),
        ];
        let courses: Vec<_> = courses.into_iter().flatten().collect();
        if !courses.is_empty() {
            bands.push((PANEL + 20, courses));
            bands.push((courses::legend_height(section), vec![Panel::Legend]));
        }
        bands
    }

    fn draw(&self, area: &Area<'_>, section: &Section<'_>, panel: Panel) -> Drawn {
        match panel {
            Panel::Dots => forms::dots(area, section),
            Panel::Growth => forms::growth(area, section),
            Panel::Processors => forms::processors(area, section),
            Panel::Speedup => forms::speedup(area, section),
            Panel::Grid => forms::grid(area, section, &self.settings),
            Panel::Blank => Ok(()),
            Panel::Legend => courses::legend(area, section),
            Panel::Progress => courses::progress(area, section),
            Panel::Success => {
                courses::success(area, section, self.target.as_deref().unwrap_or_default())
            }
            Panel::Diversity => courses::diversity(area, section),
            Panel::Memory(place) => courses::memory(area, section, place, &self.objective_name),
        }
    }

    /// The lines under the title.
    fn key(&self) -> Vec<String> {
        let dot = match (self.pooled.is_empty(), self.draws_instances()) {
            _ if self.settings.len() == 2 => "",
            (true, _) => "; a hollow dot is one run",
            (false, true) => "; a hollow dot is one run, or if pooled one instance",
            (false, false) => "; a hollow dot is one instance",
        };
        let marks =
            format!("Means with 95% confidence intervals over the seeds{dot}. Lower is better");
        let is_flagged = self.rows.iter().any(|row| !row.flags.is_empty());
        let flags =
            is_flagged.then(|| "The study's table has a remark on each form with a !".to_owned());
        let memories = self.has_curves().then(|| {
            "A memory's own panel has its best member (blue, solid) and its worst (orange, dashed)".to_owned()
        });
        let controls = self.rows.iter().any(|row| row.control.is_some()).then(|| {
            "An orange cross is the control: where the team would stand had these agents not joined".to_owned()
        });
        [marks]
            .into_iter()
            .chain(memories)
            .chain(controls)
            .chain(flags)
            .chain(self.unequal_time())
            .collect()
    }
}
