//! The plant's families by name, which a special problem does not keep.

use std::collections::{BTreeMap, BTreeSet};

use crate::input::description::{Changeovers, Description};
use crate::input::names::Names;
use crate::record::changeovers::{Changeover, Table, Tables};
use crate::record::history::Families;

/// Only planning again needs the changeovers, and the families of a plant that has none.
pub(super) fn of(plant: &Description<'_>, is_replanned: bool) -> Families {
    let Description { legend, spare, .. } = plant;
    let none = Tables::default();
    let listed = if let Changeovers::Listed(listed) = &plant.changeovers { listed } else { &none };
    let are_shown = !listed.is_empty() || !spare.changeovers.is_empty();
    let mut families = Families { are_shown, ..Families::default() };
    if !are_shown && !is_replanned {
        return families;
    }
    let mut names = Names::default();
    let ids: Vec<usize> = match legend.families.is_empty() {
        true => (0..plant.jobs.len()).map(|job| names.enter(&legend.job(job))).collect(),
        false => legend.families.iter().map(|name| names.enter(name)).collect(),
    };
    let mut own = plant.rules.iter().map(|rules| rules.family);
    for (index, job) in plant.jobs.iter().enumerate() {
        let family = |_| ids[own.next().flatten().unwrap_or(index)];
        families.of_operations.push((0..job.operations).map(family).collect());
    }
    if is_replanned {
        BTreeSet::from_iter(&spare.families).into_iter().for_each(|name| _ = names.enter(name));
        let mut tables = BTreeMap::<&[usize], Vec<Changeover>>::new();
        for Table { machines, rows } in &listed.tables {
            for row in rows {
                let named =
                    Changeover { from: row.from.map(|from| ids[from]), to: ids[row.to], ..*row };
                // A machine may be set up for anything, but it starts only with what it can run.
                let users = machines.chunks(if row.from.is_some() { usize::MAX } else { 1 });
                let users =
                    users.filter(|users| row.from.is_some() || listed.counts(users[0], row));
                users.for_each(|users| tables.entry(users).or_default().push(named));
            }
        }
        for (machines, pair, time) in &spare.changeovers {
            let [from, to] = pair.each_ref().map(|name| names.enter(name));
            tables.entry(machines).or_default().push(Changeover {
                from: Some(from),
                to,
                time: *time,
            });
        }
        let table = |(machines, rows): (&[usize], _)| Table { machines: machines.to_vec(), rows };
        families.changeovers.tables = tables.into_iter().map(table).collect();
    }
    Families { names: names.list(), ..families }
}
