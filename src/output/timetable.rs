//! A schedule as CSV.

use std::borrow::Cow;

use ateam_agents::{Row, Time};

use crate::output::sheet::{self, Cell};
use crate::record::decimal::Decimal;
use crate::record::label::{label, labels};
use crate::record::{FORMAT, Legend, history};

/// When each job ends, by its number.
pub(super) fn job_ends(schedule: &[Row]) -> Vec<Time> {
    let mut ends = vec![0; schedule.iter().map(|row| row.job + 1).max().unwrap_or(0)];
    schedule.iter().for_each(|row| ends[row.job] = row.end.max(ends[row.job]));
    ends
}

/// Jobs, machines and workers go by their names where they have them. A column that no row fills is left out.
pub(crate) fn csv(schedule: &[Row], legend: &Legend) -> String {
    let ends = job_ends(schedule);
    let [jobs, machines, workers] =
        [&legend.jobs, &legend.machines, &legend.workers].map(|names| labels(names));
    let time = |time| serde_json::json!(legend.unit.time(time));
    let history = history::parts(schedule, legend, schedule.len(), time);
    let cells = |(index, row): (usize, &Row)| {
        let shown = legend.show(row);
        let whole = |number: usize| Cell::Exact(Decimal::new(number as i64, 0));
        let named = |labels: &[Cow<'_, str>], index: usize| {
            labels.get(index).map_or(whole(index), |label| Cell::Text(label.to_string()))
        };
        let tardiness = row.due.map(|due| legend.unit.time((ends[row.job] - due).max(0)));
        [
            ("job", Some(named(&jobs, row.job))),
            ("operation", Some(whole(row.operation))),
            ("machine", Some(named(&machines, row.machine))),
            ("worker", row.worker.map(|worker| named(&workers, worker))),
            ("start", Some(Cell::Exact(shown.start))),
            ("end", Some(Cell::Exact(shown.end))),
            ("setup", shown.setup.map(Cell::Exact)),
            ("resources", row.resources.map(|amount| Cell::Exact(Decimal::new(amount, 0)))),
            ("due", shown.due.map(Cell::Exact)),
            ("tardiness", tardiness.map(Cell::Exact)),
            ("operation_name", shown.operation_name.map(|name| Cell::Text(label(name).into()))),
            ("start_time", shown.start_time.map(Cell::Text)),
            ("end_time", shown.end_time.map(Cell::Text)),
            ("due_time", shown.due_time.map(Cell::Text)),
            (
                "family",
                legend.setup_families.name_of(row).map(|name| Cell::Text(label(name).into())),
            ),
            ("setup_start", shown.setup_start.map(Cell::Exact)),
            ("operation_due", shown.operation_due.map(Cell::Exact)),
            ("deadline", shown.deadline.map(Cell::Exact)),
            ("held_until", shown.held_until.map(Cell::Exact)),
            ("history", history.get(index).map(|part| Cell::Text(part.to_string()))),
            ("format", Some(whole(FORMAT as usize))),
        ]
    };
    let headings =
        schedule.iter().enumerate().map(|row| cells(row).map(|(name, cell)| cell.and(Some(name))));
    let headings =
        headings.reduce(|all, row| std::array::from_fn(|index| all[index].or(row[index])));
    let headings = headings.unwrap_or_default();
    let header: Vec<_> = headings.into_iter().flatten().collect();
    let record = |row| {
        let mut record = Vec::with_capacity(header.len());
        for ((_, cell), heading) in cells(row).iter_mut().zip(&headings) {
            if heading.is_some() {
                record.push(cell.take().unwrap_or(Cell::Number(None)));
            }
        }
        record
    };
    let text = sheet::csv(&header.join(","), schedule.iter().enumerate().map(record));
    // Excel takes a file for UTF-8 only by this mark.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}
