//! Each problem's native layout, as the library reads and writes it.

pub(crate) mod write;

use ateam_agents::Problem;
use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::Resources;
use ateam_agents::setups::Setups;
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;

use super::decode::lines::Lines;
use super::find::Layout;
use super::narrow::{Model, Wish, narrow};
use super::read::read;
use crate::InputError;
use crate::record::decimal::Notation;

/// For a caller that has no place for a unit.
fn whole<'a>(
    origin: &'a str,
    text: &'a str,
    layout: impl FnOnce(Lines<'a>) -> Layout<'a>,
) -> Result<Model, InputError> {
    let found =
        narrow(read(layout(Lines::new(origin, text, Notation::default())))?, &Wish::default(), "")?;
    if !found.legend.unit.is_whole() {
        let message = "the file has decimals: use a unit that makes every number whole";
        return Err(InputError::new(origin, None, message));
    }
    Ok(found.model)
}

const STATED: &str = "a native layout states its problem";

/// Reads a job shop. Errors name `origin` as the file.
pub fn jobshop(origin: &str, text: &str) -> Result<JobShop, InputError> {
    match whole(origin, text, |lines| Layout::Standard(lines, text))? {
        Model::JobShop(shop) => Ok(shop),
        _ => unreachable!("{STATED}"),
    }
}

/// Reads an `unrelated` instance. Errors name `origin` as the file.
pub fn unrelated(origin: &str, text: &str) -> Result<Unrelated, InputError> {
    match whole(origin, text, |lines| Layout::Parallel(lines, Unrelated::NAME))? {
        Model::Unrelated(shop) => Ok(shop),
        _ => unreachable!("{STATED}"),
    }
}

/// Reads a `setups` instance. Errors name `origin` as the file.
pub fn setups(origin: &str, text: &str) -> Result<Setups, InputError> {
    match whole(origin, text, |lines| Layout::Parallel(lines, Setups::NAME))? {
        Model::Setups(shop) => Ok(shop),
        _ => unreachable!("{STATED}"),
    }
}

/// Reads a `resources` instance. Errors name `origin` as the file.
pub fn resources(origin: &str, text: &str) -> Result<Resources, InputError> {
    match whole(origin, text, |lines| Layout::Parallel(lines, Resources::NAME))? {
        Model::Resources(shop) => Ok(shop),
        _ => unreachable!("{STATED}"),
    }
}

/// Reads a `tardiness` instance. `machines` is needed if the file does not give it. Errors name `origin` as the file.
pub fn tardiness(
    origin: &str,
    text: &str,
    machines: Option<usize>,
) -> Result<Tardiness, InputError> {
    match whole(origin, text, |lines| Layout::Tardiness(lines, machines))? {
        Model::Tardiness(shop) => Ok(shop),
        _ => unreachable!("{STATED}"),
    }
}
