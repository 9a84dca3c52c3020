//! Excel's binary workbooks. The records and their fields are those of [MS-XLS] and [MS-XLSB].

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::{Data, DataRef, Dimensions, Reader, Xls, XlsOptions, Xlsb};

use super::package::Package;
use super::{Book, Look, Marks, Outcome, Spot, damaged};

/// The number in `size` bytes of a record. What a damaged one lacks counts as 0.
fn field(record: &[u8], at: usize, size: usize) -> u32 {
    record.iter().skip(at).take(size).rev().fold(0, |sum, &byte| sum << 8 | u32::from(byte))
}

/// `count` characters of `width` bytes each.
fn text(record: &[u8], at: usize, count: u32, width: usize) -> String {
    let units =
        (0..count.min(255) as usize).map(|index| field(record, at + index * width, width) as u16);
    String::from_utf16_lossy(&units.collect::<Vec<_>>())
}

/// What the cells of all sheets refer to.
#[derive(Default)]
struct Shared {
    /// Whether each font strikes through, and whether a part of each text has such a font.
    fonts: Vec<bool>,
    texts: Vec<bool>,
    formats: HashMap<u32, String>,
    looks: Vec<Look>,
}

impl Shared {
    fn strikes(&self, font: u32) -> bool {
        self.fonts.get(font as usize) == Some(&true)
    }

    fn add_look(&mut self, font: u32, format: u32) {
        let built_in = match format {
            9 | 10 => "0%",
            14..=17 => "d",
            22 => "d h",
            _ => "",
        };
        let code = self.formats.get(&format).map_or(built_in, |code| code);
        self.looks.push(Look::of(code, self.strikes(font)));
    }

    fn look(&self, style: Option<&u32>) -> Look {
        style.and_then(|&style| self.looks.get(style as usize)).cloned().unwrap_or_default()
    }

    fn is_struck(&self, text: u32) -> bool {
        self.texts.get(text as usize) == Some(&true)
    }

    /// From the table of an xls file, which goes on over several records. They end at `ends`.
    fn add_texts(&mut self, table: &[u8], ends: &[usize]) {
        let mut at = 8;
        while at + 3 <= table.len() {
            let (mut left, flags) = (field(table, at, 2) as usize, usize::from(table[at + 2]));
            let sizes = [(flags & 8) / 4, flags & 4];
            let (runs, extra) =
                (field(table, at + 3, sizes[0]), field(table, at + 3 + sizes[0], sizes[1]));
            let mut width = 1 + (flags & 1);
            at += 3 + sizes[0] + sizes[1];
            // Characters that go on in the next record state their width again.
            for &end in &ends[ends.partition_point(|&end| end < at)..] {
                let here = left.min(end.saturating_sub(at) / width);
                (at, left) = (at + here * width, left - here);
                if left == 0 {
                    break;
                }
                (at, width) = (end + 1, 1 + (field(table, end, 1) & 1) as usize);
            }
            self.texts.push(
                (0..runs as usize).any(|run| self.strikes(field(table, at + 4 * run + 2, 2))),
            );
            at += 4 * runs as usize + extra as usize;
        }
    }
}

/// Each with its type, up to the end of the part that the stream starts with.
fn xls_records(mut stream: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        let head = stream.split_off(..4)?;
        let kind = field(head, 0, 2);
        depth += i32::from(kind == 0x809) - i32::from(kind == 0x0a);
        Some((kind, stream.split_off(..field(head, 2, 2) as usize).filter(|_| depth > 0)?))
    })
}

pub(super) fn xls(bytes: &[u8], book: &mut Book<'_>) -> Outcome<()> {
    let (mut options, mut stream) = (XlsOptions::default(), Vec::new());
    options.max_cells = book.room.cells();
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(damaged)?;
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    file.open_stream("Workbook")
        .and_then(|mut all| all.read_to_end(&mut stream))
        .map_err(damaged)?;
    let (mut shared, mut starts, mut texts, mut ends) =
        (Shared::default(), Vec::new(), Vec::new(), Vec::new());
    let mut is_in_texts = false;
    for (kind, record) in xls_records(&stream) {
        let short = |at| field(record, at, 2);
        is_in_texts = kind == 0xfc || is_in_texts && kind == 0x3c;
        match kind {
            // No font has the number 4.
            0x31 => shared
                .fonts
                .extend([short(2) & 8 > 0].repeat(1 + usize::from(shared.fonts.len() == 3))),
            0x41e => {
                _ = shared
                    .formats
                    .insert(short(0), text(record, 5, short(2), 1 + (short(4) & 1) as usize))
            }
            0xe0 => shared.add_look(short(0), short(2)),
            0x85 => starts.push(field(record, 0, 4) as usize),
            _ if is_in_texts => {
                texts.extend(record);
                ends.push(texts.len());
            }
            _ => {}
        }
    }
    shared.add_texts(&texts, &ends);
    for (position, mut sheet) in book.listed(workbook.sheets_metadata(), workbook.has_1904_epoch())
    {
        let records =
            starts.get(position).and_then(|&start| stream.get(start..)).unwrap_or_default();
        let (mut marks, styles) = xls_marks(records, &shared);
        marks.merged = workbook.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?;
        let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let value = match value.clone() {
                Data::Int(number) => DataRef::Int(number),
                Data::Float(number) => DataRef::Float(number),
                Data::DateTime(time) => DataRef::DateTime(time),
                Data::Error(error) => DataRef::Error(error),
                other => DataRef::String(other.to_string()),
            };
            let spot = (top + row as u32, left + column as u32);
            marks.push(&mut sheet, spot, &value, &shared.look(styles.get(&spot)))?;
        }
        book.add(sheet, marks)?;
    }
    Ok(())
}

