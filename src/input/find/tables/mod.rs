//! A planner's tables: where they are in the sheets, and what each is. A sheet, a table, a column or a row
//! passes only if it is understood or harmless. Every other is asked about.

mod blocks;
mod columns;
mod doubts;
mod kind;
mod reading;
mod rows;
pub(in crate::input) mod shape;
mod sheets;
mod table;
pub(in crate::input) mod timing;
mod unread;
pub(in crate::input) mod wide;
mod work;

pub(in crate::input) use blocks::{PREAMBLE, header_score};
pub(in crate::input) use table::{Column, Entry, Numbers, Table};
pub(in crate::input) use work::LINKS;

use super::{Found, Layout, heading};
use crate::input::Result;
use crate::input::decode::sheet::{Row, Sheet};
use crate::input::decode::words::plain;
use crate::input::fields::{Kind, Role};
use crate::input::inquiry::Inquiry;
use crate::input::place::Place;
use crate::record::decimal::Notation;
use crate::record::question::Answer;
use shape::Shape;
use timing::Timing;

/// The tables of one plant, with every column's meaning settled.
pub(in crate::input) struct Tables<'a> {
    /// The work is the first. A table with its times, if it has none of its own, is the second.
    pub all: Vec<Table<'a>>,
    pub shape: Shape,
    /// Whether the machines of a row, or without steps those of a job's rows, are a choice.
    pub is_choice: bool,
    pub timing: Timing,
}

impl<'a> Tables<'a> {
    pub fn name(&self) -> &'static str {
        match self.shape {
            _ if self.all.len() > 1 => "linked tables",
            Shape::Wide => "a table of times by machine",
            Shape::Rows if !self.is_choice && self.work().machine().is_some() => {
                "a table of operations"
            }
            _ => "a table of jobs",
        }
    }

    pub fn work(&self) -> &Table<'a> {
        &self.all[0]
    }

    /// The one with the operations' times.
    pub fn timed(&self) -> &Table<'a> {
        self.of(&[Kind::Times]).next().unwrap_or(self.work())
    }

    pub fn of(&self, kinds: &'static [Kind]) -> impl Iterator<Item = &Table<'a>> + Clone {
        self.all.iter().filter(|table| kinds.contains(&table.kind))
    }
}

pub(super) fn layout<'a>(
    origin: &'a str,
    sheets: &'a [Sheet],
    inquiry: &'a Inquiry,
) -> Result<Found<'a>> {
    let mut used: Vec<_> = sheets.iter().filter(|sheet| sheets::is_used(sheet, inquiry)).collect();
    let is_line = |given: &&String| {
        let (given, mut names) = (plain(given), sheets.iter().map(|sheet| plain(&sheet.name)));
        let is_number = given.strip_prefix("line").is_some_and(|rest| rest.parse::<u32>().is_ok());
        is_number && !names.any(|name| name == given)
    };
    if let ([first, _, ..], Some(line)) = (&used[..], inquiry.hints.ignore.iter().find(is_line)) {
        let example = Answer::ignore(format!("{}!{line}", first.name));
        let message =
            format!("there are several sheets, so `{line}` needs its sheet's name: {example}");
        return Err(Place { origin, line: 0 }.error(message));
    }
    let (pair, mut all) = (sheets::pair(&used, inquiry), Vec::new());
    used.retain(|&sheet| !pair.iter().flatten().any(|&one| std::ptr::eq(one, sheet)));
    used.iter().try_for_each(|sheet| sheets::add(sheet, &mut all, inquiry))?;
    if let Some([routes, times]) = pair {
        for table in &mut all {
            table.kind = Kind::Unknown;
            kind::review(table);
        }
        let notation = Notation { settled: inquiry.hints.mark, usual: times.usual_mark };
        return inquiry.pause().and(Ok(Layout::TwoSheets { routes, times, notation }.into()));
    }
    reading::note_idle_options(sheets, &all, inquiry);
    let name = work::choose(origin, &mut all, inquiry)?;
    let timed = usize::from(all.get(1).is_some_and(|table| table.kind == Kind::Times));
    all.retain(|table| matches!(table.kind, Kind::Routings | Kind::Times) || kind::review(table));
    for table in &mut all {
        rows::fill_down(table);
        rows::fill_ticks(table);
        rows::leave_out(table);
    }
    let (shape, is_choice) = shape::find(&mut all, timed)?;
    work::settle(&mut all, timed, &shape, is_choice)?;
    for table in &mut all {
        unread::review(table);
        columns::settle_notation(table);
        rows::review(table);
    }
    inquiry.pause()?;
    doubts::wait(&mut all[0]);
    doubts::quantity(&mut all, timed);
    let timing = timing::settle(&mut all, inquiry);
    inquiry.pause()?;
    let tables = Tables { all, shape, is_choice, timing };
    Ok(Found { name, reading: reading::lines(&tables), layout: Layout::Tables(Box::new(tables)) })
}

/// The first table of a sheet that has a start and an end, with all its rows, as a plan has.
pub(in crate::input) fn timetable<'a>(sheet: &'a Sheet, inquiry: &'a Inquiry) -> Option<Table<'a>> {
    let has_ends = |row: Row<'_>| {
        let claims = row.cells().take(1000).flat_map(|(_, cell)| heading::claims(cell.text));
        let roles: Vec<_> = claims.map(|claim| claim.role).collect();
        roles.contains(&Role::From) && roles.contains(&Role::To)
    };
    let mut rows = sheet.rows().skip(sheet.rows().take(PREAMBLE).position(has_ends)?);
    let header = rows.next()?;
    let rows = rows.filter(|row| !row.cells().eq(header.cells())).collect();
    let mut table = columns::table(blocks::Block { title: None, header, rows }, inquiry);
    columns::assign_work(&mut table);
    work::find_jobs(&mut table);
    for role in [Role::From, Role::To] {
        table.set(table.columns.iter().position(|column| column.claims(role))?, Some(role));
    }
    columns::settle_notation(&mut table);
    Some(table)
}
