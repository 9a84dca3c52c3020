//! A workbook's sheets as grids.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};
use csv::StringRecord;

use super::grid::composed;
use super::{Grid, Record};
use crate::input::limits::{MAX_NUMBERS, MAX_UNPACKED_BYTES};
use crate::record::decimal::Mark;

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("this is not a readable xlsx workbook ({cause}): save it again as xlsx or CSV")
}

fn too_large() -> String {
    format!(
        "the workbook unpacks to more than the limit of {} MiB or {MAX_NUMBERS} cells: save the table as CSV",
        MAX_UNPACKED_BYTES >> 20
    )
}

pub(super) fn read(origin: &str, bytes: &[u8]) -> Result<Vec<Grid>, String> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut grids, mut cells_left, mut bytes_left) =
        (Vec::new(), MAX_NUMBERS, MAX_UNPACKED_BYTES as usize);
    let is_worksheet = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let sheets: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(is_worksheet)
        .map(|sheet| sheet.name.clone())
        .collect();
    for sheet in sheets {
        // Cell by cell: one stray cell in a far corner would make a whole range enormous.
        let mut cells = workbook.worksheet_cells_reader(&sheet).map_err(damaged)?;
        let mut records: Vec<Record> = Vec::new();
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (text, (row, column)) = (text(cell.get_value()), cell.get_position());
            let (line, column) = (row as usize + 1, column as usize);
            if text.trim().is_empty() {
                continue;
            }
            let mut record = records
                .pop_if(|last| last.line == line)
                .unwrap_or_else(|| Record { line, cells: StringRecord::new() });
            let gap = column
                .checked_sub(record.cells.len())
                .ok_or_else(|| damaged("its cells are out of order"))?;
            (cells_left, bytes_left) = cells_left
                .checked_sub(gap + 1)
                .zip(bytes_left.checked_sub(text.len()))
                .ok_or_else(too_large)?;
            record.cells.extend(std::iter::repeat_n("", gap).chain([&*text]));
            records.push(record);
        }
        grids.push(Grid {
            origin: format!("{origin}, sheet `{sheet}`"),
            sheet,
            usual_mark: Mark::Point,
            records,
        });
    }
    Ok(grids)
}

/// The sizes that an archive states can be false, so it is also unpacked into nothing.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = if part.size() > left {
            part.size()
        } else {
            io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?
        };
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn text(value: &DataRef<'_>) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        // The 15 digits that a spreadsheet keeps and shows: beyond them, 0.1 + 0.2 is not 0.3.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        DataRef::SharedString(text) => composed(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            composed(text)
        }
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::DateTime(time) => format!("date or time {}", time.as_f64()),
        DataRef::Error(error) => error.to_string(),
    }
}
