//! The plant's machines, work centres and workers, and which of them a cell means.

use std::collections::{HashMap, HashSet};

use super::cells::{ask_lookalikes, members, names_machines, names_workers, split};
use super::times::Times;
use crate::input::fields::Kind;
use crate::input::fields::Role::*;
use crate::input::find::tables::{Entry, Table, Tables};
use crate::input::limits;
use crate::input::names::Names;
use crate::record::decimal::Decimal;
use crate::record::error::{some, suggest};
use crate::record::question::Code;

/// The most machines that one row of a work centre can stand for.
const MAX_COPIES: usize = 1000;

/// A greater quantity is seldom one of machines.
const MANY: usize = 30;

/// Machines or workers.
#[derive(Default)]
pub(super) struct Roster {
    noun: &'static str,
    pub names: Names,
    /// What each work centre has, and each cell that was met. A machine that is left out means none.
    meanings: HashMap<String, Vec<usize>>,
    /// Whether a machine is listed, but left out.
    pub leaves_out: bool,
    /// Those of the machines that have one.
    pub efficiencies: HashMap<usize, Decimal>,
}

impl Roster {
    /// Those that these texts name, each of which stands in its entry.
    pub fn of<'a>(noun: &'static str, cells: impl Iterator<Item = (Entry<'a>, &'a str)>) -> Self {
        let mut seen = HashSet::new();
        let cells: Vec<_> = cells.filter(|cell| seen.insert(cell.1)).collect();
        let have_capitals = seen.iter().any(|text| text.starts_with(char::is_uppercase));
        let list = |&(entry, text): &(Entry<'a>, &'a str)| match entry.column.role {
            _ if entry.table.keeps(&entry.filter()) => Some(vec![text]),
            Some(Worker) if !names_workers(entry, have_capitals) => None,
            role if role != Some(Worker) && !names_machines(entry, text) => None,
            _ => entry.check(split(text, &|name| seen.contains(name))),
        };
        let lists: Vec<_> = cells.iter().map(|cell| list(cell).unwrap_or_default()).collect();
        let names = Names::of(lists.iter().flatten().copied());
        let (mut roster, mut is_told) = (Self { noun, names, ..Self::default() }, [false; 2]);
        for (&(entry, text), names) in cells.iter().zip(&lists) {
            let found = distinct(names.iter().filter_map(|name| roster.names.find(name)));
            roster.meanings.insert(text.to_owned(), found);
            let (cell, is_choice) = (some([text], 1), names.len() > 1);
            let is_telling = is_choice || text.contains([',', '/', '+', '&']);
            if is_telling && !std::mem::replace(&mut is_told[usize::from(is_choice)], true) {
                entry.table.inquiry.note(match is_choice {
                    true => {
                        format!("a cell such as {cell} is a choice: one {noun} of them will do")
                    }
                    false => format!(
                        "{cell} is taken as one {noun}; for a choice, part the names with `;`"
                    ),
                });
            }
        }
        ask_lookalikes(&roster.names, noun, &Vec::from_iter(cells.iter().map(|cell| cell.0)));
        roster
    }

    /// Each of these is one, whatever signs it has.
    pub fn exactly<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        Self { noun: "machine", names: Names::of(names), ..Self::default() }
    }

    /// Those that the tables of machines list. `None` if no table says more than their names.
    pub fn listed<'a>(tables: &'a Tables<'a>, times: Times<'_>) -> Option<Self> {
        let says_more = |table: &&Table<'_>| {
            let is_rated = table.any(&[Count, Efficiency, Status, Active, Done]).is_some();
            is_rated || table.has(Machine) && table.has(Group) || !table.skipped.is_empty()
        };
        let (mut roster, mut entries) = (Self::exactly([].into_iter()), Vec::new());
        for table in tables.of(&[Kind::Machines]).filter(says_more) {
            let name = |row| table.required(table.machine()?, row);
            for entry in table.each_row().filter_map(name) {
                roster.add(*entries.push_mut(entry), times);
            }
            for entry in table.skipped.iter().copied().filter_map(name) {
                roster.leaves_out = true;
                roster.join(*entries.push_mut(entry), &members(entry), &[]);
            }
        }
        roster.meanings.values_mut().for_each(|machines| *machines = distinct(machines.drain(..)));
        ask_lookalikes(&roster.names, "machine", &entries);
        (!entries.is_empty()).then_some(roster)
    }

    /// The machines of one row.
    fn add(&mut self, entry @ Entry { table, row, .. }: Entry<'_>, times: Times<'_>) {
        let name = entry.text();
        let machines: Vec<_> = match table.get(Count, row).map_or(1, copies) {
            _ if entry.check(limits::machines(self.names.len())).is_none() => return,
            1 => members(entry).into_iter().map(|name| self.names.enter(name)).collect(),
            copies => (1..=copies).map(|nth| self.names.enter(&format!("{name} {nth}"))).collect(),
        };
        if let Some(entry) = table.get(Efficiency, row) {
            let factor = efficiency(entry, times);
            let mut old = machines.iter().filter_map(|&one| self.efficiencies.insert(one, factor));
            if old.any(|old| old != factor) {
                entry.fault(format!("`{name}` has another efficiency above: give it one"));
            }
        }
        self.join(entry, &[], &machines);
    }

    /// Lets a row's name, its work centres and these `others` mean its machines too.
    fn join(&mut self, entry: Entry<'_>, others: &[&str], machines: &[usize]) {
        // A work centre's own name may have a comma, so it is known whole as well.
        let centres = entry.table.get(Group, entry.row).map(Entry::text).into_iter();
        let centres = centres.flat_map(|text| text.split([',', ';']).map(str::trim).chain([text]));
        for name in centres.chain([entry.text()]).chain(others.iter().copied()) {
            self.meanings.entry(name.to_owned()).or_default().extend(machines);
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.meanings.contains_key(name) || self.names.find(name).is_some()
    }

    /// Its own names and its work centres'.
    pub fn all_names(&self) -> Vec<String> {
        let mut names: Vec<_> = self.meanings.keys().cloned().chain(self.names.list()).collect();
        names.sort();
        names.dedup();
        names
    }

    /// Those that a text offers to choose from.
    pub fn choice(&self, text: &str) -> Result<Vec<usize>, String> {
        let names = if self.has(text) { vec![text] } else { split(text, &|name| self.has(name))? };
        let mut all = Vec::new();
        for name in names {
            match (self.meanings.get(name), self.names.find(name)) {
                (Some(meant), _) => all.extend(meant),
                (None, Some(one)) => all.push(one),
                (None, None) => {
                    let nearest = suggest(name, self.all_names().iter().map(String::as_str));
                    return Err(format!("there is no {} `{name}`; {nearest}", self.noun));
                }
            }
        }
        Ok(if self.has(text) { all } else { distinct(all.into_iter()) })
    }
}

