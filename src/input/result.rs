//! Reads a stored schedule, as JSON or CSV. It may come from another solver.

use std::collections::HashMap;
use std::path::Path;

use ateam_agents::Row;

use super::json::{self, Document, Node};
use super::source::Place;
use super::table::{Grid, Record, Role, Table, composed};
use super::{Hints, Result};
use crate::InputError;
use crate::record::decimal::Decimal;
use crate::record::error::{suggest, too_new};
use crate::record::text::{guard, read_text};
use crate::record::{FORMAT, Legend};
use crate::store::MAX_RESULT_BYTES;

/// The parts of a result that can be verified. Only the schedule must be there.
pub(crate) struct Claim {
    pub problem: Option<String>,
    pub objective: Option<Decimal>,
    pub measures: Vec<(String, Decimal)>,
    /// In the instance's whole unit.
    pub schedule: Vec<Row>,
}

impl Claim {
    pub fn read(path: &Path, legend: &Legend) -> Result<Self> {
        Self::parse(&path.display().to_string(), &read_text(path, MAX_RESULT_BYTES)?, legend)
    }

    pub(super) fn parse(origin: &str, text: &str, legend: &Legend) -> Result<Self> {
        if json::recognise(text) {
            return from_json(Document::new(origin, text)?.top()?, legend);
        }
        let no_result = || {
            InputError::new(
                origin,
                Some(1),
                "this is not a result: give the JSON or the CSV that --output writes",
            )
        };
        let grid = Grid::parse(origin, text, &Hints::default()).ok_or_else(no_result)?;
        let table = Table::all_in(&grid, &Hints::default())?.pop().ok_or_else(no_result)?;
        let schedule = from_table(&table, legend)?;
        Ok(Self { problem: None, objective: None, measures: Vec::new(), schedule })
    }
}

fn scaled(number: Decimal, places: u8, place: Place<'_>) -> Result<i64> {
    number.exactly(places).ok_or_else(|| place.error(format!("{number} is too large, or has more than the {places} decimals that the instance allows here")))
}

fn from_json(top: Node<'_>, legend: &Legend) -> Result<Claim> {
    let top = top.object()?;
    if let Some(format) = top.get("format") {
        format.place().blame(too_new(format.whole()?, FORMAT))?;
    }
    let row = |node: Node<'_>| {
        let fields = node.object()?;
        let number = |node: Node<'_>, places| scaled(node.number()?, places, node.place());
        let time = |node| number(node, legend.unit.time);
        let operation = fields.get("operation").map_or(Ok(0), Node::whole)?;
        let mut row = Row::new(
            fields.require("job")?.whole()?,
            operation,
            fields.require("machine")?.whole()?,
            time(fields.require("start")?)?,
            time(fields.require("end")?)?,
        );
        row.worker = fields.get("worker").map(Node::whole).transpose()?;
        row.setup = fields.get("setup").map(time).transpose()?;
        row.resources = fields.get("resources").map(|amount| number(amount, 0)).transpose()?;
        Ok(row)
    };
    let measures = top.get("measures").map(Node::object).transpose()?;
    let measure = |(name, value): (&str, Node<'_>)| Ok((name.to_owned(), value.number()?));
    Ok(Claim {
        measures: measures
            .iter()
            .flat_map(|all| all.fields())
            .map(measure)
            .collect::<Result<_>>()?,
        problem: top.get("problem").map(Node::label).transpose()?,
        objective: top.get("objective").map(Node::number).transpose()?,
        schedule: top.require("schedule")?.items()?.into_iter().map(row).collect::<Result<_>>()?,
    })
}

/// Jobs and machines go by their names, where the instance has them.
fn from_table<'a>(table: &Table<'a>, legend: &Legend) -> Result<Vec<Row>> {
    // A spreadsheet may save a name with or without the quote that kept it text.
    let indices = |names: &[String]| -> HashMap<String, usize> {
        let names: Vec<_> = names.iter().map(|name| composed(name)).collect();
        let guarded = names.iter().map(|name| guard(name).trim().to_owned()).zip(0..);
        names.iter().map(|name| name.trim().to_owned()).zip(0..).chain(guarded).collect()
    };
    let [jobs, machines, workers, unnamed] =
        [&legend.jobs[..], &legend.machines, &legend.workers, &[]].map(indices);
    let [format, worker] = ["format", "worker"].map(|heading| {
        let is_it = |&column: &usize| table.heading(column).eq_ignore_ascii_case(heading);
        table.others(&[]).into_iter().find(is_it)
    });
    let row = |record: &&'a Record| {
        let place = table.place(record);
        let number = |column, places| scaled(table.number(record, column)?, places, place);
        let index = |column, names: &HashMap<String, usize>| {
            let name = table.text(record, column)?;
            let found = if names.is_empty() {
                number(column, 0).ok().and_then(|index| index.try_into().ok())
            } else {
                names.get(name).copied()
            };
            found.ok_or_else(|| {
                place.error(format!(
                    "the instance has no {} `{name}`; {}",
                    table.heading(column),
                    if names.is_empty() {
                        "give its number, from 0".to_owned()
                    } else {
                        suggest(name, names.keys().map(String::as_str))
                    }
                ))
            })
        };
        let optional = |role, places| {
            table
                .column(role)
                .filter(|&column| !record.cell(column).is_empty())
                .map(|column| number(column, places))
                .transpose()
        };
        if let Some(column) = format {
            place.blame(too_new(record.cell(column).parse().unwrap_or(FORMAT), FORMAT))?;
        }
        let operation =
            table.column(Role::Order).map_or(Ok(0), |column| index(column, &unnamed))?;
        let [start, end] =
            [Role::Start, Role::End].map(|role| number(table.require(role)?, legend.unit.time));
        let mut row = Row::new(
            index(table.require(Role::Job)?, &jobs)?,
            operation,
            index(table.require(Role::Machine)?, &machines)?,
            start?,
            end?,
        );
        // A plan for another problem may have a column of workers that is only the planner's note.
        let worker = worker.filter(|&column| legend.is_shop() && !record.cell(column).is_empty());
        row.worker = worker.map(|column| index(column, &workers)).transpose()?;
        (row.setup, row.resources) =
            (optional(Role::Setup, legend.unit.time)?, optional(Role::Resources, 0)?);
        Ok(row)
    };
    table.rows.iter().map(row).collect()
}
