//! `edd` and `atc`: whenever a machine is free, it starts the most urgent job.
//!
//! With a partial solution, a machine chooses between the free jobs and the next that it must keep.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;

use super::{Job, Tardiness};
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, constructor};
use crate::kernels::parallel::{Machines, Plan};
use crate::{JobId, Kind, Param, Time};

pub(super) fn edd() -> Kind<Tardiness> {
    constructor("edd", "Dispatches by earliest due date", Alone::Finishes, |_, _| {
        Dispatch::new(None)
    })
}

pub(super) fn atc() -> Kind<Tardiness> {
    let about = "Dispatches by apparent tardiness cost (Vepsalainen and Morton, 1987)";
    constructor("atc", about, Alone::Restarts, |_, params| {
        Dispatch::new(Some(params.real("lookahead")))
    })
    .param(Param::real(
        "lookahead",
        4.0,
        0.01..=1000.0,
        "each schedule draws its k from a tenth of this to this",
    ))
}

/// Each job, by rising key, goes to the machine that is free first.
pub(super) fn in_order(shop: &Tardiness, key: impl FnMut(JobId) -> f64) -> Plan {
    let mut jobs: Vec<(f64, JobId)> = shop.jobs().map(key).zip(shop.jobs()).collect();
    jobs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut free: BinaryHeap<_> = (0..shop.machines).map(|machine| Reverse((0, machine))).collect();
    let mut sequences = vec![Vec::new(); shop.machines];
    for (_, job) in jobs {
        if let Some(mut first) = free.peek_mut() {
            let Reverse((time, machine)) = &mut *first;
            *time += shop.job(job).time;
            sequences[*machine].push(job);
        }
    }
    Draft::of(shop, &sequences).to_plan(shop)
}

struct Dispatch {
    /// The greatest k of the apparent tardiness cost; `None` for due dates.
    lookahead: Option<f64>,
    /// k times the mean time.
    reach: f64,
    /// When each machine is free, and how many jobs it has started.
    machines: Vec<(Time, usize)>,
}

impl Dispatch {
    fn new(lookahead: Option<f64>) -> Self {
        Self { lookahead, reach: 0.0, machines: Vec::new() }
    }

    /// The least goes first. The apparent cost is in logarithms, so that great slack does not round to zero.
    fn key(&self, job: &Job, now: Time) -> f64 {
        match self.lookahead {
            None => job.due as f64,
            Some(_) if job.time == 0 => f64::MIN,
            Some(_) => {
                (job.due - job.time - now).max(0) as f64 / self.reach
                    - (job.weight as f64 / job.time as f64).ln()
            }
        }
    }
}

impl Procedure<Tardiness> for Dispatch {
    fn begin(&mut self, shop: &Tardiness, _: &mut Draft, scene: &mut Scene<'_>) {
        let mean_time =
            shop.jobs.iter().map(|job| job.time as f64).sum::<f64>() / shop.jobs.len() as f64;
        self.reach = self.lookahead.unwrap_or(0.0) * scene.rng.random_range(0.1..=1.0) * mean_time;
        self.machines = vec![(0, 0); shop.machines];
    }

    fn advance(&mut self, shop: &Tardiness, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
        let machine = shop.machines().min_by_key(|machine| self.machines[machine.index()].0)?;
        let (now, position) = self.machines[machine.index()];
        let keys = draft.free.iter().map(|&job| self.key(shop.job(job), now)).enumerate();
        let (index, key) = keys.min_by(|a, b| a.1.total_cmp(&b.1))?;
        if draft.on(machine).get(position).is_none_or(|&kept| key < self.key(shop.job(kept), now)) {
            let job = draft.free.swap_remove(index);
            draft.edit(shop, machine, |jobs| jobs.insert(position, job));
        }
        self.machines[machine.index()] =
            (now + shop.job(draft.on(machine)[position]).time, position + 1);
        Some(4 * shop.jobs.len() + shop.machines)
    }
}
