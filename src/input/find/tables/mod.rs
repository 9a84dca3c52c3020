//! A planner's tables: where they are in the sheets, what each is, and what is left over.

mod blocks;
mod clues;
mod columns;
mod doubts;
mod kind;
mod leftovers;
mod reading;
pub(in crate::input) mod shape;
mod table;
pub(in crate::input) mod timing;
mod totals;

use ateam_agents::Problem;
use ateam_agents::tardiness::Tardiness;

pub(in crate::input) use blocks::{PREAMBLE, header_score};
pub(in crate::input) use kind::Kind;
pub(in crate::input) use table::{Column, Table, argument};

use super::heading::{Heading, Scale};
use super::{Found, Layout, NO_HEADER, picked};
use crate::InputError;
use crate::input::decode::sheet::{Row, Sheet};
use crate::input::decode::spans::unit;
use crate::input::decode::words::words;
use crate::input::role::Role;
use crate::input::{Hints, Result};
use crate::record::decimal::Notation;
use crate::record::error::some;
use clues::Named;
use shape::Shape;
use timing::Timing;

const MAX_TABLES: usize = 2000;

type Test<'t> = &'t dyn Fn(Kind, &Table<'_>) -> bool;

/// The tables of one plant, with every column's meaning settled.
pub(in crate::input) struct Tables<'a> {
    pub work: Table<'a>,
    pub shape: Shape,
    /// Whether the machines of a row, or without steps those of a job's rows, are a choice.
    pub is_choice: bool,
    pub others: Vec<(Kind, Table<'a>)>,
    pub timing: Timing,
    /// How many machines there are, if the user has said.
    pub machines: Option<usize>,
}

impl<'a> Tables<'a> {
    pub fn name(&self) -> &'static str {
        match self.shape {
            _ if !self.others.is_empty() => "linked tables",
            Shape::Wide(_) => "a table of times by machine",
            Shape::Rows
                if !self.is_choice && self.work.any(&[Role::Machine, Role::Group]).is_some() =>
            {
                "a table of operations"
            }
            _ => "a table of jobs",
        }
    }

    pub fn of(&self, kinds: &'static [Kind]) -> impl Iterator<Item = &Table<'a>> + Clone {
        self.others.iter().filter(|(kind, _)| kinds.contains(kind)).map(|(_, table)| table)
    }
}

/// All that the sheets hold.
#[derive(Default)]
struct Inventory<'a> {
    tables: Vec<(Kind, Table<'a>)>,
    /// By sheet, with whether it has a table.
    loose: Vec<(Vec<Row<'a>>, bool)>,
    settings: Timing,
    notes: Vec<String>,
}

pub(super) fn layout<'a>(origin: &'a str, sheets: &'a [Sheet], hints: &Hints) -> Result<Found<'a>> {
    let is_shown = |sheet: &Sheet| {
        !sheet.is_hidden
            || hints.pick.as_ref().is_some_and(|pick| pick.eq_ignore_ascii_case(&sheet.name))
    };
    let (used, unused): (Vec<_>, Vec<_>) = sheets
        .iter()
        .filter(|sheet| sheet.rows().next().is_some())
        .partition(|sheet| is_shown(sheet) && !hints.ignores(&sheet.name));
    let mut all = Inventory::default();
    for (what, is_hidden) in [("hidden sheets", true), ("sheets", false)] {
        let names: Vec<_> = unused
            .iter()
            .filter(|sheet| sheet.is_hidden == is_hidden)
            .map(|sheet| &sheet.name)
            .collect();
        all.notes
            .extend((!names.is_empty()).then(|| format!("ignored {what}: {}", some(names, 10))));
    }
    all.notes.extend(reading::idle_options(sheets, hints));
    let pair = two_sheets(&used).filter(|pair| {
        let has_durations = |sheet: &&Sheet| {
            sheet.rows().take(PREAMBLE).any(|row| {
                header_score(row, hints) > 1
                    && row
                        .cells()
                        .any(|(_, cell)| Heading::of(cell.text, hints).role == Some(Role::Duration))
            })
        };
        !pair.iter().any(has_durations)
    });
    for sheet in
        used.iter().filter(|sheet| !pair.iter().flatten().any(|one| std::ptr::eq(*one, **sheet)))
    {
        all.add(sheet, hints)?;
    }
    match pair {
        Some([routes, times]) if all.tables.iter().all(|table| table.0 != Kind::Work) => {
            all.tables.iter_mut().for_each(|table| table.0 = Kind::Unknown);
            all.judge(&Named::default(), hints)?;
            let notation = Notation { settled: hints.mark, usual: times.usual_mark };
            return Ok(Found {
                notes: all.notes,
                ..Layout::TwoSheets { routes, times, notation }.into()
            });
        }
        pair => pair.iter().flatten().try_for_each(|sheet| all.add(sheet, hints))?,
    }
    let name = all.choose_work(origin, hints)?;
    Ok(Found { name, ..all.settle(hints)? })
}

/// The first table of a sheet that has these columns, with all its rows.
pub(in crate::input) fn first_with<'a>(
    sheet: &'a Sheet,
    roles: &[Role],
    hints: &Hints,
) -> Option<Result<Table<'a>>> {
    let has = |row: Row<'_>, role| {
        row.cells().take(1000).any(|(_, cell)| Heading::of(cell.text, hints).role == Some(role))
    };
    let first =
        sheet.rows().take(PREAMBLE).position(|row| roles.iter().all(|&role| has(row, role)))?;
    let mut rows = sheet.rows().skip(first);
    let header = rows.next()?;
    let rows = rows.filter(|row| !row.cells().eq(header.cells())).collect();
    let mut table = columns::table(blocks::Block { title: None, header, rows }, hints);
    Some(
        columns::find_jobs(&mut table)
            .and_then(|()| columns::settle_notation(&mut table))
            .map(|()| table),
    )
}

