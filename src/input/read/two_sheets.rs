//! A job shop as a sheet of machines and a sheet of times, each with a job in each row.

use crate::InputError;
use crate::input::Result;
use crate::input::decode::sheet::{Cell, Row, Sheet};
use crate::input::decode::spans::number;
use crate::input::description::Description;
use crate::input::names::Names;
use crate::record::decimal::{Decimal, Notation};

fn is_number(cell: Cell<'_>) -> bool {
    Decimal::parse(cell.text, Notation::default()).is_ok()
}

/// The rows under any titles and header, and whether their first cells are names.
fn body(sheet: &Sheet) -> (Vec<Row<'_>>, bool) {
    let is_data = |row: &Row<'_>| {
        let first = row.cell(0);
        !first.text.is_empty()
            && (is_number(row.cell(1)) && !first.text.eq_ignore_ascii_case("job")
                || row.width() == 1 && is_number(first))
    };
    let corner =
        sheet.rows().take_while(|row| !is_data(row)).last().map(|header| header.cell(0).text);
    let has_corner =
        corner.is_some_and(|corner| corner.is_empty() || corner.to_lowercase().starts_with("job"));
    let rows: Vec<_> = sheet.rows().skip_while(|row| !is_data(row)).collect();
    let is_named = has_corner || rows.first().is_some_and(|row| !is_number(row.cell(0)));
    (rows, is_named)
}

pub(super) fn read<'a>(
    routes: &'a Sheet,
    times: &'a Sheet,
    notation: Notation,
) -> Result<Description<'a>> {
    let ((route_rows, routes_named), (time_rows, times_named)) = (body(routes), body(times));
    let Some(first) = route_rows.first().filter(|_| route_rows.len() == time_rows.len()) else {
        let message = format!(
            "it has {} rows of times for {} rows of machine numbers: give each job one of each",
            time_rows.len(),
            route_rows.len()
        );
        return Err(InputError::new(&times.origin, None, message));
    };
    let (mut shop, mut names) = (Description::new(first.place(), None), Names::default());
    for (&route, &times) in route_rows.iter().zip(&time_rows) {
        let numbers = |row: Row<'_>, is_named| {
            let read =
                |column| row.place().blame(number(row.cell(column), notation)).map(|read| read.0);
            (usize::from(is_named)..row.width()).map(read).collect::<Result<Vec<_>>>()
        };
        let (place, time_place, name) = (route.place(), times.place(), route.cell(0).text);
        if routes_named
            && (names.enter(name) != shop.jobs.len() || times_named && name != times.cell(0).text)
        {
            return Err(place.error("the sheets must name each job once, and in the same order"));
        }
        let (machines, times) = (numbers(route, routes_named)?, numbers(times, times_named)?);
        if machines.len() != times.len() {
            return Err(time_place.error(format!(
                "this job has {} times: give one for each of its {} machines",
                times.len(),
                machines.len()
            )));
        }
        times.into_iter().try_for_each(|time| time_place.blame(shop.times.push(time)))?;
        let whole = |machine: Decimal| {
            machine.exactly(0).and_then(|whole| whole.try_into().ok()).ok_or_else(|| {
                place.error(format!("there is no machine {machine}: number them from 0 or 1"))
            })
        };
        shop.add_route(place, machines.into_iter().map(whole).collect::<Result<_>>()?);
    }
    shop.legend.jobs = names.list();
    shop.number_machines(None);
    Ok(shop)
}
