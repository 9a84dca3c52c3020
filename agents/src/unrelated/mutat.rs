//! `mutat`: the paper's phases 2 to 4.
//!
//! Phase 3's test is misprinted there; this uses (6) and (7), and searches the lighter machine's
//! intervals. Phase 4 keeps a chain only if it lowers the makespan, or the number of machines that have it.

use super::Unrelated;
use super::efficient_assignment::assign;
use super::intervals::Intervals;
use super::moves::{Pair, Pairs};
use crate::parallel::Machines;
use crate::parallel::draft::Draft;
use crate::parallel::procedure::{Alone, Procedure, Scene, improver};
use crate::{JobId, Kind, Param, Problem, Time};

pub(super) fn kind() -> Kind<Unrelated> {
    let about = "Moves, swaps and chains of moves, guided by intervals and efficiency";
    improver("mutat", about, (assign, Alone::Restarts), |shop, params| Mutat {
        intervals: Intervals::new(shop, params.auto("intervals")),
        phase: Phase::Moving,
    })
    .param(Param::auto(
        "intervals",
        1..=10_000,
        "r, the intervals of each machine; auto follows the paper's Table 1",
    ))
}

struct Mutat {
    intervals: Intervals,
    phase: Phase,
}

enum Phase {
    Moving,
    Swapping(Pairs),
    /// The pairs yet to try, and the first moves of the present one that are yet to try.
    Chaining(Pairs, Vec<(Pair, JobId)>),
}

impl Mutat {
    /// The most efficient move from the heaviest machine to the lightest that can take a job.
    fn find_move(
        &self,
        shop: &Unrelated,
        draft: &Draft,
        pinned: Option<JobId>,
    ) -> Option<(Pair, JobId)> {
        Pairs::of_heaviest(draft).find_map(|pair| {
            let fitting = self.intervals.up_to(pair.heavy, pair.light, pair.gap(draft));
            let job = fitting
                .filter(|&job| Some(job) != pinned && pair.gains_by_moving(shop, draft, job))
                .max_by(|&a, &b| {
                    shop.efficiency(pair.light, a).total_cmp(&shop.efficiency(pair.light, b))
                })?;
            Some((pair, job))
        })
    }

    /// The swap with the greatest sum of efficiencies.
    fn find_swap(&self, shop: &Unrelated, draft: &Draft, pair: Pair) -> Option<(JobId, JobId)> {
        let partners = |&a: &JobId| {
            let long_enough = self.intervals.from(
                pair.light,
                pair.light,
                shop.time(pair.light, a) - pair.gap(draft),
            );
            long_enough.map(move |b| (a, b))
        };
        let efficiency = |&(a, b): &(JobId, JobId)| {
            shop.efficiency(pair.light, a) + shop.efficiency(pair.heavy, b)
        };
        let swaps = draft.on(pair.heavy).iter().flat_map(partners);
        swaps
            .filter(|&(a, b)| pair.gains_by_swapping(shop, draft, a, b))
            .max_by(|x, y| efficiency(x).total_cmp(&efficiency(y)))
    }

    /// Forces a move, and unloads whichever machine is then the heaviest for as long as that can be
    /// done. Returns the moves made, and whether they were kept.
    fn try_chain(
        &mut self,
        shop: &Unrelated,
        draft: &mut Draft,
        first: (Pair, JobId),
    ) -> (usize, bool) {
        let before = crowding(shop, draft);
        let (mut chain, mut next) = (Vec::new(), Some(first));
        while let Some((pair, job)) = next {
            self.intervals.transfer(shop, draft, pair, job);
            chain.push((pair, job));
            if crowding(shop, draft) < before {
                return (chain.len(), true);
            }
            next = self.find_move(shop, draft, Some(first.1));
        }
        for &(pair, job) in chain.iter().rev() {
            self.intervals.transfer(shop, draft, pair.reversed(), job);
        }
        (2 * chain.len(), false)
    }
}

/// The makespan, and how many machines have it.
fn crowding(shop: &Unrelated, draft: &Draft) -> (Time, usize) {
    let makespan = draft.objective(shop);
    (makespan, draft.costs().iter().filter(|&&load| load == makespan).count())
}

impl Procedure<Unrelated> for Mutat {
    fn begin(&mut self, shop: &Unrelated, draft: &mut Draft, _: &mut Scene<'_>) {
        self.intervals.load(shop, draft);
        self.phase = Phase::Moving;
    }

    fn advance(&mut self, shop: &Unrelated, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
        let move_work = 2 * shop.size().jobs + 20 * shop.size().machines;
        let chaining = |draft: &Draft| Phase::Chaining(Pairs::of_heaviest(draft), Vec::new());
        match &mut self.phase {
            Phase::Moving => match self.find_move(shop, draft, None) {
                Some((pair, job)) => self.intervals.transfer(shop, draft, pair, job),
                None => self.phase = Phase::Swapping(Pairs::all(draft)),
            },
            Phase::Swapping(pairs) => match pairs.next() {
                Some(pair) => {
                    if let Some((a, b)) = self.find_swap(shop, draft, pair) {
                        self.intervals.transfer(shop, draft, pair, a);
                        self.intervals.transfer(shop, draft, pair.reversed(), b);
                        self.phase = Phase::Moving;
                    }
                    return Some(
                        (draft.on(pair.heavy).len() + 1) * (draft.on(pair.light).len() + 4),
                    );
                }
                None => self.phase = chaining(draft),
            },
            Phase::Chaining(pairs, first_moves) => match first_moves.pop() {
                Some(first) => {
                    let (moves, kept) = self.try_chain(shop, draft, first);
                    if kept {
                        self.phase = chaining(draft);
                    }
                    return Some(moves * move_work);
                }
                None => {
                    let pair = pairs.next()?;
                    first_moves.extend(draft.on(pair.heavy).iter().map(|&job| (pair, job)));
                    first_moves.sort_by(|a, b| {
                        shop.efficiency(pair.light, a.1)
                            .total_cmp(&shop.efficiency(pair.light, b.1))
                    });
                }
            },
        }
        Some(move_work)
    }
}
