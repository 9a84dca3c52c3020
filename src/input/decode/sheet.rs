//! Rows of typed cells, whatever file they came from. Empty cells take no room.

use std::ops::{Range, RangeInclusive};

use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::input::limits::Room;
use crate::input::place::Place;
use crate::record::decimal::{Mark, Notation};
use crate::record::error::some;

/// What a workbook knows of a cell. In a text file every cell is text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::input) enum Kind {
    #[default]
    Text,
    /// Its text has a decimal point, whatever the cells around it have.
    Number,
    /// Its text is ISO 8601.
    Date,
    /// A date that is shown with the time 0:00. Its text is the date alone.
    Midnight,
    /// A number that is shown with more, as `1:30`, `1.5 h` and `80%` are.
    Span,
    /// An error such as `#N/A`.
    Error,
    /// A formula whose value was not saved.
    Formula,
    /// Any value that is struck through, whole or in part.
    Struck,
}

/// Trimmed. The default is an empty cell.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::input) struct Cell<'a> {
    pub text: &'a str,
    pub kind: Kind,
}

impl<'a> Cell<'a> {
    pub fn of(text: &'a str) -> Self {
        Self {
            text: text.trim_matches(|c: char| c.is_whitespace() || c.is_control()),
            kind: Kind::Text,
        }
    }

    /// Whether it is empty, or has a dash to say so.
    pub fn is_blank(self) -> bool {
        matches!(self.text, "" | "-" | "–" | "—")
    }

    /// Its number, well enough to compare it with others.
    pub fn rough(self) -> Option<f64> {
        self.text.replace(',', ".").parse().ok()
    }

    /// That of its number, in a table that has this one.
    pub fn notation(self, of_texts: Notation) -> Notation {
        if self.kind == Kind::Text { of_texts } else { Notation::default() }
    }

    /// Refuses a cell that has no value.
    pub fn sound(self) -> Result<Self, String> {
        // A saved CSV has a workbook's errors as text, in the language of its spreadsheet.
        let is_name = |c: char| c.is_lowercase() || c.is_ascii_digit();
        let code =
            self.text.split_once(':').filter(|(word, _)| word.chars().all(char::is_alphabetic));
        let is_error = code.is_some_and(|(word, code)| {
            word.len() > 2 && code.len() == 3 && ("501"..="540").contains(&code)
        }) || ["#Error", "#Fehler"].contains(&self.text)
            || self.text.strip_prefix('#').is_some_and(|rest| {
                rest.ends_with(['!', '?']) || rest.len() > 1 && !rest.contains(is_name)
            });
        if self.kind == Kind::Formula {
            Err("the formula has no saved value: open the workbook in a spreadsheet, and save it again".to_owned())
        } else if self.kind == Kind::Struck {
            Err(format!(
                "`{}` is struck through, whole or in part: remove what no longer holds, or the line through it",
                self.text
            ))
        } else if self.kind == Kind::Error || is_error {
            Err(format!("the cell has the error {}: correct its formula", self.text))
        } else {
            Ok(self)
        }
    }
}

#[derive(Clone)]
struct Slot {
    line: u32,
    column: u32,
    text: Range<u32>,
    kind: Kind,
}

#[derive(Default)]
pub(in crate::input) struct Sheet {
    /// The file, with the sheet's name if it has one.
    pub origin: String,
    /// Its own, or its file's in a folder.
    pub name: String,
    pub is_hidden: bool,
    pub is_workbook: bool,
    /// Whether its serial dates count from 1904.
    pub is_1904: bool,
    /// The decimal mark that needs no asking in this kind of file.
    pub usual_mark: Mark,
    /// Its hidden rows and its hidden columns, from 0 and in order.
    pub hidden: [Vec<RangeInclusive<u32>>; 2],
    room: Room,
    text: String,
    /// By line and column.
    slots: Vec<Slot>,
}

impl Sheet {
    pub fn new(origin: String, room: Room) -> Self {
        Self { origin, room, ..Self::default() }
    }

    /// Adds a cell after the last. An accent can be stored with its letter or after it, and one name
    /// must not become two for that.
    pub fn push(&mut self, line: usize, column: usize, cell: Cell<'_>) -> Result<(), String> {
        let (from, text) = (self.text.len() as u32, cell.text.trim());
        if text.is_empty() {
            return Ok(());
        }
        let (line, column) = (line as u32, column as u32);
        if self.slots.last().is_some_and(|last| (last.line, last.column) >= (line, column)) {
            return Err("its cells are out of order: save it again".to_owned());
        }
        if text.is_ascii() || is_nfc(text) {
            self.text += text;
        } else {
            self.text.extend(text.nfc());
        }
        self.slots.push(Slot { line, column, text: from..self.text.len() as u32, kind: cell.kind });
        self.room.holds(std::slice::from_ref(self))
    }

