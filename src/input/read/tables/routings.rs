//! The table of work, in any of its shapes, as routings: steps in order, each with its ways of being done.

use std::collections::{HashMap, HashSet};

use crate::input::Result;
use crate::input::decode::sheet::{Cell, Row};
use crate::input::decode::spans::number;
use crate::input::decode::words::is_in;
use crate::input::find::tables::shape::{Shape, entries, is_absent};
use crate::input::find::tables::{Column, Table, Tables, argument};
use crate::input::names::Names;
use crate::input::role::Role;
use crate::record::decimal::{Decimal, Notation};

/// Those of a job, or of every order of a product.
pub(super) struct Routing<'a> {
    pub name: String,
    pub rows: Vec<Row<'a>>,
    pub steps: Vec<Step<'a>>,
}

/// It has at least one way.
pub(super) struct Step<'a> {
    pub ways: Vec<Way<'a>>,
}

impl<'a> Step<'a> {
    pub fn rows(&self) -> impl Iterator<Item = Row<'a>> {
        self.ways.iter().map(|way| way.row)
    }

    pub fn row(&self) -> Row<'a> {
        self.ways[0].row
    }
}

#[derive(Clone, Copy)]
pub(super) struct Way<'a> {
    pub row: Row<'a>,
    /// One, a work centre or a list. `None` is any.
    pub machines: Option<&'a str>,
    pub time: Cell<'a>,
    /// The time's position among the table's columns.
    pub column: usize,
}

pub(super) fn read<'a>(tables: &Tables<'a>, notes: &mut Vec<String>) -> Result<Vec<Routing<'a>>> {
    let table = &tables.work;
    let mut routings = group(tables, notes)?;
    let ranks = table.column(Role::Step).map(|column| Ranks::of(table, column, notes));
    let mut has_choices = false;
    for routing in &mut routings {
        if let Some(ranks) = &ranks {
            for rows in ranks.steps(table, &routing.name, &routing.rows)? {
                has_choices |= rows.len() > 1;
                routing.steps.push(Step { ways: all_ways(tables, &rows)? });
            }
        } else if let (Some(&[first, second, ..]), false) =
            (Some(&routing.rows[..]), has_row_for_each(tables))
        {
            return Err(second.place().error(format!("this job is in line {} too: give each job one row, or for a job shop add a column `machine`", first.line())));
        } else {
            let ways = all_ways(tables, &routing.rows)?;
            routing.steps = match tables.is_choice {
                true => vec![Step { ways }],
                false => ways.into_iter().map(|way| Step { ways: vec![way] }).collect(),
            };
        }
    }
    notes.extend(has_choices.then(|| {
        "rows of one job with the same step are a choice: one of them will do".to_owned()
    }));
    let route = |routing: &Routing<'a>| {
        routing.steps.iter().map(|step| step.ways[0].machines).collect::<Vec<_>>()
    };
    if let ([first, others @ ..], None, Shape::Rows) = (&routings[..], &ranks, &tables.shape)
        && first.steps.len() > 1
        && !others.is_empty()
        && others.iter().all(|other| route(other) == route(first))
    {
        notes.push("each job visits its machines in the order of its rows; if it needs only one of them, add --problem unrelated".to_owned());
    }
    Ok(routings)
}

fn has_row_for_each(tables: &Tables<'_>) -> bool {
    matches!(tables.shape, Shape::Rows) && tables.work.any(&[Role::Machine, Role::Group]).is_some()
}

/// The rows of each job. An order of several products is a job for each.
fn group<'a>(tables: &Tables<'a>, notes: &mut Vec<String>) -> Result<Vec<Routing<'a>>> {
    let table = &tables.work;
    let key = table.key().map_or_else(|| table.require(Role::Job), Ok)?;
    let cells =
        table.rows.iter().map(|&row| Ok(key.required(row)?.text)).collect::<Result<Vec<_>>>()?;
    let mut names = if matches!(tables.shape, Shape::Wide(_)) && !tables.is_choice {
        Names::default()
    } else {
        Names::of(cells.iter().copied())
    };
    let indices: Vec<usize> = cells.iter().map(|cell| names.enter(cell)).collect();
    refuse_lookalikes(&names, "job", &table.rows)?;
    let mut routings: Vec<_> = names
        .list()
        .into_iter()
        .map(|name| Routing { name, rows: Vec::new(), steps: Vec::new() })
        .collect();
    table.rows.iter().zip(indices).for_each(|(&row, index)| routings[index].rows.push(row));

    let Some(product) = table.column(Role::Product).filter(|_| table.has(Role::Job)) else {
        return Ok(routings);
    };
    let (mut parts, mut is_split) = (Vec::new(), false);
    for routing in routings {
        let mut products = Names::default();
        let filled = routing
            .rows
            .iter()
            .map(|row| row.cell(product.index).text)
            .filter(|name| !name.is_empty());
        filled.for_each(|name| _ = products.enter(name));
        if products.len() < 2 {
            parts.push(routing);
            continue;
        }
        refuse_lookalikes(&products, "product", &routing.rows)?;
        let mut steps = HashSet::new();
        let starts_again = table.column(Role::Step).is_some_and(|step| {
            !routing.rows.iter().all(|row| steps.insert(row.cell(step.index).text))
        });
        if is_in("job jobs", &key.heading.word) && !starts_again && !product.is_given() {
            let (name, typed) = (&routing.name, argument(product.text));
            return Err(product.fault(routing.rows[1], format!("job `{name}` has several, which could be made apart or in one chain: add --columns product={typed} for apart, or --ignore {typed}")));
        }
        let first = parts.len();
        parts.extend(products.list().iter().map(|part| Routing {
            name: format!("{} {part}", routing.name),
            rows: Vec::new(),
            steps: Vec::new(),
        }));
        for &row in &routing.rows {
            parts[first + products.enter(product.required(row)?.text)].rows.push(row);
        }
        is_split = true;
    }
    notes.extend(
        is_split
            .then(|| format!("each `{}` of one `{}` is a job of its own", product.text, key.text)),
    );
    Ok(parts)
}

