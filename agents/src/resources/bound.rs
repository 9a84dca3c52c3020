//! The first lower bound: exact on a dozen jobs, and otherwise each term at its least on its own.

use super::Resources;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::bound::exact;
use crate::{JobId, Objective, Problem};

pub(super) fn lower_bound(shop: &Resources) -> Objective {
    exact(shop, |machine, previous, job, delayed| shop.step(machine, previous, job, delayed))
        .unwrap_or_else(|| relaxed(shop))
}

/// All jobs but one for each machine have a setup. At most m times, and m setups, delay any one
/// number of jobs, so at best the longest delay the fewest.
pub(crate) fn relaxed(shop: &Resources) -> Objective {
    let (jobs, machines) = (shop.size().jobs, shop.size().machines);
    let mut least = [(); 2].map(|()| vec![i64::from(u32::MAX); jobs]);
    for machine in shop.machines() {
        for (previous, job) in
            shop.jobs().flat_map(|previous| shop.jobs().map(move |job| (previous, job)))
        {
            let changeover = shop.changeovers.get(machine, previous, job);
            for (least, value) in least
                .iter_mut()
                .zip([changeover.setup[0], changeover.resources[0]])
                .filter(|_| previous != job)
            {
                least[job.index()] = least[job.index()].min(value.into());
            }
        }
    }
    let smallest = |mut values: Vec<i64>, count: usize| {
        values.sort_unstable();
        values.truncate(count);
        values
    };
    let delays = |values: Vec<i64>| {
        values
            .iter()
            .rev()
            .enumerate()
            .map(|(rank, value)| (rank / machines + 1) as i64 * value)
            .sum::<i64>()
    };
    let [setups, resources] = least.map(|values| smallest(values, jobs.saturating_sub(machines)));
    let times = smallest(shop.jobs().map(|job: JobId| shop.times.least(job)).collect(), jobs);
    i64::from(shop.weights().resource) * resources.iter().sum::<i64>()
        + i64::from(shop.weights().time) * (delays(times) + delays(setups))
}
