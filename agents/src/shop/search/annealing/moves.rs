//! The annealer's random moves.

use rand::RngExt;

use super::graph::{Graph, JOB, MACHINE, Position, WORKER};
use super::trial::State;
use crate::shop::primitives::{Assignment, Mode, ModeId, ResourceId};
use crate::shop::search::network::NodeId;
use crate::shop::{OpId, Shop};
use crate::{Rng, Time};

/// The chances that an operation with a choice is reassigned, that this displaces another, and that any
/// other move is a drag.
const REASSIGNS: f64 = 0.45;
const DISPLACES: f64 = 0.4;
const DRAGS: f64 = 0.5;

/// The chance that an operation with a choice of both modes and workers keeps its mode when it is reassigned.
const RESTAFFS: f64 = 0.25;

/// The most operations that a drag moves, and how far it can go, in mean times of an operation.
const LONGEST_DRAG: usize = 24;
pub(super) const FURTHEST_DRAG: f64 = 16.0;

/// The most operations of a batch, and of a machine that it passes on its way to its family.
const LARGEST_BATCH: usize = 128;
const FURTHEST_GATHER: usize = 256;

/// The chance that a move leaves the choice of a worker alone; what a unit of a worker's other duties counts
/// for beside a unit of the operation's time; and the noise on that time.
const KEEPS_WORKER: f64 = 0.1;
const BUSY: f32 = 0.7;
const WORKER_NOISE: f32 = 0.05;

pub(super) struct Mover<'a> {
    pub shop: &'a Shop,
    pub graph: &'a mut Graph,
    pub states: &'a [State],
    pub charges: &'a [f32],
    pub rng: &'a mut Rng,
    pub mean_time: f64,
    /// How far a drag can go, in mean times.
    pub furthest: f64,
}

