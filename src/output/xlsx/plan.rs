//! A plan as a workbook: all its operations, its orders, its machines' and workers' loads, and the work lists.

use std::borrow::Cow;
use std::collections::HashMap;

use ateam_agents::{Row, Time};
use rust_xlsxwriter::XlsxError;
use serde_json::json;

use super::book::{Book, Cell};
use crate::output::findings::{Findings, Load, own_lateness};
use crate::output::text::proof;
use crate::record::label::{label, labels};
use crate::record::{Extra, FORMAT, Legend, Report, history};

/// Those of a sheet, under its header.
pub(crate) const MAX_ROWS: usize = 1_048_575;

/// With more machines than this, their work lists share one sheet.
const MAX_LISTS: usize = 60;

/// A heading, and its cell for each item.
type Column<'a, T> = (String, Box<dyn Fn(T) -> Cell + 'a>);

fn column<'a, T>(heading: &str, cell: impl Fn(T) -> Cell + 'a) -> Column<'a, T> {
    (heading.to_owned(), Box::new(cell))
}

/// Leaves out each column that no item fills.
fn add<T: Copy>(
    book: &mut Book,
    name: &str,
    columns: &[Column<'_, T>],
    items: &[T],
    is_marked: impl Fn(T) -> bool,
) -> Result<(), XlsxError> {
    let filled: Vec<_> = columns
        .iter()
        .filter(|(_, cell)| items.iter().any(|&item| cell(item) != Cell::Empty))
        .collect();
    let headings: Vec<_> = filled.iter().map(|column| column.0.clone()).collect();
    book.add(
        name,
        &headings,
        items
            .iter()
            .map(|&item| (filled.iter().map(|(_, cell)| cell(item)).collect(), is_marked(item))),
    )
}

#[derive(Clone, Copy)]
struct Sheets<'a> {
    legend: &'a Legend,
    findings: &'a Findings,
    jobs: &'a [Cow<'a, str>],
    machines: &'a [Cow<'a, str>],
    workers: &'a [Cow<'a, str>],
}

pub(crate) fn plan(
    report: &Report,
    legend: &Legend,
    objective_name: &str,
) -> Result<Vec<u8>, XlsxError> {
    let (mut book, findings) = (Book::default(), Findings::of(&report.schedule, legend));
    let [jobs, machines, workers] =
        &[&legend.jobs, &legend.machines, &legend.workers].map(|names| labels(names));
    let sheets = Sheets { legend, findings: &findings, jobs, machines, workers };
    let is_late = |row: &Row| findings.jobs[row.job].late() > 0 || own_lateness(row) > 0;
    let numbers = |count: usize| Vec::from_iter(0..count);

    // `check` reads this sheet. The order of its rows decides that of operations of no length.
    let mut rows: Vec<&Row> = report.schedule.iter().collect();
    add(
        &mut book,
        "Plan",
        &sheets.operations(sheets.for_reading(&report.schedule)),
        &rows,
        is_late,
    )?;
    add(&mut book, "Orders", &sheets.orders(), &numbers(findings.jobs.len()), |job| {
        findings.jobs[job].late() > 0
    })?;
    let worker = findings.bottleneck_worker();
    let machine = findings.busiest_machine().filter(|_| worker.is_none());
    let columns = sheets.loads("Machine", machines, &findings.machines, machine);
    add(&mut book, "Machines", &columns, &numbers(findings.machines.len()), |_| false)?;
    if !findings.workers.is_empty() {
        let columns = sheets.loads("Worker", workers, &findings.workers, worker);
        add(&mut book, "Workers", &columns, &numbers(findings.workers.len()), |_| false)?;
    }
    let about = sheets
        .about(report, objective_name)
        .into_iter()
        .map(|(label, cell)| (vec![Cell::Text(label), cell], false));
    book.add("About", &["About this plan".to_owned(), report.instance.clone()], about)?;

    rows.sort_by_key(|row| (row.machine, row.start, row.end));
    let (lists, columns) =
        (rows.chunk_by(|a, b| a.machine == b.machine), sheets.operations(Vec::new()));
    if lists.clone().count() > MAX_LISTS {
        add(&mut book, "Work lists", &columns, &rows, is_late)?;
    } else {
        lists.into_iter().try_for_each(|rows| {
            add(&mut book, &legend.machine(rows[0].machine), &columns, rows, is_late)
        })?;
    }
    book.bytes()
}

