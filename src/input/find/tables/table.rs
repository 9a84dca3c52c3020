//! A header with its rows, and the cells in them.

use std::collections::HashMap;

use super::blocks::Block;
use crate::input::decode::dates::DateOrder;
use crate::input::decode::sheet::{Cell, Row, letters};
use crate::input::decode::spans::is_number;
use crate::input::decode::words::words;
use crate::input::fields::{Cells, FIELDS, Kind, Role};
use crate::input::find::heading::{Claim, GIVEN, Per, Scale};
use crate::input::inquiry::Inquiry;
use crate::record::decimal::Notation;
use crate::record::error::some;
use crate::record::question::{Answer, Code};

#[derive(Default)]
pub(in crate::input) struct Column<'a> {
    pub index: usize,
    /// Empty if it has cells but no heading.
    pub text: &'a str,
    /// The roles that its heading suggests, and the one of them that suits its table.
    pub claims: Vec<Claim>,
    pub claim: Option<Claim>,
    /// The role that it is read in. Several columns can claim one role, and as a rule only one gets it.
    pub role: Option<Role>,
    pub scale: Scale,
    pub is_ignored: bool,
    pub is_hidden: bool,
    pub numbers: Numbers,
    /// Whether its dates are whole days, although they are shown with the time 0:00.
    pub is_of_days: bool,
    /// `From` or `To`, if it has only one end of the hours of a weekday or a break.
    pub end: Option<Role>,
    /// The days of the week that its heading names.
    pub days: Option<[bool; 7]>,
    /// By line, what stands in for a cell: the name above it, or the user's meaning of its word.
    pub stand_ins: HashMap<usize, Cell<'a>>,
}

/// What the numbers in a column of instants are.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::input) enum Numbers {
    #[default]
    Times,
    /// A spreadsheet's days since 1900, or since 1904.
    Serials { is_1904: bool },
    /// Dates such as 20270104.
    Digits,
}

impl<'a> Column<'a> {
    pub fn name(&self) -> String {
        if self.text.is_empty() { self.letters() } else { self.text.to_owned() }
    }

    pub fn letters(&self) -> String {
        format!("column {}", letters(self.index))
    }

    pub fn rank(&self) -> usize {
        self.claim.as_ref().map_or(usize::MAX, |claim| claim.rank)
    }

    /// Its heading as it is known.
    pub fn word(&self) -> &str {
        self.claim.as_ref().map_or("", |claim| &claim.word)
    }

    pub fn is_given(&self) -> bool {
        self.rank() == GIVEN
    }

    pub fn claims(&self, role: Role) -> bool {
        self.claims.iter().any(|claim| claim.role == role)
    }

    /// What its role's cells hold.
    pub fn cells(&self) -> Option<Cells> {
        Some(self.role?.field().cells)
    }

    /// Whether nothing is settled about it yet.
    pub fn is_open(&self) -> bool {
        self.role.is_none() && !self.is_ignored
    }

    pub fn cell(&self, row: Row<'a>) -> Cell<'a> {
        self.stand_ins.get(&row.line()).copied().unwrap_or_else(|| row.cell(self.index))
    }

    /// The answer that reads it in a role.
    pub fn read_as(&self, role: Role, effect: &str) -> Answer {
        Answer::new("columns", format!("{}={}", role.key(), self.name()), effect)
    }
}

pub(in crate::input) struct Table<'a> {
    pub inquiry: &'a Inquiry,
    pub kind: Kind,
    /// The line above it, or else its sheet's name.
    pub title: &'a str,
    pub header: Row<'a>,
    pub rows: Vec<Row<'a>>,
    /// The rows that the user has taken out for their status, or because they are hidden.
    pub skipped: Vec<Row<'a>>,
    /// From left to right.
    pub columns: Vec<Column<'a>>,
    /// The position of each role's column. There may be thousands of others.
    positions: Vec<Option<usize>>,
    pub notation: Notation,
    pub date_order: Option<DateOrder>,
}

impl<'a> Table<'a> {
    /// Still without its columns.
    pub(super) fn new(Block { title, header, rows }: Block<'a>, inquiry: &'a Inquiry) -> Self {
        let title = title.map_or(&*header.sheet.name, |row| row.first().text);
        Self {
            inquiry,
            kind: Kind::Unknown,
            title: title.trim_start_matches(['#', ' ']),
            header,
            rows,
            skipped: Vec::new(),
            columns: Vec::new(),
            positions: vec![None; FIELDS.len()],
            notation: Notation { settled: inquiry.hints.mark, usual: header.sheet.usual_mark },
            date_order: inquiry.hints.date_order,
        }
    }