impl Mover<'_> {
    /// Puts a move of this operation on the graph, or none.
    pub fn propose(&mut self, op: NodeId) {
        if self.has_choice(op) && self.rng.random_bool(REASSIGNS) {
            let displaces = self.rng.random_bool(DISPLACES);
            self.reassign(op, displaces);
        } else if self.rng.random_bool(DRAGS) {
            self.drag(op);
        } else {
            self.shift(op);
        }
    }

    /// Moves it past a few of its neighbours on its machine, or with its worker: mostly earlier if it waits
    /// for one, and later if one waits for it.
    fn shift(&mut self, op: NodeId) {
        let (node, coins) = (self.graph.nodes[op as usize], self.rng.random::<u64>());
        let has_worker = node.prev[WORKER] != self.graph.none;
        let side = if has_worker && coins & 1 == 1 { WORKER } else { MACHINE };
        let waits = self.states[op as usize].parent == node.prev[side];
        let is_awaited = self.states[node.next[side] as usize].parent == op;
        let is_forward = match (waits, is_awaited) {
            (true, false) => coins & 0b11110 == 0,
            (false, true) => coins & 0b11110 != 0,
            (false, false) if coins & 0b11100 != 0 => return,
            _ => coins & 2 == 0,
        };
        let step = |&from: &NodeId| {
            let node = &self.graph.nodes[from as usize];
            Some(if is_forward { node.next[side] } else { node.prev[side] })
                .filter(|&next| self.graph.is_op(next))
        };
        let count = 1 + (coins >> 8).trailing_ones() as usize;
        let Some(passed) = std::iter::successors(step(&op), step).take(count).last() else {
            return;
        };
        let assignment = self.graph.assignments[op as usize];
        let mut to = Position { assignment, after: [self.graph.none; 2] };
        if has_worker {
            let time = self.middle(passed) + Time::from(is_forward);
            to = if side == MACHINE {
                self.position_near(assignment, time)
            } else {
                self.position_at(assignment, time)
            };
        }
        to.after[side - MACHINE] =
            if is_forward { passed } else { self.graph.nodes[passed as usize].prev[side] };
        self.graph.relocate(self.shop, to);
    }

    /// Gives it another option, at about the time that its job allows. If it `displaces`, an operation that
    /// it lands beside goes elsewhere too: if possible, to the machine that it has left.
    fn reassign(&mut self, op: NodeId, displaces: bool) {
        let (from, other) = (self.mode_of(op), self.other_assignment(op));
        let (time, is_transfer) =
            (self.time_for(op, other.mode), self.shop.mode(other.mode).machine != from.machine);
        let to = if is_transfer {
            self.position_near(other, time)
        } else {
            self.position_at(other, time)
        };
        let side = if is_transfer || to.after[1] == self.graph.none { MACHINE } else { WORKER };
        let before = to.after[side - MACHINE];
        let other =
            if self.rng.random() { before } else { self.graph.nodes[before as usize].next[side] };
        self.graph.relocate(self.shop, to);
        if !displaces || other == op || !self.has_choice(other) {
            return;
        }
        let machine = if is_transfer { from.machine } else { self.mode_of(other).machine };
        let there = |&mode: &ModeId| self.shop.mode(mode).machine == machine;
        let (assignment, time) = match self.shop.modes_of(OpId(other)).find(there) {
            Some(mode) => (self.staffed(mode), self.middle(if is_transfer { op } else { other })),
            None => {
                let assignment = self.other_assignment(other);
                (assignment, self.time_for(other, assignment.mode))
            }
        };
        let to = self.position_near(assignment, time);
        self.graph.relocate(self.shop, to);
    }

    /// Moves it in time, with as much of its job as is in the way.
    fn drag(&mut self, op: NodeId) {
        let is_forward: bool = self.rng.random();
        let reach = self.mean_time * self.furthest.powf(self.rng.random());
        let sign = if is_forward { 1 } else { -1 };
        self.drag_to(op, self.middle(op) + sign * reach as Time, sign);
    }

    /// `sign` is 1 if `time` is later than the operation, and −1 if it is earlier.
    #[inline(always)]
    fn drag_to(&mut self, op: NodeId, mut time: Time, sign: Time) {
        let is_forward = sign > 0;
        let (mut chain, mut count, mut node) = ([(op, time); LONGEST_DRAG], 1, op);
        while count < LONGEST_DRAG {
            let of = &self.graph.nodes[node as usize];
            let next = if is_forward { of.next[JOB] } else { of.prev[JOB] };
            time += sign * (of.work.duration + self.graph.nodes[next as usize].work.duration) / 2;
            if next == self.graph.none || sign * (self.middle(next) - time) >= 0 {
                break;
            }
            (node, chain[count]) = (next, (next, time));
            count += usize::from(self.graph.is_op(next));
        }
        if is_forward {
            chain[..count].reverse();
        }
        // The latest first, so that two on one machine stay in turn.
        for &(op, time) in &chain[..count] {
            let to = self.position_near(self.graph.assignments[op as usize], time);
            if to.after != self.graph.nodes[op as usize].prev[MACHINE..] {
                self.graph.relocate(self.shop, to);
            }
        }
    }

    /// Moves it next to a nearby operation of its family, on any of its machines. Mostly its neighbours of
    /// that family go with it, as a setup is saved only when the last of them has gone.
    pub fn gather(&mut self, op: NodeId) {
        let (shop, own, coins) = (self.shop, self.mode_of(op), self.rng.random::<u64>());
        let target = match self.has_choice(op) && coins & 1 == 0 {
            true => *shop.mode(self.other_assignment(op).mode),
            false => own,
        };
        let is_like = |node: NodeId, mode: &Mode| {
            let family = |mode: &Mode| (mode.setup_row, mode.setup_column);
            self.graph.is_op(node) && family(&self.mode_of(node)) == family(mode)
        };
        let (mut batch, mut count, mut last) = ([op; LARGEST_BATCH], 0, op);
        let most = if coins & 0b110 == 0 || own.setup_row == 0 { 1 } else { LARGEST_BATCH };
        for _ in 1..most {
            let next = self.graph.nodes[last as usize].next[MACHINE];
            last = if is_like(next, &own) { next } else { break };
        }
        // The latest comes first, so that they stay in turn when each is put behind the same node.
        while count < most && is_like(last, &own) {
            (batch[count], count) = (last, count + 1);
            last = self.graph.nodes[last as usize].prev[MACHINE];
        }
        let batch = &batch[..count];

        let (lane, middle) = (&self.graph.lanes[target.machine.index()], self.middle(op));
        let (earlier, later) =
            lane.split_at(lane.partition_point(|&other| self.middle(other) < middle));
        // A changeover is the place to join a family, or now and then to begin a new batch.
        let is_place = |other: &&NodeId| {
            let next = self.graph.nodes[**other as usize].next[MACHINE];
            let alike = [**other, next].map(|node| is_like(node, &target));
            let is_change = !is_like(next, &self.mode_of(**other));
            !batch.contains(other) && (alike[0] != alike[1] || coins & 0b11000 == 0 && is_change)
        };
        let skipped = (coins >> 8).trailing_ones() as usize;
        let (anchor, sign) = match coins & 0b100000 == 0 {
            true => (earlier.iter().rev().take(FURTHEST_GATHER).filter(is_place).nth(skipped), -1),
            false => (later.iter().take(FURTHEST_GATHER).filter(is_place).nth(skipped), 1),
        };
        let time = match anchor {
            Some(&anchor) => self.middle(anchor) + 1,
            None if sign < 0 && earlier.len() <= FURTHEST_GATHER => 0,
            None => return,
        };
        for &op in batch {
            let is_there = |&mode: &ModeId| shop.mode(mode).machine == target.machine;
            let assignment = match target.machine == own.machine {
                true if coins & 0b1000000 == 0 => {
                    self.drag_to(op, time, sign);
                    continue;
                }
                true => Some(self.graph.assignments[op as usize]),
                false => shop.modes_of(OpId(op)).find(is_there).map(|mode| self.staffed(mode)),
            };
            if let Some(assignment) = assignment {
                let to = self.position_near(assignment, time);
                self.graph.relocate(shop, to);
            }
        }
    }

    #[inline]
    fn has_choice(&self, node: NodeId) -> bool {
        let has_staff = || self.shop.staff_of(&self.mode_of(node)).len() > 1;
        self.shop.ops.get(node as usize).is_some_and(|op| op.modes.len() > 1 || has_staff())
    }

    #[inline]
    fn mode_of(&self, op: NodeId) -> Mode {
        *self.shop.mode(self.graph.assignments[op as usize].mode)
    }

    /// Another worker for its mode, or the cheaper of two other modes.
    #[inline]
    fn other_assignment(&mut self, op: NodeId) -> Assignment {
        let (modes, own) = (&self.shop.op(OpId(op)).modes, self.graph.assignments[op as usize]);
        let staff = self.shop.staff_of(self.shop.mode(own.mode));
        if staff.len() > 1 && (modes.len() == 1 || self.rng.random_bool(RESTAFFS)) {
            let drawn = staff[self.rng.random_range(1..staff.len())];
            return Assignment {
                worker: Some(if Some(drawn) == own.worker { staff[0] } else { drawn }),
                ..own
            };
        }
        let [one, other] = [(); 2].map(|()| {
            let mode = self.rng.random_range(modes.start..modes.end - 1);
            ModeId(mode + u32::from(mode >= own.mode.0))
        });
        self.staffed(if self.charges[other.index()] < self.charges[one.index()] {
            other
        } else {
            one
        })
    }

    /// A mode with any of its workers.
    #[inline]
    fn staffed(&mut self, mode: ModeId) -> Assignment {
        let worker = match self.shop.staff_of(self.shop.mode(mode)) {
            [] => None,
            &[only] => Some(only),
            staff => Some(staff[self.rng.random_range(0..staff.len())]),
        };
        Assignment { mode, worker }
    }

    /// A middle between its job's arrival and its job's next start.
    #[inline]
    fn time_for(&mut self, op: NodeId, mode: ModeId) -> Time {
        let (node, ends) = (&self.graph.nodes[op as usize], &self.graph.ends);
        let next = node.next[JOB] as usize;
        let latest = (ends[next] - self.graph.nodes[next].work.duration).max(ends[op as usize]);
        let earliest = ends[node.prev[JOB] as usize];
        match self.rng.random_range(0..4) {
            0 => earliest + self.shop.mode(mode).duration / 2,
            1 => self.middle(op),
            _ => self.rng.random_range(earliest..=latest.max(earliest) + 1),
        }
    }

    /// The middle of a node's work, roughly. It never falls along an arc.
    #[inline]
    fn middle(&self, node: NodeId) -> Time {
        self.graph.ends[node as usize] - self.graph.nodes[node as usize].work.duration / 2
    }

    /// The node that `op` would follow on a resource if its middle were at `time`.
    #[inline]
    fn node_before(&self, resource: ResourceId, time: Time, op: NodeId) -> NodeId {
        let lane = &self.graph.lanes[resource.index()];
        let earlier = &lane[..lane.partition_point(|&other| self.middle(other) < time)];
        let has_moved = |other| {
            self.graph.moves.iter().any(|[_, to]| self.shop.op_of(to.assignment).0 == other)
        };
        let stays = |other: &NodeId| *other != op && !has_moved(*other);
        earlier.iter().copied().rfind(stays).unwrap_or(self.graph.head(resource))
    }

    #[inline]
    fn position_at(&self, assignment: Assignment, time: Time) -> Position {
        let of = self.shop.mode(assignment.mode);
        let before = |resource| self.node_before(resource, time, of.op.0);
        Position {
            assignment,
            after: [before(of.machine), assignment.worker.map_or(self.graph.none, before)],
        }
    }

    /// As `position_at`, but mostly with the worker who is quickest and least busy then.
    #[inline]
    fn position_near(&mut self, assignment: Assignment, time: Time) -> Position {
        let (shop, of) = (self.shop, self.shop.mode(assignment.mode));
        if assignment.worker.is_none() || self.rng.random_bool(KEEPS_WORKER) {
            return self.position_at(assignment, time);
        }
        let mut best = (f32::MAX, assignment);
        for mode in shop.modes_of(of.op).filter(|&mode| shop.mode(mode).machine == of.machine) {
            let duration = shop.mode(mode).duration;
            for one in shop.staffed(mode) {
                let mut cost = duration as f32 * (1.0 + WORKER_NOISE * self.rng.random::<f32>());
                if cost < best.0 {
                    let span = [time - duration / 2, time - duration / 2 + duration];
                    cost += BUSY
                        * one.worker.map_or(0, |worker| self.busy(worker, span, of.op.0)) as f32;
                    best = if cost < best.0 { (cost, one) } else { best };
                }
            }
        }
        self.position_at(best.1, time)
    }

    /// How much of a span a worker spends on other operations than `op`.
    #[inline]
    fn busy(&self, worker: ResourceId, [from, to]: [Time; 2], op: NodeId) -> Time {
        let (lane, ends) = (&self.graph.lanes[worker.index()], &self.graph.ends);
        let later = &lane[lane.partition_point(|&other| ends[other as usize] <= from)..];
        let overlap = |&other: &NodeId| {
            let end = ends[other as usize];
            end.min(to) - (end - self.graph.nodes[other as usize].work.duration).max(from)
        };
        later.iter().filter(|&&other| other != op).map(overlap).take_while(|&time| time > 0).sum()
    }
}
