//! The user's own further columns, which the plan carries along. One that is ignored or hidden stays behind.

use std::collections::HashMap;

use jiff::civil::DateTime;

use super::orders::Order;
use crate::input::decode::sheet::{Cell, Kind};
use crate::input::fields::Role::*;
use crate::input::find::tables::{Column, Table};
use crate::record::{Extra, Value};

const MAX_COLUMNS: usize = 100;

pub(super) fn collect<'a>(work: &'a Table<'a>, orders: &[Order<'a>]) -> Vec<Extra> {
    // For each table that was met: its columns, with their places among all.
    let (mut all, mut tables) = (Vec::<Extra>::new(), HashMap::new());
    for (job, order) in orders.iter().enumerate() {
        let steps = order.routing.steps.iter().enumerate();
        let steps = steps.map(|(position, step)| ((work, step.rows[0]), Some(position)));
        for ((table, row), position) in order.rows.iter().map(|&row| (row, None)).chain(steps) {
            let columns = tables.entry(std::ptr::from_ref(table)).or_insert_with(|| {
                let further = table.columns.iter().filter(|column| is_carried(table, column));
                let further: Vec<_> = further.zip(all.len()..).collect();
                all.extend(
                    further.iter().map(|it| Extra { heading: it.0.name(), cells: Vec::new() }),
                );
                further
            });
            for (column, at) in columns.iter().take_while(|(_, at)| *at < MAX_COLUMNS) {
                all[*at].cells.extend(value(column.cell(row)).map(|it| ((job, position), it)));
            }
        }
    }
    if all.len() > MAX_COLUMNS {
        let note = format!("a plan carries only the first {MAX_COLUMNS} further columns along");
        work.inquiry.note(note);
        all.truncate(MAX_COLUMNS);
    }
    all
}

/// The plan has its own columns for the others.
fn is_carried(table: &Table<'_>, column: &Column<'_>) -> bool {
    match column.role.filter(|_| !column.is_hidden) {
        Some(Product) => table.has(Job),
        Some(Operation) => table.has(Step),
        role => matches!(role, Some(Quantity | Family | Id | Status | Remark)),
    }
}

/// A text that only looks like a number, as `007` does, stays a text. One that is struck through no longer holds.
fn value(Cell { text, kind }: Cell<'_>) -> Option<Value> {
    let number = text.parse().ok().filter(|it: &f64| it.abs() < 1e15 && it.to_string() == text);
    let date =
        || text.parse::<DateTime>().ok().filter(|_| matches!(kind, Kind::Date | Kind::Midnight));
    let value = || number.map(Value::Number).or_else(|| date().map(Value::Date));
    let is_shown = !text.is_empty() && !matches!(kind, Kind::Formula | Kind::Struck);
    is_shown.then(|| value().unwrap_or_else(|| Value::Text(text.to_owned())))
}