    pub fn position(&self, role: Role) -> Option<usize> {
        self.positions[role as usize]
    }

    pub fn column(&self, role: Role) -> Option<&Column<'a>> {
        Some(&self.columns[self.position(role)?])
    }

    /// For a role that several columns can have.
    pub fn all(&self, role: Role) -> impl Iterator<Item = &Column<'a>> {
        self.columns.iter().filter(move |column| column.role == Some(role))
    }

    pub fn has(&self, role: Role) -> bool {
        self.position(role).is_some()
    }

    /// The first of these that it has.
    pub fn any(&self, roles: &[Role]) -> Option<&Column<'a>> {
        roles.iter().find_map(|&role| self.column(role))
    }

    /// What tells its jobs apart.
    pub fn key(&self) -> Option<&Column<'a>> {
        self.any(&[Role::Job, Role::Product])
    }

    pub fn machine(&self) -> Option<&Column<'a>> {
        self.any(&[Role::Machine, Role::Group])
    }

    pub fn set(&mut self, position: usize, role: Option<Role>) {
        let old = std::mem::replace(&mut self.columns[position].role, role);
        old.into_iter().for_each(|old| self.positions[old as usize] = None);
        role.into_iter().for_each(|role| self.positions[role as usize] = Some(position));
    }

    /// Gives the column that has one role another, unless that is taken.
    pub fn recast(&mut self, old: Role, new: Role) {
        if let Some(position) = self.position(old).filter(|_| !self.has(new) || new.is_shared()) {
            self.set(position, Some(new));
        }
    }

    /// What `--ignore` knows it by.
    pub fn name(&self) -> String {
        if self.title.is_empty() { self.header.name() } else { self.title.to_owned() }
    }

    /// The name of a part of it, which tells that from those of other tables.
    pub fn part(&self, name: &str) -> String {
        if self.title.is_empty() { name.to_owned() } else { format!("{}!{name}", self.title) }
    }

    /// All that an option may call a part: alone, after the table's title, or after the sheet's name.
    pub fn names_of(&self, part: &str) -> [String; 3] {
        [part.to_owned(), self.part(part), format!("{}!{part}", self.header.sheet.name)]
    }

    pub fn keeps(&self, part: &str) -> bool {
        self.names_of(part).iter().any(|name| self.inquiry.hints.keeps(name))
    }

    /// Whether one of its headings suggests this role, in any kind of table.
    pub fn claims(&self, role: Role) -> bool {
        self.columns.iter().any(|column| column.claims(role))
    }

    pub fn ask(&self, code: Code, about: &str, message: String, answers: &[Answer]) {
        self.inquiry.ask(self.header.place(), code, about, message, answers);
    }

    /// The answer that plans without a column. It names the table where another could have the heading too.
    pub fn ignore(&self, column: &Column<'_>) -> Answer {
        let is_common = !column.claims.is_empty() || column.text.is_empty();
        Answer::ignore(if is_common { self.part(&column.name()) } else { column.name() })
    }

    /// A column's cells that are not blank.
    pub fn cells(&self, column: &Column<'a>) -> impl Iterator<Item = Cell<'a>> + Clone {
        self.rows.iter().map(|&row| column.cell(row)).filter(|cell| !cell.is_blank())
    }

    /// The columns in which a row has a cell. They may be few of thousands.
    pub fn filled(&self, row: Row<'a>) -> impl Iterator<Item = &Column<'a>> {
        let find = |(index, _)| self.columns.binary_search_by_key(&index, |it| it.index).ok();
        row.cells().filter_map(find).map(|position| &self.columns[position])
    }

    /// The first few different ones, for a question. Those of a hidden column stay hidden.
    pub fn samples(&self, column: &Column<'a>) -> String {
        let mut texts: Vec<_> = self.cells(column).take(50).map(|cell| cell.text).collect();
        texts.dedup();
        if column.is_hidden {
            "hidden cells".to_owned()
        } else {
            some(texts.into_iter().take(3), 3)
        }
    }

    /// Its rows, until the reading has questions enough.
    pub fn each_row(&self) -> impl Iterator<Item = Row<'a>> {
        self.rows.iter().copied().take_while(|_| !self.inquiry.is_full())
    }

    /// A cell, unless it is blank. One that has no value is a fault.
    pub fn at(&'a self, column: &'a Column<'a>, row: Row<'a>) -> Option<Entry<'a>> {
        let entry = Entry { table: self, column, row, cell: column.cell(row) };
        let is_rounded = |text: &str| text.contains(['e', 'E']) && text.contains(['.', ',', '+']);
        if column.cells() == Some(Cells::Name) && is_rounded(entry.text()) && is_number(entry.cell)
        {
            entry.fault(format!("`{}` is a long number that a spreadsheet has rounded, so that several may look alike: export the column as text", entry.text()));
        }
        entry.check(entry.cell.sound()).filter(|cell| !cell.is_blank()).and(Some(entry))
    }

    pub fn get(&'a self, role: Role, row: Row<'a>) -> Option<Entry<'a>> {
        self.at(self.column(role)?, row)
    }

    /// Likewise, where a blank is a fault too.
    pub fn required(&'a self, column: &'a Column<'a>, row: Row<'a>) -> Option<Entry<'a>> {
        if column.cell(row).is_blank() {
            let message =
                format!("`{}` is empty in this row: fill it in, or remove the row", column.name());
            self.inquiry.ask(row.place(), Code::Fault, &column.name(), message, &[]);
        }
        self.at(column, row)
    }

    /// The value that these rows give together. It may stand in only one of them.
    pub fn agreed(
        &'a self,
        role: Role,
        rows: impl IntoIterator<Item = Row<'a>>,
    ) -> Option<Entry<'a>> {
        let column = self.column(role)?;
        rows.into_iter().filter_map(|row| self.at(column, row)).reduce(Entry::agree)
    }
}

