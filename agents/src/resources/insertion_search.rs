//! `insertion-search` (section 3.2). The paper writes a solution as one list, with a mark between two
//! machines' jobs, and a move puts any one entry elsewhere. Moving a mark hands runs of jobs to other machines.
//!
//! It does not say which better neighbour is taken. Here the jobs come in random order and each makes its
//! best move; the marks are tried when no job can move.

use rand::seq::SliceRandom;

use super::Resources;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::construct::place_randomly;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, improver};
use crate::{JobId, Kind, MachineId, Objective, Problem};

pub(super) fn kind() -> Kind<Resources> {
    let about = "Moves one job, or one border between machines, while that helps";
    improver("insertion-search", about, (place_randomly, Alone::Restarts), |_, _| {
        InsertionSearch::default()
    })
}

#[derive(Default)]
pub(super) struct InsertionSearch {
    jobs: Vec<JobId>,
    next: usize,
    /// The entries tried since the last gain: jobs first, then marks.
    failures: usize,
}

/// True if the job had a better place.
fn move_job(shop: &Resources, draft: &mut Draft, job: JobId) -> bool {
    let (from, position) = draft.find(job);
    let cost = draft.cost(from);
    draft.remove(shop, from, position);
    let stay = (from, (position, cost - draft.cost(from)));
    let places = shop
        .machines()
        .map(|machine| (machine, shop.best_insertion(machine, draft.on(machine), job)));
    let (machine, place) =
        places.fold(stay, |best, other| if other.1.1 < best.1.1 { other } else { best });
    draft.insert(machine, job, place);
    place.1 < stay.1.1
}

/// Removes the mark after `machine`, which joins two sequences, and cuts any sequence in two in its place.
/// The sequences between the two places each shift by one machine. True if that helped.
fn move_mark(shop: &Resources, draft: &mut Draft, machine: usize) -> bool {
    let mut runs = draft.sequences().to_vec();
    let joined = runs.remove(machine + 1);
    runs[machine].extend(joined);
    let cost = |machine: usize, jobs: &[JobId]| shop.cost(MachineId::new(machine), jobs);

    // The runs before the cut one are on the machine of their index, and those after it on the next.
    let (mut before, mut after) =
        (0, runs.iter().enumerate().map(|(index, run)| cost(index + 1, run)).sum::<Objective>());
    let mut best = (draft.objective(shop), None);
    for (index, run) in runs.iter().enumerate() {
        after -= cost(index + 1, run);
        for cut in (0..=run.len()).take_while(|_| before + after < draft.objective(shop)) {
            let total = before + cost(index, &run[..cut]) + cost(index + 1, &run[cut..]) + after;
            if total < best.0 {
                best = (total, Some((index, cut)));
            }
        }
        before += cost(index, run);
    }
    let Some((index, cut)) = best.1 else { return false };
    let rest = runs[index].split_off(cut);
    runs.insert(index + 1, rest);
    *draft = Draft::of(shop, &runs);
    true
}

impl Procedure<Resources> for InsertionSearch {
    fn begin(&mut self, shop: &Resources, _: &mut Draft, scene: &mut Scene<'_>) {
        *self = Self { jobs: shop.jobs().collect(), ..Self::default() };
        self.jobs.shuffle(scene.rng);
    }

    fn advance(&mut self, shop: &Resources, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
        let (jobs, machines) = (self.jobs.len(), shop.size().machines);
        let gained = match self.failures.checked_sub(jobs) {
            None => {
                self.next = (self.next + 1) % jobs;
                move_job(shop, draft, self.jobs[self.next])
            }
            Some(mark) if mark + 1 < machines => move_mark(shop, draft, mark),
            Some(_) => return None,
        };
        self.failures = if gained { 0 } else { self.failures + 1 };
        Some(6 * (jobs + machines))
    }
}
