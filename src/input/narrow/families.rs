//! The plant's families by name, which a special problem does not keep.

use std::collections::BTreeSet;

use crate::input::description::{Changeovers, Description};
use crate::input::names::Names;
use crate::record::history::Families;

/// Only planning again needs the changeovers, and the families of a plant that has none.
pub(super) fn of(plant: &Description<'_>, is_replanned: bool) -> Families {
    let Description { legend, spare, .. } = plant;
    let listed =
        if let Changeovers::Listed(listed) = &plant.changeovers { &listed[..] } else { &[] };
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
        let all = &mut families.changeovers;
        all.extend(
            listed
                .iter()
                .map(|one| (one.machine, one.from.map(|from| ids[from]), ids[one.to], one.time)),
        );
        for (machines, pair, time) in &spare.changeovers {
            let [from, to] = pair.each_ref().map(|name| names.enter(name));
            all.extend(machines.iter().map(|&machine| (machine, Some(from), to, *time)));
        }
    }
    Families { names: names.list(), ..families }
}
