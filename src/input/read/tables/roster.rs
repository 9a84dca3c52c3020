//! The plant's machines, work centres and workers, and which of them a cell means.

use std::collections::{HashMap, HashSet};

use crate::input::decode::sheet::Row;
use crate::input::decode::words::{is_in, plain, words};
use crate::input::find::tables::{Column, Kind, Tables};
use crate::input::names::Names;
use crate::input::role::Role;
use crate::input::{Result, limits};
use crate::record::error::{some, suggest};

/// The most machines that one row of a work centre can stand for.
const MAX_COPIES: usize = 1000;

/// What parts a choice for sure.
const CHOICE: [&str; 9] = [";", "|", "\n", " or ", " oder ", " ou ", "；", "、", "或"];

type Outcome<T> = std::result::Result<T, String>;

/// Machines or workers.
#[derive(Default)]
pub(super) struct Roster {
    noun: &'static str,
    pub names: Names,
    /// What each work centre has, and each cell that was met.
    meanings: HashMap<String, Vec<usize>>,
    /// A cell that was taken for a choice, and one that has a sign in it but was not.
    examples: [Option<String>; 2],
}

impl Roster {
    /// Those in these cells, of which the caller has checked none.
    pub fn of<'a>(noun: &'static str, cells: impl Iterator<Item = &'a str>) -> Self {
        let mut seen = HashSet::new();
        let cells: Vec<&str> = cells.filter(|cell| seen.insert(*cell)).collect();
        let mut roster = Self { noun, ..Self::default() };
        let lists: Vec<_> = cells
            .iter()
            .filter_map(|&cell| Some((cell, split(cell, &|name| seen.contains(name)).ok()?)))
            .collect();
        roster.names = Names::of(lists.iter().flat_map(|list| list.1.iter().copied()));
        for (cell, names) in lists {
            roster.meanings.insert(
                cell.to_owned(),
                distinct(names.iter().filter_map(|name| roster.names.find(name))),
            );
            if names.len() > 1 || cell.contains([',', '/', '+', '&']) {
                roster.examples[usize::from(names.len() == 1)]
                    .get_or_insert_with(|| cell.to_owned());
            }
        }
        roster
    }

    /// Each of these is one, whatever signs it has.
    pub fn exactly<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        Self { noun: "machine", names: Names::of(names), ..Self::default() }
    }

    /// Those that the tables of machines list. `None` if there is no such table.
    pub fn listed(tables: &Tables<'_>) -> Result<Option<Self>> {
        let (mut roster, mut groups) =
            (Self { noun: "machine", ..Self::default() }, HashMap::<String, Vec<usize>>::new());
        for table in tables.of(&[Kind::Machines]) {
            let (column, centres) =
                (table.any(&[Role::Machine, Role::Group]), table.column(Role::Group));
            let column = column.map_or_else(|| table.require(Role::Machine), Ok)?;
            for &row in &table.rows {
                let name = column.required(row)?.text;
                let copies =
                    table.column(Role::Quantity).map_or(Ok(1), |counts| copies(counts, row))?;
                let names = match copies {
                    1 => members(column, row, name)?.into_iter().map(str::to_owned).collect(),
                    _ => Vec::from_iter((1..=copies).map(|number| format!("{name} {number}"))),
                };
                let machines: Vec<usize> =
                    names.iter().map(|name| roster.names.enter(name)).collect();
                row.place().blame(limits::machines(roster.names.len()))?;
                let centres = centres.map(|centres| centres.filled(row)).transpose()?.flatten();
                let centres = centres.map(|cell| cell.text).filter(|&centre| centre != name);
                // A work centre's own name may have a comma, so it is known whole as well.
                let centres = centres
                    .into_iter()
                    .flat_map(|text| text.split([',', ';']).map(str::trim).chain([text]));
                for group in centres.chain([name]) {
                    groups.entry(group.to_owned()).or_default().extend(&machines);
                }
            }
        }
        roster.meanings = groups
            .into_iter()
            .map(|(name, machines)| (name, distinct(machines.into_iter())))
            .collect();
        Ok((roster.names.len() > 0).then_some(roster))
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

    /// Those that a cell offers to choose from.
    pub fn choice(&self, cell: &str) -> Outcome<Vec<usize>> {
        let one = |name: &str| {
            self.meanings.get(name).cloned().or_else(|| Some(vec![self.names.find(name)?]))
        };
        if let Some(known) = one(cell) {
            return Ok(known);
        }
        let find = |name: &str| {
            one(name).ok_or_else(|| {
                format!(
                    "there is no {} `{name}`; {}",
                    self.noun,
                    suggest(name, self.all_names().iter().map(String::as_str))
                )
            })
        };
        let lists = split(cell, &|name| self.has(name))?
            .into_iter()
            .map(find)
            .collect::<Outcome<Vec<_>>>()?;
        Ok(distinct(lists.into_iter().flatten()))
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let (noun, [choice, name]) = (self.noun, &self.examples);
        let notes = [
            choice.as_ref().map(|cell| {
                format!(
                    "a cell such as {} is a choice: one {noun} of them will do",
                    some([cell], 1)
                )
            }),
            name.as_ref().map(|cell| {
                format!(
                    "{} is taken as one {noun}; for a choice, part the names with `;`",
                    some([cell], 1)
                )
            }),
        ];
        notes.into_iter().flatten()
    }
}

/// Whether a cell of workers says that none is needed.
pub(super) fn is_nobody(cell: &str) -> bool {
    is_in("none no na nobody auto automatic unmanned keine keiner", &plain(cell))
}

fn distinct(indices: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut seen = HashSet::new();
    indices.filter(|&index| seen.insert(index)).collect()
}

