//! A schedule as a graph, on which a change is tried, and then kept or taken back.

use crate::Time;
use crate::shop::calendar::CalendarId;
use crate::shop::features::Feature;
use crate::shop::primitives::{Assignment, NEVER, Point, ResourceId};
use crate::shop::search::network::{Network, NodeId, UNLINKED};
use crate::shop::timing::Work;
use crate::shop::{Schedule, Shop};

/// The sides of a node's arcs.
pub(super) const JOB: usize = 0;
pub(super) const MACHINE: usize = 1;
pub(super) const WORKER: usize = 2;

/// It fills one line of the cache.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Node {
    pub work: Work,
    pub prev: [NodeId; 3],
    pub next: [NodeId; 3],
    pub setup_column: u32,
    pub setup_release: Time,
    /// Always open if it has no setups.
    pub setup_calendar: CalendarId,
}

#[derive(Clone, Copy)]
struct Window {
    /// The start that its fixed start or its earliest end asks for.
    floor: Time,
    /// It is taken to end by then, as its fixed start or its deadline asks.
    limit: Time,
}

/// An operation's assignment, and the nodes before it on its machine and with its worker.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub assignment: Assignment,
    pub after: [NodeId; 2],
}

/// After the operations and the relays come `none`, which stands for a missing neighbour, and a head
/// for each resource. They all end at 0.
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    /// By node. Empty if nothing is fixed, or has a limit on its end.
    windows: Vec<Window>,
    pub none: NodeId,
    pub job_ends: Vec<NodeId>,
    pub assignments: Vec<Assignment>,
    pub ends: Vec<Time>,
    pub setup_rows: Vec<u32>,
    pub setup_time: Time,
    /// A topological order, and each node's place in it. During a trial they are those from before it.
    pub order: Vec<NodeId>,
    pub places: Vec<u32>,
    /// Each resource's operations, likewise.
    pub lanes: Vec<Vec<NodeId>>,
    /// The trial's moves: from where, and to where.
    pub moves: Vec<[Position; 2]>,
    /// The nodes whose predecessors they change.
    pub disturbed: Vec<NodeId>,
    has_setups: bool,
    /// Scratch space for sorting.
    states: Vec<u8>,
    stack: Vec<NodeId>,
    sorted: Vec<NodeId>,
}

impl Graph {
    /// The jobs' arcs alone: `load` a schedule before any other call.
    pub fn new(shop: &Shop) -> Self {
        let Network { nodes: joints, job_ends } = Network::new(shop);
        let none = joints.len() as NodeId;
        let count = joints.len() + 1 + shop.resources.len();
        let blank = Node {
            work: Work::plain(0),
            prev: [none; 3],
            next: [none; 3],
            setup_column: 0,
            setup_release: 0,
            setup_calendar: CalendarId::OPEN,
        };
        let mut nodes = vec![blank; count];
        for (node, joint) in nodes.iter_mut().zip(&joints) {
            let arcs = |[job, other]: [NodeId; 2]| {
                [job, other, UNLINKED].map(|arc| if arc == UNLINKED { none } else { arc })
            };
            (node.work, node.prev, node.next) =
                (Work::plain(joint.time), arcs(joint.prev), arcs(joint.next));
        }
        let has_windows = [Feature::EarliestEnds, Feature::LatestEnds, Feature::FixedStarts]
            .into_iter()
            .any(|feature| shop.has(feature));
        let mut windows =
            vec![Window { floor: 0, limit: NEVER }; if has_windows { count } else { 0 }];
        for (window, (id, op)) in windows.iter_mut().zip(shop.op_ids().zip(&shop.ops)) {
            let end =
                op.fixed().map_or(NEVER, |start| shop.run(shop.first_assignment(id), start)[1]);
            window.limit = end.min(op.latest[1]);
        }
        let mut setup_rows = vec![0; count];
        setup_rows[joints.len() + 1..][..shop.setups.first_rows.len()]
            .copy_from_slice(&shop.setups.first_rows);
        Self {
            nodes,
            windows,
            none,
            job_ends,
            assignments: shop.op_ids().map(|op| shop.first_assignment(op)).collect(),
            ends: vec![0; count],
            setup_rows,
            setup_time: 0,
            order: Vec::new(),
            places: vec![none; count],
            lanes: vec![Vec::new(); shop.resources.len()],
            moves: Vec::new(),
            disturbed: Vec::new(),
            has_setups: shop.has(Feature::Setups),
            states: vec![0; count],
            stack: Vec::new(),
            sorted: Vec::new(),
        }
    }