/// A cell, with all that is needed to read it or to ask about it.
#[derive(Clone, Copy)]
pub(in crate::input) struct Entry<'a> {
    pub table: &'a Table<'a>,
    pub column: &'a Column<'a>,
    pub row: Row<'a>,
    pub cell: Cell<'a>,
}

impl<'a> Entry<'a> {
    pub fn text(self) -> &'a str {
        self.cell.text
    }

    pub fn ask(self, code: Code, message: impl std::fmt::Display, answers: &[Answer]) {
        let name = self.column.name();
        let message = format!("under `{name}`, {message}");
        self.table.inquiry.ask(self.row.place(), code, &name, message, answers);
    }

    pub fn fault(self, message: impl std::fmt::Display) {
        self.ask(Code::Fault, message, &[]);
    }

    /// The value, or else the fault is put here.
    pub fn check<T>(self, outcome: Result<T, impl std::fmt::Display>) -> Option<T> {
        outcome.map_err(|fault| self.fault(fault)).ok()
    }

    /// The answer that reads its word as another, wherever that stands in its column.
    pub fn means(self, meaning: &str, effect: &str) -> Answer {
        Answer::new("means", format!("{}!{}={meaning}", self.column.name(), self.text()), effect)
    }

    /// What the user calls all the rows that have this cell.
    pub fn filter(self) -> String {
        format!("{}={}", self.column.name(), self.text())
    }

    /// This one. Another that should say the same and does not is a fault.
    pub fn agree(self, other: Self) -> Self {
        if self.text() != other.text() {
            let (place, text) = (self.row.name(), self.text());
            other.fault(format!(
                "`{}` contradicts `{text}` in {place}: give one value",
                other.text()
            ));
        }
        self
    }

    /// Its number and the words after that, if they say what it is for or what it counts: `2 min/pc`, `10 pcs`.
    pub fn own_scale(self) -> Option<(Cell<'a>, Scale)> {
        let (number, rest) = self.text().split_at(self.text().find(is_after_number)?);
        let scale = Some(Scale::of(&words(rest))).filter(|scale| {
            scale.unknown.is_empty() && (scale.per != Per::Unsaid || scale.unit.is_none())
        })?;
        let suits = match self.column.role? {
            Role::Duration | Role::MachineTime => scale.unit.is_some(),
            role => role == Role::Quantity && scale.unit.is_none() && scale.measure.is_some(),
        };
        suits.then_some((Cell { text: number.trim(), ..self.cell }, scale))
    }

    /// The unit of its number: its column's, or the one that it or its row names.
    pub fn scale(self) -> Scale {
        let (mut scale, own) = (self.column.scale.clone(), self.own_scale().map(|own| own.1));
        let of_row = [Role::Unit, Role::Basis]
            .map(|role| self.table.get(role, self.row).and_then(super::timing::scale_of_row));
        scale.unit = own.as_ref().and_then(|own| own.unit).or(scale.unit);
        for more in of_row.into_iter().chain([own]).flatten() {
            scale.unit = scale.unit.or(more.unit);
            // A unit alone in its row is that of the quantity.
            let is_counted = more.per != Per::Unsaid || self.column.role == Some(Role::Quantity);
            scale.measure = more.measure.filter(|_| is_counted).or(scale.measure);
            scale.per = if more.per == Per::Unsaid { scale.per } else { more.per };
        }
        scale
    }
}

pub(super) fn is_after_number(sign: char) -> bool {
    sign.is_alphabetic() || sign == '/' || sign == '%'
}