/// The machines in a row of their own table. A comma there is part of a name, unless the heading or the numbers show a list.
fn members<'a>(column: &Column<'a>, row: Row<'a>, cell: &'a str) -> Result<Vec<&'a str>> {
    let is_sure =
        column.heading.word == "machines" || CHOICE.iter().any(|sign| cell.contains(sign));
    match split(cell, &|_| false) {
        Ok(names) if is_sure || is_series(&names) => Ok(names),
        Err(fault) if is_sure => Err(column.fault(row, fault)),
        _ => Ok(vec![cell]),
    }
}

/// The name without the number at its end, if it has one.
fn stem(name: &str) -> Option<&str> {
    Some(name.trim_end_matches(|c: char| c.is_ascii_digit())).filter(|stem| stem.len() < name.len())
}

fn is_series(names: &[&str]) -> bool {
    stem(names[0]).is_some() && names.iter().all(|name| stem(name) == stem(names[0]))
}

fn copies<'a>(counts: &Column<'a>, row: Row<'a>) -> Result<usize> {
    let count = counts.filled(row)?.map_or(Ok(1), |cell| cell.text.parse()).ok();
    let count = count.filter(|count| (1..=MAX_COPIES).contains(count));
    count.ok_or_else(|| {
        counts.fault(row, format!("the number of machines must be whole, from 1 to {MAX_COPIES}"))
    })
}

/// The names in a cell. A sign that names can have too makes a list only if its parts are names
/// elsewhere, or differ only in their numbers.
fn split<'a>(cell: &'a str, is_name: &dyn Fn(&str) -> bool) -> Outcome<Vec<&'a str>> {
    let by = |signs: &[&str]| {
        let parts = signs.iter().fold(vec![cell], |parts, sign| {
            parts.iter().flat_map(|part| part.split(sign)).collect()
        });
        parts
            .into_iter()
            .map(|part| part.trim_matches(|c: char| c.is_whitespace() || "[]{}'\"".contains(c)))
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
    };
    let is_list = |parts: &[&'a str]| {
        parts.len() > 1 && (is_series(parts) || parts.iter().any(|part| is_name(part)))
    };
    if is_in("any all alle tbd tba", &plain(cell)) {
        return Err(format!(
            "`{cell}` is no name: list those that will do, or name a work centre that has them"
        ));
    }
    if is_list(&by(&["+", "&", " and ", " und "])) || by(&["->", "→", " > "]).len() > 1 {
        return Err(format!(
            "`{cell}` asks for several at once or in turn, and an operation holds one: give a row for each, or part a choice with `;`"
        ));
    }
    let (sure, spaced) = (by(&CHOICE), by(&[" "]));
    let parts = by(&[&CHOICE[..], &[",", "，", "/"]].concat());
    // As in `Lathe, large` and `Cut/Deburr`.
    let is_phrase = || {
        cell.contains('/')
            || cell.starts_with(char::is_uppercase) && parts[1].starts_with(char::is_lowercase)
    };
    match parts.len() {
        0 => Err(format!("`{cell}` is no name: correct it")),
        1 if spaced.len() > 1 && is_series(&spaced) => Ok(spaced),
        1 if holds_several(parts[0], is_name) => Err(format!(
            "`{cell}` could be one name or several: part a choice with `;`, or rename it"
        )),
        1 => Ok(vec![if is_name(parts[0]) || cell.starts_with('[') { parts[0] } else { cell }]),
        _ if stem(parts[0]).is_some_and(|stem| !stem.is_empty())
            && parts[1..].iter().any(|part| stem(part) == Some("")) =>
        {
            Err(format!(
                "`{cell}` could be one name or several: write each name in full, with `;` between them"
            ))
        }
        _ if is_list(&parts) || !is_phrase() => Ok(parts),
        _ => Ok(if sure.len() > 1 { sure } else { vec![cell] }),
    }
}

/// Whether it starts with one name and ends with another, or has two of a series, whatever is between them.
fn holds_several(cell: &str, is_name: &dyn Fn(&str) -> bool) -> bool {
    let words = words(cell);
    let is_number = |word: &String| word.starts_with(|c: char| c.is_ascii_digit());
    let numbered = words.array_windows().filter(|[word, next]| !is_number(word) && is_number(next));
    let stems: Vec<_> = numbered.map(|[word, _]| word).collect();
    let cell = cell.trim_end_matches(')');
    let gaps = || cell.match_indices(|c: char| !c.is_alphanumeric()).take(20);
    matches!(stems[..], [first, .., last] if last.ends_with(first))
        || gaps().any(|(at, _)| is_name(&cell[..at]))
            && gaps().any(|(at, gap)| is_name(&cell[at + gap.len()..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_a_list_only_where_it_shows_it() {
        let count = |cell| split(cell, &|name| name == "Saw").map(|names| names.len()).ok();
        for cell in
            ["M1, M2", "M1/M2", "M1 M2", "Saw/Laser", "Mill or Lathe", "[1, 2]", "Mill, Lathe"]
        {
            assert_eq!(count(cell), Some(2), "{cell}");
        }
        for cell in ["Mill 1", "Cut/Deburr", "Lathe, large", "R&D", "Saw 2"] {
            assert_eq!(count(cell), Some(1), "{cell}");
        }
        for cell in [
            "M1+M2",
            "Saw & Crane",
            "Mill 1/2",
            "Saw -> Mill",
            "any",
            "M1-M3",
            "M1 (M2)",
            "Mill 1 lub Mill 2",
        ] {
            assert_eq!(count(cell), None, "{cell}");
        }
    }
}
