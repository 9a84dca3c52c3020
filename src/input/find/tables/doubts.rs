//! Columns of the work that have two readings. The table settles them, or the user must.

use std::collections::HashMap;

use super::blocks::is_number;
use super::table::{Column, Table, argument};
use super::timing::scale_of;
use crate::input::Result;
use crate::input::decode::sheet::Row;
use crate::input::find::heading::Per;
use crate::input::role::Role;

/// Settles for each column of times whether it is multiplied by the quantity. `times` are their positions.
pub(super) fn quantity(
    work: &mut Table<'_>,
    times: &[usize],
    orders: &[&Table<'_>],
    notes: &mut Vec<String>,
) -> Result<()> {
    let counts = |table: &Table<'_>| {
        let column = table.column(Role::Quantity)?;
        let is_several =
            table.rows.iter().any(|row| !["", "1"].contains(&row.cell(column.index).text));
        Some((column.name(), column.is_given(), is_several))
    };
    let found = counts(work).or_else(|| orders.iter().find_map(|table| counts(table)));
    // A routing that serves every order of a product cannot know their sizes.
    let is_routing = !work.has(Role::Job)
        && orders.iter().any(|table| table.has(Role::Job) && table.has(Role::Product));
    let is_per_piece = |row: &Row<'_>, units: &Column<'_>| {
        scale_of(*row, units).is_some_and(|scale| scale.per == Per::Piece)
    };
    let has_piece_units = work
        .column(Role::Unit)
        .is_some_and(|units| work.rows.iter().any(|row| is_per_piece(row, units)));
    let (header, mut note) = (work.header, None);
    for &position in times {
        let column = &mut work.columns[position];
        let (name, per) = (column.name(), &mut column.heading.scale.per);
        match (&found, *per) {
            (None, Per::Piece) => {
                note =
                    Some(format!("no column is the quantity, so `{name}` counts once for each job"))
            }
            (Some((quantity, ..)), Per::Lot) => {
                note =
                    Some(format!("`{name}` is for the whole job, so `{quantity}` changes nothing"))
            }
            (None, _) | (_, Per::Piece | Per::Unknown | Per::Time) => {}
            // Each row says which it is.
            _ if has_piece_units => *per = Per::Lot,
            (Some((quantity, is_given, is_several)), _)
                if *per == Per::Run || *is_given || is_routing || !is_several =>
            {
                *per = Per::Piece;
                note = is_several.then(|| format!("`{name}` is taken as the time for one piece, and multiplied by `{quantity}`"));
            }
            (Some((quantity, ..)), _) => {
                let typed = argument(quantity);
                return Err(header.place().error(format!(
                    "`{name}` could be the time for one piece, or for the whole `{quantity}`: add --columns quantity={typed} to multiply them, or --ignore {typed}"
                )));
            }
        }
    }
    notes.extend(note);
    Ok(())
}

/// A plain `Wait` is before its operation if only last steps have one, and after it if only first steps do.
pub(super) fn wait(work: &mut Table<'_>) -> Result<()> {
    let (Some(wait), Some(key)) = (work.column(Role::Wait), work.key()) else { return Ok(()) };
    let step = work.column(Role::Step).map(|column| column.index);
    let mut jobs: HashMap<&str, Vec<(f64, bool)>> = HashMap::new();
    for row in &work.rows {
        let rank = step.and_then(|step| row.cell(step).text.parse().ok()).unwrap_or(0.0);
        let waits = row.cell(wait.index).text.contains(|c: char| ('1'..='9').contains(&c));
        jobs.entry(row.cell(key.index).text).or_default().push((rank, waits));
    }
    jobs.values_mut().for_each(|steps| steps.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let [first, last] = [<[_]>::first, <[_]>::last]
        .map(|end| jobs.values().any(|steps| end(steps).is_some_and(|step: &(f64, bool)| step.1)));
    let role = match (first, last) {
        (true, false) => Role::WaitAfter,
        (false, true) => Role::WaitBefore,
        _ if jobs.values().flatten().all(|step| !step.1) => Role::WaitBefore,
        _ => {
            let (name, typed) = (wait.text, argument(wait.text));
            return Err(work.error(format!(
                "`{name}` could come before its operation or after it: say which with --columns wait_before={typed} or --columns wait_after={typed}"
            )));
        }
    };
    work.recast(Role::Wait, Some(role));
    work.recast(Role::Wait, None);
    Ok(())
}

/// Small numbers under `Operators` are more often how many than who.
pub(super) fn workers(work: &Table<'_>) -> Result<()> {
    let is_count = |column: &&Column<'_>| {
        let mut cells = work
            .rows
            .iter()
            .map(|row| row.cell(column.index))
            .filter(|cell| !cell.is_blank())
            .peekable();
        !column.is_given()
            && column.heading.is_bare()
            && cells.peek().is_some()
            && cells.all(|cell| is_number(cell) && cell.text.len() < 3)
    };
    work.column(Role::Worker).filter(is_count).map_or(Ok(()), |column| {
        let (name, typed) = (column.text, argument(column.text));
        Err(work.error(format!(
            "`{name}` could name workers by number, or say how many an operation needs, which a plan cannot express: add --columns worker={typed} for the one, or --ignore {typed}"
        )))
    })
}