/// `Saw` beside `SAW` would give the plant a second saw. One of the rows has each name.
pub(super) fn refuse_lookalikes(names: &Names, noun: &str, rows: &[Row<'_>]) -> Result<()> {
    let Some([first, second]) = names.lookalikes() else { return Ok(()) };
    let has_it = |row: &&Row<'_>| row.cells().any(|(_, cell)| cell.text.contains(&second));
    rows.iter().find(has_it).map_or(Ok(()), |row| {
        Err(row.place().error(format!(
            "`{first}` and `{second}` could be one {noun} or two: write them alike, or rename one"
        )))
    })
}

fn all_ways<'a>(tables: &Tables<'a>, rows: &[Row<'a>]) -> Result<Vec<Way<'a>>> {
    let mut all = Vec::new();
    for &row in rows {
        let before = all.len();
        ways(tables, row, &mut all)?;
        if all.len() == before {
            return Err(row
                .place()
                .error("this row has no time on any machine: give it one, or remove it"));
        }
    }
    Ok(all)
}

fn ways<'a>(tables: &Tables<'a>, row: Row<'a>, all: &mut Vec<Way<'a>>) -> Result<()> {
    let table = &tables.work;
    match &tables.shape {
        Shape::Wide(columns) => {
            let mut add = |column: usize, time: Cell<'a>| {
                all.push(Way { row, machines: Some(table.columns[column].text), time, column })
            };
            let position = |index| {
                columns.binary_search_by_key(&index, |&column| table.columns[column].index).ok()
            };
            let cells = row.cells().filter(|(_, cell)| !is_absent(*cell));
            let cells: Vec<_> =
                cells.filter_map(|(index, cell)| Some((columns[position(index)?], cell))).collect();
            if let Some(&(column, _)) = cells
                .iter()
                .find(|(_, cell)| cell.text == "0")
                .filter(|_| tables.is_choice && cells.iter().any(|(_, cell)| cell.text != "0"))
            {
                return Err(table.columns[column].fault(row, "0 could mean no time, or that the job cannot run there: write 0.0001 for the one, or leave the cell empty"));
            }
            cells.into_iter().for_each(|(column, time)| add(column, time));
        }
        Shape::Pairs(pairs) => {
            for &[machine, column] in pairs {
                let (machine, time) = (&table.columns[machine], &table.columns[column]);
                if machine.filled(row)?.is_some()
                    || time.filled(row)?.is_some_and(|cell| cell.text != "0")
                {
                    all.push(Way {
                        row,
                        machines: Some(machine.required(row)?.text),
                        time: time.required(row)?,
                        column,
                    });
                }
            }
        }
        shape => {
            let column = table
                .columns
                .iter()
                .position(|column| column.role == Some(Role::Duration))
                .unwrap_or_default();
            let (machines, time) =
                (machine_cell(table, row)?, table.columns[column].required(row)?);
            let (names, times) = match (shape, machines) {
                (Shape::Lists, Some(machines)) => (entries(machines), entries(time.text)),
                _ => Default::default(),
            };
            if times.len() < 2 && (tables.is_choice || names.len() < 2) || names.len() < 2 {
                all.push(Way { row, machines, time, column });
            } else if names.len() == times.len() {
                all.extend(names.into_iter().zip(times).map(|(name, time)| Way {
                    row,
                    machines: Some(name),
                    time: Cell::of(time),
                    column,
                }));
            } else {
                return Err(row.place().error(format!(
                    "this row has {} times: give one for each of its {} machines",
                    times.len(),
                    names.len()
                )));
            }
        }
    }
    Ok(())
}

/// Its machine, or else its work centre.
fn machine_cell<'a>(table: &Table<'a>, row: Row<'a>) -> Result<Option<&'a str>> {
    let own = table.column(Role::Machine).map(|column| column.filled(row)).transpose()?.flatten();
    let required =
        || table.any(&[Role::Group, Role::Machine]).map(|column| column.required(row)).transpose();
    Ok(own.map_or_else(required, |own| Ok(Some(own)))?.map(|cell| cell.text))
}

