//! `swap-search`, BI (section 2.5.2): make the best swap of two jobs of one machine, on the most
//! loaded 30% of the machines.

use super::{Setups, aspt};
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, improver};
use crate::{JobId, Kind, MachineId, Time};

pub(super) fn kind() -> Kind<Setups> {
    let about = "BI: makes the best swap within each of the most loaded machines";
    improver("swap-search", about, (aspt::append, Alone::Finishes), |_, _| SwapSearch::default())
}

#[derive(Default)]
pub(super) struct SwapSearch {
    /// How many of the heaviest machines have no swap.
    cleared: usize,
}

/// The change in load when the jobs at `first` and at the later `second` change places.
pub(crate) fn swap_change(
    shop: &Setups,
    machine: MachineId,
    jobs: &[JobId],
    first: usize,
    second: usize,
) -> Time {
    let (a, b) = (jobs[first], jobs[second]);
    if second > first + 1 {
        return shop.replacement(machine, jobs, first, b)
            + shop.replacement(machine, jobs, second, a);
    }
    shop.removal(machine, jobs, first)
        + shop.detour(machine, Some(b), a, jobs.get(second + 1).copied())
}

impl Procedure<Setups> for SwapSearch {
    fn begin(&mut self, _: &Setups, _: &mut Draft, _: &mut Scene<'_>) {
        self.cleared = 0;
    }

    fn advance(&mut self, shop: &Setups, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
        let machines = draft.costs().len();
        let machine = draft
            .by_cost()
            .into_iter()
            .rev()
            .take((3 * machines).div_ceil(10))
            .nth(self.cleared)?;
        let jobs = draft.on(machine);
        let work = 4 * jobs.len().pow(2) + 8 * machines;
        let swaps =
            (0..jobs.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        match swaps
            .map(|(first, second)| (swap_change(shop, machine, jobs, first, second), first, second))
            .min()
        {
            Some((..0, first, second)) => {
                draft.edit(shop, machine, |jobs| jobs.swap(first, second));
                self.cleared = 0;
            }
            _ => self.cleared += 1,
        }
        Some(work)
    }
}
