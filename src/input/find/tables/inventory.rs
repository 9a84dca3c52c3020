//! All the tables and loose rows of an instance, from which the work is chosen and the rest is judged.

use ateam_agents::Problem;
use ateam_agents::tardiness::Tardiness;

use super::clues::Named;
use super::shape::{self, Shape};
use super::timing::{self, Timing};
use super::{
    Column, Kind, Table, Tables, blocks, columns, doubts, kind, leftovers, reading, totals,
};
use crate::InputError;
use crate::input::decode::sheet::{Row, Sheet};
use crate::input::decode::spans::unit;
use crate::input::decode::words::words;
use crate::input::find::heading::{Heading, Scale};
use crate::input::find::{Found, Layout, NO_HEADER, picked};
use crate::input::hints::is_same;
use crate::input::role::Role;
use crate::input::{Hints, Result};
use crate::record::error::some;

const MAX_TABLES: usize = 2000;

type Test<'t> = &'t dyn Fn(Kind, &Table<'_>) -> bool;

/// All that the sheets hold.
#[derive(Default)]
pub(super) struct Inventory<'a> {
    pub tables: Vec<(Kind, Table<'a>)>,
    /// By sheet, with whether it has a table.
    loose: Vec<(Vec<Row<'a>>, bool)>,
    settings: Timing,
    pub notes: Vec<String>,
}

impl<'a> Inventory<'a> {
    pub fn add(&mut self, sheet: &'a Sheet, hints: &Hints) -> Result<()> {
        let (mut rows, mut dropped) = (Vec::new(), Vec::new());
        for row in sheet.rows() {
            if !self.settings.take_setting(row, hints)? {
                rows.push(row);
            }
        }
        // A sheet of settings has nothing else but its header.
        if rows.len() == 1 && sheet.rows().nth(1).is_some() && !blocks::has_value(rows[0]) {
            return Ok(());
        }
        let (blocks, mut loose) = blocks::split(&rows, hints);
        let has_table = !blocks.is_empty();
        for block in blocks {
            if self.tables.len() == MAX_TABLES {
                return Err(block.header.place().error(format!(
                    "there are more tables than the limit of {MAX_TABLES}: join them"
                )));
            }
            let title = block.title.map(Row::line);
            let mut table = columns::table(block, hints);
            // A machine's column may be headed `Line 2`, and then that is what the user means.
            let is_ignored = |row: &mut Row<'_>| {
                let is_named =
                    |column: &Column<'_>| is_same(&format!("line {}", row.line()), column.text);
                hints.ignores_row(*row) && !table.columns.iter().any(is_named)
            };
            dropped.extend(table.rows.extract_if(.., is_ignored).map(Row::name));
            if hints.ignores(&table.name()) {
                self.notes.push(format!("ignored the table `{}`", table.name()));
                continue;
            }
            let kind = kind::classify(&mut table)?;
            // Here a title is read: it can tell shifts from downtime, or name a machine.
            if !matches!(kind, Kind::Work | Kind::Unknown) {
                loose.retain(|row| Some(row.line()) != title);
            }
            self.tables.push((kind, table));
        }
        self.notes.extend((!dropped.is_empty()).then(|| format!("ignored {}", some(dropped, 10))));
        self.loose.push((loose, has_table));
        Ok(())
    }

    /// Puts the table of work first, and takes out its rivals. Returns its name, if it was chosen by that.
    pub fn choose_work(&mut self, origin: &str, hints: &Hints) -> Result<Option<String>> {
        let find = |tables: &[(Kind, Table<'_>)], test: Test<'_>| -> Vec<usize> {
            (0..tables.len()).filter(|&index| test(tables[index].0, &tables[index].1)).collect()
        };
        let has_corner = |table: &Table<'_>| {
            table.columns.first().is_some_and(|first| first.text.is_empty() && !first.is_ignored)
        };
        let tests: [Test<'_>; 6] = [
            &|kind, table| kind == Kind::Work && table.key().is_some(),
            &|_, table| table.key().is_some() && shape::pairs(table, hints).is_some(),
            &|kind, table| kind == Kind::Orders && !shape::of_times(table).is_empty(),
            &|kind, _| kind == Kind::Work,
            &|kind, table| kind == Kind::Unknown && (has_corner(table) || table.key().is_some()),
            &|kind, table| kind == Kind::Orders || kind == Kind::Matrix && has_corner(table),
        ];
        let Some(rivals) =
            tests.iter().map(|test| find(&self.tables, *test)).find(|found| !found.is_empty())
        else {
            let line = self.tables.first().map(|table| table.1.header.place());
            return Err(line.map_or_else(
                || InputError::new(origin, None, NO_HEADER),
                |place| place.error(NO_HEADER),
            ));
        };
        let name = |&index: &usize| {
            let table = &self.tables[index].1;
            let is_shared = rivals
                .iter()
                .filter(|&&other| {
                    std::ptr::eq(self.tables[other].1.header.sheet, table.header.sheet)
                })
                .count()
                > 1;
            if is_shared { table.name() } else { table.header.sheet.name.clone() }
        };
        let mut names: Vec<String> = rivals.iter().map(name).collect();
        let is_named = names.len() > 1 || hints.pick.is_some() && !names[0].is_empty();
        let chosen = if is_named { picked(origin, hints, &names)? } else { 0 };
        let (name, mut work) = (names.remove(chosen), self.tables[rivals[chosen]].1.clone());
        rivals.iter().rev().for_each(|&index| _ = self.tables.remove(index));
        self.notes.extend(
            (!names.is_empty()).then(|| format!("ignored other instances: {}", some(names, 5))),
        );
        if work.key().is_none() && has_corner(&work) {
            work.columns[0].role = Some(Role::Job);
        }
        work.key().map_or_else(|| work.require(Role::Job), Ok)?;
        if work.rows.is_empty() {
            return Err(work.error("the table has no rows under its header: add them"));
        }
        self.tables.insert(0, (Kind::Work, work));
        Ok(is_named.then_some(name))
    }

    /// Settles each column's meaning, once the work is the first table.
    pub fn settle(mut self, hints: &Hints) -> Result<Found<'a>> {
        let ((_, work), others) = self.tables.split_first_mut().expect("the work is there");
        for (kind, table) in others.iter_mut() {
            if *kind == Kind::Orders && table.rows.is_empty() && !work.has(Role::Job) {
                return Err(table.error("there are no orders under this header: add them, or remove the table to make one of each product"));
            } else if *kind == Kind::Work || *kind == Kind::Orders && table.rows.is_empty() {
                *kind = Kind::Unknown;
            } else if *kind == Kind::Matrix {
                take_matrix(table);
            }
        }
        let of = |kinds: &[Kind]| -> Vec<&Table<'a>> {
            others.iter().filter(|table| kinds.contains(&table.0)).map(|table| &table.1).collect()
        };
        // Identical machines are all that weighted tardiness knows.
        if hints.problem == Some(Tardiness::NAME)
            && hints.machines.is_some()
            && let Some(column) =
                work.columns.iter_mut().find(|column| column.role == Some(Role::Machine))
        {
            self.notes.push(format!(
                "`tardiness` cannot express `{}`, so any machine runs any job",
                column.text
            ));
            (column.role, column.is_ignored) = (None, true);
        }
        let (shape, is_choice) =
            shape::find(work, &of(&[Kind::Changeovers, Kind::Matrix]), hints, &mut self.notes)?;
        let times: Vec<usize> = match &shape {
            Shape::Wide(columns) => columns.clone(),
            Shape::Pairs(pairs) => pairs.iter().map(|pair| pair[1]).collect(),
            Shape::Rows | Shape::Lists => Vec::from_iter(
                work.columns.iter().position(|column| column.role == Some(Role::Duration)),
            ),
        };
        if !matches!(shape, Shape::Rows | Shape::Lists) {
            // With several times in a row, these could be for any of them.
            let of_one = [
                Role::Duration,
                Role::Machine,
                Role::Group,
                Role::Setup,
                Role::Wait,
                Role::WaitBefore,
                Role::WaitAfter,
                Role::Fixed,
            ];
            of_one.into_iter().filter(|_| !is_choice).for_each(|role| work.recast(role, None));
        }
        if !work.has(Role::After) {
            work.recast(Role::Id, None);
        }
        totals::refuse(work)?;
        let has_machines =
            !matches!(shape, Shape::Rows) || work.any(&[Role::Machine, Role::Group]).is_some();
        let is_listed =
            of(&[Kind::Machines, Kind::Changeovers]).iter().any(|table| table.has(Role::Machine));
        if !has_machines && !is_listed && hints.machines.is_none() {
            return Err(work.error("no column is the machine: for a job shop, head one `machine` or give --columns machine=HEADING; for identical machines, add --machines M"));
        }
        doubts::wait(work)?;
        doubts::workers(work)?;
        doubts::quantity(work, &times, &of(&[Kind::Orders]), &mut self.notes)?;

        let mut named = Named::default();
        for (kind, table) in self.tables.iter_mut().filter(|table| table.0 != Kind::Unknown) {
            columns::keep(table, kind.roles())?;
            columns::settle_notation(table)?;
            if *kind == Kind::Orders {
                totals::refuse(table)?;
            }
        }
        let has_leftovers = |(kind, table): &(Kind, Table<'_>)| {
            *kind == Kind::Unknown || table.columns.iter().any(|column| !column.is_read())
        };
        if self.tables.iter().any(has_leftovers) || self.loose.iter().any(|rows| !rows.0.is_empty())
        {
            self.tables
                .iter()
                .filter(|table| table.0 != Kind::Unknown)
                .for_each(|table| named.add(&table.1));
        }
        self.judge(&named, hints)?;
        let timing =
            timing::settle(&mut self.tables, &times, self.settings, hints, &mut self.notes)?;
        let reading = reading::lines(&self.tables, &shape, is_choice, timing);
        let (_, work) = self.tables.remove(0);
        let tables = Tables {
            work,
            shape,
            is_choice,
            others: self.tables,
            timing,
            machines: hints.machines,
        };
        Ok(Found { reading, notes: self.notes, ..Layout::Tables(Box::new(tables)).into() })
    }

    /// Notes all that is not read, unless it looks like a rule, and takes out the unknown tables.
    pub fn judge(&mut self, named: &Named<'_>, hints: &Hints) -> Result<()> {
        for (kind, table) in &self.tables {
            self.notes.extend(match kind {
                Kind::Unknown => leftovers::table(table, named)
                    .map(|()| Some(format!("ignored the table `{}`", table.name())))?,
                kind => leftovers::columns(table, *kind, named)?,
            });
        }
        self.tables.retain(|table| table.0 != Kind::Unknown);
        for (rows, has_table) in &self.loose {
            self.notes.extend(leftovers::rows(rows, *has_table, named, hints)?);
        }
        Ok(())
    }
}

/// Every column of a matrix is read, in the unit that its corner or its title names.
fn take_matrix(table: &mut Table<'_>) {
    // A letter alone is a unit only in brackets.
    let unit = |text: &str| {
        let (name, brackets) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let spelt = || words(name).iter().filter(|word| word.len() > 1).find_map(|word| unit(word));
        Scale::of(&words(brackets))?.unit.or_else(spelt)
    };
    let corner = table.columns.first().map_or("", |first| first.text);
    let scale = Scale { unit: unit(corner).or(unit(table.title)), ..Scale::default() };
    for column in table.columns.iter_mut().filter(|column| !column.is_ignored) {
        (column.role, column.is_taken) = (None, true);
        column.heading = Heading { scale: scale.clone(), ..Heading::default() };
    }
}
