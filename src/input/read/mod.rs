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

pub(super) fn read(layout: Layout<'_>) -> Result<Description<'_>> {
    match layout {
        Layout::Standard(lines, text) => jobshop::read_alone(lines, text),
        Layout::OrLibrary(mut lines) => jobshop::read(&mut lines),
        Layout::Taillard(lines) => taillard::read(lines),
        Layout::Flexible(lines) => flexible::read(lines),
        Layout::Parallel(lines, problem) => parallel::read(lines, problem),
        Layout::Rabadi(lines) => rabadi::read(lines),
        Layout::PCmax(header, lines) => p_cmax::read(header, lines),
        Layout::Tardiness(lines, machines) => tardiness::read(lines, machines),
        Layout::TardinessRun(place, parts, machines) => {
            Ok(tardiness::describe(place, parts, machines))
        }
        Layout::MiniZinc(origin, text) => minizinc::read(origin, text),
        Layout::Json { top, problem: Shop::NAME, .. } => json::shop::read(&top),
        Layout::Json { top, problem, machines } => json::own::read(&top, problem, machines),
        Layout::Foreign(top, layout) => json::foreign::read(&top, layout),
        Layout::TwoSheets { routes, times, notation } => two_sheets::read(routes, times, notation),
        Layout::Tables(tables) => tables::read(*tables),
    }
}
