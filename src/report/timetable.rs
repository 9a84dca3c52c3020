//! A schedule as CSV.

use ateam_agents::Row;

use super::{FORMAT, Legend};
use crate::decimal::Decimal;
use crate::formats::sheet::{self, Cell};

/// Jobs and machines go by their names where they have them.
pub(crate) fn csv(schedule: &[Row], legend: &Legend) -> String {
    let cells = |row: &Row| {
        let shown = legend.show(row);
        let whole = |number: usize| Cell::Exact(Decimal::new(number as i64, 0));
        let named = |name: Option<&str>, index| {
            name.map_or(whole(index), |name| Cell::Text(name.to_owned()))
        };
        let cells = [
            ("job", Some(named(shown.job_name, row.job))),
            ("operation", Some(whole(row.operation))),
            ("machine", Some(named(shown.machine_name, row.machine))),
            ("start", Some(Cell::Exact(shown.start))),
            ("end", Some(Cell::Exact(shown.end))),
            ("setup", shown.setup.map(Cell::Exact)),
            ("resources", row.resources.map(|amount| Cell::Exact(Decimal::new(amount, 0)))),
            ("due", shown.due.map(Cell::Exact)),
            ("tardiness", row.due.map(|due| Cell::Exact(legend.unit.time((row.end - due).max(0))))),
            ("operation_name", shown.operation_name.map(|name| Cell::Text(name.to_owned()))),
            ("format", Some(whole(FORMAT as usize))),
        ];
        cells.into_iter().filter_map(|(heading, cell)| Some((heading, cell?)))
    };
    let header: Vec<_> =
        schedule.iter().take(1).flat_map(cells).map(|(heading, _)| heading).collect();
    let text = sheet::csv(
        &header.join(","),
        schedule.iter().map(|row| cells(row).map(|(_, cell)| cell).collect()),
    );
    // Excel takes a file for UTF-8 only by this mark.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}
