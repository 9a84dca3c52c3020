//! Changeovers, between the families that each machine can run.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use ateam_agents::resources::Weights;

use super::cells::ask_lookalikes;
use super::listed::{self, Listed};
use super::orders::Order;
use super::roster::Roster;
use super::routings::Routing;
use super::times::Times;
use crate::input::description::{Changeover, Changeovers, Description, On};
use crate::input::fields::Role::*;
use crate::input::find::tables::{Entry, Table, Tables};
use crate::input::names::Names;
use crate::input::{Result, limits};
use crate::record::decimal::{Decimal, Scaled};
use crate::record::error::suggest;

/// A machine and the families before and after, with the index of the changeover that is listed for them.
type Placed = ((usize, Option<usize>, usize), usize);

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
    let (runs, mut found, mut seen) = (runs(plant, &ids)?, Vec::new(), key.known.clone());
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
        let on = match &one.machines {
            Some(text) => one.entry.check(machines.choice(text)).unwrap_or_default(),
            None => (0..plant.machines).collect(),
        };
        let occurs = |&machine: &usize| {
            let mut both = before.into_iter().chain([after]);
            both.all(|family| family.is_some_and(|family| runs[machine].contains(&family)))
        };
        let (on, idle): (Vec<_>, Vec<_>) = on.into_iter().partition(occurs);
        found.extend(on.into_iter().filter_map(|at| Some(((at, before.flatten(), after?), index))));
        if let Some(from) = from.filter(|_| !idle.is_empty()) {
            plant.spare.changeovers.push((idle, [from, one.to].map(str::to_owned), one.time));
        }
        one.entry.row.place().blame(limits::entries(&[found.len()]))?;
    }
    found.sort_unstable();
    for [first, second] in found.array_windows().filter(|[a, b]| a.0 == b.0).take(100) {
        let line = all[first.1].entry.row.line();
        all[second.1].entry.fault(format!("line {line} gives this setup too: remove one"));
    }
    found.dedup_by_key(|one| one.0);
    plant.notes.extend(gaps(&found, &runs));
    let changeover =
        |&((machine, from, to), at): &Placed| Changeover { machine, from, to, time: all[at].time };
    plant.changeovers = match all.iter().find(|one| one.entry.table.has(SetupMax)) {
        None => Changeovers::Listed(found.iter().map(changeover).collect()),
        Some(_) if has_firsts => ranges(&found, &all, times, plant)?,
        Some(one) => {
            let message =
                "setups with resources are between jobs of one operation: give one `setup`";
            return Err(one.entry.table.header.place().error(message));
        }
    };
    Ok(())
}

/// The families that each machine can run, of these that the operations have.
fn runs(plant: &Description<'_>, families: &[usize]) -> Result<Vec<HashSet<usize>>> {
    plant.within_limit()?;
    let mut runs = vec![HashSet::new(); plant.machines];
    for (on, &family) in plant.operations.iter().zip(families) {
        match on {
            On::Machine(machine) => _ = runs[*machine].insert(family),
            On::Listed(options) => options.iter().for_each(|one| _ = runs[one.0].insert(family)),
            On::Any | On::Each => runs.iter_mut().for_each(|families| _ = families.insert(family)),
        }
    }
    Ok(runs)
}

/// A note on the changeovers that could occur and are not listed.
fn gaps(found: &[Placed], runs: &[HashSet<usize>]) -> Option<String> {
    let mut unlisted = HashMap::new();
    for &((machine, from, to), _) in found {
        let count = runs[machine].len();
        let left = unlisted.entry(machine).or_insert(count * (count - 1));
        *left -= usize::from(from.is_some_and(|from| from != to));
    }
    let none = "no changeover can occur: none is between two things that one machine makes";
    match unlisted.into_values().sum::<usize>() {
        0 => found.is_empty().then(|| none.to_owned()),
        count => Some(format!("{count} changeovers are not listed, and take no time")),
    }
}

/// The matrices of `resources`.
fn ranges(
    found: &[Placed],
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
        for &((machine, from, to), index) in found {
            values[(machine * jobs + from.unwrap_or(to)) * jobs + to] = of.values[index];
        }
        Scaled { values, ..of }
    });
    let note = "a resource costs 50 units of time; the JSON form can set other weights";
    plant.notes.push(note.to_owned());
    let (setups, resources) = ([short, long], [few, many]);
    Ok(Changeovers::Ranges { setups, resources, weights: Weights::default() })
}
