//! A header with its rows, and the cells in them.

use crate::InputError;
use crate::input::Result;
use crate::input::decode::dates::DateOrder;
use crate::input::decode::sheet::{Cell, Row, letters};
use crate::input::decode::words::{is_in, words};
use crate::input::find::heading::{GIVEN, Heading};
use crate::input::role::Role;
use crate::record::decimal::Notation;

#[derive(Clone)]
pub(in crate::input) struct Column<'a> {
    pub index: usize,
    /// Empty if it has cells but no heading.
    pub text: &'a str,
    pub heading: Heading,
    /// The role that it is read in. Several headings can suggest one role, and only one column gets it.
    pub role: Option<Role>,
    /// Whether it is read although it has no role, as a machine's column of times is.
    pub is_taken: bool,
    pub is_ignored: bool,
    /// If its numbers are serial dates: whether they count from 1904.
    pub serials: Option<bool>,
    /// Whether its dates are whole days, although they are shown with the time 0:00.
    pub is_of_days: bool,
}

impl<'a> Column<'a> {
    pub fn name(&self) -> String {
        if self.text.is_empty() {
            format!("column {}", letters(self.index))
        } else {
            self.text.to_owned()
        }
    }

    pub fn is_given(&self) -> bool {
        self.heading.role.is_some() && self.heading.rank == GIVEN
    }

    pub fn is_read(&self) -> bool {
        self.role.is_some() || self.is_taken
    }

    /// Puts a fault of one of its cells there.
    pub fn fault(&self, row: Row<'_>, fault: impl std::fmt::Display) -> InputError {
        row.place().error(format!("under `{}`, {fault}", self.name()))
    }

    /// Its cell in a row, unless that is blank.
    pub fn filled(&self, row: Row<'a>) -> Result<Option<Cell<'a>>> {
        let cell = row.cell(self.index).sound().map_err(|fault| self.fault(row, fault))?;
        Ok((!cell.is_blank()).then_some(cell))
    }

    pub fn required(&self, row: Row<'a>) -> Result<Cell<'a>> {
        self.filled(row)?.ok_or_else(|| {
            let name = self.name();
            row.place()
                .error(format!("`{name}` is empty in this row: fill it in, or remove the row"))
        })
    }

    /// The value that these rows give together. It may stand in only one of them.
    pub fn agreed(
        &self,
        rows: impl IntoIterator<Item = Row<'a>>,
    ) -> Result<Option<(Row<'a>, Cell<'a>)>> {
        let mut first: Option<(Row<'a>, Cell<'a>)> = None;
        for row in rows {
            match (first, self.filled(row)?) {
                (Some((other, known)), Some(cell)) if cell.text != known.text => {
                    return Err(self.fault(row, format!(
                        "`{}` contradicts `{}` in line {}: give one value, or leave the column out with --ignore {}",
                        cell.text, known.text, other.line(), argument(&self.name())
                    )));
                }
                (None, Some(cell)) => first = Some((row, cell)),
                _ => {}
            }
        }
        Ok(first)
    }
}

#[derive(Clone)]
pub(in crate::input) struct Table<'a> {
    /// The line above it, or else its sheet's name.
    pub title: &'a str,
    pub header: Row<'a>,
    pub rows: Vec<Row<'a>>,
    /// From left to right.
    pub columns: Vec<Column<'a>>,
    /// Once the roles are final: the positions of the columns that have one. There may be thousands of others.
    pub with_roles: Option<Vec<usize>>,
    pub notation: Notation,
    pub date_order: Option<DateOrder>,
}

impl<'a> Table<'a> {
    pub fn column(&self, role: Role) -> Option<&Column<'a>> {
        let has_it = |column: &&Column<'a>| column.role == Some(role);
        match &self.with_roles {
            Some(positions) => positions.iter().map(|&at| &self.columns[at]).find(has_it),
            None => self.columns.iter().find(has_it),
        }
    }

    pub fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    /// The first of these that it has.
    pub fn any(&self, roles: &[Role]) -> Option<&Column<'a>> {
        roles.iter().find_map(|&role| self.column(role))
    }

    pub fn require(&self, role: Role) -> Result<&Column<'a>> {
        let name = role.name();
        self.column(role).ok_or_else(|| {
            self.error(format!(
                "no column is the {name}: head one `{name}`, or give --columns {name}=HEADING"
            ))
        })
    }

    /// What tells its jobs apart.
    pub fn key(&self) -> Option<&Column<'a>> {
        self.any(&[Role::Job, Role::Product])
    }

    pub fn error(&self, message: impl Into<String>) -> InputError {
        self.header.place().error(message)
    }

    /// Gives the column that has one role another, or none.
    pub fn recast(&mut self, old: Role, new: Option<Role>) {
        if new.is_none_or(|new| !self.has(new)) {
            self.columns
                .iter_mut()
                .filter(|column| column.role == Some(old))
                .for_each(|column| column.role = new);
        }
    }

    /// What `--ignore` knows it by.
    pub fn name(&self) -> String {
        if self.title.is_empty() {
            format!("line {}", self.header.line())
        } else {
            self.title.to_owned()
        }
    }

    /// Whether a matrix's corner says that its rows are what comes next, as `To \ From` does.
    pub fn is_to_from(&self) -> bool {
        let corner = self.columns.first().map_or("", |first| first.text);
        words(corner).first().is_some_and(|word| is_in("to nach", word))
    }

    /// Whether its title or its sheet's name passes the test.
    pub fn is_called(&self, test: impl Fn(&str) -> bool) -> bool {
        test(self.title) || test(&self.header.sheet.name)
    }
}

/// A name as it can be typed in `--columns` and `--ignore`, where commas part names and signs do not count.
pub(in crate::input) fn argument(name: &str) -> String {
    let name = name.replace([',', '\'', '\n'], " ");
    if name.chars().all(|c| c.is_alphanumeric() || c == '_') { name } else { format!("'{name}'") }
}
