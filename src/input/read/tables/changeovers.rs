//! Changeovers, between the families that each machine can run.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use ateam_agents::resources::Weights;
use ateam_agents::shop::Shared;

use super::cells::ask_lookalikes;
use super::listed::{self, Listed};
use super::orders::Order;
use super::roster::Roster;
use super::routings::Routing;
use super::times::Times;
use crate::input::description::{Changeovers, Description, On};
use crate::input::fields::Role::*;
use crate::input::find::tables::{Entry, Table, Tables};
use crate::input::names::Names;
use crate::input::{Result, limits};
use crate::record::changeovers::{self, Changeover};
use crate::record::decimal::{Decimal, Scaled};
use crate::record::error::suggest;

/// A row of a table, with the index of the changeover that is listed for it.
type Placed = (Changeover, usize);

/// One thing that changeovers can go by: families, products or jobs.
#[derive(Default)]
struct Key<'a> {
    /// Each operation's.
    of_operations: Vec<&'a str>,
    /// With those of products that nobody has ordered.
    known: HashSet<&'a str>,
}

/// Families, products and jobs. Each stands in where the one before is empty.
fn keys<'a>(
    work: &'a Table<'a>,
    orders: &'a [Order<'a>],
    routings: &'a [Rc<Routing<'a>>],
) -> [Key<'a>; 3] {
    let mut keys = <[Key<'a>; 3]>::default();
    let (mut families, mut entries) = (Names::default(), Vec::new());
    for order in orders {
        let product = order.entry(work, Product).map_or(&*order.name, Entry::text);
        let family = order.listed(Family).or(work.get(Family, order.routing.rows[0]));
        for step in &order.routing.steps {
            let own = work.agreed(Family, step.rows.iter().copied()).or(family);
            entries.extend(own.filter(|own| families.len() == families.enter(own.text())));
            let names = [own.map_or(product, Entry::text), product, &order.name];
            keys.iter_mut().zip(names).for_each(|(key, name)| key.of_operations.push(name));
        }
    }
    ask_lookalikes(&families, "family", &entries);
    keys.iter_mut().for_each(|key| key.known.extend(&key.of_operations));
    keys[0].known.extend(work.all(Family).flat_map(|it| work.cells(it)).map(|cell| cell.text));
    keys[1].known.extend(routings.iter().map(|routing| &*routing.name).filter(|_| !work.has(Job)));
    keys
}

pub(super) fn read<'a>(
    tables: &'a Tables<'a>,
    orders: &'a [Order<'a>],
    routings: &'a [Rc<Routing<'a>>],
    machines: &Roster,
    times: Times<'_>,
    plant: &mut Description<'_>,
) -> Result<()> {
    let (all, inquiry) = (listed::read(tables, machines, times), times.inquiry);
    if all.is_empty() || inquiry.is_full() {
        return Ok(());
    }
    let keys = keys(tables.work(), orders, routings);
    let named: HashSet<_> = all.iter().flat_map(|one| [one.from, Some(one.to)]).flatten().collect();
    let covered = |key: &&Key<'_>| named.intersection(&key.known).count();
    let key = keys.iter().rev().max_by_key(covered).unwrap_or(&keys[0]);
    let mut families = Names::default();
    let ids: Vec<usize> = key.of_operations.iter().map(|name| families.enter(name)).collect();
    let is_by_job = keys[2].of_operations == key.of_operations;
    if !is_by_job {
        plant.rules.resize(ids.len(), Default::default());
        plant.rules.iter_mut().zip(&ids).for_each(|(rules, &id)| rules.family = Some(id));
        plant.legend.families = families.list();
    }
    plant.spare.families = key.known.iter().map(|&name| name.to_owned()).collect();
    // A job of one operation never follows itself, so that entry serves for a machine's first job.
    let has_firsts = is_by_job && ids.len() == plant.jobs.len();
    let mut listed =
        changeovers::Tables { runs: runs(plant, &ids, families.len())?, tables: Vec::new() };
    // A table for each text that names machines: its machines, and its rows.
    let (mut numbers, mut found) = (HashMap::new(), Vec::<(Shared<usize>, Vec<Placed>)>::new());
    let mut seen = key.known.clone();
    for (index, one) in all.iter().enumerate().take_while(|_| !inquiry.is_full()) {
        for name in one.from.into_iter().chain([one.to]).filter(|name| seen.insert(name)) {
            // The search is slow, and only the first few are shown.
            let known = key.known.iter().copied().filter(|_| plant.spare.unknown.len() < 100);
            let nearest = suggest(name, known);
            let message = format!(
                "no job, product or family is called `{name}` (if changeovers go by another column, add --columns family=HEADING); {nearest}"
            );
            plant.spare.unknown.push((name.to_owned(), one.entry.row.place().error(message)));
        }
        let from = one.from.filter(|&from| !(has_firsts && from == one.to));
        let (before, after) = (from.map(|name| families.find(name)), families.find(one.to));
        let number = *numbers.entry(&one.machines).or_insert(found.len());
        if number == found.len() {
            let on = match &one.machines {
                Some(text) => one.entry.check(machines.choice(text)).unwrap_or_default(),
                None => (0..plant.machines).collect(),
            };
            found.push((on.into(), Vec::new()));
        }
        let (on, rows) = &mut found[number];
        let row = after.filter(|_| before != Some(None)).map(|to| Changeover {
            from: before.flatten(),
            to,
            time: one.time,
        });
        match row.filter(|row| on.iter().any(|&machine| listed.counts(machine, row))) {
            Some(row) => rows.push((row, index)),
            None => plant.spare.changeovers.extend(
                from.filter(|_| !on.is_empty())
                    .map(|from| (on.clone(), [from, one.to].map(str::to_owned), one.time)),
            ),
        }
    }
    found.iter_mut().for_each(|(_, rows)| rows.sort_by_key(|(row, _)| (row.from, row.to)));
    for [first, second] in repeated(&found, &listed).into_iter().take(100) {
        let line = all[first].entry.row.line();
        all[second].entry.fault(format!("line {line} gives this setup too: remove one"));
    }
    let table = |(machines, rows): &(Shared<usize>, Vec<Placed>)| {
        let rows =
            rows.chunk_by(|a, b| (a.0.from, a.0.to) == (b.0.from, b.0.to)).map(|same| same[0].0);
        changeovers::Table { machines: machines.to_vec(), rows: rows.collect() }
    };
    listed.tables = found.iter().map(table).collect();
    // Only one table of each machine is shared with others.
    let mut sizes = vec![(0, 0); plant.machines];
    for (machine, rows) in
        listed.tables.iter().flat_map(|it| it.machines.iter().map(|&one| (one, it.rows.len())))
    {
        sizes[machine] = (sizes[machine].0 + rows, sizes[machine].1.max(rows));
    }
    plant
        .header
        .blame(limits::entries(&[sizes.iter().map(|(all, largest)| all - largest).sum()]))?;
    plant.notes.extend(gaps(&listed));
    plant.changeovers = match all.iter().find(|one| one.entry.table.has(SetupMax)) {
        None => Changeovers::Listed(listed),
        Some(_) if has_firsts => ranges(&found, &listed, &all, times, plant)?,
        Some(one) => {
            let message =
                "setups with resources are between jobs of one operation: give one `setup`";
            return Err(one.entry.table.header.place().error(message));
        }
    };
    Ok(())
}

