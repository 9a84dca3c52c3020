//! A planner's tables: one of work, and any of orders, machines, shifts, downtime and changeovers.

mod calendars;
mod cells;
mod changeovers;
mod extras;
mod jobs;
mod links;
mod listed;
mod orders;
mod periods;
mod roster;
mod routings;
mod shifts;
mod steps;
mod times;
mod ways;
mod weeks;

use std::collections::HashSet;
use std::rc::Rc;

use crate::input::Result;
use crate::input::description::{Description, On};
use crate::input::fields::{Kind, Role};
use crate::input::find::tables::Tables;
use crate::input::find::tables::shape::Shape;
use crate::record::error::{count, some};
use cells::is_nobody;
use jobs::Filler;
use links::Directory;
use roster::Roster;
use routings::Step;
use times::Times;
use ways::Way;

pub(super) fn read<'a>(tables: &'a Tables<'a>) -> Result<Description<'a>> {
    let (work, inquiry) = (tables.work(), tables.work().inquiry);
    let mut plant = Description::new(work.header.place(), None);
    let times = Times { timing: tables.timing, inquiry };
    let routings: Vec<_> = routings::read(tables).into_iter().map(Rc::new).collect();
    let orders = orders::read(tables, &routings);
    let ways = routings.iter().flat_map(|routing| &routing.steps).flat_map(|step| &step.ways);
    let mut ways: Vec<Way<'_>> = ways.copied().collect();
    ways.sort_by_key(|way| way.time.row.line());
    let machines = machines(tables, &ways, times);
    let workers = ways.iter().filter_map(|way| way.get(work, Role::Worker));
    let workers = workers.filter(|&entry| !is_nobody(entry));
    let workers = Roster::of("worker", workers.map(|entry| (entry, entry.text())));
    inquiry.pause()?;
    (plant.legend.machines, plant.legend.workers) = (machines.names.list(), workers.names.list());
    let is_named = machines.names.len() > 0 || machines.leaves_out;
    plant.machines =
        if is_named { machines.names.len() } else { inquiry.hints.machines.unwrap_or(1) };
    plant.workers = workers.names.len();

    let directory = Directory::new(work, &orders);
    let each_order = || orders.iter().take_while(|_| !inquiry.is_full());
    let links: Vec<_> = each_order().map(|order| directory.links(tables, order)).collect();
    let awaited: HashSet<_> = links.iter().flat_map(|links| &links.jobs).collect();
    let filler = Filler { tables, machines: &machines, workers: &workers, times };
    for (job, (order, links)) in each_order().zip(&links).enumerate() {
        filler.add(order, links, awaited.contains(&job), &mut plant)?;
    }
    changeovers::read(tables, &orders, &routings, &machines, times, &mut plant)?;
    calendars::read(tables, [&machines, &workers], times, &mut plant)?;
    inquiry.end(Ok(()))?;

    let overdue =
        plant.jobs.iter().filter(|job| job.due.is_some_and(|due| due.rank() <= 0)).count();
    if overdue > 0 && tables.timing.start.is_some() {
        inquiry.note(format!("due before the plan starts: {}", count(overdue, "job")));
    }
    plant.notes.extend(idle_machines(&plant));
    plant.legend.extras = extras::collect(work, &orders);
    if let Some(step) = work.any(&[Role::Step, Role::Operation]) {
        let name = |one: &Step<'_>| one.rows[0].cell(step.index).text.to_owned();
        let names = orders.iter().map(|order| order.routing.steps.iter().map(name).collect());
        plant.legend.operations = names.collect();
    }
    plant.legend.jobs = orders.iter().map(|order| order.name.clone()).collect();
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

/// A table of machines lists them. Otherwise they are those that the work names, or else the changeovers.
fn machines<'a>(tables: &'a Tables<'a>, ways: &[Way<'a>], times: Times<'_>) -> Roster {
    let are_unnamed = ways.iter().all(|way| way.machines.is_none());
    let changeovers = tables.of(&[Kind::Changeovers]).filter(|_| are_unnamed);
    let changed =
        changeovers.flat_map(|it| it.each_row().filter_map(|row| it.get(Role::Machine, row)));
    let named = ways.iter().filter_map(|way| way.machines).chain(changed.map(|it| (it, it.text())));
    Roster::listed(tables, times).unwrap_or_else(|| match tables.shape {
        Shape::Wide => Roster::exactly(tables.timed().all(Role::MachineTime).map(|it| it.text)),
        _ => Roster::of("machine", named),
    })
}
