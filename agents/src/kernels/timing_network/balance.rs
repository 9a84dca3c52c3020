//! Restores the balance of forces. A force is passed on to an event that can take it, and where none can, all
//! that it presses on moves. That is the primal-dual method for least-cost flows.

use super::{ArcId, Change, ENDLESS, Network, NodeId};
use crate::{Objective, Time};

/// The events that must move to one side with its root: those that it touches on that side, those that press
/// on it from the other, and so on. It grows only as far as it is asked to.
#[derive(Default)]
pub(super) struct Front {
    number: u64,
    root: NodeId,
    reached: Vec<NodeId>,
    /// The number of those whose arcs have been followed.
    done: usize,
    /// Those that could take more force when they were last seen.
    resisting: Vec<NodeId>,
    /// Arcs ahead with some slack left.
    boundary: Vec<u32>,
    /// How far it can move before one of its events comes to its due time.
    until_due: Time,
}

/// What lies in a front's way.
enum Way {
    /// This event can take more force.
    Resists(NodeId),
    /// The front to the other side has this event too.
    Meets(NodeId),
    /// All of it can move this far.
    Yields(Time),
}

impl Network {
    /// Brings one more event into balance. False if all are.
    pub fn balance_next(&mut self) -> bool {
        let Some(node) = self.unbalanced.pop() else { return false };
        self.balance::<true>(node);
        self.balance::<false>(node);
        true
    }

    /// Finds the cheapest times that keep all arcs. False, and to be undone, if there are none within `limit`.
    pub fn settle(&mut self, limit: f64) -> bool {
        self.review();
        while self.balance_next() {}
        // From here on the cost can only rise, and the arc that is broken most shows that soonest.
        while let Some(place) =
            (0..self.broken.len()).min_by_key(|&place| self.slack(&self.arcs[self.broken[place]]))
        {
            let arc = self.broken.swap_remove(place);
            if !self.mend(arc, limit) {
                return false;
            }
            self.enter(arc);
        }
        self.cost as f64 <= limit
    }

    fn balance<const LATER: bool>(&mut self, root: NodeId) {
        if self.nodes[root].room::<LATER>() >= 0 {
            return;
        }
        self.open::<LATER>(root);
        // A new number leaves the other front empty.
        self.fronts[usize::from(!LATER)].number += 1;
        while let excess @ 1.. = -self.nodes[root].room::<LATER>() {
            match self.advance::<LATER>() {
                Way::Yields(step) => self.shift::<LATER>(step),
                Way::Resists(node) | Way::Meets(node) => {
                    let amount =
                        self.narrowest::<LATER>(node).min(self.nodes[node].room::<LATER>());
                    if !self.pass_on::<LATER>(node, amount.min(excess)) {
                        self.open::<LATER>(root);
                    }
                }
            }
        }
    }

    /// Presses an arc's ends apart until it holds.
    fn mend(&mut self, id: ArcId, limit: f64) -> bool {
        let ([from, to], mut are_whole) = (self.arcs[id].ends.map(|end| end as NodeId), false);
        while let overlap @ 1.. = -self.slack(&self.arcs[id]) {
            // No times that keep the arc cost less than this.
            if self.cost as f64 + self.arcs[id].flow as f64 * overlap as f64 > limit {
                return false;
            }
            if !std::mem::replace(&mut are_whole, true) {
                self.open::<true>(to);
                self.open::<false>(from);
            }
            // Where the fronts meet, the force goes round in a circle and needs no event to take it.
            let (ahead, behind, room) = match self.advance::<true>() {
                Way::Yields(step) => {
                    self.shift::<true>(step.min(overlap));
                    continue;
                }
                Way::Meets(node) => (node, node, ENDLESS),
                Way::Resists(ahead) => match self.advance::<false>() {
                    Way::Yields(step) => {
                        self.shift::<false>(step.min(overlap));
                        continue;
                    }
                    Way::Meets(node) => (node, node, ENDLESS),
                    Way::Resists(behind) => (
                        ahead,
                        behind,
                        self.nodes[ahead].room::<true>().min(self.nodes[behind].room::<false>()),
                    ),
                },
            };
            let amount =
                room.min(self.narrowest::<true>(ahead)).min(self.narrowest::<false>(behind));
            if amount > ENDLESS / 2 {
                return false;
            }
            are_whole = self.pass_on::<true>(ahead, amount) & self.pass_on::<false>(behind, amount);
            self.press(id, amount);
        }
        true
    }

    /// Begins a front anew.
    fn open<const LATER: bool>(&mut self, root: NodeId) {
        let front = &mut self.fronts[usize::from(LATER)];
        front.reached.clear();
        front.resisting.clear();
        front.boundary.clear();
        (front.number, front.root, front.done, front.until_due) =
            (front.number + 1, root, 0, Time::MAX);
        self.reach::<LATER>(root, 0);
    }

