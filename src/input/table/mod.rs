//! Planners' tables, from CSV, TSV and xlsx.

mod columns;
mod grid;
mod machines;
mod names;
mod operations;
mod two_sheets;
mod xlsx;

use ateam_agents::Problem;
use ateam_agents::jobshop::JobShop;

pub(super) use columns::Table;
pub(crate) use columns::{Role, parse_column};
pub(super) use grid::{Grid, Record, composed};
pub(super) use names::Names;

use super::source::Source;
use super::{Found, Result};

pub(super) const NO_HEADER: &str = "this is no layout that ateam knows: a table needs a header row with `job`, `machine` and `duration`, or --columns job=HEADING,machine=HEADING,duration=HEADING";

/// `None` if no row is a header.
pub(super) fn read_text(source: Source<'_>) -> Option<Result<Found>> {
    let grid = Grid::parse(source.origin, source.text, source.hints)?;
    let tables = Table::all_in(&grid, source.hints);
    Some(tables.and_then(|tables| read_tables(source, tables)))
}

pub(super) fn read_workbook(source: Source<'_>, bytes: &[u8]) -> Result<Found> {
    let grids = xlsx::read(source.origin, bytes).map_err(|fault| source.error(fault))?;
    let tables =
        grids.iter().map(|grid| Table::all_in(grid, source.hints)).collect::<Result<Vec<_>>>()?;
    let tables: Vec<_> = tables.into_iter().flatten().collect();
    let matrices =
        (!tables.iter().any(|table| table.has(Role::Duration))).then(|| two_sheets::read(&grids));
    matrices.flatten().unwrap_or_else(|| read_tables(source, tables))
}

fn read_tables(source: Source<'_>, tables: Vec<Table<'_>>) -> Result<Found> {
    let (mut setups, mut jobs): (Vec<_>, Vec<_>) =
        tables.into_iter().partition(Table::is_of_setups);
    // A sheet that only says more of the jobs is no instance.
    if jobs.iter().any(|table| table.has(Role::Duration)) {
        jobs.retain(|table| table.has(Role::Duration));
    }
    if jobs.is_empty() {
        return Err(source.error(NO_HEADER));
    }
    if let Some(second) = setups.get(1) {
        return Err(second.header().error("this is a second table of setups: merge the two"));
    }
    let names: Vec<_> = jobs.iter().map(|table| table.sheet().to_owned()).collect();
    let index = if names.len() > 1 || !names[0].is_empty() { source.pick(&names)? } else { 0 };
    let (table, setups) = (jobs.swap_remove(index), setups.pop());
    if table.rows.is_empty() {
        return Err(table.header().error("the table has no rows under its header: add them"));
    }
    let usual = table.has(Role::Machine) && setups.is_none();
    let found =
        match source.hints.special_problem().map_or(usual, |problem| problem == JobShop::NAME) {
            true => operations::read(&table)?,
            false => machines::read(&table, setups.as_ref(), source.hints)?,
        };
    let is_chosen = names.len() > 1 || source.hints.pick.is_some() && !names[index].is_empty();
    Ok(Found { name: is_chosen.then(|| names[index].clone()), ..found })
}
