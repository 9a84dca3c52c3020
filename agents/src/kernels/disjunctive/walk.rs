//! A tabu search's moves within the machines.
//!
//! A move reverses some pairs of operations. It is tabu if it would undo a recent reversal.

use std::hint::select_unpredictable;

use super::dice::Dice;
use super::graph::{Graph, Move};
use super::neighbourhood::{Candidate, for_each_leaving_move, for_each_move};
use super::path::CriticalPath;
use super::tabu_list::TabuList;
use super::vector::{self, Estimator};
use crate::Time;
use crate::kernels::vector::Level;

pub struct Walk {
    pub graph: Graph,
    pub tabu: TabuList,
    /// The moves are on this path, so find it anew after each.
    pub path: CriticalPath,
    pub tenure: u32,
    pub estimator: Estimator,
    /// Whether the moves are N8's, and not only N7's. Only the scalar level has them.
    pub leaves_blocks: bool,
}

impl Walk {
    /// A reversal stays for `tenure` iterations, or up to twice as many.
    pub fn new(graph: Graph, tenure: u32, level: Level) -> Self {
        let tabu = TabuList::new(graph.times.len(), 2 * tenure as usize);
        Self {
            path: CriticalPath::new(&graph),
            graph,
            tabu,
            tenure,
            estimator: Estimator::new(level),
            leaves_blocks: false,
        }
    }

    #[inline]
    pub fn make(&mut self, mv: Move, dice: Dice) {
        self.tabu.record(mv.moved(), mv.forward, self.graph.passed(mv), dice.tenure(self.tenure));
        self.graph.apply(mv);
    }

    /// The move on the path with the least estimate, of those that are not tabu or would beat `best`; and
    /// that estimate.
    #[inline]
    pub fn best_allowed(&mut self, best: Time, dice: Dice) -> Option<(Move, Time)> {
        if !self.tabu.has_bits() {
            return self.best_by_pairs(best, dice);
        }
        if let Some(found) = vector::best_allowed(self, best, dice) {
            return found;
        }
        self.least(
            dice,
            #[inline(always)]
            |Candidate { estimate, safe, is_tabu, .. }, _| {
                select_unpredictable(safe & ((estimate < best) | !is_tabu), estimate, Time::MAX)
            },
        )
    }

    #[cold]
    fn best_by_pairs(&self, best: Time, dice: Dice) -> Option<(Move, Time)> {
        self.least(dice, |Candidate { mv, estimate, safe, .. }, least| {
            let holds = |other| match mv.forward {
                true => self.tabu.holds(mv.moved(), other),
                false => self.tabu.holds(other, mv.moved()),
            };
            let is_free = || estimate < best || !self.graph.passed(mv).any(holds);
            if safe && estimate <= least && is_free() { estimate } else { Time::MAX }
        })
    }

    /// A move on the path at random, tabu or not.
    #[cold]
    pub fn any_move(&self, dice: Dice) -> Option<Move> {
        let any = self.least(dice, |Candidate { safe, .. }, _| if safe { 0 } else { Time::MAX });
        any.map(|(mv, _)| mv)
    }

    /// The move with the least value below `Time::MAX`. `value` is also told the least so far.
    ///
    /// Which move wins is too hard to predict for branches to pay, so this has none.
    #[inline(always)]
    fn least(
        &self,
        dice: Dice,
        mut value: impl FnMut(Candidate, Time) -> Time,
    ) -> Option<(Move, Time)> {
        // The move, and its value above what breaks its ties.
        let mut least = (0, (Time::MAX as u128) << 64);
        let mut offer = |least: &mut (u64, u128), candidate: Candidate| {
            let value = value(candidate, (least.1 >> 64) as Time);
            let rank = (value as u128) << 64 | u128::from(candidate.number ^ dice.ties());
            *least = select_unpredictable(rank < least.1, (candidate.mv.pack(), rank), *least);
        };
        let Self { graph, tabu, path, .. } = self;
        for_each_move(
            graph,
            tabu,
            path,
            #[inline(always)]
            |candidate| offer(&mut least, candidate),
        );
        if self.leaves_blocks {
            // A copy, so that the loop above can keep its own in registers.
            let mut outer = least;
            for_each_leaving_move(graph, tabu, path, |candidate| offer(&mut outer, candidate));
            least = outer;
        }
        let value = (least.1 >> 64) as Time;
        (value < Time::MAX).then(|| (Move::unpack(least.0), value))
    }
}
