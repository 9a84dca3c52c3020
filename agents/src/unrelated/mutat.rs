//! `mutat`: the paper's phases 2 to 4.
//!
//! Phase 3's test is misprinted there; this uses (6) and (7), and searches the lighter machine's
//! intervals. In phase 4, step 5 takes only jobs that can lower C_M, the makespan before the chain.
//! So a chain unloads the one machine that its first move overloaded, and is kept if that works.

use super::Unrelated;
use super::efficient_assignment::assign;
use super::intervals::Intervals;
use super::moves::{Pair, Pairs};
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, improver};
use crate::{JobId, Kind, MachineId, Param, Problem, Time};

pub(super) fn kind() -> Kind<Unrelated> {
    let about = "Moves, swaps and chains of moves, guided by intervals and efficiency";
    improver("mutat", about, (assign, Alone::Restarts), |shop, params| Mutat {
        intervals: Intervals::new(shop, params.auto("intervals")),
        phase: Phase::Moving,
        moves: 0,
        changed: Vec::new(),
        swapless: Vec::new(),
        loads: Vec::new(),
        receivers: Vec::new(),
        chain: Vec::new(),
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
    /// The moves so far, which serve as a clock: when each machine last changed, and when it was
    /// last found to have no swap with any lighter one. Phase 3 need not look at such a pair again.
    moves: u64,
    changed: Vec<u64>,
    swapless: Vec<Option<u64>>,
    /// In phase 4: the loads under the chain being tried, the machines that may take a job of the
    /// overloaded one, and the chain's moves.
    loads: Vec<Time>,
    receivers: Vec<MachineId>,
    chain: Vec<(Pair, JobId)>,
}

enum Phase {
    Moving,
    /// The pairs yet to try, and the heavier machine of the last one.
    Swapping(Pairs, Option<MachineId>),
    /// The pairs yet to try, and the first moves of the present one that are yet to try.
    Chaining(Pairs, Vec<(Pair, JobId)>),
}

impl Mutat {
    fn transfer(&mut self, shop: &Unrelated, draft: &mut Draft, pair: Pair, job: JobId) {
        pair.transfer(shop, draft, job);
        self.intervals.transfer(pair.heavy, pair.light, job);
        self.moves += 1;
        self.changed[pair.heavy.index()] = self.moves;
        self.changed[pair.light.index()] = self.moves;
    }

    /// (5): the heavier machine's most efficient job of those that take less than `room` on the other.
    #[inline]
    fn find_move(&self, shop: &Unrelated, pair: Pair, room: Time) -> Option<JobId> {
        let (mut best, mut most) = (None, -1.0);
        self.intervals.up_to(pair.heavy, pair.light, room - 1, |job| {
            if shop.time(pair.light, job) < room && shop.time(pair.heavy, job) > 0 {
                let efficiency = shop.efficiency(pair.light, job);
                if efficiency > most {
                    (best, most) = (Some(job), efficiency);
                }
            }
        });
        best
    }

    /// The swap with the greatest sum of efficiencies.
    fn find_swap(&self, shop: &Unrelated, draft: &Draft, pair: Pair) -> Option<(JobId, JobId)> {
        let (mut best, mut most) = (None, -1.0);
        // (6) rules out every job that is no longer than the shortest that could come in its place.
        let shortest = draft.on(pair.light).iter().map(|&b| shop.time(pair.heavy, b)).min()?;
        for &a in draft.on(pair.heavy).iter().filter(|&&a| shop.time(pair.heavy, a) > shortest) {
            let own = shop.efficiency(pair.light, a);
            if own + 1.0 <= most {
                continue;
            }
            let least = shop.time(pair.light, a) - pair.gap(draft) + 1;
            self.intervals.from(pair.light, pair.light, least, |b| {
                if pair.gains_by_swapping(shop, draft, a, b) {
                    let efficiency = own + shop.efficiency(pair.heavy, b);
                    if efficiency > most {
                        (best, most) = (Some((a, b)), efficiency);
                    }
                }
            });
        }
        best
    }

    /// The next pair of phase 3 that has changed since it had no swap.
    fn next_to_swap(&mut self) -> Option<Pair> {
        let Phase::Swapping(pairs, last) = &mut self.phase else { return None };
        pairs.find(|pair| {
            if let Some(done) = last.replace(pair.heavy).filter(|&last| last != pair.heavy) {
                self.swapless[done.index()] = Some(self.moves);
            }
            let changed = self.changed[pair.heavy.index()].max(self.changed[pair.light.index()]);
            self.swapless[pair.heavy.index()].is_none_or(|checked| checked < changed)
        })
    }

    /// Prepares the chains that start with a move of this pair, and gives those moves, the most
    /// efficient last.
    fn first_moves(&mut self, shop: &Unrelated, draft: &Draft, pair: Pair) -> Vec<(Pair, JobId)> {
        let (makespan, overloaded) = (draft.cost(pair.heavy), pair.light);
        self.loads.clear();
        self.loads.extend(draft.costs());
        let mut receivers = std::mem::take(&mut self.receivers);
        receivers.clear();
        receivers.extend(shop.machines().filter(|&light| {
            let has_a_move = || {
                self.find_move(
                    shop,
                    Pair { heavy: overloaded, light },
                    makespan - draft.cost(light),
                )
            };
            light == pair.heavy || (light != overloaded && has_a_move().is_some())
        }));
        self.receivers = receivers;

        let fits = |job: &&JobId| {
            shop.time(pair.heavy, **job) > 0 && shop.time(overloaded, **job) < makespan
        };
        let mut moves: Vec<_> =
            draft.on(pair.heavy).iter().filter(fits).map(|&job| (pair, job)).collect();
        moves.sort_by_cached_key(|&(_, job)| shop.efficiency(overloaded, job).to_bits());
        moves
    }

    /// Forces a move, and then makes phase 2's moves from the machine that it overloads. True if
    /// that brings the machine below the makespan. The draft is left as it is, and `chain` has the moves.
    fn try_chain(&mut self, shop: &Unrelated, (first, forced): (Pair, JobId)) -> bool {
        let (makespan, overloaded) = (self.loads[first.heavy.index()], first.light);
        self.chain.clear();
        // The forced job stays out of the intervals, so that it is not moved again.
        self.shift(shop, first, forced, 1);
        while self.loads[overloaded.index()] >= makespan {
            self.receivers
                .sort_unstable_by_key(|&machine| (self.loads[machine.index()], machine.index()));
            let next = self.receivers.iter().find_map(|&light| {
                let pair = Pair { heavy: overloaded, light };
                Some((pair, self.find_move(shop, pair, makespan - self.loads[light.index()])?))
            });
            let Some((pair, job)) = next else { break };
            self.shift(shop, pair, job, 1);
            self.intervals.transfer(pair.heavy, pair.light, job);
            self.chain.push((pair, job));
        }
        let gains = self.loads[overloaded.index()] < makespan;
        for index in 0..self.chain.len() {
            let (pair, job) = self.chain[index];
            self.shift(shop, pair, job, -1);
            self.intervals.transfer(pair.light, pair.heavy, job);
        }
        self.shift(shop, first, forced, -1);
        self.chain.push((first, forced));
        gains
    }

    /// Makes a move in `loads`, or with a `sign` of −1 takes it back.
    fn shift(&mut self, shop: &Unrelated, pair: Pair, job: JobId, sign: Time) {
        self.loads[pair.heavy.index()] -= sign * shop.time(pair.heavy, job);
        self.loads[pair.light.index()] += sign * shop.time(pair.light, job);
    }
}

impl Procedure<Unrelated> for Mutat {
    fn begin(&mut self, shop: &Unrelated, draft: &mut Draft, _: &mut Scene<'_>) {
        self.intervals.load(shop, draft);
        self.changed = vec![self.moves; shop.size().machines];
        self.swapless = vec![None; shop.size().machines];
        self.phase = Phase::Moving;
    }

    fn advance(&mut self, shop: &Unrelated, draft: &mut Draft, _: &mut Scene<'_>) -> Option<usize> {
        let (jobs, machines) = (shop.size().jobs, shop.size().machines);
        let move_work = 2 * jobs + machines * (20 + jobs / 64);
        let chaining = |draft: &Draft| Phase::Chaining(Pairs::of_heaviest(draft), Vec::new());
        match &mut self.phase {
            Phase::Moving => {
                let find = |pair: Pair| Some((pair, self.find_move(shop, pair, pair.gap(draft))?));
                match Pairs::of_heaviest(draft).find_map(find) {
                    Some((pair, job)) => self.transfer(shop, draft, pair, job),
                    None => self.phase = Phase::Swapping(Pairs::all(draft), None),
                }
            }
            Phase::Swapping(..) => match self.next_to_swap() {
                Some(pair) => {
                    if let Some((a, b)) = self.find_swap(shop, draft, pair) {
                        self.transfer(shop, draft, pair, a);
                        self.transfer(shop, draft, pair.reversed(), b);
                        self.phase = Phase::Moving;
                    }
                    let partners = draft.on(pair.light).len() + jobs / 64 + 4;
                    return Some((draft.on(pair.heavy).len() + 1) * partners + machines);
                }
                None => self.phase = chaining(draft),
            },
            Phase::Chaining(pairs, first_moves) => match first_moves.pop() {
                Some(first) => {
                    if self.try_chain(shop, first) {
                        for index in 0..self.chain.len() {
                            let (pair, job) = self.chain[index];
                            self.transfer(shop, draft, pair, job);
                        }
                        self.phase = chaining(draft);
                    }
                    let search = draft.on(first.0.light).len() + jobs / 64 + 10;
                    return Some(self.chain.len() * self.receivers.len() * search);
                }
                None => {
                    let (pair, pairs) = (pairs.next()?, std::mem::take(pairs));
                    self.phase = Phase::Chaining(pairs, self.first_moves(shop, draft, pair));
                }
            },
        }
        Some(move_work)
    }
}
