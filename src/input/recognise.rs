//! Tells the layouts apart by their content.

use ateam_agents::Problem;
use ateam_agents::resources::Resources;
use ateam_agents::setups::Setups;
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::Unrelated;

use super::lines::Lines;
use super::source::{Hints, Source};
use super::{
    Found, Result, collections, flexible, foreign, jobshop, json, limits, parallel, shop, table,
    tardiness,
};
use crate::InputError;
use crate::record::text;

const STANDARD: &str = "the standard layout";

/// Reads an instance in any layout. Errors name `origin` as the file.
pub(crate) fn recognise(origin: &str, bytes: Vec<u8>, hints: &Hints) -> Result<Found> {
    let found = as_written(origin, bytes, hints)?;
    if hints.wants_shop() {
        shop::widen(found, Source { origin, text: "", hints })
    } else {
        Ok(found)
    }
}

fn as_written(origin: &str, bytes: Vec<u8>, hints: &Hints) -> Result<Found> {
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
    if source.origin.to_lowercase().ends_with(".fjs") {
        return flexible::read(source, lines);
    }
    if let Some(found) = foreign::rabadi(lines.clone()) {
        return found;
    }
    let shape = parallel::recognise(lines.clone())
        .or(tardiness::recognise(lines.clone()).then_some(Tardiness::NAME));
    if width > 3 {
        return collections::tardiness_runs(source, lines);
    }
    Ok(match source.hints.special_problem().or(shape) {
        Some(Unrelated::NAME) => parallel::read_unrelated(lines)?.in_layout(NATIVE),
        Some(Setups::NAME) => parallel::read_setups(lines)?.in_layout(NATIVE),
        Some(Resources::NAME) => parallel::read_resources(lines)?.in_layout(NATIVE),
        Some(Tardiness::NAME) => tardiness::read(lines, source.hints.machines)?.in_layout(NATIVE),
        _ => standard_or_flexible(source, lines)?,
    })
}

/// A few small files fit both layouts.
fn standard_or_flexible(source: Source<'_>, lines: Lines<'_>) -> Result<Found> {
    let standard = jobshop::read_alone(lines.clone(), source.text);
    let has_mean = lines.peek().is_some_and(|header| header.width() == 3);
    let is_flexible = source.hints.special_problem().is_none()
        && (has_mean || flexible::recognise(lines.clone()));
    match (standard, is_flexible.then(|| flexible::read(source, lines))) {
        (Ok(_), Some(Ok(flexible))) if source.hints.problem.is_some() => Ok(flexible),
        (Ok(mut standard), Some(Ok(_))) => {
            let note =
                "the file also fits the flexible job shop layout; --problem shop reads it as that";
            standard.notes.push(note.to_owned());
            Ok(standard.in_layout(STANDARD))
        }
        (Err(_), Some(flexible)) => flexible,
        (standard, _) => Ok(standard?.in_layout(STANDARD)),
    }
}
