//! Judges a move by retiming only what it disturbs, and stops as soon as it is sure to cost too much.
//!
//! Each node has one critical predecessor, so the paths to the jobs' ends form trees, and a node's flow is
//! what a unit of its delay costs through them (after Mati, Dauzère-Pérès and Lahlou, 2011). The flows
//! times the shifts, where the retiming has got to, bound the move's cost from below, and that bound only
//! rises. Closed time and flows that are a few moves old make it an estimate; a move that is kept is
//! always timed in full.

use std::hint::select_unpredictable;

use super::cost::Cost;
use super::graph::{Graph, MACHINE};
use crate::Time;
use crate::shop::Shop;
use crate::shop::calendar::CalendarId;
use crate::shop::search::network::NodeId;

/// What is known of a node outside a trial, and what the trial has done to it.
#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub flow: f32,
    pub parent: NodeId,
    end: Time,
    /// That end on the `clock`, and how far the trial has moved it.
    open: Time,
    shift: Time,
    is_retimed: bool,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// The cost of the stakes that are retimed, without the maxima.
    rise: f64,
    /// Of the whole move.
    estimate: f64,
    is_near_top: bool,
}

pub(super) struct Trial {
    pub states: Vec<State>,
    /// The nodes that were retimed since it was last read.
    pub work: usize,
    /// Shifts are in the open time of the commonest calendar, where a night adds nothing.
    clock: Option<CalendarId>,
    /// A bit for each place whose node must be retimed.
    pending: Vec<u64>,
    retimed: Vec<NodeId>,
}

impl Trial {
    pub fn new(shop: &Shop, graph: &Graph) -> Self {
        let count = graph.nodes.len();
        let mut uses = vec![0usize; shop.calendars.len()];
        shop.modes.iter().for_each(|mode| uses[mode.calendar.index()] += 1);
        let commonest = (0..uses.len()).max_by_key(|&index| uses[index]).map(CalendarId::new);
        Self {
            states: vec![State::default(); count],
            work: 0,
            clock: commonest.filter(|&one| one != CalendarId::OPEN),
            pending: vec![0; graph.none as usize / 64 + 1],
            retimed: Vec::new(),
        }
    }

    pub fn load(&mut self, shop: &Shop, graph: &Graph) {
        let state = |&end| State { end, open: self.open_until(shop, end), ..State::default() };
        self.states = graph.ends.iter().map(state).collect();
    }

    /// Finds the critical trees and their flows: those of the objective, and those of the limits if they `count`.
    pub fn survey(&mut self, shop: &Shop, graph: &Graph, cost: &Cost, counts: bool) {
        self.states.iter_mut().for_each(|state| state.flow = 0.0);
        for stake in &cost.stakes {
            self.states[stake.node as usize].flow = stake.slope as f32;
        }
        for &id in graph.order.iter().rev() {
            let node = &graph.nodes[id as usize];
            let mut ends = node.prev.map(|before| graph.ends[before as usize]);
            ends[MACHINE] += graph.setup(shop, node.prev[MACHINE], node);
            let [job, machine, worker] = node.prev;
            let parent = select_unpredictable(ends[1] > ends[0], machine, job);
            let parent = select_unpredictable(ends[2] > ends[0].max(ends[1]), worker, parent);
            self.states[id as usize].parent = parent;
            // What comes after a node that skips time does not wait for what comes before it.
            if graph.ends[id as usize] == graph.limit(id) {
                let limit = cost.stake(id).and_then(|stake| stake.limit).filter(|_| counts);
                self.states[id as usize].flow =
                    limit.map_or(0.0, |limit| cost.limits.slope(limit) as f32);
            }
            self.states[parent as usize].flow += self.states[id as usize].flow;
        }
    }

    /// Keeps the graph's moves if they cost no more than `allowance`, and takes them back otherwise.
    pub fn judge(
        &mut self,
        shop: &Shop,
        graph: &mut Graph,
        cost: &mut Cost,
        allowance: f64,
    ) -> bool {
        let kept = self.retime(shop, graph, cost, allowance).filter(|tally| {
            let maxima = if tally.is_near_top { cost.rise_of_maxima(&graph.ends) } else { 0.0 };
            tally.rise + maxima <= allowance && graph.keep(shop)
        });
        match kept {
            Some(Tally { is_near_top: true, .. }) => cost.keep_maxima(),
            Some(_) => {}
            None => {
                self.pending.fill(0);
                graph.undo(shop);
            }
        }
        self.work += self.retimed.len();
        for node in self.retimed.drain(..) {
            let (state, end) = (&mut self.states[node as usize], graph.ends[node as usize]);
            if kept.is_some() {
                cost.keep(node, [state.end, end], || graph.warp(shop, node));
                (state.end, state.open) = (end, state.open + state.shift);
            }
            (graph.ends[node as usize], state.shift, state.is_retimed) = (state.end, 0, false);
        }
        kept.is_some()
    }