/// With each cell's style.
fn xls_marks(records: &[u8], shared: &Shared) -> (Marks, HashMap<Spot, u32>) {
    let (mut marks, mut styles, mut is_calculated) = (Marks::default(), HashMap::new(), false);
    for (kind, record) in xls_records(records) {
        let short = |at| field(record, at, 2);
        let spot = (short(0), short(2));
        match kind {
            0x208 if short(12) & 0x20 > 0 => marks.hidden_rows.push(spot.0..=spot.0),
            0x7d if short(8) & 1 > 0 => marks.hidden_columns.push(short(0)..=short(2)),
            0xbd => {
                let starts = (4..record.len().saturating_sub(2)).step_by(6);
                styles
                    .extend(starts.zip(spot.1..).map(|(at, column)| ((spot.0, column), short(at))));
            }
            0x06 | 0xfd | 0x203 | 0x204 | 0x27e => _ = styles.insert(spot, short(4)),
            _ => {}
        }
        marks
            .struck
            .extend((kind == 0xfd && shared.is_struck(field(record, 6, 4))).then_some(spot));
        marks.uncalculated.extend((kind == 0x06).then_some(spot));
        // A program that only writes formulas gives them all the value 0, or all the empty text.
        is_calculated |= kind == 0x06 && ![(0, 0), (3, 0xffff)].contains(&(short(6), short(12)));
    }
    marks.uncalculated.retain(|_| !is_calculated);
    (marks, styles)
}

/// Each with its type.
fn xlsb_records(mut part: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let mut number = || {
            let bytes = part.split_off(..=part.iter().take(4).position(|&byte| byte < 0x80)?)?;
            Some(bytes.iter().rev().fold(0, |sum, &byte| sum << 7 | usize::from(byte & 0x7f)))
        };
        let (kind, size) = (number()?, number()?);
        Some((kind, part.split_off(..size)?))
    })
}

pub(super) fn xlsb(bytes: &[u8], package: &Package, book: &mut Book<'_>) -> Outcome<()> {
    let mut workbook = Xlsb::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut related, mut paths) = (package.related("xl/workbook.bin")?, Vec::new());
    let (mut shared, mut is_of_cells) = (Shared::default(), false);
    let parts = ["xl/workbook.bin", "xl/styles.bin", "xl/sharedstrings.bin"];
    for (kind, record) in parts.into_iter().flat_map(|path| xlsb_records(package.part(path))) {
        let (short, long) = (|at| field(record, at, 2), |at| field(record, at, 4));
        match kind {
            0x9c => paths.push(related.remove(&text(record, 12, long(8), 2)).unwrap_or_default()),
            0x2b => shared.fonts.push(short(2) & 8 > 0),
            0x2c => _ = shared.formats.insert(short(0), text(record, 6, long(2), 2)),
            0x269 | 0x26a => is_of_cells = kind == 0x269,
            0x2f if is_of_cells => shared.add_look(short(4), short(2)),
            0x13 => {
                let runs = 5 + 2 * long(1) as usize;
                let count = (long(runs) * (short(0) & 1)) as usize;
                let mut fonts = (runs + 6..record.len()).step_by(4).take(count);
                shared.texts.push(fonts.any(|at| shared.strikes(short(at))));
            }
            _ => {}
        }
    }
    for (position, mut sheet) in book.listed(workbook.sheets_metadata(), workbook.has_1904_epoch())
    {
        let path = paths.get(position).map_or("", |path| path);
        let parts = [package.part(path)].into_iter().chain(package.tables(path)?);
        let (marks, styles) = xlsb_marks(parts.flat_map(xlsb_records), &shared);
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let spot = cell.get_position();
            marks.push(&mut sheet, spot, cell.get_value(), &shared.look(styles.get(&spot)))?;
        }
        book.add(sheet, marks)?;
    }
    Ok(())
}

/// With each cell's style.
fn xlsb_marks<'a>(
    records: impl Iterator<Item = (usize, &'a [u8])>,
    shared: &Shared,
) -> (Marks, HashMap<Spot, u32>) {
    let (mut marks, mut styles, mut spot) = (Marks::default(), HashMap::new(), (0, u32::MAX));
    for (kind, record) in records {
        let long = |at| field(record, at, 4);
        let range = |top| Dimensions::new((long(top), long(8)), (long(4), long(12)));
        match kind {
            0x00 => {
                spot = (long(0), u32::MAX);
                marks
                    .hidden_rows
                    .extend((field(record, 11, 1) & 0x10 > 0).then_some(spot.0..=spot.0));
            }
            // From 0x0c on, a cell has no column and follows the last.
            0x01..=0x12 => {
                let style = if kind < 0x0c { 4 } else { 0 };
                spot.1 = if kind < 0x0c { long(0) } else { spot.1.wrapping_add(1) };
                styles.insert(spot, field(record, style, 3));
                let is_struck = matches!(kind, 0x07 | 0x12) && shared.is_struck(long(style + 4));
                marks.struck.extend(is_struck.then_some(spot));
            }
            0x3c if long(16) & 1 > 0 => marks.hidden_columns.push(long(0)..=long(4)),
            0xb0 => marks.merged.push(range(0)),
            0x157 if long(28) > 0 => marks.totals.push(range(4)),
            _ => {}
        }
    }
    (marks, styles)
}