    /// Its cells and their bytes.
    pub fn size(&self) -> [usize; 2] {
        [self.slots.len(), self.text.len()]
    }

    /// Gives each row of a merged range the value of its first. Rows that are otherwise empty stay so.
    pub fn fill_down(&mut self, merged: &[(Range<usize>, usize)]) -> Result<(), String> {
        let mut copies = Vec::new();
        for (lines, column) in merged {
            let after =
                |line: usize| self.slots.partition_point(|slot| (slot.line as usize) <= line);
            let key = (lines.start as u32, *column as u32);
            let Ok(first) = self.slots.binary_search_by_key(&key, |slot| (slot.line, slot.column))
            else {
                continue;
            };
            let mut next = after(lines.start);
            while let Some(&Slot { line, .. }) =
                self.slots.get(next).filter(|slot| lines.contains(&(slot.line as usize)))
            {
                copies.push(Slot { line, ..self.slots[first].clone() });
                next = after(line as usize);
            }
            if copies.len() > self.room.cells() {
                return Err(self.room.fault());
            }
        }
        if !copies.is_empty() {
            // The copies first, as a merged range hides what its other cells hold.
            copies.append(&mut self.slots);
            copies.sort_by_key(|slot| (slot.line, slot.column));
            copies.dedup_by_key(|slot| (slot.line, slot.column));
            self.slots = copies;
        }
        Ok(())
    }

    /// Takes out these lines, which are in order.
    pub fn remove(&mut self, lines: &[usize]) {
        self.slots.retain(|slot| lines.binary_search(&(slot.line as usize)).is_err());
    }

    /// Whether a row, on axis 0, or a column is hidden. Both count from 0.
    pub fn hides(&self, axis: usize, index: usize) -> bool {
        let (ranges, index) = (&self.hidden[axis], index as u32);
        let next = ranges.get(ranges.partition_point(|range| *range.end() < index));
        next.is_some_and(|range| range.contains(&index))
    }

    /// Without the empty ones.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.slots.chunk_by(|a, b| a.line == b.line).map(|slots| Row { sheet: self, slots })
    }
}

/// It has at least one cell.
#[derive(Clone, Copy)]
pub(in crate::input) struct Row<'a> {
    pub sheet: &'a Sheet,
    slots: &'a [Slot],
}

impl<'a> Row<'a> {
    pub fn line(self) -> usize {
        self.slots[0].line as usize
    }

    /// What `--ignore` knows it by.
    pub fn name(self) -> String {
        match &*self.sheet.name {
            "" => format!("line {}", self.line()),
            sheet => format!("{sheet}!line {}", self.line()),
        }
    }

    pub fn is_hidden(self) -> bool {
        self.sheet.hides(0, self.line() - 1)
    }

    /// Its first cells that are shown, for a question.
    pub fn quoted(self) -> String {
        let shown = self.cells().filter(|(column, _)| !self.sheet.hides(1, *column));
        some(shown.map(|(_, cell)| cell.text), 6)
    }

    pub fn place(self) -> Place<'a> {
        Place { origin: &self.sheet.origin, line: self.line() }
    }

    fn of(self, slot: &Slot) -> Cell<'a> {
        let text = &self.sheet.text[slot.text.start as usize..slot.text.end as usize];
        Cell { text, kind: slot.kind }
    }

    pub fn cell(self, column: usize) -> Cell<'a> {
        let found = self.slots.binary_search_by_key(&column, |slot| slot.column as usize);
        found.map(|index| self.of(&self.slots[index])).unwrap_or_default()
    }

    /// Those that are not empty, with their columns.
    pub fn cells(self) -> impl ExactSizeIterator<Item = (usize, Cell<'a>)> + Clone {
        self.slots.iter().map(move |slot| (slot.column as usize, self.of(slot)))
    }

    pub fn first(self) -> Cell<'a> {
        self.of(&self.slots[0])
    }

    /// Up to its last cell.
    pub fn width(self) -> usize {
        self.slots.last().map_or(0, |last| last.column as usize + 1)
    }

    /// Whether there is an empty line between it and the row before.
    pub fn is_apart_from(self, before: Self) -> bool {
        let breaks = |(_, cell): (usize, Cell<'_>)| cell.text.matches('\n').count();
        let within = || if self.sheet.is_workbook { 0 } else { before.cells().map(breaks).sum() };
        self.line() > before.line() + 1 && self.line() > before.line() + 1 + within()
    }
}

/// A column as a spreadsheet names it: A to Z, then AA.
pub(in crate::input) fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.to_string() } else { format!("{}{last}", letters(column / 26 - 1)) }
}
