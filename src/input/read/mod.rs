//! The third stage: a file for each layout, all filling the same description.

mod flexible;
mod jobshop;
mod json;
mod minizinc;
mod p_cmax;
pub(super) mod parallel;
mod rabadi;
mod tables;
mod taillard;
mod tardiness;
mod two_sheets;

use ateam_agents::Problem;
use ateam_agents::shop::Shop;

use super::Result;
use super::description::Description;
use super::find::Layout;

pub(super) fn read<'a>(layout: &'a Layout<'_>) -> Result<Description<'a>> {
    match layout {
        Layout::Standard(lines, text) => jobshop::read_alone(lines.clone(), text),
        Layout::OrLibrary(lines) => jobshop::read(&mut lines.clone()),
        Layout::Taillard(lines) => taillard::read(lines.clone()),
        Layout::Flexible(lines) => flexible::read(lines.clone()),
        Layout::Parallel(lines, problem) => parallel::read(lines.clone(), problem),
        Layout::Rabadi(lines) => rabadi::read(lines.clone()),
        Layout::PCmax(header, lines) => p_cmax::read(*header, lines.clone()),
        Layout::Tardiness(lines, machines) => tardiness::read(lines.clone(), *machines),
        Layout::TardinessRun(place, parts, machines) => {
            Ok(tardiness::describe(*place, parts.clone(), *machines))
        }
        Layout::MiniZinc(origin, text) => minizinc::read(origin, text),
        Layout::Json { top, problem: Shop::NAME, .. } => json::shop::read(top),
        Layout::Json { top, problem, machines } => json::own::read(top, problem, *machines),
        Layout::Foreign(top, layout) => json::foreign::read(top, *layout),
        Layout::TwoSheets { routes, times, notation } => two_sheets::read(routes, times, *notation),
        Layout::Tables(tables) => tables::read(tables),
    }
}
