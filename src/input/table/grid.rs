//! Rows of cells, whatever file they came from.

use csv::StringRecord;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::columns::header_score;
use crate::input::Hints;
use crate::input::source::Place;
use crate::record::decimal::Mark;

/// How far down a header is looked for when the separator is chosen.
const PREAMBLE: usize = 100;

/// A sheet, without its empty rows.
pub(in crate::input) struct Grid {
    /// The file, with the sheet's name if it has one.
    pub origin: String,
    pub sheet: String,
    pub usual_mark: Mark,
    pub records: Vec<Record>,
}

pub(in crate::input) struct Record {
    pub line: usize,
    pub cells: StringRecord,
}

impl Record {
    /// Trimmed, and empty past the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    /// Up to its last cell that is not empty.
    pub fn width(&self) -> usize {
        (0..self.cells.len())
            .rfind(|&column| !self.cell(column).is_empty())
            .map_or(0, |last| last + 1)
    }
}

impl Grid {
    /// Splits a text by the separator that gives the best header. `None` if none gives one.
    pub fn parse(origin: &str, text: &str, hints: &Hints) -> Option<Self> {
        let score = |separator| {
            records(text, separator)
                .take(PREAMBLE)
                .filter_map(|record| Some((header_score(&record, hints)?, record.width())))
                .max()
        };
        let (_, separator) = b"|\t;,"
            .iter()
            .filter_map(|&separator| Some((score(separator)?, separator)))
            .max_by_key(|scored| scored.0)?;
        Some(Self {
            origin: origin.to_owned(),
            sheet: String::new(),
            usual_mark: if separator == b';' { Mark::Comma } else { Mark::Point },
            records: records(text, separator).collect(),
        })
    }

    pub fn place(&self, record: &Record) -> Place<'_> {
        Place { origin: &self.origin, line: record.line }
    }
}

/// An accent can be stored with its letter or after it. One name must not become two for that.
pub(in crate::input) fn composed(text: &str) -> String {
    text.nfc().collect()
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = Record> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let record = move |mut cells: StringRecord| {
        // A record's position is before the blank lines that precede it.
        let (line, at) = cells
            .position()
            .map_or((1, 0), |position| (position.line() as usize, position.byte() as usize));
        let blanks = text.as_bytes()[at..].iter().take_while(|&&byte| byte == b'\n').count();
        // The reader takes a quote after a space for text.
        if cells.as_slice().contains(" \"") {
            cells = cells
                .iter()
                .map(|cell| {
                    cell.trim_end()
                        .strip_prefix(" \"")
                        .and_then(|rest| rest.strip_suffix('"'))
                        .unwrap_or(cell)
                })
                .collect();
        }
        if !is_nfc(cells.as_slice()) {
            cells = cells.iter().map(composed).collect();
        }
        Record { line: line + blanks, cells }
    };
    // Reading a `str` of any row length cannot fail.
    reader.into_records().map_while(Result::ok).map(record).filter(|record| record.width() > 0)
}
