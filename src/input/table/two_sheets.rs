//! A job shop as a sheet of machines and a sheet of times, each with a job in each row.

use super::{Grid, Names, Record};
use crate::input::sketch::Sketch;
use crate::input::{Found, Result};
use crate::record::decimal::{Decimal, Notation};

/// `None` unless the sheets' names say that they are these two.
pub(super) fn read(grids: &[Grid]) -> Option<Result<Found>> {
    let is = |grid: &Grid, words: [&str; 2]| {
        words.iter().any(|word| grid.sheet.to_lowercase().contains(word))
    };
    let times = grids.iter().find(|grid| is(grid, ["time", "duration"]))?;
    let routes =
        grids.iter().find(|grid| is(grid, ["machine", "sequence"]) && grid.sheet != times.sheet)?;
    Some(combine(routes, times))
}

fn is_number(cell: &str) -> bool {
    Decimal::parse(cell, Notation::default()).is_ok()
}

/// The rows under any titles and header, and whether their first cells are names.
fn body(grid: &Grid) -> (&[Record], bool) {
    let is_data = |row: &Record| {
        !row.cell(0).is_empty()
            && (is_number(row.cell(1)) && (!row.cell(0).eq_ignore_ascii_case("job"))
                || row.width() == 1 && is_number(row.cell(0)))
    };
    let (head, rows) =
        grid.records.split_at(grid.records.iter().position(is_data).unwrap_or(grid.records.len()));
    let has_corner = head.last().is_some_and(|header| {
        header.cell(0).is_empty() || header.cell(0).to_lowercase().starts_with("job")
    });
    (rows, has_corner || rows.first().is_some_and(|row| !is_number(row.cell(0))))
}

fn combine(route_sheet: &Grid, time_sheet: &Grid) -> Result<Found> {
    let ((route_rows, routes_named), (time_rows, times_named)) =
        (body(route_sheet), body(time_sheet));
    let Some(first) = route_rows.first().filter(|_| route_rows.len() == time_rows.len()) else {
        let message = format!(
            "it has {} rows of times for {} rows of machine numbers: give each job one of each",
            time_rows.len(),
            route_rows.len()
        );
        return Err(crate::InputError::new(&time_sheet.origin, None, message));
    };
    let (mut sketch, mut routes, mut names) =
        (Sketch::new(route_sheet.place(first)), Vec::new(), Names::default());
    for (route, times) in route_rows.iter().zip(time_rows) {
        let numbers = |grid: &Grid, row: &Record, is_named| {
            (usize::from(is_named)..row.width())
                .map(|column| {
                    grid.place(row).blame(Decimal::parse(row.cell(column), Notation::default()))
                })
                .collect::<Result<Vec<_>>>()
        };
        let (place, time_place) = (route_sheet.place(route), time_sheet.place(times));
        if routes_named
            && (names.enter(route.cell(0)) != routes.len()
                || times_named && route.cell(0) != times.cell(0))
        {
            return Err(place.error("the sheets must name each job once, and in the same order"));
        }
        let (machines, times) =
            (numbers(route_sheet, route, routes_named)?, numbers(time_sheet, times, times_named)?);
        if machines.len() != times.len() {
            return Err(time_place.error(format!(
                "this job has {} times: give one for each of its {} machines",
                times.len(),
                machines.len()
            )));
        }
        times.into_iter().try_for_each(|time| time_place.blame(sketch.times.push(time)))?;
        let whole = |machine: Decimal| {
            machine.exactly(0).and_then(|whole| whole.try_into().ok()).ok_or_else(|| {
                place.error(format!("there is no machine {machine}: number them from 0 or 1"))
            })
        };
        routes.push(machines.into_iter().map(whole).collect::<Result<_>>()?);
        sketch.jobs.push(place);
    }
    sketch.legend.jobs = names.list();
    Ok(sketch.shop(&routes, None)?.in_layout("a sheet of machines and one of times"))
}
