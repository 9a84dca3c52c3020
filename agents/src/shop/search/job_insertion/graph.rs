//! A blocking shop as a graph of events.
//!
//! Each operation has an event at which it enters its machine, and one at which it leaves. If it blocks, it
//! leaves at the event at which the next one enters. So each event has one arc of its job on each side, and at
//! most one of a machine, which has no length. A cycle of machines' arcs alone is a swap.

use std::sync::Arc;

use rand::RngExt;

use crate::shop::primitives::{Assignment, ModeId};
use crate::shop::{OpId, Schedule, Shop};
use crate::{JobId, Rng, Time};

/// An event by its number. Each job's are consecutive, between two that have no arcs, and so is event 0.
pub(super) type EventId = u32;

/// What a job's events are, whatever the schedule.
pub(super) struct Layout {
    /// By operation: where it enters and where it leaves.
    pub events: Vec<[EventId; 2]>,
    /// By event.
    pub releases: Vec<Time>,
    pub jobs: Vec<u32>,
    /// By operation, the lag after it.
    pub lags: Vec<Time>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    /// The length of its job's arc to the next event.
    pub length: Time,
    /// The event at which its machine is left for it, and the one that waits for it to leave its own.
    pub source: EventId,
    pub target: EventId,
}

#[derive(Clone)]
pub(super) struct Graph {
    pub layout: Arc<Layout>,
    pub nodes: Vec<Node>,
    pub modes: Vec<ModeId>,
    pub lanes: Vec<Vec<OpId>>,
    /// The events of the jobs that are in. One pass in this order, or against it, finds the longest paths,
    /// as the events of a swap come twice.
    pub order: Vec<EventId>,
    /// The longest path to each event, which is stale after a removal.
    pub heads: Vec<Time>,
    makespan: Time,
    /// By job, whether it is in.
    is_in: Vec<bool>,
}

impl Layout {
    fn new(shop: &Shop) -> Self {
        let mut layout =
            Self { events: Vec::new(), releases: vec![0], jobs: vec![0], lags: Vec::new() };
        for job in shop.job_ids() {
            for op in shop.ops_of(job) {
                let enters = layout.releases.len() as EventId;
                layout.events.push([enters, enters + 1]);
                layout.lags.push(shop.links_from.of(op).first().map_or(0, |link| link.min));
                layout.releases.push(shop.op(op).earliest[0]);
                layout.releases.extend(shop.holds.of(op).is_empty().then_some(0));
            }
            layout.releases.push(0);
            layout.jobs.resize(layout.releases.len(), job.0);
        }
        layout
    }
}

impl Graph {
    /// `None` if the schedule's orders close a cycle.
    pub fn new(shop: &Shop, schedule: &Schedule) -> Option<Self> {
        let layout = Arc::new(Layout::new(shop));
        let count = layout.releases.len();
        let mut graph = Self {
            layout,
            nodes: vec![Node::default(); count],
            modes: vec![ModeId(0); shop.ops.len()],
            lanes: vec![Vec::new(); shop.plant.machines.len()],
            order: Vec::new(),
            heads: vec![0; count],
            makespan: 0,
            is_in: vec![true; shop.plant.jobs.len()],
        };
        for Assignment { mode, .. } in schedule.list() {
            graph.link(shop, mode, graph.lanes[shop.mode(mode).machine.index()].len());
        }
        graph.retime(shop, &mut Vec::new()).then_some(graph)
    }

    pub fn makespan(&self) -> Time {
        self.makespan
    }

    /// As `clone_from`, but without allocating.
    pub fn copy(&mut self, other: &Self) {
        self.nodes.clone_from(&other.nodes);
        self.modes.clone_from(&other.modes);
        self.lanes.clone_from(&other.lanes);
        self.order.clone_from(&other.order);
        self.heads.clone_from(&other.heads);
        self.is_in.clone_from(&other.is_in);
        self.makespan = other.makespan;
    }

    pub fn schedule(&self, shop: &Shop) -> Schedule {
        let start = |op: OpId| self.heads[self.layout.events[op.index()][0] as usize];
        let mut list: Vec<_> =
            self.modes.iter().map(|&mode| Assignment { mode, worker: None }).collect();
        list.sort_by_key(|&one| start(shop.op_of(one)));
        Schedule::with_starts(shop, &list, start)
    }

    /// An operation that is close to one of a job's on its machine.
    pub fn neighbour(&self, shop: &Shop, job: JobId, rng: &mut Rng) -> OpId {
        let op = OpId::new(
            rng.random_range(shop.job_starts[job.index()]..shop.job_starts[job.index() + 1]),
        );
        let lane = &self.lanes[shop.mode(self.modes[op.index()]).machine.index()];
        let place = lane.iter().position(|&other| other == op).unwrap_or(0);
        let distance = 1 + rng.random::<u32>().trailing_ones() as usize;
        *lane
            .get(if rng.random() { place + distance } else { place.wrapping_sub(distance) })
            .unwrap_or(&op)
    }