    /// True if the other front has the event too.
    #[inline(always)]
    fn reach<const LATER: bool>(&mut self, id: NodeId, parent: u32) -> bool {
        let side = usize::from(LATER);
        let (node, front) = (&mut self.nodes[id], &mut self.fronts[side]);
        (node.search[side], node.parent[side]) = (front.number, parent);
        front.reached.push(id);
        if node.room::<LATER>() > 0 {
            front.resisting.push(id);
        }
        front.until_due = front.until_due.min(node.until_due::<LATER>());
        node.search[1 - side] == self.fronts[1 - side].number
    }

    fn advance<const LATER: bool>(&mut self) -> Way {
        let side = usize::from(LATER);
        let number = self.fronts[side].number;
        loop {
            let front = &mut self.fronts[side];
            if let Some(&node) = front.resisting.last() {
                if self.nodes[node].room::<LATER>() > 0 {
                    return Way::Resists(node);
                }
                front.resisting.pop();
            } else if let Some(&node) = front.reached.get(front.done) {
                (front.done, self.work) = (front.done + 1, self.work + 12);
                for place in 0..self.touching[node].len() {
                    let id = self.touching[node][place];
                    let arc = &self.arcs[id as usize];
                    let other = (arc.ends[0] ^ arc.ends[1]) as NodeId ^ node;
                    let is_ahead = arc.ends[side] as NodeId == other;
                    if !is_ahead & (arc.flow == 0) | (self.nodes[other].search[side] == number) {
                        continue;
                    } else if self.slack(arc) > 0 {
                        self.fronts[side].boundary.push(id);
                    } else if self.reach::<LATER>(other, id) {
                        return Way::Meets(other);
                    }
                }
            } else {
                let (mut step, mut place) = (front.until_due, 0);
                while let Some(&id) = self.fronts[side].boundary.get(place) {
                    let arc = &self.arcs[id as usize];
                    let (other, slack) = (arc.ends[side] as NodeId, self.slack(arc));
                    let is_outside = self.nodes[other].search[side] != number;
                    if is_outside && slack > 0 {
                        (step, place) = (step.min(slack), place + 1);
                        continue;
                    }
                    self.fronts[side].boundary.swap_remove(place);
                    if is_outside && self.reach::<LATER>(other, id) {
                        return Way::Meets(other);
                    }
                }
                self.work += 2 * place;
                if self.fronts[side].done == self.fronts[side].reached.len() {
                    return Way::Yields(step);
                }
            }
        }
    }

    fn shift<const LATER: bool>(&mut self, step: Time) {
        let (front, signed) =
            (&mut self.fronts[usize::from(LATER)], if LATER { step } else { -step });
        front.until_due = Time::MAX;
        for &id in &front.reached {
            let node = &mut self.nodes[id];
            self.cost += node.resistance::<LATER>() * step;
            if std::mem::replace(&mut node.saved, self.trials) != self.trials {
                self.trail.push(Change::Shifted(id, node.time));
            }
            node.time += signed;
            front.until_due = front.until_due.min(node.until_due::<LATER>());
            if node.time == node.cost.due {
                front.resisting.push(id);
            }
        }
        self.work += 2 * front.reached.len();
    }

    /// The arc by which a front came to an event, whether that was along it, and from where.
    #[inline(always)]
    fn step_back<const LATER: bool>(&self, node: NodeId) -> Option<(ArcId, bool, NodeId)> {
        let side = usize::from(LATER);
        let id =
            (node != self.fronts[side].root).then_some(self.nodes[node].parent[side] as ArcId)?;
        let ends = self.arcs[id].ends;
        Some((id, ends[side] as NodeId == node, (ends[0] ^ ends[1]) as NodeId ^ node))
    }

    /// The most force that can be passed on from a front's root. Against an arc, it can only take back what
    /// is there.
    fn narrowest<const LATER: bool>(&self, mut node: NodeId) -> Objective {
        let mut least = ENDLESS;
        while let Some((arc, is_along, previous)) = self.step_back::<LATER>(node) {
            (least, node) =
                (if is_along { least } else { least.min(self.arcs[arc].flow) }, previous);
        }
        least
    }

    /// False if the front has come apart, as an arc that held it together has no flow left.
    fn pass_on<const LATER: bool>(&mut self, mut node: NodeId, amount: Objective) -> bool {
        let mut is_whole = true;
        while let Some((arc, is_along, previous)) = self.step_back::<LATER>(node) {
            self.press(arc, if is_along { amount } else { -amount });
            (is_whole, node) = (is_whole && self.arcs[arc].flow > 0, previous);
            self.work += 6;
        }
        is_whole
    }
}
