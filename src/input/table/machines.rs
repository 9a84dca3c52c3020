//! The parallel-machine problems as tables: the jobs' times, and perhaps a table of setups.

use ateam_agents::Problem;
use ateam_agents::resources::Weights;
use ateam_agents::tardiness::Tardiness;

use super::{Names, Record, Role, Table};
use crate::input::sketch::Sketch;
use crate::input::{Found, Hints, Result, limits};
use crate::record::decimal::{Decimal, Scaled};
use crate::record::error::suggest;

const LAYOUT: &str = "a table of jobs";
const RANGES: [Role; 4] = [Role::SetupMin, Role::SetupMax, Role::ResourcesMin, Role::ResourcesMax];

pub(super) fn read(table: &Table<'_>, setups: Option<&Table<'_>>, hints: &Hints) -> Result<Found> {
    let mut sketch = Sketch::new(table.header());
    let is_due = table.has(Role::Due) && table.has(Role::Duration) && setups.is_none();
    if hints.special_problem().map_or(is_due, |problem| problem == Tardiness::NAME) {
        return tardiness(sketch, table, hints.machines);
    }
    if table.has(Role::Machine) {
        by_row(&mut sketch, table)?;
    } else if let Some(duration) = table.column(Role::Duration) {
        let rows = jobs(&mut sketch, table)?;
        rows.iter().try_for_each(|row| table.push(row, duration, &mut sketch.times))?;
        if let Some(setups) = setups.filter(|setups| setups.has(Role::Machine)) {
            sketch.legend.machines = setups.names(Role::Machine, &mut sketch.notes)?.0.list();
        }
        let machines =
            Some(sketch.legend.machines.len()).filter(|&named| named > 0).or(hints.machines);
        sketch.spread(machines.ok_or_else(|| table.header().error("no column is the machine: for a job shop, head one `machine` or give --columns machine=HEADING; for identical machines, add --machines M"))?)?;
        sketch.notes.extend(table.note_ignored(&[Role::Job, Role::Duration]));
    } else if hints.special_problem().is_none() && setups.is_none() {
        return Err(table.header().error("no column is the duration, so the columns could be machines: add --problem unrelated if a job needs one of them, or --problem jobshop if it visits them in turn; or else name the columns with --columns machine=HEADING,duration=HEADING"));
    } else {
        let columns = table.others(&[Role::Job]);
        sketch.legend.machines =
            columns.iter().map(|&column| table.heading(column).to_owned()).collect();
        for row in jobs(&mut sketch, table)? {
            columns.iter().try_for_each(|&column| table.push(row, column, &mut sketch.times))?;
        }
    }
    match setups {
        None => Ok(sketch.unrelated()?.in_layout(LAYOUT)),
        Some(table) if table.has(Role::SetupMax) => {
            let [short, long, few, many] = changeovers(&mut sketch, table, RANGES)?;
            sketch.notes.push(
                "a resource costs 50 units of time; the JSON form can set other weights".to_owned(),
            );
            Ok(sketch.resources([short, long], [few, many], Weights::default())?.in_layout(LAYOUT))
        }
        Some(table) => {
            // In a table of setups, `setup_min` alone is in minutes, and `duration` is the setup's.
            let role = [Role::SetupMin, Role::Duration]
                .into_iter()
                .find(|&role| table.has(role) && !table.has(Role::Setup));
            let [setups] = changeovers(&mut sketch, table, [role.unwrap_or(Role::Setup)])?;
            Ok(sketch.setups(setups)?.in_layout(LAYOUT))
        }
    }
}

/// The jobs' names and their rows, in the jobs' order.
pub(super) fn one_row_each<'a>(
    table: &Table<'a>,
    notes: &mut Vec<String>,
) -> Result<(Names, Vec<&'a Record>)> {
    let (names, job_of) = table.names(Role::Job, notes)?;
    let mut rows = vec![None; names.len()];
    for (&row, job) in table.rows.iter().zip(job_of) {
        if let Some(first) = rows[job].replace(row) {
            return Err(table.place(row).error(format!("this job is in line {} too: give each job one row, or for a job shop add a column `machine`", first.line)));
        }
    }
    Ok((names, rows.into_iter().flatten().collect()))
}

/// Enters the jobs of a table that has a row for each.
fn jobs<'a>(sketch: &mut Sketch<'a>, table: &Table<'a>) -> Result<Vec<&'a Record>> {
    let (names, rows) = one_row_each(table, &mut sketch.notes)?;
    sketch.legend.jobs = names.list();
    sketch.jobs = rows.iter().map(|row| table.place(row)).collect();
    Ok(rows)
}