    /// The events that a gap of a lane lies between.
    #[inline(always)]
    pub fn around(&self, lane: &[OpId], gap: usize) -> [EventId; 2] {
        let event = |place: usize, side: usize| {
            lane.get(place).map_or(0, |op| self.layout.events[op.index()][side])
        };
        [event(gap.wrapping_sub(1), 1), event(gap, 0)]
    }

    #[inline]
    fn join(&mut self, [from, to]: [EventId; 2]) {
        self.nodes[from as usize].target = to;
        self.nodes[to as usize].source = from;
    }

    /// Puts an operation into a gap of its mode's machine.
    pub fn link(&mut self, shop: &Shop, id: ModeId, gap: usize) {
        let mode = shop.mode(id);
        let (op, machine) = (mode.op, mode.machine.index());
        let ([before, after], [enters, leaves]) =
            (self.around(&self.lanes[machine], gap), self.layout.events[op.index()]);
        self.join([before, enters]);
        self.join([leaves, after]);
        self.lanes[machine].insert(gap, op);
        (self.modes[op.index()], self.is_in[shop.op(op).job.index()]) = (id, true);
        let (blocks, lag) = (!shop.holds.of(op).is_empty(), self.layout.lags[op.index()]);
        self.nodes[enters as usize].length = mode.duration + if blocks { lag } else { 0 };
        if !blocks {
            self.nodes[leaves as usize].length = lag;
        }
    }

    pub fn remove(&mut self, shop: &Shop, jobs: &[JobId]) {
        for op in jobs.iter().flat_map(|&job| shop.ops_of(job)) {
            let [enters, leaves] = self.layout.events[op.index()];
            self.join([self.nodes[enters as usize].source, self.nodes[leaves as usize].target]);
            self.lanes[shop.mode(self.modes[op.index()]).machine.index()]
                .retain(|&other| other != op);
            self.is_in[shop.op(op).job.index()] = false;
        }
        let mut kept = 0;
        for place in 0..self.order.len() {
            let event = self.order[place];
            self.order[kept] = event;
            kept += usize::from(self.is_in[self.layout.jobs[event as usize] as usize]);
        }
        self.order.truncate(kept);
    }

    /// Finds the order, the heads and the makespan. False if there is a cycle that is no swap.
    ///
    /// It lets a job go on until it waits for another, and then turns to that one.
    pub fn retime(&mut self, shop: &Shop, cursors: &mut Vec<(EventId, bool)>) -> bool {
        let Self { layout, nodes, order, heads, is_in, .. } = self;
        let job_of = |event: EventId| layout.jobs[event as usize] as usize;
        // Each job's next event, and whether that waits for the job at hand.
        cursors.clear();
        cursors
            .extend(shop.job_starts[..is_in.len()].iter().map(|&op| (layout.events[op][0], false)));
        order.clear();
        heads.fill(-1);
        (heads[0], self.makespan) = (0, 0);
        let arrival = |heads: &[Time], event: usize| {
            (heads[event - 1] + nodes[event - 1].length).max(layout.releases[event])
        };
        let mut waiting = Vec::new();
        for root in (0..is_in.len()).filter(|&job| is_in[job]) {
            let last = layout.events[shop.job_starts[root + 1] - 1][1];
            // Each with the event that it must reach.
            waiting.push(last);
            cursors[root].1 = true;
            while let Some(&goal) = waiting.last() {
                let job = job_of(goal);
                let mut event = cursors[job].0;
                while event <= goal && heads[nodes[event as usize].source as usize] >= 0 {
                    heads[event as usize] = arrival(heads, event as usize)
                        .max(heads[nodes[event as usize].source as usize]);
                    order.push(event);
                    event += 1;
                }
                cursors[job] = (event, event <= goal);
                if event > goal {
                    waiting.pop();
                    continue;
                }
                let source = nodes[event as usize].source;
                if !std::mem::replace(&mut cursors[job_of(source)].1, true) {
                    waiting.push(source);
                    continue;
                }
                // The jobs wait for each other in a ring, so all must go on at once.
                let (first, mut head, mut member) = (order.len(), 0, event);
                loop {
                    if member == 0 || cursors[job_of(member)].0 != member {
                        return false;
                    }
                    cursors[job_of(member)].0 += 1;
                    head = arrival(heads, member as usize).max(head);
                    order.push(member);
                    member = nodes[member as usize].target;
                    if member == event {
                        break;
                    }
                }
                order[first..].iter().for_each(|&member| heads[member as usize] = head);
                order.extend_from_within(first..order.len() - 1);
            }
            self.makespan = self.makespan.max(heads[last as usize]);
        }
        true
    }
}
