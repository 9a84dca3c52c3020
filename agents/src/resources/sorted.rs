//! `sptsa` and `spstsa` (Ruiz and Andrés, 2006): each job goes to the machine where its index is least,
//! and the jobs are appended by rising index.

use super::Resources;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, constructor};
use crate::{JobId, Kind, MachineId, Problem};

pub(super) fn sptsa() -> Kind<Resources> {
    let about = "Appends the jobs to their fastest machines, the shortest first";
    constructor("sptsa", about, Alone::Finishes, |shop, _| {
        Sorted::new(shop, |machine, job| shop.time(machine, job) as f64)
    })
}

pub(super) fn spstsa() -> Kind<Resources> {
    constructor(
        "spstsa",
        "As sptsa, with the mean setup added to each time",
        Alone::Finishes,
        |shop: &Resources, _| {
            Sorted::new(shop, |machine, job| {
                let setups = shop
                    .jobs()
                    .filter(|&next| next != job)
                    .flat_map(|next| shop.changeovers.get(machine, job, next).setup);
                shop.time(machine, job) as f64
                    + setups.map(f64::from).sum::<f64>() / (2 * shop.size().jobs - 2).max(1) as f64
            })
        },
    )
}

struct Sorted {
    /// Each job's least index, and where it has it.
    choices: Vec<(f64, MachineId)>,
}

impl Sorted {
    fn new(shop: &Resources, index: impl Fn(MachineId, JobId) -> f64) -> Self {
        let choice = |job| {
            shop.machines()
                .map(|machine| (index(machine, job), machine))
                .min_by(|a, b| a.0.total_cmp(&b.0))
        };
        Self { choices: shop.jobs().filter_map(choice).collect() }
    }
}

impl Procedure<Resources> for Sorted {
    fn begin(&mut self, _: &Resources, draft: &mut Draft, _: &mut Scene<'_>) {
        draft.free.sort_by(|a, b| self.choices[b.index()].0.total_cmp(&self.choices[a.index()].0));
    }

    fn advance(&mut self, shop: &Resources, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
        let job = draft.free.pop()?;
        let machine = self.choices[job.index()].1;
        draft.edit(shop, machine, |jobs| jobs.push(job));
        Some(4 * draft.on(machine).len())
    }
}
