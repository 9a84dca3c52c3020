//! The second stage: which layout a file has, where its tables are, and what each column means.
//! The user's options are used here, and no later.

pub(super) mod heading;
pub(super) mod json;
pub(super) mod settings;
pub(super) mod tables;
pub(super) mod text;

use super::decode::json::{Document, Object, is_json};
use super::decode::lines::{Line, Lines};
use super::decode::sheet::{Row, Sheet};
use super::decode::{Content, File, csv};
use super::inquiry::Inquiry;
use super::place::Place;
use super::{Hints, Result, limits};
use crate::InputError;
use crate::record::decimal::{Notation, Scaled};
use json::Foreign;
use tables::Tables;

const NO_HEADER: &str = "this is no layout that ateam knows: a table needs a header row with `job`, `machine` and `duration`, or --columns job=HEADING,machine=HEADING,duration=HEADING";

/// A layout, with all that its reader needs.
pub(super) enum Layout<'a> {
    /// With the whole text, whose end can show that it is cut short.
    Standard(Lines<'a>, &'a str),
    OrLibrary(Lines<'a>),
    Taillard(Lines<'a>),
    Flexible(Lines<'a>),
    /// With the problem whose sections it has.
    Parallel(Lines<'a>, &'static str),
    Rabadi(Lines<'a>),
    PCmax(Line<'a>, Lines<'a>),
    /// With the user's number of machines.
    Tardiness(Lines<'a>, Option<usize>),
    /// Times, weights and due dates, and the number of machines.
    TardinessRun(Place<'a>, [Scaled; 3], usize),
    /// The origin and the text.
    MiniZinc(&'a str, &'a str),
    Json {
        top: Object<'a>,
        problem: &'static str,
        machines: Option<usize>,
    },
    Foreign(Object<'a>, Foreign),
    TwoSheets {
        routes: &'a Sheet,
        times: &'a Sheet,
        notation: Notation,
    },
    Tables(Box<Tables<'a>>),
}

impl Layout<'_> {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Standard(..) => "the standard layout",
            Self::OrLibrary(_) => "OR-Library's job shops",
            Self::Taillard(_) => "Taillard's layout",
            Self::Flexible(_) => "the flexible job shop layout",
            Self::Parallel(..) | Self::Tardiness(..) => "the native layout",
            Self::Rabadi(_) => "Rabadi's layout",
            Self::PCmax(..) => "the p_cmax layout",
            Self::TardinessRun(..) => "OR-Library's weighted tardiness",
            Self::MiniZinc(..) => "MiniZinc data",
            Self::Json { .. } => "ateam's JSON",
            Self::Foreign(_, Foreign::Matrices { machines: "seq", .. }) => {
                "JSON with `seq` and `p_times`"
            }
            Self::Foreign(_, Foreign::Matrices { .. }) => "job_shop_lib's JSON",
            Self::Foreign(_, Foreign::Rows) => "ScheduleOpt's JSON",
            Self::TwoSheets { .. } => "a sheet of machines and one of times",
            Self::Tables(tables) => tables.name(),
        }
    }
}

pub(super) struct Found<'a> {
    pub layout: Layout<'a>,
    /// The instance's name, if it is one of several in the file.
    pub name: Option<String>,
    /// What is read of each table, a line each.
    pub reading: Vec<String>,
}

impl<'a> From<Layout<'a>> for Found<'a> {
    fn from(layout: Layout<'a>) -> Self {
        Self { layout, name: None, reading: Vec::new() }
    }
}

/// Splits each text that is a table into a sheet. All of a folder's are.
pub(super) fn gather(files: Vec<File>, hints: &Hints) -> Result<Content> {
    let mut sheets = Vec::new();
    for File { origin, name, content } in files {
        let text = match content {
            Content::Text(text) => text,
            Content::Sheets(mut all) => {
                // Such as `Sheet1` in `orders.xlsx`.
                if let ([only], false) = (&mut all[..], name.is_empty()) {
                    only.name = name;
                }
                sheets.append(&mut all);
                continue;
            }
        };
        limits::check_text(&text).map_err(|fault| InputError::new(&origin, None, fault))?;
        let lines = text::lines(&origin, &text, hints);
        let could_be_table = || {
            !is_json(&text)
                && text::worded(&lines, &text, &Inquiry::default()).is_none()
                && !text::is_bare_taillard(lines.clone())
        };
        let is_alone = name.is_empty();
        if is_alone && (lines.peek().is_none_or(|first| first.is_numeric()) || !could_be_table()) {
            return Ok(Content::Text(text));
        }
        let (separator, is_table) = separator(&text, hints);
        if is_alone && !is_table && lines.clone().any(|line| line.is_numeric()) {
            return Ok(Content::Text(text));
        }
        let (mut sheet, end) = csv::split(&origin, &text, separator, usize::MAX);
        end.or_else(|fault| if hints.ignores(&name) { Ok(()) } else { Err(fault) })?;
        sheet.name = name;
        sheets.push(sheet);
    }
    Ok(Content::Sheets(sheets))
}

/// The separator that gives the best header near the top, and whether there is any header.
fn separator(text: &str, hints: &Hints) -> (char, bool) {
    let score = |&separator: &char| {
        let (sheet, _) = csv::split("", text, separator, tables::PREAMBLE);
        let score = |row: Row<'_>| (tables::header_score(row, hints), row.width());
        (sheet.rows().map(score).max().unwrap_or_default(), separator)
    };
    let best = csv::SEPARATORS.iter().map(score).max_by_key(|scored| scored.0);
    best.map_or((',', false), |((score, _), separator)| (separator, score > 0))
}

/// `document` is the text's, if that is JSON.
pub(super) fn find<'a>(
    origin: &'a str,
    content: &'a Content,
    document: Option<&'a Document<'a>>,
    inquiry: &'a Inquiry,
) -> Result<Found<'a>> {
    if !inquiry.hints.columns.is_empty() && matches!(content, Content::Text(_)) {
        inquiry.note("--columns does nothing, as the file is no table");
    }
    match (content, document) {
        (_, Some(document)) => json::layout(document, inquiry),
        (Content::Text(text), _) => text::layout(origin, text, inquiry),
        (Content::Sheets(sheets), _) => tables::layout(origin, sheets, inquiry),
    }
}