    pub fn load(&mut self, shop: &Shop, schedule: &Schedule) {
        let none = self.none;
        self.lanes.iter_mut().for_each(Vec::clear);
        self.nodes[none as usize + 1..].iter_mut().for_each(|head| head.next = [none; 3]);
        self.setup_time = 0;
        for assignment in schedule.list() {
            let mut after = [none; 2];
            for (after, resource) in after.iter_mut().zip(shop.uses(assignment)) {
                *after =
                    self.lanes[resource.index()].last().copied().unwrap_or(self.head(resource));
                self.lanes[resource.index()].push(shop.op_of(assignment).0);
            }
            self.link(shop, Position { assignment, after });
        }
        self.disturbed.clear();
        let relays = self.assignments.len() as NodeId..none;
        self.order = schedule.order().iter().map(|op| op.0).chain(relays).collect();
        self.number(0..self.order.len());
        self.mend_order(0..self.order.len());
        for place in 0..self.order.len() {
            let node = self.order[place];
            self.ends[node as usize] = self.end_of(shop, node);
        }
        self.sort_by_time();
    }

    #[inline]
    pub fn head(&self, resource: ResourceId) -> NodeId {
        self.none + 1 + resource.0
    }

    #[inline]
    pub fn is_op(&self, node: NodeId) -> bool {
        (node as usize) < self.assignments.len()
    }

    #[inline(always)]
    pub fn setup(&self, shop: &Shop, before: NodeId, node: &Node) -> Time {
        match self.has_setups {
            true => {
                shop.setups.times[(self.setup_rows[before as usize] + node.setup_column) as usize]
            }
            false => 0,
        }
    }

    /// When a node ends, by the present ends of its predecessors.
    #[inline(always)]
    pub fn end_of(&self, shop: &Shop, id: NodeId) -> Time {
        let node = &self.nodes[id as usize];
        let ready = self.ready(shop, node);
        match self.windows.get(id as usize) {
            None => node.work.end(shop, ready),
            Some(window) => self.unlimited_end(shop, id, ready).min(window.limit),
        }
    }

    /// The time by which a node is taken to end.
    #[inline(always)]
    pub fn limit(&self, id: NodeId) -> Time {
        self.windows.get(id as usize).map_or(NEVER, |window| window.limit)
    }

    /// The time that a node skips to keep its limit. Closed time does not count, but some time always does.
    pub fn warp(&self, shop: &Shop, id: NodeId) -> Time {
        let end = self.unlimited_end(shop, id, self.ready(shop, &self.nodes[id as usize]));
        let limit = self.limit(id);
        if end <= limit {
            return 0;
        }
        let calendar = shop.calendar(shop.mode(self.assignments[id as usize].mode).calendar);
        (calendar.open_until(end) - calendar.open_until(limit)).max(1)
    }

    /// The end of a node that has a window, but for its limit.
    fn unlimited_end(&self, shop: &Shop, id: NodeId, ready: Time) -> Time {
        self.nodes[id as usize].work.end(shop, ready.max(self.windows[id as usize].floor))
    }

    /// When its predecessors let a node start.
    #[inline(always)]
    fn ready(&self, shop: &Shop, node: &Node) -> Time {
        let [job, machine, worker] = node.prev.map(|before| self.ends[before as usize]);
        let setup = self.setup(shop, node.prev[MACHINE], node);
        let machine = machine.max(node.setup_release);
        let set_up = match node.setup_calendar {
            CalendarId::OPEN => machine + setup,
            calendar => shop.calendar(calendar).finish(machine, setup),
        };
        job.max(worker).max(set_up)
    }

    /// Moves an operation, as part of a trial. The times and the order stay as they were.
    #[inline]
    pub fn relocate(&mut self, shop: &Shop, to: Position) {
        let from = self.unlink(shop, shop.op_of(to.assignment).0);
        self.link(shop, to);
        self.moves.push([from, to]);
    }

    /// Takes back the trial's moves.
    #[inline]
    pub fn undo(&mut self, shop: &Shop) {
        while let Some([from, _]) = self.moves.pop() {
            self.unlink(shop, shop.op_of(from.assignment).0);
            self.link(shop, from);
        }
        self.disturbed.clear();
    }

