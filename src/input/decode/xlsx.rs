//! A workbook's sheets.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::sheet::{Cell, Kind, Sheet, too_large, within_limits};
use crate::input::limits::MAX_UNPACKED_BYTES;
use crate::record::clock;
use crate::record::decimal::Decimal;

const MAX_SHEETS: usize = 1000;

/// No plan has a date before 1902, so a smaller serial is a length of time that lacks the format of one.
const FIRST_DATE: f64 = 1000.0;

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("this is not a readable xlsx workbook ({cause}): save it again as xlsx or CSV")
}

pub(super) fn read(origin: &str, bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    let has_merges = survey(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut listed = workbook.sheets_metadata().to_vec();
    listed.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if listed.len() > MAX_SHEETS {
        return Err(format!("it has more sheets than the limit of {MAX_SHEETS}: remove some"));
    }
    let (mut sheets, mut size) = (Vec::new(), [0, 0]);
    for calamine::Sheet { name, visible, .. } in listed {
        let mut sheet = Sheet::default();
        sheet.origin = format!("{origin}, sheet `{name}`");
        (sheet.is_workbook, sheet.is_1904) = (true, workbook.has_1904_epoch());
        sheet.is_hidden = visible != SheetVisible::Visible;
        // Cell by cell: one stray cell in a far corner would make a whole range enormous.
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let (line, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
            let (text, kind) = match cell.value {
                DataRef::Empty if cell.formula.is_none() => continue,
                value => typed(value, sheet.is_1904),
            };
            sheet.push(line, column, Cell { text: &text, kind })?;
        }
        drop(cells);
        if has_merges {
            let ranges = workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?;
            let down = |range: &calamine::Dimensions| {
                (range.start.0 as usize + 1..range.end.0 as usize + 2, range.start.1 as usize)
            };
            sheet.fill_down(&ranges.iter().map(down).collect::<Vec<_>>())?;
        }
        size = [0, 1].map(|part| size[part] + sheet.size()[part]);
        within_limits(size)?;
        sheet.name = name;
        sheets.push(sheet);
    }
    Ok(sheets)
}

/// Unpacks the archive within the limit, as the sizes that it states can be false. True if any cells
/// are merged: finding which takes a second pass over each sheet.
fn survey(bytes: &[u8]) -> Result<bool, String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut left, mut has_merges, mut unpacked) = (MAX_UNPACKED_BYTES, false, Vec::new());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        if part.size() > left {
            return Err(too_large());
        }
        unpacked.clear();
        let size = io::copy(&mut part.take(left + 1), &mut unpacked).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
        has_merges = has_merges || String::from_utf8_lossy(&unpacked).contains("mergeCell");
    }
    Ok(has_merges)
}

fn typed(value: DataRef<'_>, is_1904: bool) -> (String, Kind) {
    match value {
        DataRef::Empty => ("=".to_owned(), Kind::Formula),
        DataRef::Int(number) => (number.to_string(), Kind::Number),
        DataRef::Float(number) => {
            let short = Decimal::from_float(number);
            (short.map_or_else(|| number.to_string(), |short| short.to_string()), Kind::Number)
        }
        DataRef::SharedString(text) => (text.to_owned(), Kind::Text),
        DataRef::String(text) | DataRef::DurationIso(text) => (text, Kind::Text),
        DataRef::DateTimeIso(text) if text.contains('-') => {
            (text.trim_end_matches('Z').trim_end_matches("T00:00:00").to_owned(), Kind::Date)
        }
        DataRef::DateTimeIso(text) => (text, Kind::Span),
        DataRef::Bool(flag) => (flag.to_string(), Kind::Text),
        DataRef::DateTime(time) => date_or_span(time, is_1904),
        DataRef::Error(error) => (error.to_string(), Kind::Error),
    }
}

fn date_or_span(time: ExcelDateTime, is_1904: bool) -> (String, Kind) {
    let serial = time.as_f64();
    if (time.is_duration() || serial < FIRST_DATE) && serial >= 0.0 {
        let seconds = (serial * 86_400_000.0).round() / 1000.0;
        let clock =
            format!("{}:{:02}", (seconds / 3600.0).floor(), (seconds / 60.0).floor() % 60.0);
        let rest = format!(":{:06.3}", seconds % 60.0);
        let rest = rest.trim_end_matches('0').trim_end_matches('.').trim_end_matches(":00");
        return (clock + rest, Kind::Span);
    }
    match clock::from_serial(serial, is_1904).filter(|_| serial >= 0.0) {
        Some(date) if date == date.start_of_day() => (date.date().to_string(), Kind::Date),
        Some(date) => (
            date.to_string()
                .replace('T', " ")
                .strip_suffix(":00")
                .map_or_else(|| date.to_string(), str::to_owned),
            Kind::Date,
        ),
        None => ("#NUM!".to_owned(), Kind::Error),
    }
}
