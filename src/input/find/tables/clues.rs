//! What a column's cells show of its meaning, whatever the language of its heading.

use std::collections::{HashMap, HashSet};

use super::blocks::is_value;
use super::table::{Column, Table};
use crate::input::decode::dates::is_day;
use crate::input::decode::sheet::{Cell, Row};
use crate::input::role::Role;

/// A column's cells that are not blank.
pub(super) type Cells<'a> = [(Row<'a>, Cell<'a>)];

/// The names that the tables give to jobs, products, steps, machines and workers.
#[derive(Default)]
pub(super) struct Named<'a> {
    all: HashSet<&'a str>,
    /// What numbered machines and workers have before their numbers.
    stems: HashSet<&'a str>,
}

fn parts(text: &str) -> impl Iterator<Item = &str> {
    let lists = text.split([',', ';', '|', '/', '+', '&', '、', '，']);
    [text].into_iter().chain(lists.map(str::trim))
}

/// `M` of `M12`. `None` for a name without a number, and for a number alone.
pub(super) fn stem(name: &str) -> Option<&str> {
    Some(name.trim_end_matches(|c: char| c.is_ascii_digit()))
        .filter(|stem| (1..name.len()).contains(&stem.len()))
}

impl<'a> Named<'a> {
    pub fn add(&mut self, table: &Table<'a>) {
        use Role::*;
        for column in table.columns.iter().filter(|column| column.is_read()) {
            let names = || table.rows.iter().flat_map(|row| parts(row.cell(column.index).text));
            match column.role {
                Some(Job | Product | Step | Operation) => self.all.extend(names()),
                Some(Machine | Group | Worker) => {
                    self.all.extend(names());
                    self.stems.extend(names().filter_map(stem));
                }
                Some(_) => {}
                None => self.all.extend([column.text]),
            }
        }
        self.all.remove("");
    }

    pub fn has(&self, name: &str) -> bool {
        self.all.contains(name)
    }

    /// Whether the cell has one of them, a route through them, or the next of a numbered series.
    pub fn is_in(&self, cell: Cell<'_>) -> bool {
        let is_like = |part| self.has(part) || stem(part).is_some_and(|it| self.stems.contains(it));
        let route = cell.text.split(['-', '–', '>', '→', ' ']).filter(|part| !part.is_empty());
        parts(cell.text).any(is_like) || { route }.all(|part| self.has(part))
    }
}

/// Whether it is a value, or could be one in words that are not known: `10 Stk`, `8 Ocak`, `6-14`, `Friday`.
pub(super) fn is_measure(cell: Cell<'_>) -> bool {
    let is_short = cell.text.chars().count() < 25 && cell.text.split(' ').count() < 5;
    let number = cell.text.trim_start_matches(['<', '>', '=', '~', '≤', '≥', 'x', '×', ' ']);
    is_value(cell)
        || is_short && (number.starts_with(|c: char| c.is_ascii_digit()) || is_day(cell.text))
}

/// Whether rows with the same `key` differ in these cells.
pub(super) fn varies(key: Option<&Column<'_>>, cells: &Cells<'_>) -> bool {
    let mut first = HashMap::new();
    key.is_some_and(|key| {
        cells.iter().any(|(row, cell)| {
            *first.entry(row.cell(key.index).text).or_insert(cell.text) != cell.text
        })
    })
}

/// Whether a product's whole routing comes again under another of these cells, as for a second customer.
pub(super) fn repeats_routings(table: &Table<'_>, cells: &Cells<'_>) -> bool {
    let Some(product) = table.key().filter(|key| key.role == Some(Role::Product)) else {
        return false;
    };
    let places = [table.column(Role::Step), table.any(&[Role::Machine, Role::Group])];
    let mut routes: HashMap<_, HashMap<_, Vec<_>>> = HashMap::new();
    for (row, cell) in cells {
        let of_product = routes.entry(row.cell(product.index).text).or_default();
        let place = places.map(|column| column.map(|column| row.cell(column.index).text));
        of_product.entry(cell.text).or_default().push(place);
    }
    routes.values().any(|of| of.len() > 1 && of.values().collect::<HashSet<_>>().len() == 1)
}

/// Whether it numbers the rows, one by one.
pub(super) fn is_counter(cells: &Cells<'_>, rows: usize) -> bool {
    let first = cells[0].1.text.parse::<u32>().map_or(0, u64::from);
    cells.len() == rows
        && cells.iter().zip(first..).all(|((_, cell), number)| cell.text.parse() == Ok(number))
}
