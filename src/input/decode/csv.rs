//! Separated text as a sheet.

use csv::{ReaderBuilder, StringRecord};

use super::sheet::{Cell, Sheet};
use crate::input::Result;
use crate::input::limits::Room;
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
    // The text of an instance has passed its own limits.
    let mut sheet = Sheet::new(origin.to_owned(), Room::Plan);
    sheet.usual_mark = if separator == ';' { Mark::Comma } else { Mark::Point };
    // People type a space after the separator, where it would make the quote a part of the cell.
    let spaced = format!("{separator} \"");
    let closed_up = (text.contains(&spaced) && !text.contains("\"\""))
        .then(|| text.replace(&spaced, &format!("{separator}\"")));
    let text = closed_up.as_deref().unwrap_or(text);
    let mut reader = ReaderBuilder::new();
    let mut reader = reader
        .delimiter(separator as u8)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut record, mut at, mut line) = (StringRecord::new(), 0, 1);
    while line <= lines && reader.read_record(&mut record).unwrap_or(false) {
        let source = text.get(at..reader.position().byte() as usize).unwrap_or_default();
        let row = source.trim_start_matches('\n');
        let place = Place { origin, line: line + source.len() - row.len() };
        let mut cells = record.iter().enumerate();
        let added = match swallows_rows(&record, row, separator) {
            true => Err(UNCLOSED.to_owned()),
            false => cells.try_for_each(|(at, text)| sheet.push(place.line, at, Cell::of(text))),
        };
        if added.is_err() {
            return (sheet, place.blame(added));
        }
        (at, line) = (reader.position().byte() as usize, line + source.matches('\n').count());
    }
    (sheet, Ok(()))
}

/// Whether a cell of several lines comes from a stray quote: it is not closed where it ends, or one of
/// its lines is a row like this one.
fn swallows_rows(record: &StringRecord, source: &str, separator: char) -> bool {
    let is_number = |cell: &str| cell.trim().trim_matches('"').parse::<f64>().is_ok();
    record.iter().enumerate().filter(|(_, cell)| cell.contains('\n')).take(9).any(|(at, cell)| {
        let is_row = |line: &str| {
            let others = record.iter().zip(line.split(separator)).enumerate();
            let mut others = others.filter(|pair| pair.0 != at).map(|pair| pair.1);
            line.split(separator).count() == record.len()
                && others.clone().any(|(own, _)| is_number(own))
                && others.all(|(own, other)| is_number(own) == is_number(other))
        };
        let is_closed = source.contains(&format!("\"{}\"", cell.replace('"', "\"\"")));
        // One of the lines has the row's other cells: the last if this cell is its first, and else the first.
        let mut lines = source.lines();
        _ = if at == 0 { lines.next_back() } else { lines.next() };
        !is_closed || lines.any(is_row)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_hold_separators_and_line_breaks_but_never_rows() {
        let (sheet, end) = split("", "a,\"b,\"\"c\"\"\",5\" pipe\n\"d\ne\",,f\n\ng", ',', 9);
        let cells = sheet.rows().flat_map(|row| {
            row.cells().map(move |(column, cell)| format!("{}.{column} {}", row.line(), cell.text))
        });
        let expected = ["1.0 a", "1.1 b,\"c\"", "1.2 5\" pipe", "2.0 d\ne", "2.2 f", "5.0 g"];
        assert_eq!((cells.collect::<Vec<_>>(), end), (expected.map(String::from).into(), Ok(())));
        assert_eq!(split("", "\"a\nb\",1,c\n", ',', 9).1, Ok(()));
        for text in
            ["a\n\"b,1\nc\",2", "a\nb,\"c\nd,e", "a\nb,\"c\nd,\"e\nf", "a\nb,1,\"c\nd,2,5\"\n"]
        {
            assert_eq!(split("", text, ',', 9).1.unwrap_err().line, Some(2), "{text}");
        }
    }
}
