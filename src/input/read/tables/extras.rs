//! The user's own further columns, which the plan carries along.

use std::collections::HashMap;

use jiff::civil::DateTime;

use super::orders::Order;
use crate::input::decode::sheet::{Cell, Kind, Row};
use crate::input::find::tables::{Column, Table};
use crate::input::role::Role;
use crate::record::{Extra, Value};

const MAX_COLUMNS: usize = 100;

pub(super) fn collect(
    work: &Table<'_>,
    orders: &[Order<'_, '_>],
    notes: &mut Vec<String>,
) -> Vec<Extra> {
    let mut extras = Extras::default();
    for (job, order) in orders.iter().enumerate() {
        order.rows.iter().for_each(|&(table, row)| extras.add(table, row, (job, None)));
        for (position, step) in order.routing.steps.iter().enumerate() {
            extras.add(work, step.row(), (job, Some(position)));
        }
    }
    notes.extend(
        extras
            .is_full
            .then(|| format!("a plan carries only the first {MAX_COLUMNS} further columns along")),
    );
    extras.all
}

#[derive(Default)]
struct Extras {
    all: Vec<Extra>,
    /// For each table that was met, by its header's sheet and line: its columns, with their places in `all`.
    tables: HashMap<(usize, usize), Vec<(usize, usize)>>,
    is_full: bool,
}

impl Extras {
    fn add(&mut self, table: &Table<'_>, row: Row<'_>, key: (usize, Option<usize>)) {
        let columns = self
            .tables
            .entry((std::ptr::from_ref(table.header.sheet).addr(), table.header.line()))
            .or_insert_with(|| {
                let is_further = |column: &&Column<'_>| match column.role {
                    Some(Role::Product) => table.has(Role::Job),
                    Some(role) => {
                        matches!(role, Role::Quantity | Role::Family | Role::Operation | Role::Id)
                    }
                    None => !column.is_taken,
                };
                let place = |column: &Column<'_>| {
                    self.is_full |= self.all.len() == MAX_COLUMNS;
                    self.all.extend(
                        (!self.is_full)
                            .then(|| Extra { heading: column.name(), cells: Vec::new() }),
                    );
                    (!self.is_full).then(|| (column.index, self.all.len() - 1))
                };
                table.columns.iter().filter(is_further).map_while(place).collect()
            });
        for &(index, extra) in &*columns {
            self.all[extra].cells.extend(value(row.cell(index)).map(|value| (key, value)));
        }
    }
}

/// A text that only looks like a number, as `007` does, stays a text.
fn value(cell: Cell<'_>) -> Option<Value> {
    let number = cell
        .text
        .parse::<f64>()
        .ok()
        .filter(|number| number.abs() < 1e15 && number.to_string() == cell.text);
    let date = matches!(cell.kind, Kind::Date | Kind::Midnight)
        .then(|| cell.text.parse::<DateTime>().ok())
        .flatten();
    let text = || {
        (!cell.text.is_empty() && cell.kind != Kind::Formula)
            .then(|| Value::Text(cell.text.to_owned()))
    };
    number.map(Value::Number).or(date.map(Value::Date)).or_else(text)
}
