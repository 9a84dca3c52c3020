//! The first lower bound: exact on a dozen jobs, and otherwise that of unrelated machines on which each job
//! takes its time plus its shortest setup.

use super::Setups;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::bound::{exact, price_machines};
use crate::{Objective, Problem, Time};

pub(super) fn lower_bound(shop: &Setups) -> Objective {
    exact(shop, |machine, previous, job, _| {
        shop.setup(machine, previous, job) + shop.time(machine, job)
    })
    .unwrap_or_else(|| relaxed(shop))
}

pub(crate) fn relaxed(shop: &Setups) -> Objective {
    let machines = shop.size().machines;
    // Each job's least length on each machine: as a later job, and in any place.
    let mut later = vec![vec![Time::from(u32::MAX); machines]; shop.size().jobs];
    for machine in shop.machines() {
        for (previous, job) in
            shop.jobs().flat_map(|previous| shop.jobs().map(move |job| (previous, job)))
        {
            let least = &mut later[job.index()][machine.index()];
            *least = (*least).min(if previous == job {
                Time::MAX
            } else {
                shop.setup(machine, Some(previous), job)
            });
        }
    }
    let mut anywhere = later.clone();
    // What a machine's one first job can save on its length as a later job.
    let mut rebates = vec![0; machines];
    for (machine, job) in
        shop.machines().flat_map(|machine| shop.jobs().map(move |job| (machine, job)))
    {
        let (later, time) = (&mut later[job.index()][machine.index()], shop.time(machine, job));
        let least = shop.setup(machine, None, job).min(*later);
        rebates[machine.index()] = Time::max(rebates[machine.index()], *later - least);
        anywhere[job.index()][machine.index()] = least + time;
        *later += time;
    }
    let priced = |table: &[Vec<Time>], rebates: &[Time]| {
        price_machines(&table.iter().map(Vec::as_slice).collect::<Vec<_>>(), rebates).bound
    };
    let longest = anywhere.iter().filter_map(|row| row.iter().copied().min()).fold(0, Time::max);
    longest.max(priced(&later, &rebates)).max(priced(&anywhere, &vec![0; machines]))
}