/// Whether each machine can run each of `count` families, of which the operations have these.
fn runs(plant: &Description<'_>, families: &[usize], count: usize) -> Result<Vec<Vec<bool>>> {
    plant.within_limit()?;
    plant.header.blame(limits::entries(&[plant.machines, count.div_ceil(8)]))?;
    let mut runs = vec![vec![false; count]; plant.machines];
    for (on, &family) in plant.operations.iter().zip(families) {
        match on {
            On::Machine(machine) => runs[*machine][family] = true,
            On::Listed(options) => options.iter().for_each(|one| runs[one.0][family] = true),
            On::Any | On::Each => runs.iter_mut().for_each(|runs| runs[family] = true),
        }
    }
    Ok(runs)
}

/// The listed changeovers that give some machine one setup twice, each behind the one that it repeats.
fn repeated(
    found: &[(Shared<usize>, Vec<Placed>)],
    listed: &changeovers::Tables,
) -> Vec<[usize; 2]> {
    let mut rows =
        Vec::from_iter(found.iter().flat_map(|(on, rows)| rows.iter().map(move |row| (row, on))));
    rows.sort_unstable_by_key(|((row, index), _)| (row.from, row.to, *index));
    let (mut pairs, mut givers) = (Vec::new(), HashMap::new());
    for same in rows
        .chunk_by(|a, b| (a.0.0.from, a.0.0.to) == (b.0.0.from, b.0.0.to))
        .filter(|same| same.len() > 1)
    {
        givers.clear();
        for &(&(row, index), on) in same {
            let on = on.iter().filter(|&&machine| listed.counts(machine, &row));
            pairs.extend(
                on.filter_map(|&machine| givers.insert(machine, index))
                    .max()
                    .map(|first| [first, index]),
            );
        }
    }
    pairs
}

