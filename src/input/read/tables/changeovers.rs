//! Changeovers, from lists and from matrices.

use std::collections::{HashMap, HashSet};

use ateam_agents::resources::Weights;

use super::roster::Roster;
use super::times::Times;
use crate::input::decode::sheet::{Cell, Row};
use crate::input::decode::words::{is_in, plain, words};
use crate::input::description::{Changeover, Changeovers, Description, On};
use crate::input::find::tables::{Kind, Table, Tables};
use crate::input::names::Names;
use crate::input::role::Role;
use crate::input::{Result, limits};
use crate::record::decimal::{Decimal, Scaled};
use crate::record::error::{some, suggest};

const RANGES: [Role; 4] = [Role::SetupMin, Role::SetupMax, Role::ResourcesMin, Role::ResourcesMax];

/// One thing that changeovers can go by: families, products or jobs.
#[derive(Default)]
pub(super) struct Key<'o> {
    /// Each operation's.
    pub of_operations: Vec<&'o str>,
    /// With those of products that nobody has ordered.
    pub known: HashSet<&'o str>,
}

/// A changeover as a table has it.
struct Listed<'t, 'a> {
    table: &'t Table<'a>,
    row: Row<'a>,
    /// `None` is all.
    machines: Option<String>,
    from: Option<&'a str>,
    to: &'a str,
    time: Decimal,
}

