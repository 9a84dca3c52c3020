//! A tabu search's moves within the machines.
//!
//! A move reverses some pairs of operations. It is tabu if it would undo a recent reversal.

use std::hint::select_unpredictable;

use rand::RngExt;

use super::graph::{Graph, Move};
use super::neighbourhood::{Candidate, for_each_move};
use super::path::CriticalPath;
use super::tabu_list::TabuList;
use crate::{Rng, Time};

pub struct Walk {
    pub graph: Graph,
    pub tabu: TabuList,
    /// The moves are on this path, so find it anew after each.
    pub path: CriticalPath,
    tenure: u32,
}

impl Walk {
    /// A reversal stays for `tenure` iterations, or up to twice as many.
    pub fn new(graph: Graph, tenure: u32) -> Self {
        let (tabu, path) = (TabuList::new(&graph, 2 * tenure as usize), CriticalPath::new(&graph));
        Self { graph, tabu, path, tenure }
    }

    #[inline]
    pub fn make(&mut self, mv: Move, rng: &mut Rng) {
        self.tabu.tick(&self.graph);
        self.forbid_undoing(mv, rng.random_range(self.tenure..=2 * self.tenure) as usize);
        self.graph.apply(mv);
    }

    /// The move on the path with the least estimate, of those that are not tabu or would beat `best`; and
    /// that estimate.
    ///
    /// Which move wins is too hard to predict for branches to pay, so this has none.
    #[inline]
    pub fn best_allowed(&self, best: Time, rng: &mut Rng) -> Option<(Move, Time)> {
        let mut dice: u64 = rng.random();
        let (mut chosen, mut least) = (0, Time::MAX);
        for_each_move(
            &self.graph,
            &self.path,
            #[inline(always)]
            |Candidate { mv, estimate, safe, passed }| {
                let allowed = safe & ((estimate < best) | !self.tabu.forbids(mv.moved(), passed));
                // Seven random low bits break ties. An estimate is far enough below 2⁶³ to have room.
                dice = dice.rotate_right(7);
                let rank = select_unpredictable(
                    allowed,
                    (estimate << 7) | (dice & 127) as Time,
                    Time::MAX,
                );
                chosen = select_unpredictable(rank < least, mv.pack(), chosen);
                least = least.min(rank);
            },
        );
        (least < Time::MAX).then(|| (Move::unpack(chosen), least >> 7))
    }

    #[cold]
    pub fn any_move(&self, rng: &mut Rng) -> Option<Move> {
        let (mut chosen, mut seen) = (None, 0u32);
        for_each_move(&self.graph, &self.path, |Candidate { mv, safe, .. }| {
            seen += u32::from(safe);
            if safe && rng.random_range(0..seen) == 0 {
                chosen = Some(mv);
            }
        });
        chosen
    }

    fn forbid_undoing(&mut self, mv: Move, iterations: usize) {
        let mut op = mv.first;
        while op != mv.last {
            let next = self.graph.next[op.index()].machine;
            let passed = if mv.forward { next } else { op };
            self.tabu.lock(&self.graph, [mv.moved(), passed], iterations);
            op = next;
        }
    }
}