/// A note on the changeovers that could occur and are not listed.
fn gaps(listed: &changeovers::Tables) -> Option<String> {
    let mut counts = vec![None; listed.runs.len()];
    listed.each().for_each(|(machine, row)| {
        *counts[machine].get_or_insert(0) +=
            usize::from(row.from.is_some_and(|from| from != row.to));
    });
    let unlisted = counts.iter().zip(&listed.runs).filter_map(|(&given, runs)| {
        let count = runs.iter().filter(|&&runs| runs).count();
        given.map(|given| (count * (count - 1)).saturating_sub(given))
    });
    let none = "no changeover can occur: none is between two things that one machine makes";
    match unlisted.sum::<usize>() {
        0 => listed.is_empty().then(|| none.to_owned()),
        count => Some(format!("{count} changeovers are not listed, and take no time")),
    }
}

fn ranges(
    found: &[(Shared<usize>, Vec<Placed>)],
    tables: &changeovers::Tables,
    all: &[Listed<'_>],
    times: Times<'_>,
    plant: &mut Description<'_>,
) -> Result<Changeovers> {
    let jobs = plant.jobs.len();
    let size = plant.header.blame(limits::entries(&[plant.machines, jobs, jobs]))?;
    let mut listed = <[Scaled; 4]>::default();
    for &Listed { entry: Entry { table, row, .. }, .. } in all {
        let mut numbers = [Decimal::ZERO; 4];
        for (part, role) in [SetupMin, SetupMax, ResourcesMin, ResourcesMax].into_iter().enumerate()
        {
            let missing = || format!("no column is the {0}: head one `{0}`", role.key());
            let column = table.header.place().blame(table.column(role).ok_or_else(missing))?;
            numbers[part] = match table.required(column, row) {
                Some(entry) if part < 2 => times.decimal(times.length(entry), row.place()),
                entry => entry.map_or(Decimal::ZERO, |entry| times.amount(entry)),
            };
            row.place().blame(listed[part].push(numbers[part]))?;
        }
        if numbers.as_chunks().0.iter().any(|[least, most]| least.rank() > most.rank()) {
            times.inquiry.fault(row.place(), "a minimum is above its maximum: correct one of them");
        }
    }
    let [short, long, few, many] = listed.map(|of| {
        let mut values = vec![0; size];
        for (on, (row, index)) in
            found.iter().flat_map(|(on, rows)| rows.iter().map(move |row| (on, row)))
        {
            for machine in on.iter().filter(|&&machine| tables.counts(machine, row)) {
                values[(machine * jobs + row.from.unwrap_or(row.to)) * jobs + row.to] =
                    of.values[*index];
            }
        }
        Scaled { values, ..of }
    });
    let note = "a resource costs 50 units of time; the JSON form can set other weights";
    plant.notes.push(note.to_owned());
    let (setups, resources) = ([short, long], [few, many]);
    Ok(Changeovers::Ranges { setups, resources, weights: Weights::default() })
}