/// The last of the `keys` is the jobs.
pub(super) fn read(
    tables: &Tables<'_>,
    keys: &[Key<'_>],
    machines: &Roster,
    times: &Times,
    plant: &mut Description<'_>,
) -> Result<()> {
    let mut all = Vec::new();
    for table in tables.of(&[Kind::Changeovers]) {
        list(table, times, &mut all)?;
    }
    for table in tables.of(&[Kind::Matrix]) {
        matrix(table, machines, times, &mut all, &mut plant.notes)?;
    }
    let named: HashSet<&str> =
        all.iter().flat_map(|one| [one.from, Some(one.to)]).flatten().collect();
    let covered = |key: &&Key<'_>| named.iter().filter(|name| key.known.contains(*name)).count();
    let Some(key) = keys.iter().rev().max_by_key(covered).filter(|_| !all.is_empty()) else {
        return Ok(());
    };
    let mut families = Names::default();
    let of_operations: Vec<usize> =
        key.of_operations.iter().map(|name| families.enter(name)).collect();
    let is_by_job = keys.last().is_some_and(|jobs| jobs.of_operations == key.of_operations);
    if !is_by_job {
        plant.rules.resize(of_operations.len(), Default::default());
        plant
            .rules
            .iter_mut()
            .zip(&of_operations)
            .for_each(|(rules, &family)| rules.family = Some(family));
        plant.legend.families = families.list();
    }
    // A job of one operation never follows itself, so that entry serves for a machine's first job.
    let has_firsts = is_by_job && of_operations.len() == plant.jobs.len();
    let runs = families_by_machine(plant, &of_operations)?;
    let mut found = Vec::new();
    for (index, one) in all.iter().enumerate() {
        for name in one.from.into_iter().chain([one.to]).filter(|name| !key.known.contains(name)) {
            if plant.spare.unknown.iter().all(|unknown| unknown.0 != name) {
                plant.spare.unknown.push((name.to_owned(), one.row.place().error(format!(
                    "no job, product or family is called `{name}`; {} If changeovers go by another column, add --columns family=HEADING",
                    suggest(name, key.known.iter().copied()).trim_end_matches('.').to_owned()
                ))));
            }
        }
        let on = one
            .machines
            .as_deref()
            .map(|cell| one.row.place().blame(machines.choice(cell)))
            .transpose()?
            .unwrap_or_else(|| (0..plant.machines).collect());
        if let Some(from) = one.from.filter(|&from| !(has_firsts && from == one.to)) {
            let pair = [from, one.to].map(|name| families.find(name));
            let occurs = |machine: usize| {
                pair.iter().all(|one| one.is_some_and(|one| runs[machine].contains(&one)))
            };
            let idle: Vec<_> = on.iter().copied().filter(|&machine| !occurs(machine)).collect();
            plant.spare.changeovers.extend(
                (!idle.is_empty()).then(|| (idle, [from, one.to].map(str::to_owned), one.time)),
            );
        }
        let (from, Some(to)) = (one.from.map(|name| families.find(name)), families.find(one.to))
        else {
            continue;
        };
        if from == Some(None) {
            continue;
        }
        let from = from.flatten().filter(|&from| !(has_firsts && from == to));
        let meets = |machine: &usize| {
            runs[*machine].contains(&to) && from.is_none_or(|from| runs[*machine].contains(&from))
        };
        found.extend(on.into_iter().filter(meets).map(|machine| ((machine, from, to), index)));
        one.row.place().blame(limits::entries(&[found.len()]))?;
    }
    plant.spare.families = key.known.iter().map(|&name| name.to_owned()).collect();
    found.sort_unstable();
    if let Some([first, second]) = found.array_windows().find(|[a, b]| a.0 == b.0) {
        return Err(all[second.1]
            .row
            .place()
            .error(format!("line {} gives this setup too: remove one", all[first.1].row.line())));
    }
    let mut listed: HashMap<usize, usize> = HashMap::new();
    found.iter().for_each(|&((machine, from, to), _)| {
        *listed.entry(machine).or_default() += usize::from(from.is_some_and(|from| from != to))
    });
    let unlisted: usize = listed
        .iter()
        .map(|(&machine, listed)| runs[machine].len() * (runs[machine].len() - 1) - listed)
        .sum();
    plant.notes.extend(
        (unlisted > 0).then(|| format!("{unlisted} changeovers are not listed, and take no time")),
    );
    plant.notes.extend(found.is_empty().then(|| {
        "no changeover can occur: none is between two things that one machine makes".to_owned()
    }));
    plant.changeovers = match all.iter().any(|one| one.table.has(Role::SetupMax)) {
        true if has_firsts => ranges(&found, &all, times, plant)?,
        true => {
            return Err(all[0].table.error(
                "setups with resources are between jobs of one operation: give one `setup`",
            ));
        }
        false => Changeovers::Listed(
            found
                .iter()
                .map(|&((machine, from, to), index)| Changeover {
                    machine,
                    from,
                    to,
                    time: all[index].time,
                })
                .collect(),
        ),
    };
    Ok(())
}

fn families_by_machine(plant: &Description<'_>, families: &[usize]) -> Result<Vec<HashSet<usize>>> {
    plant.within_limit()?;
    let mut runs = vec![HashSet::new(); plant.machines];
    for (on, &family) in plant.operations.iter().zip(families) {
        match on {
            On::Machine(machine) => _ = runs[*machine].insert(family),
            On::Listed(options) => {
                options.iter().for_each(|option| _ = runs[option.0].insert(family))
            }
            On::Any | On::Each => runs.iter_mut().for_each(|families| _ = families.insert(family)),
        }
    }
    Ok(runs)
}

fn list<'t, 'a>(table: &'t Table<'a>, times: &Times, all: &mut Vec<Listed<'t, 'a>>) -> Result<()> {
    let setup =
        table.any(&[Role::SetupMax, Role::Setup]).map_or_else(|| table.require(Role::Setup), Ok)?;
    let (from, to) = (table.require(Role::From)?, table.require(Role::To)?);
    for &row in &table.rows {
        let optional = |role| {
            table.column(role).map(|column| column.filled(row)).transpose().map(Option::flatten)
        };
        all.push(Listed {
            table,
            row,
            machines: optional(Role::Machine)?
                .or(optional(Role::Group)?)
                .map(|cell| cell.text.to_owned()),
            from: from.filled(row)?.map(|cell| cell.text),
            to: to.required(row)?.text,
            time: times
                .decimal(times.length(table, setup, row, setup.required(row)?)?, row.place())?,
        });
    }
    Ok(())
}

/// It is for the machine that its corner or its title names, and else for all.
fn matrix<'t, 'a>(
    table: &'t Table<'a>,
    machines: &Roster,
    times: &Times,
    all: &mut Vec<Listed<'t, 'a>>,
    notes: &mut Vec<String>,
) -> Result<()> {
    let Some((corner, columns)) = table.columns.split_first() else { return Ok(()) };
    let names = machines.all_names();
    let named_in = |text: &str| {
        let text = words(text);
        let is_named = |name: &&String| {
            Some(words(name)).is_some_and(|name| {
                !name.is_empty() && text.windows(name.len()).any(|part| part == name)
            })
        };
        names.iter().filter(is_named).max_by_key(|name| name.len()).cloned()
    };
    let on = [corner.text, table.title, &table.header.sheet.name].into_iter().find_map(named_in);
    let whose = on.as_ref().map_or("every machine".to_owned(), |name| some([name], 1));
    notes.push(format!("the matrix `{}` is for {whose}", table.name()));
    let is_transposed = table.is_to_from();
    for &row in &table.rows {
        let label = corner.filled(row)?.map(|cell| cell.text);
        let is_first = |name: &&str| {
            is_in("start initial idle none empty", &plain(name))
                && columns.iter().all(|column| column.text != *name)
        };
        for (index, cell) in row.cells().filter(|(_, cell): &(usize, Cell<'_>)| !cell.is_blank()) {
            let Ok(found) = columns.binary_search_by_key(&index, |column| column.index) else {
                continue;
            };
            let column = &columns[found];
            if column.is_ignored || label == Some(column.text) && is_in("x 0", &plain(cell.text)) {
                continue;
            }
            let (from, to) = match label.filter(|name| !is_first(name)) {
                Some(label) if is_transposed => (Some(column.text), label),
                label => (label, column.text),
            };
            let time = times.decimal(times.length(table, column, row, cell)?, row.place())?;
            all.push(Listed { table, row, machines: on.clone(), from, to, time });
        }
    }
    Ok(())
}

type Placed = ((usize, Option<usize>, usize), usize);

/// The matrices of `resources`.
fn ranges(
    found: &[Placed],
    all: &[Listed<'_, '_>],
    times: &Times,
    plant: &mut Description<'_>,
) -> Result<Changeovers> {
    let jobs = plant.jobs.len();
    let size = plant.header.blame(limits::entries(&[plant.machines, jobs, jobs]))?;
    let mut listed = <[Scaled; 4]>::default();
    for &Listed { table, row, .. } in all {
        let mut numbers = [Decimal::ZERO; 4];
        for (part, role) in RANGES.into_iter().enumerate() {
            let column = table.require(role)?;
            let cell = column.required(row)?;
            numbers[part] = match part {
                0 | 1 => times.decimal(times.length(table, column, row, cell)?, row.place())?,
                _ => times.amount(table, column, row, cell)?,
            };
            row.place().blame(listed[part].push(numbers[part]))?;
        }
        if numbers.as_chunks().0.iter().any(|[least, most]| least.rank() > most.rank()) {
            return Err(row.place().error("a minimum is above its maximum: correct one of them"));
        }
    }
    let [short, long, few, many] = listed.map(|of| {
        let mut values = vec![0; size];
        found.iter().for_each(|&((machine, from, to), index)| {
            values[(machine * jobs + from.unwrap_or(to)) * jobs + to] = of.values[index]
        });
        Scaled { values, ..of }
    });
    plant
        .notes
        .push("a resource costs 50 units of time; the JSON form can set other weights".to_owned());
    Ok(Changeovers::Ranges {
        setups: [short, long],
        resources: [few, many],
        weights: Weights::default(),
    })
}