fn tardiness<'a>(
    mut sketch: Sketch<'a>,
    table: &Table<'a>,
    machines: Option<usize>,
) -> Result<Found> {
    let (duration, due) = (table.require(Role::Duration)?, table.require(Role::Due)?);
    let [mut weights, mut dues] = <[Scaled; 2]>::default();
    for row in jobs(&mut sketch, table)? {
        table.push(row, duration, &mut sketch.times)?;
        table.push(row, due, &mut dues)?;
        let weight = table
            .column(Role::Weight)
            .map_or(Ok(Decimal::new(1, 0)), |column| table.number(row, column))?;
        table.place(row).blame(weights.push(weight))?;
    }
    sketch.notes.extend(
        (!table.has(Role::Weight))
            .then(|| "no column is the weight, so every job has 1".to_owned()),
    );
    sketch.notes.extend(table.note_ignored(&[Role::Job, Role::Duration, Role::Weight, Role::Due]));
    Ok(sketch.tardiness(machines, &weights, dues)?.in_layout(LAYOUT))
}

/// A row for each job and machine.
fn by_row<'a>(sketch: &mut Sketch<'a>, table: &Table<'a>) -> Result<()> {
    let (jobs, job_of) = table.names(Role::Job, &mut sketch.notes)?;
    let (machines, machine_of) = table.names(Role::Machine, &mut sketch.notes)?;
    let duration = table.require(Role::Duration)?;
    (sketch.legend.jobs, sketch.legend.machines) = (jobs.list(), machines.list());
    let mut order: Vec<usize> = (0..table.rows.len()).collect();
    order.sort_by_key(|&row| (job_of[row], machine_of[row]));
    for rows in order.chunk_by(|&a, &b| job_of[a] == job_of[b]) {
        let place = table.place(table.rows[rows[0]]);
        if let Some(&[_, second]) =
            rows.array_windows().find(|&&[a, b]| machine_of[a] == machine_of[b])
        {
            return Err(table
                .place(table.rows[second])
                .error("this job has a time on this machine already: remove one"));
        }
        if let Some(machine) = (0..machines.len())
            .find(|&machine| rows.get(machine).is_none_or(|&row| machine_of[row] != machine))
        {
            return Err(place.error(format!(
                "this job has no time on `{}`: add a row, with a long time if it cannot run there",
                sketch.legend.machines[machine]
            )));
        }
        rows.iter()
            .try_for_each(|&row| table.push(table.rows[row], duration, &mut sketch.times))?;
        sketch.jobs.push(place);
    }
    sketch.notes.extend(table.note_ignored(&[Role::Job, Role::Machine, Role::Duration]));
    Ok(())
}

/// The matrices of these columns. A row with no machine is for all, and one with no `from` for a first job.
fn changeovers<const N: usize>(
    sketch: &mut Sketch<'_>,
    table: &Table<'_>,
    roles: [Role; N],
) -> Result<[Scaled; N]> {
    let (jobs, machines) = (sketch.jobs.len(), sketch.times.values.len() / sketch.jobs.len());
    let mut row_of = vec![None; table.header().blame(limits::entries(&[machines, jobs, jobs]))?];
    let index = |list: &[String]| {
        let mut names = Names::default();
        list.iter().for_each(|name| _ = names.enter(name));
        names
    };
    let (job_names, machine_names) = (index(&sketch.legend.jobs), index(&sketch.legend.machines));
    let mut listed: [Scaled; N] = std::array::from_fn(|_| Scaled::default());
    for (number, &row) in table.rows.iter().enumerate() {
        let cell = |role| {
            table.column(role).map(|column| row.cell(column)).filter(|cell| !cell.is_empty())
        };
        let find = |names: &Names, name: &str| {
            names.find(name).ok_or_else(|| {
                table.place(row).error(format!(
                    "the times have no `{name}`; {}",
                    suggest(name, names.list().iter().map(String::as_str))
                ))
            })
        };
        let to = find(&job_names, table.text(row, table.require(Role::To)?)?)?;
        let from = cell(Role::From).map_or(Ok(to), |name| find(&job_names, name))?;
        let on = cell(Role::Machine).map(|name| find(&machine_names, name)).transpose()?;
        for machine in on.map_or(0..machines, |machine| machine..machine + 1) {
            if let Some(first) = row_of[(machine * jobs + from) * jobs + to].replace(number as u32)
            {
                return Err(table.place(row).error(format!(
                    "line {} gives this setup too: remove one",
                    table.rows[first as usize].line
                )));
            }
        }
        for (&role, numbers) in roles.iter().zip(&mut listed) {
            table.push(row, table.require(role)?, numbers)?;
        }
        let rank = |of: &Scaled| Decimal::new(of.values[number], of.places).rank();
        if listed.as_chunks().0.iter().any(|[least, most]| rank(least) > rank(most)) {
            return Err(table
                .place(row)
                .error("a minimum is above its maximum: correct one of them"));
        }
    }
    let unlisted = (0..row_of.len())
        .filter(|&entry| row_of[entry].is_none() && entry / jobs % jobs != entry % jobs)
        .count();
    sketch.notes.extend(
        (unlisted > 0).then(|| format!("{unlisted} changeovers are not listed, and take no time")),
    );
    sketch
        .notes
        .extend(table.note_ignored(&[&roles[..], &[Role::Machine, Role::From, Role::To]].concat()));
    Ok(listed.map(|of| Scaled {
        values: row_of.iter().map(|row| row.map_or(0, |row| of.values[row as usize])).collect(),
        ..of
    }))
}