    /// `None` if the moves close a cycle, or are given up.
    fn retime(
        &mut self,
        shop: &Shop,
        graph: &mut Graph,
        cost: &Cost,
        allowance: f64,
    ) -> Option<Tally> {
        let mut place = self.settle_moves(shop, graph)?;
        let mut tally = Tally::default();
        self.retimed.iter().for_each(|&node| self.account(shop, node, graph, cost, &mut tally));
        while let Some(next) = self.next_pending(place, graph.none) {
            if tally.estimate > allowance {
                return None;
            }
            place = next;
            let node = graph.order[place as usize];
            self.retimed.push(node);
            self.visit(shop, graph, node);
            self.account(shop, node, graph, cost, &mut tally);
        }
        Some(tally)
    }

    /// Retimes up to the last place that the moves touch. The order is still the old one, so a moved
    /// operation's arcs may lead back in it. Returns that place.
    #[inline]
    fn settle_moves(&mut self, shop: &Shop, graph: &mut Graph) -> Option<u32> {
        let (mut place, mut last) = (u32::MAX, 0);
        for &node in graph.disturbed.iter().filter(|&&node| node < graph.none) {
            let own = graph.places[node as usize];
            self.mark(own);
            place = place.min(own);
            let before = graph.nodes[node as usize].prev.map(|one| graph.places[one as usize]);
            last = before.into_iter().filter(|&one| one < graph.none).fold(last.max(own), u32::max);
        }
        // Only a cycle sends the retiming back more often.
        let mut returns = 2 + 3 * graph.moves.len();
        while let Some(next) = self.next_pending(place, last + 1) {
            let node = graph.order[next as usize];
            if !std::mem::replace(&mut self.states[node as usize].is_retimed, true) {
                self.retimed.push(node);
            }
            place = self.visit(shop, graph, node).min(next);
            returns = returns.checked_sub(usize::from(place < next))?;
        }
        Some(last)
    }

    #[inline(always)]
    fn mark(&mut self, place: u32) {
        self.pending[place as usize / 64] |= 1 << (place % 64);
    }

    /// Takes the first pending place below `end`. None before the word of `from` is pending.
    #[inline(always)]
    fn next_pending(&mut self, from: u32, end: u32) -> Option<u32> {
        let mut word = from as usize / 64;
        while self.pending[word] == 0 {
            word += 1;
            if word * 64 >= end as usize {
                return None;
            }
        }
        let place = word as u32 * 64 + self.pending[word].trailing_zeros();
        (place < end).then(|| {
            self.pending[word] &= self.pending[word] - 1;
            place
        })
    }

    /// Retimes a node. Returns the first place that this makes pending.
    #[inline(always)]
    fn visit(&mut self, shop: &Shop, graph: &mut Graph, id: NodeId) -> u32 {
        let (end, next) = (graph.end_of(shop, id), graph.nodes[id as usize].next);
        if std::mem::replace(&mut graph.ends[id as usize], end) == end {
            return u32::MAX;
        }
        self.states[id as usize].shift = self.open_until(shop, end) - self.states[id as usize].open;
        let places = next.map(|next| graph.places[next as usize]);
        places.into_iter().for_each(|place| self.mark(place));
        places[0].min(places[1]).min(places[2])
    }

    #[inline(always)]
    fn account(&self, shop: &Shop, node: NodeId, graph: &Graph, cost: &Cost, tally: &mut Tally) {
        let State { end: old, shift, flow, parent, .. } = self.states[node as usize];
        tally.estimate += f64::from(flow) * (shift - self.states[parent as usize].shift) as f64;
        if let Some(stake) = cost.stake(node) {
            let new = graph.ends[node as usize];
            let mut change = cost.of(stake, new) - cost.of(stake, old);
            if let Some(limit) = stake.limit {
                change += cost.limits.rise(limit, graph.warp(shop, node));
                tally.estimate -= cost.limits.slope(limit) * shift as f64;
            }
            tally.rise += change;
            tally.estimate += change - stake.own_slope * shift as f64;
            tally.is_near_top |= cost.is_near_top(stake, [old, new]);
        }
    }

    #[inline(always)]
    fn open_until(&self, shop: &Shop, time: Time) -> Time {
        match self.clock {
            Some(clock) => shop.calendar(clock).open_until(time),
            None => time,
        }
    }
}
