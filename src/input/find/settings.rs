//! Options that stand in the tables, so that a planner gives each answer once.

use clap::Args;

use super::heading::{claims, is_harmless};
use crate::input::Hints;
use crate::input::decode::dates::Written;
use crate::input::decode::sheet::{Row, Sheet};
use crate::input::decode::spans::unit;
use crate::input::decode::words::{is_in, plain};
use crate::input::inquiry::Inquiry;
use crate::input::vocabulary::{PLAN_START, SETTINGS, VALUE};
use crate::record::clock;
use crate::record::error::suggest;
use crate::record::question::{Answer, Code};

/// The options that can have several values, each in a cell of its own.
const LISTS: &str = "objective columns ignore keep means";

/// A row of the settings.
struct Setting<'a> {
    row: Row<'a>,
    option: Option<&'a str>,
    /// Their title and their header have none.
    values: Vec<&'a str>,
}

/// Takes the rows of settings out of the sheets. The hints are the command's, and then theirs.
pub(in crate::input) fn take(sheets: &mut [Sheet], inquiry: &Inquiry) -> Hints {
    let command = Hints::augment_args(clap::Command::new(""));
    let options: Vec<_> = command.get_arguments().filter_map(clap::Arg::get_long).collect();
    let mut hints = inquiry.hints.clone();
    for sheet in sheets.iter_mut().filter(|sheet| !sheet.is_hidden || SETTINGS.has(&sheet.name)) {
        let mut settings =
            if hints.ignores(&sheet.name) { Vec::new() } else { find(sheet, &options) };
        let lines: Vec<_> = settings.iter().map(|setting| setting.row.line()).collect();
        // A start's day and month may depend on another setting, and an unknown row may be left out by one.
        settings.retain(|setting| !setting.values.is_empty());
        settings.sort_by_key(|setting| {
            (
                setting.option.is_none() && !is_line(setting.row),
                setting.option == Some("plan-start"),
            )
        });
        for setting in settings {
            let (label, place) = (setting.row.first().text, setting.row.place());
            match setting.read(&hints) {
                _ if hints.ignores(label) => {}
                Some(Ok(more)) => hints = hints.or(more),
                Some(Err(fault)) => {
                    inquiry.fault(place, format!("in the setting `{label}`: {fault}"))
                }
                None => {
                    let nearest = suggest(label, options.iter().copied());
                    let message =
                        format!("`{label}` is no setting, and could hold a rule; {nearest}");
                    inquiry.ask(place, Code::UnknownRow, label, message, &[Answer::ignore(label)]);
                }
            }
        }
        sheet.remove(&lines);
    }
    hints
}

/// Whether it has options as they are typed in a shell.
fn is_line(row: Row<'_>) -> bool {
    row.first().text.starts_with("--") && row.first().text.contains([' ', '='])
}

/// The rows in a table of settings, and those elsewhere that can be nothing else.
fn find<'a>(sheet: &'a Sheet, options: &[&'a str]) -> Vec<Setting<'a>> {
    let (mut found, names) =
        (Vec::<Setting<'a>>::new(), Vec::from_iter(options.iter().map(|it| plain(it))));
    let is_whole = sheet.is_workbook && SETTINGS.has(&sheet.name);
    // The values end at a column of remarks.
    let (mut is_inside, mut end) = (SETTINGS.has(&sheet.name), usize::MAX);
    for row in sheet.rows() {
        if row.cells().len() > 3 && !is_inside && !is_line(row) {
            continue;
        }
        let (label, second) = (row.first().text, row.cells().nth(1).map(|cell| cell.1.text));
        let name = if PLAN_START.has(label) { "planstart".to_owned() } else { plain(label) };
        let option = names.iter().position(|one| *one == name).map(|at| options[at]);
        let is_header = is_inside && option.is_none() && second.is_some_and(|text| VALUE.has(text));
        if is_header || SETTINGS.has(label) && second.is_none_or(|text| VALUE.has(text)) {
            let remarks = row.cells().find(|cell| is_harmless(cell.1.text));
            (is_inside, end) = (true, remarks.map_or(usize::MAX, |cell| cell.0));
            found.push(Setting { row, option, values: Vec::new() });
            continue;
        }
        let is_apart =
            found.last().is_some_and(|it| !it.values.is_empty() && row.is_apart_from(it.row));
        is_inside &= is_whole || !is_apart || option.is_some() || is_line(row);
        // Elsewhere, such a label with a heading beside it begins a table.
        let is_value = |text: &str| claims(text).is_empty() || unit(&plain(text)).is_some();
        let is_loose =
            matches!(option, Some("plan-start" | "time-unit")) && second.is_some_and(is_value);
        if is_inside || is_loose || is_line(row) {
            let values = row.cells().skip(usize::from(!is_line(row))).filter(|cell| cell.0 < end);
            found.push(Setting { row, option, values: values.map(|cell| cell.1.text).collect() });
        }
    }
    found
}

impl Setting<'_> {
    /// `None` if its label is no option.
    fn read(&self, hints: &Hints) -> Option<Result<Hints, String>> {
        let words = match self.option {
            _ if is_line(self.row) => {
                shlex::split(&self.values.join(",")).ok_or("a quote is not closed".to_owned())
            }
            None => return None,
            Some(option) => {
                let values =
                    self.values.iter().take(if is_in(LISTS, option) { usize::MAX } else { 1 });
                values.map(|value| word(option, value, hints)).collect()
            }
        };
        let sound = self.row.cells().try_for_each(|(_, cell)| cell.sound().map(drop));
        Some(sound.and(words).and_then(|words| Hints::parse(words).map_err(|error| error.message)))
    }
}

/// An option with a value as people write it in a cell.
fn word(option: &str, value: &str, hints: &Hints) -> Result<String, String> {
    let value = match (option, Written::of(value), unit(&plain(value))) {
        ("plan-start", Some(date), _) => {
            let moment = date.moment(hints.date_order);
            let start = moment.map_err(|fault| format!("`{value}` {fault}"))?.start;
            clock::iso(start.date().at(start.hour(), start.minute(), 0, 0))
        }
        ("time-unit", _, Some(unit)) => unit.symbol().to_owned(),
        ("pick" | "means", ..) => value.trim_matches('\'').to_owned(),
        ("columns" | "ignore" | "keep", ..) => value.trim_matches('\'').replace(", ", ","),
        _ => value.to_lowercase().replace(", ", ","),
    };
    Ok(format!("--{option}={value}"))
}