/// A sheet of machines and one of times, by their names.
fn two_sheets<'a>(sheets: &[&'a Sheet]) -> Option<[&'a Sheet; 2]> {
    let is = |sheet: &Sheet, words: [&str; 2]| {
        words.iter().any(|word| sheet.name.to_lowercase().contains(word))
    };
    let times = sheets
        .iter()
        .find(|sheet| is(sheet, ["time", "duration"]) && !is(sheet, ["downtime", "setup"]))?;
    let routes = sheets
        .iter()
        .find(|sheet| is(sheet, ["machine", "sequence"]) && sheet.name != times.name)?;
    Some([routes, times])
}

impl<'a> Inventory<'a> {
    fn add(&mut self, sheet: &'a Sheet, hints: &Hints) -> Result<()> {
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
            let is_ignored = |row: &mut Row<'_>| {
                !hints.ignore.is_empty() && hints.ignores(&format!("line {}", row.line()))
            };
            dropped.extend(table.rows.extract_if(.., is_ignored).map(|row| row.line().to_string()));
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
        self.notes
            .extend((!dropped.is_empty()).then(|| format!("ignored lines: {}", some(dropped, 10))));
        self.loose.push((loose, has_table));
        Ok(())
    }

    /// Puts the table of work first, and takes out its rivals. Returns its name, if it was chosen by that.
    fn choose_work(&mut self, origin: &str, hints: &Hints) -> Result<Option<String>> {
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
    fn settle(mut self, hints: &Hints) -> Result<Found<'a>> {
        let ((_, work), others) = self.tables.split_first_mut().expect("the work is there");
        for (kind, table) in others.iter_mut() {
            if *kind == Kind::Work || *kind == Kind::Orders && table.rows.is_empty() {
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
    fn judge(&mut self, named: &Named<'_>, hints: &Hints) -> Result<()> {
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
