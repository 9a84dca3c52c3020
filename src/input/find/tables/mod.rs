//! A planner's tables: where they are in the sheets, what each is, and what is left over.

mod blocks;
mod clues;
mod columns;
mod doubts;
mod inventory;
mod kind;
mod leftovers;
mod reading;
pub(in crate::input) mod shape;
mod table;
pub(in crate::input) mod timing;
mod totals;

pub(in crate::input) use blocks::{PREAMBLE, header_score};
pub(in crate::input) use kind::Kind;
pub(in crate::input) use table::{Column, Table, argument};

use super::heading::Heading;
use super::{Found, Layout};
use crate::InputError;
use crate::input::decode::sheet::{Row, Sheet};
use crate::input::decode::words::plain;
use crate::input::role::Role;
use crate::input::{Hints, Result};
use crate::record::decimal::Notation;
use crate::record::error::some;
use clues::Named;
use inventory::Inventory;
use shape::Shape;
use timing::Timing;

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

pub(super) fn layout<'a>(origin: &'a str, sheets: &'a [Sheet], hints: &Hints) -> Result<Found<'a>> {
    let is_shown = |sheet: &Sheet| {
        !sheet.is_hidden
            || hints.pick.as_ref().is_some_and(|pick| pick.eq_ignore_ascii_case(&sheet.name))
    };
    let (used, unused): (Vec<_>, Vec<_>) = sheets
        .iter()
        .filter(|sheet| sheet.rows().next().is_some())
        .partition(|sheet| is_shown(sheet) && !hints.ignores(&sheet.name));
    let is_line = |given: &&String| {
        let is_sheet = sheets.iter().any(|sheet| plain(&sheet.name) == plain(given));
        !is_sheet
            && plain(given).strip_prefix("line").is_some_and(|rest| rest.parse::<u32>().is_ok())
    };
    if let ([first, _, ..], Some(line)) = (&used[..], hints.ignore.iter().find(is_line)) {
        let example = argument(&format!("{}!{line}", first.name));
        let message = format!(
            "there are several sheets, so `{line}` needs its sheet's name, as in --ignore {example}"
        );
        return Err(InputError::new(origin, None, message));
    }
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
) -> Option<Table<'a>> {
    let has = |row: Row<'_>, role| {
        row.cells().take(1000).any(|(_, cell)| Heading::of(cell.text, hints).role == Some(role))
    };
    let first =
        sheet.rows().take(PREAMBLE).position(|row| roles.iter().all(|&role| has(row, role)))?;
    let mut rows = sheet.rows().skip(first);
    let header = rows.next()?;
    let rows = rows.filter(|row| !row.cells().eq(header.cells())).collect();
    Some(columns::table(blocks::Block { title: None, header, rows }, hints))
}

/// Settles the unclear headings and the notation of a table that stands alone.
pub(in crate::input) fn settle(table: &mut Table<'_>) -> Result<()> {
    columns::find_jobs(table).and_then(|()| columns::settle_notation(table))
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