fn named(labels: &[Cow<'_, str>], index: usize) -> Cell {
    labels.get(index).map_or(Cell::Number(index as f64), |label| Cell::Text(label.to_string()))
}

impl<'a> Sheets<'a> {
    fn length(self, time: Time) -> Cell {
        Cell::Number(self.legend.unit.time(time).to_f64())
    }

    fn instant(self, time: Time) -> Cell {
        self.legend.date(time).map_or_else(|| self.length(time), Cell::Date)
    }

    fn timed(self, heading: &str) -> String {
        self.legend
            .time_unit
            .map_or(heading.to_owned(), |unit| format!("{heading} ({})", unit.symbol()))
    }

    /// The columns that only `check` and the next plan need.
    fn for_reading(self, rows: &[Row]) -> Vec<Column<'a, &'a Row>> {
        let legend = self.legend;
        let time = |time| {
            legend.date(time).map_or(json!(legend.unit.time(time)), |date| json!(date.to_string()))
        };
        let keys = rows.iter().map(|row| (row.job, row.operation));
        let history: HashMap<_, _> =
            keys.zip(history::parts(rows, legend, rows.len(), time)).collect();
        vec![
            column("Operation", |row: &Row| Cell::Number(row.operation as f64)),
            column("Setup family", |row: &Row| {
                let name = legend.setup_families.name_of(row);
                name.map(|name| Cell::Text(label(name).into())).unwrap_or_default()
            }),
            column("Setup start", move |row: &Row| {
                row.setup_start.map(|start| self.instant(start)).unwrap_or_default()
            }),
            column("History", move |row: &Row| {
                let part = history.get(&(row.job, row.operation));
                part.map(|part| Cell::Text(part.to_string())).unwrap_or_default()
            }),
            column("Format", |_| Cell::Number(FORMAT.into())),
        ]
    }

    /// `more` stand between ateam's columns and the user's own.
    fn operations(self, more: Vec<Column<'a, &'a Row>>) -> Vec<Column<'a, &'a Row>> {
        let Self { legend, jobs, machines, workers, .. } = self;
        let step = |row: &Row| {
            Some(Cell::Text(label(legend.operations.get(row.job)?.get(row.operation)?).into()))
        };
        let mut columns = vec![
            column("Job", |row: &Row| named(jobs, row.job)),
            column("Step", move |row| step(row).unwrap_or_default()),
            column("Machine", |row: &Row| named(machines, row.machine)),
            column("Worker", |row: &Row| {
                row.worker.map(|worker| named(workers, worker)).unwrap_or_default()
            }),
            column("Start", move |row: &Row| self.instant(row.start)),
            column("End", move |row: &Row| self.instant(row.end)),
            column(&self.timed("Changeover"), move |row: &Row| {
                row.setup
                    .filter(|&setup| setup > 0 || row.resources.is_some())
                    .map(|setup| self.length(setup))
                    .unwrap_or_default()
            }),
            column("Resources", |row: &Row| {
                row.resources.map(|amount| Cell::Number(amount as f64)).unwrap_or_default()
            }),
            column("Due", move |row: &Row| {
                row.due.map(|due| self.instant(due)).unwrap_or_default()
            }),
        ];
        let instant = |heading, time: fn(&Row) -> Option<Time>| {
            column(heading, move |row| time(row).map(|time| self.instant(time)).unwrap_or_default())
        };
        columns.extend([
            instant("Operation due", |row| row.operation_due),
            instant("Deadline", |row| row.deadline),
            instant("Held until", |row| row.held_until),
        ]);
        columns.extend(more);
        let own = |extra: &'a Extra| {
            column(&extra.heading, |row: &Row| {
                extra.cell(row.job, Some(row.operation)).map(Cell::from).unwrap_or_default()
            })
        };
        columns.extend(legend.extras.iter().map(own));
        columns
    }

    fn orders(self) -> Vec<Column<'a, usize>> {
        let Self { legend, findings, jobs, .. } = self;
        let job = |index: usize| &findings.jobs[index];
        let mut columns = vec![
            column("Job", |index| named(jobs, index)),
            column("Start", move |index| self.instant(job(index).start)),
            column("End", move |index| self.instant(job(index).end)),
            column("Due", move |index| {
                job(index).due.map(|due| self.instant(due)).unwrap_or_default()
            }),
            column(&self.timed("Late by"), move |index| {
                job(index).due.map(|_| self.length(job(index).late())).unwrap_or_default()
            }),
            column("Late even alone", move |index| {
                if job(index).is_late_alone { Cell::Text("yes".to_owned()) } else { Cell::Empty }
            }),
        ];
        // A column of the operations comes along if it has one value for each job.
        let is_of_jobs =
            |extra: &&Extra| extra.cells.array_windows().all(|[a, b]| a.0.0 != b.0.0 || a.1 == b.1);
        let own = |extra: &'a Extra| {
            let first = |index| {
                extra
                    .cells
                    .get(extra.cells.partition_point(|cell| cell.0.0 < index))
                    .filter(|cell| cell.0.0 == index)
            };
            column(&extra.heading, move |index| {
                first(index).map(|cell| Cell::from(&cell.1)).unwrap_or_default()
            })
        };
        columns.extend(legend.extras.iter().filter(is_of_jobs).map(own));
        columns
    }

    /// The columns of the machines or of the workers, who have no changeovers.
    fn loads(
        self,
        noun: &str,
        names: &'a [Cow<'a, str>],
        loads: &'a [Load],
        bottleneck: Option<(usize, &Load)>,
    ) -> Vec<Column<'a, usize>> {
        let (bottleneck, has_setups) = (bottleneck.map(|found| found.0), noun == "Machine");
        vec![
            column(noun, |one| named(names, one)),
            column("Operations", |one: usize| Cell::Number(loads[one].operations as f64)),
            column(&self.timed("Work"), move |one: usize| self.length(loads[one].work)),
            column(&self.timed("Changeovers"), move |one: usize| {
                if has_setups { self.length(loads[one].setup) } else { Cell::Empty }
            }),
            column(&self.timed("Blocked"), move |one: usize| {
                if loads[one].blocked > 0 { self.length(loads[one].blocked) } else { Cell::Empty }
            }),
            column(&self.timed("Open"), move |one: usize| self.length(loads[one].open)),
            column("Load", |one: usize| Cell::Share(loads[one].share())),
            column("Bottleneck", move |one| {
                if bottleneck == Some(one) { Cell::Text("yes".to_owned()) } else { Cell::Empty }
            }),
        ]
    }

    fn about(self, report: &Report, objective_name: &str) -> Vec<(String, Cell)> {
        let (legend, text) =
            (self.legend, |label: &str, text: String| (label.to_owned(), Cell::Text(text)));
        let sum = legend.objective.as_deref().unwrap_or(objective_name);
        let mut rows =
            Vec::from_iter(legend.start.map(|start| ("Plan start".to_owned(), Cell::Date(start))));
        rows.extend(
            self.findings
                .facts(legend)
                .into_iter()
                .map(|[label, fact]| text(&(label[..1].to_uppercase() + &label[1..]), fact)),
        );
        rows.push(text(
            "Objective",
            format!("{sum} = {}", legend.unit.objective(report.objective)),
        ));
        let bound = legend.unit.objective(report.lower_bound);
        rows.push(text(
            "Lower bound",
            proof(report).map_or(bound.to_string(), |proof| format!("{bound}: {proof}")),
        ));
        rows.extend(report.notes.iter().map(|note| text("Note", note.clone())));
        rows
    }
}
