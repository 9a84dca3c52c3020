//! Tells the layouts apart by their content.

use ateam_agents::Problem;
use ateam_agents::resources::Resources;
use ateam_agents::setups::Setups;
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;

use super::lines::Lines;
use super::source::{Hints, Source};
use super::{
    Found, Result, collections, foreign, jobshop, json, limits, parallel, table, tardiness, text,
};
use crate::InputError;

/// Reads an instance in any layout. Errors name `origin` as the file.
pub(crate) fn recognise(origin: &str, bytes: Vec<u8>, hints: &Hints) -> Result<Found> {
    let error = |message: String| InputError::new(origin, None, message);
    if bytes.starts_with(b"PK\x03\x04") {
        return table::read_workbook(Source { origin, text: "", hints }, &bytes);
    }
    let text = text::decode(bytes).map_err(error)?;
    limits::check_text(&text).map_err(error)?;
    let source = Source { origin, text: &text, hints };
    if json::recognise(&text) {
        return json::read_instance(source);
    }

    let mut numbers = source.lines();
    let has_title = numbers.skip_prose();

    let worded = || {
        foreign::p_cmax(source)
            .or_else(|| foreign::minizinc(source))
            .or_else(|| collections::named_shops(source))
    };
    let found = has_title
        .then(worded)
        .flatten()
        .or_else(|| collections::taillard(source, &numbers))
        .or_else(|| has_title.then(|| table::read_text(source)).flatten());
    if let Some(found) = found {
        return found;
    }
    if has_title && numbers.peek().is_none() {
        return Err(source.lines().expect(String::new)?.error(table::NO_HEADER));
    }
    let mut found = numeric(source, numbers)?;
    found.notes.extend(has_title.then(|| "the text above the first numbers is skipped".to_owned()));
    Ok(found)
}

/// The layouts that start with numbers. `--problem` chooses among the native ones.
fn numeric(source: Source<'_>, lines: Lines<'_>) -> Result<Found> {
    const NATIVE: &str = "the native layout";
    let width = lines.peek().map_or(0, |header| header.width());
    if let Some(found) = foreign::rabadi(lines.clone()) {
        return found;
    }
    let shape = parallel::recognise(lines.clone())
        .or(tardiness::recognise(lines.clone()).then_some(Tardiness::NAME));
    if width > 3 {
        return collections::tardiness_runs(source, lines);
    }
    Ok(match source.hints.problem.or(shape) {
        Some(Unrelated::NAME) => parallel::read_unrelated(lines)?.in_layout(NATIVE),
        Some(Setups::NAME) => parallel::read_setups(lines)?.in_layout(NATIVE),
        Some(Resources::NAME) => parallel::read_resources(lines)?.in_layout(NATIVE),
        Some(Tardiness::NAME) => tardiness::read(lines, source.hints.machines)?.in_layout(NATIVE),
        _ => {
            let flexible = |fault: InputError| match lines.peek() {
                Some(header) if foreign::is_flexible(lines.clone()) => {
                    header.error(foreign::FLEXIBLE)
                }
                _ => fault,
            };
            jobshop::read_alone(lines.clone(), source.text)
                .map_err(flexible)?
                .in_layout("the standard layout")
        }
    })
}
