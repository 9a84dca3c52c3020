//! Separated text as a sheet. The usual CSV readers let an unclosed quote swallow the rest of the file.

use super::sheet::{Cell, Sheet};
use crate::input::Result;
use crate::input::place::Place;
use crate::record::decimal::Mark;

pub(in crate::input) const SEPARATORS: [char; 4] = ['|', '\t', ';', ','];

const UNCLOSED: &str =
    "a quote opens here and is not closed in this row: close it, or write it twice inside quotes";

/// Splits at most the first `lines` lines. A fault ends the sheet, and is returned beside it.
pub(in crate::input) fn split(
    origin: &str,
    text: &str,
    separator: char,
    lines: usize,
) -> (Sheet, Result<()>) {
    let mut sheet = Sheet::default();
    sheet.origin = origin.to_owned();
    sheet.usual_mark = if separator == ';' { Mark::Comma } else { Mark::Point };
    let (mut rest, mut place, mut column, mut breaks) = (text, Place { origin, line: 1 }, 0, 0);
    let mut joined = String::new();
    while !rest.is_empty() && place.line <= lines {
        let end_of = |text: &str| {
            text.bytes()
                .position(|byte| byte == b'\n' || byte == separator as u8)
                .unwrap_or(text.len())
        };
        let cell = if let Some(inside) = rest.trim_start_matches(' ').strip_prefix('"') {
            joined.clear();
            let Some(after) = quoted(inside, &mut joined) else {
                return (sheet, Err(place.error(UNCLOSED)));
            };
            let tail;
            (tail, rest) = after.split_at(end_of(after));
            if joined.contains('\n') && (!tail.trim().is_empty() || has_rows(&joined, separator)) {
                return (sheet, Err(place.error(UNCLOSED)));
            }
            breaks += joined.matches('\n').count();
            joined += tail;
            &joined
        } else {
            let cell;
            (cell, rest) = rest.split_at(end_of(rest));
            cell
        };
        if let Err(fault) = sheet.push(place.line, column, Cell::of(cell)) {
            return (sheet, Err(place.error(fault)));
        }
        column += 1;
        if rest.starts_with('\n') {
            (place.line, column, breaks) = (place.line + 1 + breaks, 0, 0);
        }
        rest = rest.get(1..).unwrap_or_default();
    }
    (sheet, Ok(()))
}

/// Copies up to the closing quote, and returns what follows it.
fn quoted<'a>(mut text: &'a str, into: &mut String) -> Option<&'a str> {
    loop {
        let (part, after) = text.split_once('"')?;
        *into += part;
        let Some(more) = after.strip_prefix('"') else { return Some(after) };
        into.push('"');
        text = more;
    }
}

/// Whether a cell's later lines look like rows, as when a stray quote is closed by another, further down.
fn has_rows(cell: &str, separator: char) -> bool {
    cell.lines().skip(1).any(|line| {
        line.matches(separator).count() >= 2
            && line.split(separator).skip(1).any(|word| word.parse::<f64>().is_ok())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_hold_separators_and_line_breaks_but_never_rows() {
        let (sheet, end) = split("", "a, \"b,\"\"c\"\"\",5\" pipe\n\"d\ne\",,f\n\ng", ',', 9);
        let cells = sheet.rows().flat_map(|row| {
            row.cells().map(move |(column, cell)| format!("{}.{column} {}", row.line(), cell.text))
        });
        let expected = ["1.0 a", "1.1 b,\"c\"", "1.2 5\" pipe", "2.0 d\ne", "2.2 f", "5.0 g"];
        assert_eq!((cells.collect::<Vec<_>>(), end), (expected.map(String::from).into(), Ok(())));
        for text in ["a\nb,\"c\nd,e", "a\nb,\"c\nd,\"e\nf", "a\nb,1,\"c\nd,2,5\"\n"] {
            assert_eq!(split("", text, ',', 9).1.unwrap_err().line, Some(2), "{text}");
        }
    }
}