    /// Keeps the trial's moves. False, with nothing changed, if they close a cycle.
    pub fn keep(&mut self, shop: &Shop) -> bool {
        let (mut low, mut high) = (u32::MAX, 0);
        for &node in self.disturbed.iter().filter(|&&node| node < self.none) {
            let place = self.places[node as usize];
            for before in self.nodes[node as usize].prev.into_iter().filter(|&one| one < self.none)
            {
                if self.places[before as usize] > place {
                    (low, high) = (low.min(place), high.max(self.places[before as usize]));
                }
            }
        }
        if low < high && !self.mend_order(low as usize..high as usize + 1) {
            return false;
        }
        for [from, to] in self.moves.drain(..) {
            let op = shop.op_of(to.assignment).0;
            for resource in shop.uses(from.assignment) {
                self.lanes[resource.index()].retain(|&other| other != op);
            }
            for (resource, after) in shop.uses(to.assignment).zip(to.after) {
                let lane = &mut self.lanes[resource.index()];
                lane.insert(
                    lane.iter().position(|&other| other == after).map_or(0, |at| at + 1),
                    op,
                );
            }
        }
        self.disturbed.clear();
        true
    }

    #[inline]
    fn unlink(&mut self, shop: &Shop, op: NodeId) -> Position {
        let Node { prev, next, .. } = self.nodes[op as usize];
        self.setup_time -= self.added_setups(shop, op);
        for side in [MACHINE, WORKER] {
            self.join(side, prev[side], next[side]);
        }
        Position { assignment: self.assignments[op as usize], after: [prev[MACHINE], prev[WORKER]] }
    }

    #[inline]
    fn link(&mut self, shop: &Shop, Position { assignment, after }: Position) {
        let mode = shop.mode(assignment.mode);
        let op = mode.op.0;
        let node = &mut self.nodes[op as usize];
        (node.work, node.setup_column, node.setup_release) =
            (shop.work(assignment), mode.setup_column, mode.setup_release);
        node.setup_calendar = if mode.setup_column > 0 { mode.calendar } else { CalendarId::OPEN };
        if let Some(window) = self.windows.get_mut(op as usize) {
            window.floor = node
                .work
                .ready_for(shop, Point::End, shop.op(mode.op).earliest[1])
                .max(shop.op(mode.op).earliest[0]);
        }
        (node.prev[WORKER], node.next[WORKER]) = (self.none, self.none);
        (self.assignments[op as usize], self.setup_rows[op as usize]) =
            (assignment, mode.setup_row);
        for (side, before) in [MACHINE, WORKER].into_iter().zip(after) {
            if before != self.none {
                self.join(side, op, self.nodes[before as usize].next[side]);
                self.join(side, before, op);
            }
        }
        self.setup_time += self.added_setups(shop, op);
    }

    #[inline]
    fn join(&mut self, side: usize, from: NodeId, to: NodeId) {
        if from != self.none {
            self.nodes[from as usize].next[side] = to;
            self.nodes[to as usize].prev[side] = from;
            self.disturbed.push(to);
        }
    }

    /// By how much its machine's setups are longer with this operation than without it.
    #[inline]
    fn added_setups(&self, shop: &Shop, op: NodeId) -> Time {
        let node = &self.nodes[op as usize];
        let (before, next) = (node.prev[MACHINE], &self.nodes[node.next[MACHINE] as usize]);
        self.setup(shop, before, node) + self.setup(shop, op, next) - self.setup(shop, before, next)
    }

    /// Makes a stretch of the order topological, by pulling predecessors forward. False if it has a cycle.
    fn mend_order(&mut self, span: std::ops::Range<usize>) -> bool {
        const WAITING: u8 = 1;
        const OPEN: u8 = 2;
        let Self { nodes, order, states, stack, sorted, .. } = self;
        let window = &mut order[span.clone()];
        window.iter().for_each(|&node| states[node as usize] = WAITING);
        sorted.clear();
        for &first in &*window {
            stack.extend((states[first as usize] == WAITING).then_some(first));
            while let Some(&node) = stack.last() {
                states[node as usize] = OPEN;
                match nodes[node as usize].prev.into_iter().find(|&one| states[one as usize] != 0) {
                    Some(before) if states[before as usize] == WAITING => stack.push(before),
                    Some(_) => {
                        window.iter().for_each(|&node| states[node as usize] = 0);
                        stack.clear();
                        return false;
                    }
                    None => {
                        states[node as usize] = 0;
                        sorted.extend(stack.pop());
                    }
                }
            }
        }
        window.copy_from_slice(sorted);
        self.number(span);
        true
    }

    /// In time order, what a move disturbs lies close together. Only a limit lets an end lie before an earlier one.
    pub fn sort_by_time(&mut self) {
        self.order.sort_by_key(|&node| self.ends[node as usize]);
        self.mend_order(0..self.order.len());
    }

    fn number(&mut self, span: std::ops::Range<usize>) {
        for (place, &node) in (span.start as u32..).zip(&self.order[span]) {
            self.places[node as usize] = place;
        }
    }
}