fn distinct(indices: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut seen = HashSet::new();
    indices.filter(|&index| seen.insert(index)).collect()
}

fn copies(count: Entry<'_>) -> usize {
    let copies = count.text().parse().ok().filter(|count| (1..=MAX_COPIES).contains(count));
    let fault = format!(
        "`{}` is no whole number from 1 to {MAX_COPIES}, and a plan has no machine without a limit",
        count.text()
    );
    if copies > Some(MANY) && !count.column.is_given() && count.column.claims(Quantity) {
        let answers =
            [count.table.ignore(count.column), count.column.read_as(Count, "counts machines")];
        let message = format!("`{}` could count machines, or what one of them holds", count.text());
        count.ask(Code::Ambiguous, message, &answers);
    }
    count.check(copies.ok_or(fault)).unwrap_or(1)
}

/// As a factor. A number without a sign is in per cent from 10 on, as no machine is ten times as fast as planned.
pub(super) fn efficiency(entry: Entry<'_>, times: Times<'_>) -> Decimal {
    let number = times.amount(entry);
    let is_percent = !entry.text().ends_with('%') && number.floor(0) >= 10;
    let factor = Decimal::from_rank(number.rank() / if is_percent { 100 } else { 1 });
    let factor = factor.filter(|factor| factor.rank() > 0 && factor.floor(0) < 5);
    let fault =
        format!("`{}` is no efficiency: write it like 85%, above 0 and below 500%", entry.text());
    entry.check(factor.ok_or(fault)).unwrap_or(Decimal::ONE)
}
