//! What a shop's JSON may say, but is unlikely to mean.

use std::collections::{BTreeSet, HashSet};

use super::Reader;
use crate::input::Result;
use crate::input::decode::json::Object;
use crate::input::description::{Description, On};
use crate::record::changeovers::Tables;
use crate::record::error::some;

/// Keys of an operation that do nothing where they stand, and are then likely to be meant for its neighbour.
pub(super) const SLIPS: [&str; 4] = [
    "a `lag` does nothing where no operation of the job comes before it, as in line",
    "a `max_lag` limits the wait before its operation, so it does nothing in a first one, as in line",
    "`lots` belongs to the operation that passes them on, so it does nothing in a last one, as in line",
    "an operation's `weight` or `early_weight` does nothing without a `due` of its own, as in line",
];

/// The names in a note.
const SHOWN: usize = 5;

impl Reader<'_> {
    /// Is given each operation of a job with those before it, and whether it has a lag.
    pub(super) fn find_slips(&mut self, steps: &[(Object<'_>, Vec<usize>, bool)]) {
        let followed = HashSet::<&usize>::from_iter(steps.iter().flat_map(|step| &step.1));
        // A key that stands in every operation of a longer job is the job's way, and no slip.
        let [always_waits, always_splits] = ["max_lag", "lots"]
            .map(|key| steps.len() > 1 && steps.iter().all(|step| step.0.get(key).is_some()));
        for (position, (fields, before, has_lag)) in steps.iter().enumerate() {
            let has = |key| fields.get(key).is_some();
            let are_made = [
                *has_lag && before.is_empty(),
                has("max_lag") && before.is_empty() && !always_waits,
                has("lots") && !followed.contains(&position) && !always_splits,
                (has("weight") || has("early_weight")) && !has("due"),
            ];
            for (lines, is_made) in self.slips.iter_mut().zip(are_made) {
                lines.extend(is_made.then_some(fields.node.place().line));
            }
        }
    }

    /// `STEEL` beside the `steel` of the setups would have none of them.
    pub(super) fn refuse_lookalikes(&self, changeovers: &Tables) -> Result<()> {
        let is_listed = |name: &String| {
            changeovers
                .rows()
                .any(|one| [one.from, Some(one.to)].contains(&self.families.find(name)))
        };
        let Some([first, second]) = self
            .families
            .lookalikes()
            .into_iter()
            .take(100)
            .find(|[a, b]| is_listed(a) != is_listed(b))
        else {
            return Ok(());
        };
        let unlisted = self.families.find(if is_listed(&first) { &second } else { &first });
        let mut jobs = self
            .plant
            .jobs
            .iter()
            .flat_map(|job| std::iter::repeat_n(job.place, job.operations))
            .zip(&self.plant.rules);
        let place =
            jobs.find(|(_, rules)| rules.family == unlisted).map_or(self.plant.header, |job| job.0);
        Err(place.error(format!("`{first}` and `{second}` could be one family or two, and only one has setups: write them alike, or rename one")))
    }

    /// The first `used` families are the operations'.
    pub(super) fn notes(&self, changeovers: &Tables, used: usize) -> Vec<String> {
        let names = self.families.list();
        let unlisted = without_setups(&self.plant, changeovers)
            .into_iter()
            .map(|family| names[family].clone());
        let notes = [
            ("setups are listed for families that no operation has:", names[used..].to_vec()),
            (
                "these families can use a machine with setups, but no setup names them:",
                unlisted.collect(),
            ),
        ];
        let slips = self.slips.iter().map(|lines| lines.iter().map(usize::to_string).collect());
        let notes = notes
            .into_iter()
            .chain(SLIPS.into_iter().zip(slips))
            .filter(|(_, all)| !all.is_empty());
        notes.map(|(what, all)| format!("{what} {}", some(all, SHOWN))).collect()
    }
}

/// The families that meet a machine with setups and are in no setup at all, as a misspelt one is.
fn without_setups(plant: &Description<'_>, changeovers: &Tables) -> BTreeSet<usize> {
    let listed: HashSet<usize> =
        changeovers.rows().flat_map(|one| [one.from, Some(one.to)]).flatten().collect();
    let machines: HashSet<usize> =
        changeovers.tables.iter().flat_map(|table| table.machines.iter().copied()).collect();
    let has_setups = |on: &On| match on {
        On::Listed(options) => options.iter().any(|option| machines.contains(&option.0)),
        On::Machine(machine) => machines.contains(machine),
        On::Any | On::Each => !machines.is_empty(),
    };
    let operations = plant.operations.iter().zip(&plant.rules).filter(|(on, _)| has_setups(on));
    operations
        .filter_map(|(_, rules)| rules.family)
        .filter(|family| !listed.contains(family))
        .collect()
}