/// What a job's steps are sorted by.
struct Ranks<'t, 'a> {
    column: &'t Column<'a>,
    /// What stands before each number, as in `Op20`. `None` for names, which keep the order of their rows.
    prefix: Option<&'a str>,
}

impl<'t, 'a> Ranks<'t, 'a> {
    fn of(table: &Table<'a>, column: &'t Column<'a>, notes: &mut Vec<String>) -> Self {
        let cells = || {
            table.rows.iter().map(|row| row.cell(column.index).text).filter(|text| !text.is_empty())
        };
        let prefix = cells()
            .next()
            .unwrap_or_default()
            .trim_end_matches(|c: char| c.is_ascii_digit() || ".,".contains(c));
        let has_prefix = |text: &str| {
            text.strip_prefix(prefix)
                .is_some_and(|rest| Decimal::parse(rest, Notation::default()).is_ok())
        };
        if !prefix.is_empty() && prefix != "-" && cells().all(has_prefix) {
            return Self { column, prefix: Some(prefix) };
        }
        let is_named = cells().all(|text| text.contains(char::is_alphabetic));
        notes.extend(is_named.then(|| {
            format!(
                "`{}` holds names, so each job's operations are in the order of its rows",
                column.text
            )
        }));
        Self { column, prefix: (!is_named).then_some("") }
    }

    /// The rows of each step of a job.
    fn steps(&self, table: &Table<'a>, job: &str, rows: &[Row<'a>]) -> Result<Vec<Vec<Row<'a>>>> {
        let Some(prefix) = self.prefix else { return self.named_steps(table, job, rows) };
        let ranked = |&row: &Row<'a>| {
            let cell = self.column.required(row)?;
            let rank = number(Cell { text: &cell.text[prefix.len()..], ..cell }, table.notation);
            Ok((rank.map_err(|fault| self.column.fault(row, fault))?.0.rank(), row))
        };
        let mut ranked = rows.iter().map(ranked).collect::<Result<Vec<_>>>()?;
        ranked.sort_by_key(|ranked| ranked.0);
        let text = |row: Row<'a>| row.cell(self.column.index).text;
        let is_tenth = |[a, b]: &&[(_, Row<'a>); 2]| {
            let [one, other] = [a.1, b.1].map(text);
            a.0 == b.0 && one.len() != other.len() && one.contains('.') && other.contains('.')
        };
        if let Some([a, b]) = ranked.array_windows().find(is_tenth) {
            let (one, other) = (text(a.1), text(b.1));
            let fault = format!(
                "`{one}` and `{other}` are the same number: number the steps without points"
            );
            return Err(self.column.fault(b.1, fault));
        }
        Ok(ranked
            .chunk_by(|a, b| a.0 == b.0)
            .map(|step| step.iter().map(|ranked| ranked.1).collect())
            .collect())
    }

    /// A name that comes again on the same machine is a second visit. On another, in the next row, it is a choice.
    fn named_steps(
        &self,
        table: &Table<'a>,
        job: &str,
        rows: &[Row<'a>],
    ) -> Result<Vec<Vec<Row<'a>>>> {
        let holders = |row: Row<'a>| {
            [Role::Machine, Role::Group, Role::Worker]
                .map(|role| table.column(role).map(|column| row.cell(column.index).text))
        };
        let leading = |row: &Row<'a>| {
            let name = row.cell(self.column.index).text;
            name[..name.find(|c: char| !c.is_ascii_digit())?].parse::<u32>().ok()
        };
        if rows.iter().all(|row| leading(row).is_some())
            && let Some([_, row]) = rows.array_windows().find(|[a, b]| leading(a) > leading(b))
        {
            return Err(self.column.fault(*row, format!(
                "job `{job}` has its rows in one order and their numbers in another: sort the rows, or put the numbers in a column `step`"
            )));
        }
        let (mut steps, mut latest) = (Vec::<Vec<Row<'a>>>::new(), HashMap::new());
        for &row in rows {
            let name = self.column.filled(row)?.map(|cell| cell.text);
            let earlier = name.and_then(|name| latest.get(name).copied());
            let is_elsewhere = |&step: &usize| {
                steps[step].iter().take(1000).all(|&other| holders(other) != holders(row))
            };
            match earlier.filter(is_elsewhere) {
                Some(step) if step + 1 == steps.len() => steps[step].push(row),
                Some(step) => {
                    return Err(self.column.fault(row, format!(
                        "job `{job}` has `{}` here and in line {}, which could be a choice of machines or a second visit: put the rows of a choice together, or number the steps",
                        name.unwrap_or_default(), steps[step][0].line()
                    )));
                }
                None => {
                    latest.extend(name.map(|name| (name, steps.len())));
                    steps.push(vec![row]);
                }
            }
        }
        Ok(steps)
    }
}
