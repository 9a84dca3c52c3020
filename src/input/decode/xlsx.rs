//! A workbook's sheets.

use std::collections::HashSet;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Style, Xlsx, XlsxError};

use super::sheet::{Cell, Kind, Sheet, too_large, within_limits};
use super::spans::unit;
use super::words::plain;
use crate::input::limits::MAX_UNPACKED_BYTES;
use crate::record::clock::{self, TimeUnit};
use crate::record::decimal::Decimal;

const MAX_SHEETS: usize = 1000;

/// No plan has a date before 1902, so a smaller serial is a length of time that lacks the format of one.
const FIRST_DATE: f64 = 1000.0;

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("this is not a readable xlsx workbook ({cause}): save it again as xlsx or CSV")
}

pub(super) fn read(origin: &str, bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    let [has_merges, has_formulas] = survey(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut listed = workbook.sheets_metadata().to_vec();
    listed.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if listed.len() > MAX_SHEETS {
        return Err(format!("it has more sheets than the limit of {MAX_SHEETS}: remove some"));
    }
    let (mut sheets, mut size, mut looks) = (Vec::new(), [0, 0], None);
    for calamine::Sheet { name, visible, .. } in listed {
        let mut sheet = Sheet::default();
        sheet.origin = format!("{origin}, sheet `{name}`");
        (sheet.is_workbook, sheet.is_1904) = (true, workbook.has_1904_epoch());
        sheet.is_hidden = visible != SheetVisible::Visible;
        let unsaved = match has_formulas {
            true => unsaved_formulas(&mut workbook, &name).map_err(damaged)?,
            false => HashSet::new(),
        };
        // Cell by cell: one stray cell in a far corner would make a whole range enormous.
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let looks =
            looks.get_or_insert_with(|| Vec::from_iter(cells.styles().iter().map(Look::of)));
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let (line, column) = cell.get_position();
            let look = looks.get(style).copied().unwrap_or_default();
            let (text, kind) = match cell.get_value() {
                DataRef::Empty if !unsaved.contains(&(line, column)) => continue,
                value => look.apply(typed(value.clone(), sheet.is_1904)),
            };
            sheet.push(line as usize + 1, column as usize, Cell { text: &text, kind })?;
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

/// Unpacks the archive within the limit, as the sizes that it states can be false. Says whether any cells
/// are merged, and whether any have formulas: finding which takes another pass over each sheet.
fn survey(bytes: &[u8]) -> Result<[bool; 2], String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut left, mut found, mut unpacked) = (MAX_UNPACKED_BYTES, [false; 2], Vec::new());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        if part.size() > left {
            return Err(too_large());
        }
        unpacked.clear();
        let size = io::copy(&mut part.take(left + 1), &mut unpacked).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
        let text = String::from_utf8_lossy(&unpacked);
        found[0] |= text.contains("mergeCell");
        found[1] |= ["<f>", "<f ", ":f>", ":f "].iter().any(|tag| text.contains(tag));
    }
    Ok(found)
}

/// The places of a sheet's formulas that have no value.
fn unsaved_formulas(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    sheet: &str,
) -> Result<HashSet<(u32, u32)>, XlsxError> {
    let (mut cells, mut places) = (workbook.worksheet_cells_reader(sheet)?, HashSet::new());
    while let Some(cell) = cells.next_cell_with_formula_metadata()? {
        places.extend((cell.value == DataRef::Empty && cell.formula.is_some()).then_some(cell.pos));
    }
    Ok(places)
}

/// What a cell's format shows that its value does not have.
#[derive(Clone, Copy, Default)]
struct Look {
    is_struck: bool,
    has_hours: bool,
    /// As in `0.0 "h"`.
    unit: Option<TimeUnit>,
}

impl Look {
    fn of(style: &Style) -> Self {
        let code = style.number_format.as_ref().map_or("", |format| &format.format_code);
        let code = code.split(';').next().unwrap_or_default().replace('\\', "");
        let words = code.rsplit(['0', '#']).next().filter(|words| !words.contains('/'));
        Self {
            is_struck: style.font.as_ref().is_some_and(|font| font.strikethrough),
            has_hours: code.to_lowercase().contains("h:m"),
            unit: words.and_then(|words| unit(&plain(words))),
        }
    }

    fn apply(self, (text, kind): (String, Kind)) -> (String, Kind) {
        match (kind, self.unit) {
            _ if self.is_struck => (text, Kind::Struck),
            (Kind::Number, Some(unit)) if text != "0" => {
                (format!("{text} {}", unit.symbol()), Kind::Span)
            }
            (Kind::Date, _) if self.has_hours && !text.contains(':') => (text, Kind::Midnight),
            _ => (text, kind),
        }
    }
}

pub(super) fn typed(value: DataRef<'_>, is_1904: bool) -> (String, Kind) {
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
