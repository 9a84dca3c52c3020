//! A job shop as a table: an operation in each row, or a job in each row and a machine in each column.

use super::{Record, Role, Table};
use crate::input::sketch::Sketch;
use crate::input::{Found, Result};
use crate::record::decimal::{Decimal, Notation};

pub(super) fn read(table: &Table<'_>) -> Result<Found> {
    if !table.has(Role::Machine) && !table.has(Role::Duration) {
        return flow_shop(table);
    }
    let mut sketch = Sketch::new(table.header());
    let (jobs, job_of) = table.names(Role::Job, &mut sketch.notes)?;
    let (machines, machine_of) = table.names(Role::Machine, &mut sketch.notes)?;
    let duration = table.require(Role::Duration)?;
    let ranks = ranks(table, &mut sketch.notes)?;
    let mut order: Vec<usize> = (0..table.rows.len()).collect();
    order.sort_by_key(|&row| (job_of[row], ranks[row]));
    (sketch.legend.jobs, sketch.legend.machines) = (jobs.list(), machines.list());

    let mut routes = Vec::new();
    for rows in order.chunk_by(|&a, &b| job_of[a] == job_of[b]) {
        if let Some(column) = table.column(Role::Order) {
            let name = |&row: &usize| table.rows[row].cell(column).to_owned();
            if let Some([first, second]) =
                rows.array_windows().find(|&&[a, b]| ranks[a] == ranks[b])
            {
                return Err(table.place(table.rows[*second]).error(format!(
                    "job `{}` has `{}` {} here and in line {}: number its operations apart. A choice of machines makes a flexible job shop, which ateam reads as a .fjs file or as the JSON of `shop`",
                    sketch.legend.jobs[job_of[*first]], table.heading(column), name(first), table.rows[*first].line)));
            }
            sketch.legend.operations.push(rows.iter().map(name).collect());
        }
        rows.iter()
            .try_for_each(|&row| table.push(table.rows[row], duration, &mut sketch.times))?;
        sketch.jobs.push(table.place(table.rows[rows[0]]));
        routes.push(rows.iter().map(|&row| machine_of[row]).collect::<Vec<_>>());
    }
    if !table.has(Role::Order)
        && machines.len() > 1
        && routes.len() > 1
        && routes.iter().all(|route| *route == routes[0])
    {
        sketch.notes.push("each job visits its machines in the order of its rows; if it needs only one of them, add --problem unrelated".to_owned());
    }
    sketch.notes.extend(table.note_ignored(&[
        Role::Job,
        Role::Machine,
        Role::Duration,
        Role::Order,
    ]));
    Ok(sketch.shop(&routes, Some(machines.len()))?.in_layout("a table of operations"))
}

/// What each row's operation is sorted by within its job: 20, or the 20 of `Op20`, or else its row.
fn ranks(table: &Table<'_>, notes: &mut Vec<String>) -> Result<Vec<i128>> {
    let in_rows = || (0..table.rows.len() as i128).collect();
    let Some(column) = table.column(Role::Order) else { return Ok(in_rows()) };
    let prefix = table.rows[0]
        .cell(column)
        .trim_end_matches(|c: char| c.is_ascii_digit() || ".,".contains(c));
    let suffix = |row: &Record| {
        Decimal::parse(row.cell(column).strip_prefix(prefix)?, Notation::default()).ok()
    };
    if !prefix.is_empty()
        && prefix != "-"
        && let Some(ranks) = table.rows.iter().map(|row| suffix(row).map(Decimal::rank)).collect()
    {
        return Ok(ranks);
    }
    if table.rows.iter().all(|row| row.cell(column).contains(char::is_alphabetic)) {
        notes.push(format!(
            "`{}` holds names, so each job's operations are in the order of its rows",
            table.heading(column)
        ));
        return Ok(in_rows());
    }
    table.rows.iter().map(|row| table.number(row, column).map(Decimal::rank)).collect()
}

/// Each job visits the columns from left to right, but for its empty cells.
fn flow_shop(table: &Table<'_>) -> Result<Found> {
    let (job, columns) = (table.require(Role::Job)?, table.others(&[Role::Job]));
    let (mut sketch, mut routes) = (Sketch::new(table.header()), Vec::new());
    super::machines::one_row_each(table, &mut sketch.notes)?;
    sketch.legend.machines =
        columns.iter().map(|&column| table.heading(column).to_owned()).collect();
    for row in &table.rows {
        let route: Vec<_> =
            (0..columns.len()).filter(|&machine| !row.cell(columns[machine]).is_empty()).collect();
        route
            .iter()
            .try_for_each(|&machine| table.push(row, columns[machine], &mut sketch.times))?;
        sketch.legend.jobs.push(row.cell(job).to_owned());
        sketch.jobs.push(table.place(row));
        routes.push(route);
    }
    Ok(sketch.shop(&routes, Some(columns.len()))?.in_layout("a table of times by machine"))
}
