//! A workbook's sheets as they are shown. `calamine` gives the values. What it leaves out, such as which
//! rows are hidden, each format's file reads from the workbook's own parts.

mod binary;
pub(super) mod look;
mod ods;
mod package;
mod xlsx;

use std::collections::HashSet;
use std::ops::RangeInclusive;

use calamine::{DataRef, Dimensions, SheetType, SheetVisible};

use super::sheet::{Cell, Kind, Sheet};
use crate::input::limits::Room;
use look::Look;
use package::Package;

const MAX_SHEETS: usize = 1000;

/// A cell's row and column, from 0.
type Spot = (u32, u32);

type Outcome<T> = Result<T, String>;

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("this is not a readable workbook ({cause}): save it again as xlsx, without a password")
}

/// `None` if the bytes are no workbook.
pub(super) fn read(origin: &str, bytes: &[u8], room: Room) -> Option<Outcome<Vec<Sheet>>> {
    let mut book = Book { origin, room, sheets: Vec::new() };
    let read = match bytes.first_chunk()? {
        b"\xd0\xcf\x11\xe0" => binary::xls(bytes, &mut book),
        b"PK\x03\x04" => Package::unpack(bytes, room).and_then(|package| match () {
            _ if !package.part("content.xml").is_empty() => ods::read(&package, &mut book),
            _ if !package.part("xl/workbook.bin").is_empty() => {
                binary::xlsb(bytes, &package, &mut book)
            }
            _ => xlsx::read(bytes, &package, &mut book),
        }),
        _ => return None,
    };
    Some(read.map(|()| book.sheets))
}

/// What a sheet shows besides its cells' values and formats.
#[derive(Default)]
struct Marks {
    hidden_rows: Vec<RangeInclusive<u32>>,
    hidden_columns: Vec<RangeInclusive<u32>>,
    /// The cells of which a part is struck through.
    struck: HashSet<Spot>,
    /// The formulas that no spreadsheet has calculated, so that a saved 0 or blank is only a stand-in.
    uncalculated: HashSet<Spot>,
    merged: Vec<Dimensions>,
    /// The rows that the sheet's tables declare to be their totals.
    totals: Vec<Dimensions>,
}

impl Marks {
    /// Adds a cell to the sheet.
    fn push(&self, sheet: &mut Sheet, spot: Spot, value: &DataRef<'_>, look: &Look) -> Outcome<()> {
        let (text, kind) = look.show(value, sheet.is_1904);
        let (text, kind) = match &*text {
            _ if self.totals.iter().take(100).any(|row| row.contains(spot.0, spot.1)) => {
                return Ok(());
            }
            "" | "0" | "0%" | "0:00" if self.uncalculated.contains(&spot) => ("=", Kind::Formula),
            text if look.is_struck || self.struck.contains(&spot) => (text, Kind::Struck),
            text => (text, kind),
        };
        sheet.push(spot.0 as usize + 1, spot.1 as usize, Cell { text, kind })
    }
}

/// The sheets that are read so far.
struct Book<'a> {
    origin: &'a str,
    room: Room,
    sheets: Vec<Sheet>,
}

impl Book<'_> {
    /// An empty sheet, to be filled and [added](Self::add).
    fn sheet(&self, name: &str, is_hidden: bool, is_1904: bool) -> Sheet {
        let mut sheet = Sheet::new(format!("{}, sheet `{name}`", self.origin), self.room);
        (sheet.name, sheet.is_workbook) = (name.to_owned(), true);
        (sheet.is_hidden, sheet.is_1904) = (is_hidden, is_1904);
        sheet
    }

    /// An empty sheet for each that holds cells, with its position among all.
    fn listed(&self, all: &[calamine::Sheet], is_1904: bool) -> Vec<(usize, Sheet)> {
        let sheet = |one: &calamine::Sheet| {
            self.sheet(&one.name, one.visible != SheetVisible::Visible, is_1904)
        };
        let worksheets = all.iter().enumerate().filter(|(_, one)| one.typ == SheetType::WorkSheet);
        worksheets.map(|(position, one)| (position, sheet(one))).collect()
    }

    fn add(&mut self, mut sheet: Sheet, marks: Marks) -> Outcome<()> {
        if self.sheets.len() == MAX_SHEETS {
            return Err(format!("it has more sheets than the limit of {MAX_SHEETS}: remove some"));
        }
        let down = |range: &Dimensions| {
            (range.start.0 as usize + 1..range.end.0 as usize + 2, range.start.1 as usize)
        };
        sheet.fill_down(&marks.merged.iter().map(down).collect::<Vec<_>>())?;
        sheet.hidden = [marks.hidden_rows, marks.hidden_columns];
        sheet.hidden.iter_mut().for_each(|ranges| ranges.sort_by_key(|range| *range.end()));
        self.sheets.push(sheet);
        self.room.holds(&self.sheets)
    }
}
