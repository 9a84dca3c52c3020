//! `insertion-search`, FI (section 2.5.1): move a job anywhere, from the most loaded machines to the
//! least loaded first. The first move that lowers the total load without raising the makespan is made,
//! and the search starts over.

use super::{Setups, aspt};
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, improver};
use crate::{Kind, MachineId};

pub(super) fn kind() -> Kind<Setups> {
    let about = "FI: moves jobs to lower the total load, never raising the makespan";
    improver("insertion-search", about, (aspt::append, Alone::Finishes), |_, _| {
        InsertionSearch::default()
    })
}

#[derive(Default)]
pub(super) struct InsertionSearch {
    by_load: Vec<MachineId>,
    /// How many of the heaviest machines have no move.
    cleared: usize,
    /// The number of the move that last changed each machine, and of the moves when it last had none.
    /// A pair that is unchanged since then needs no new look, because the makespan never rises.
    changed: Vec<u64>,
    examined: Vec<u64>,
    moves: u64,
}

/// Makes the first acceptable move from one machine to another, or within one.
fn try_moves(shop: &Setups, draft: &mut Draft, from: MachineId, to: MachineId) -> bool {
    let room = draft.objective(shop) - draft.cost(to);
    for position in 0..draft.on(from).len() {
        let saved = -shop.removal(from, draft.on(from), position);
        let lifted = (from == to).then(|| draft.remove(shop, from, position));
        let job = lifted.unwrap_or_else(|| draft.on(from)[position]);
        let mut found = None;
        // Without the triangle inequality, a machine's load can rise when a job leaves it.
        let source_fits = from == to || draft.cost(from) - saved <= draft.cost(to) + room;
        shop.insertions(to, draft.on(to), job, |at, rise| {
            if rise < saved && found.is_none() && source_fits && (from == to || rise <= room) {
                found = Some((at, rise));
            }
        });
        if found.is_some() && lifted.is_none() {
            draft.remove(shop, from, position);
        }
        if let Some(place) = found.or(lifted.map(|_| (position, saved))) {
            draft.insert(to, job, place);
        }
        if found.is_some() {
            return true;
        }
    }
    false
}

impl Procedure<Setups> for InsertionSearch {
    fn begin(&mut self, _: &Setups, draft: &mut Draft, _: &mut Scene<'_>) {
        let machines = draft.costs().len();
        *self = Self {
            by_load: draft.by_cost(),
            cleared: 0,
            changed: vec![1; machines],
            examined: vec![0; machines],
            moves: 1,
        };
    }

    fn advance(&mut self, shop: &Setups, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
        let from = *self.by_load.iter().nth_back(self.cleared)?;
        let mut work = self.by_load.len();
        let is_new =
            |machine: MachineId| self.changed[machine.index()] > self.examined[from.index()];
        let moved =
            self.by_load.iter().copied().filter(|&to| is_new(from) || is_new(to)).find(|&to| {
                work += 2 * draft.on(from).len() * (draft.on(to).len() + 2);
                try_moves(shop, draft, from, to)
            });
        if let Some(to) = moved {
            self.moves += 1;
            (self.changed[from.index()], self.changed[to.index()]) = (self.moves, self.moves);
            self.by_load.sort_by_key(|&machine| draft.cost(machine));
            self.cleared = 0;
        } else {
            self.examined[from.index()] = self.moves;
            self.cleared += 1;
        }
        Some(work)
    }
}
