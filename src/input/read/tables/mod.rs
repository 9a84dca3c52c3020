//! A planner's tables: one of work, and any of orders, machines, shifts, downtime and changeovers.

mod calendars;
mod changeovers;
mod extras;
mod jobs;
mod links;
mod orders;
mod roster;
mod routings;
mod times;

use crate::input::Result;
use crate::input::description::{Description, On};
use crate::input::find::tables::shape::Shape;
use crate::input::find::tables::{Kind, Table, Tables};
use crate::input::role::Role;
use crate::record::error::{count, some};
use changeovers::Key;
use jobs::Filler;
use links::{Directory, Links};
use orders::{Entry, Order};
use roster::{Roster, is_nobody};
use routings::Routing;
use times::Times;

pub(super) fn read(tables: Tables<'_>) -> Result<Description<'_>> {
    let (work, times) = (&tables.work, Times::new(tables.timing));
    let mut plant = Description::new(work.header.place(), None);
    let routings = routings::read(&tables, &mut plant.notes)?;
    let orders = orders::read(&tables, &routings, &mut plant.notes)?;
    let machines = machines(&tables, &routings)?;
    let workers = Roster::of("worker", cells(work, Role::Worker).filter(|cell| !is_nobody(cell)));
    routings::refuse_lookalikes(&machines.names, "machine", &work.rows)?;
    routings::refuse_lookalikes(&workers.names, "worker", &work.rows)?;
    (plant.legend.machines, plant.legend.workers) = (machines.names.list(), workers.names.list());
    plant.machines = Some(machines.names.len())
        .filter(|&named| named > 0)
        .or(tables.machines)
        .ok_or_else(|| plant.header.no_machines())?;
    plant.workers = workers.names.len();

    let has_links = tables.of(&[Kind::Orders]).chain([work]).any(|table| table.has(Role::After));
    let directory = has_links.then(|| Directory::new(work, &orders));
    let mut filler = Filler {
        tables: &tables,
        machines: &machines,
        workers: &workers,
        times: &times,
        idle_wait: None,
    };
    let mut has_branches = false;
    for order in &orders {
        let links =
            directory.as_ref().map_or(Ok(Links::default()), |jobs| jobs.links(work, order))?;
        has_branches |= links.steps.iter().skip(1).any(Vec::is_empty);
        filler.add(order, &links, &mut plant)?;
    }
    if tables.of(&[Kind::Changeovers, Kind::Matrix]).next().is_some() {
        changeovers::read(
            &tables,
            &keys(work, &orders, &routings)?,
            &machines,
            &times,
            &mut plant,
        )?;
    }
    calendars::read(&tables, [&machines, &workers], &times, &mut plant)?;

    let overdue =
        plant.jobs.iter().filter(|job| job.due.is_some_and(|due| due.rank() <= 0)).count();
    let notes = [
        has_branches.then(|| {
            "in a job whose steps name predecessors, a step that names none can start at once"
                .to_owned()
        }),
        filler.idle_wait.map(|line| {
            format!(
                "a wait does nothing before a job's first step or after its last, as in line {line}"
            )
        }),
        (overdue > 0 && tables.timing.start.is_some())
            .then(|| format!("due before the plan starts: {}", count(overdue, "job"))),
        times.note(),
        idle_machines(&plant),
    ];
    plant.notes.extend(machines.notes().chain(workers.notes()).chain(notes.into_iter().flatten()));
    plant.legend.extras = extras::collect(work, &orders, &mut plant.notes);
    if let Some(step) = work.column(Role::Step) {
        let names = |order: &Order<'_, '_>| {
            order
                .routing
                .steps
                .iter()
                .map(|one| one.row().cell(step.index).text.to_owned())
                .collect()
        };
        plant.legend.operations = orders.iter().map(names).collect();
    }
    plant.legend.jobs = orders.into_iter().map(|order| order.name).collect();
    (plant.legend.start, plant.legend.time_unit) = (tables.timing.start, tables.timing.unit);
    Ok(plant)
}

/// A machine that nothing can use may have a misspelt work centre.
fn idle_machines(plant: &Description<'_>) -> Option<String> {
    let mut is_idle = vec![true; plant.machines];
    for on in &plant.operations {
        match on {
            On::Machine(machine) => is_idle[*machine] = false,
            On::Listed(options) => options.iter().for_each(|option| is_idle[option.0] = false),
            On::Any | On::Each => return None,
        }
    }
    let idle: Vec<_> =
        plant.legend.machines.iter().zip(is_idle).filter(|one| one.1).map(|one| one.0).collect();
    (!idle.is_empty()).then(|| format!("no operation can use {}", some(idle, 5)))
}

/// Those that are not blank.
fn cells<'a>(table: &Table<'a>, role: Role) -> impl Iterator<Item = &'a str> {
    let column = table.column(role).into_iter();
    let cells = column.flat_map(|column| table.rows.iter().map(|row| row.cell(column.index)));
    cells.filter(|cell| !cell.is_blank()).map(|cell| cell.text)
}

/// A table of machines lists them. Otherwise they are those that the work names, or else the changeovers.
fn machines(tables: &Tables<'_>, routings: &[Routing<'_>]) -> Result<Roster> {
    if let Some(listed) = Roster::listed(tables)? {
        return Ok(listed);
    }
    if let Shape::Wide(columns) = &tables.shape {
        return Ok(Roster::exactly(columns.iter().map(|&column| tables.work.columns[column].text)));
    }
    let ways = routings.iter().flat_map(|routing| &routing.steps).flat_map(|step| &step.ways);
    let mut named: Vec<(usize, &str)> =
        ways.filter_map(|way| Some((way.row.line(), way.machines?))).collect();
    named.sort_by_key(|named| named.0);
    Ok(match named.is_empty() {
        true => Roster::of(
            "machine",
            tables.of(&[Kind::Changeovers]).flat_map(|table| cells(table, Role::Machine)),
        ),
        false => Roster::of("machine", named.into_iter().map(|named| named.1)),
    })
}

/// What changeovers can go by: families, else products, else jobs. Each stands in where the one before is empty.
fn keys<'o, 'a: 'o>(
    work: &Table<'a>,
    orders: &'o [Order<'_, 'a>],
    routings: &'o [Routing<'a>],
) -> Result<[Key<'o>; 3]> {
    let mut keys = <[Key<'o>; 3]>::default();
    for order in orders {
        let text = |entry: Option<Entry<'_, 'a>>| entry.map(|entry| entry.cell.text);
        let product = text(order.entry(work, Role::Product)?).unwrap_or(&order.name);
        let family = text(order.listed(Role::Family)?).or(text(Entry::of(
            work,
            Role::Family,
            [order.routing.rows[0]],
        )?));
        for step in &order.routing.steps {
            let own =
                text(Entry::of(work, Role::Family, step.rows())?).or(family).unwrap_or(product);
            keys.iter_mut()
                .zip([own, product, &order.name])
                .for_each(|(key, name)| key.of_operations.push(name));
        }
    }
    keys.iter_mut().for_each(|key| key.known.extend(&key.of_operations));
    keys[0].known.extend(cells(work, Role::Family));
    keys[1]
        .known
        .extend(routings.iter().map(|routing| &*routing.name).filter(|_| !work.has(Role::Job)));
    Ok(keys)
}
