//! The resources' orders, with their best times.
//!
//! Each operation's end is an event of the network. Its arcs are those that lead into it: from its links, from
//! time 0, and from the operations before it on its resources. So they all depend on its own assignment alone.

use crate::kernels::timing_network::{ArcId, Cost, Network, NodeId, ORIGIN};
use crate::shop::primitives::{Assignment, CostTerm, NEVER, ResourceId};
use crate::shop::{OpId, Schedule, Shop};
use crate::{Objective, Time};

pub(super) struct Sequences {
    pub network: Network,
    pub assignments: Vec<Assignment>,
    /// By resource.
    pub lanes: Vec<Vec<OpId>>,
    /// By operation: its first arc, and its setup.
    first_arcs: Vec<ArcId>,
    setups: Vec<Time>,
    setup_time: Time,
    /// The part of the objective that the network's costs leave out.
    constant: Objective,
    /// The move under way: each operation with where it was and where it is, and those whose arcs may change.
    moved: Vec<[(Assignment, [usize; 2]); 2]>,
    disturbed: Vec<OpId>,
}

fn node(op: OpId) -> NodeId {
    op.index() + 1
}

impl Sequences {
    /// The times are still the schedule's, until the network is in balance.
    pub fn new(shop: &Shop, schedule: &Schedule) -> Self {
        let mut first_arcs = vec![0];
        shop.op_ids().for_each(|op| {
            first_arcs.push(first_arcs[op.index()] + 3 + shop.links_into.of(op).len())
        });
        let mut network = Network::new(first_arcs[shop.ops.len()]);
        let cost = |term: &CostTerm| Cost {
            due: term.due,
            slopes: [term.rate - term.early_rate, term.rate + term.late_rate],
        };
        let counts = |term: &&CostTerm| cost(term).slopes != [0; 2];
        // An operation's event bears its first cost. Any other has an event of its own.
        let own = |op| shop.terms_of(op).filter(counts).find(|term| term.ends.len() == 1);
        shop.op_ids().for_each(|op| {
            _ = network.add_node(schedule.end(op), own(op).map(cost).unwrap_or_default())
        });
        for term in shop.costs.terms.iter().filter(counts) {
            if own(term.ends[0]).is_none_or(|own| !std::ptr::eq(own, term)) {
                let end = network.add_node(
                    term.ends.iter().map(|&op| schedule.end(op)).fold(0, Time::max),
                    cost(term),
                );
                term.ends.iter().for_each(|&op| network.add_arc(node(op), end, 0));
                term.ends
                    .iter()
                    .filter(|_| term.early_rate > 0)
                    .for_each(|&op| network.add_arc(end, node(op), 0));
            }
        }
        for peak in &shop.costs.peaks {
            let jobs = shop.costs.terms.iter().zip(&peak.marks).filter(|(_, mark)| **mark < NEVER);
            let ends = Vec::from_iter(
                jobs.flat_map(|(term, &mark)| term.ends.iter().map(move |&op| (op, mark))),
            );
            let height = ends.iter().map(|&(op, mark)| schedule.end(op) - mark).fold(0, Time::max);
            let height = network.add_node(height, Cost { due: 0, slopes: [peak.rate; 2] });
            network.add_arc(ORIGIN, height, 0);
            ends.into_iter().for_each(|(op, mark)| network.add_arc(node(op), height, -mark));
        }
        for op in shop.op_ids().filter(|&op| shop.op(op).latest[1] < NEVER) {
            network.add_arc(node(op), ORIGIN, -shop.op(op).latest[1]);
        }
        let mut lanes = vec![Vec::new(); shop.resources.len()];
        schedule
            .list()
            .for_each(|one| shop.uses(one).for_each(|it| lanes[it.index()].push(shop.op_of(one))));
        let mut sequences = Self {
            network,
            assignments: shop.op_ids().map(|op| schedule.assignment(op)).collect(),
            lanes,
            first_arcs,
            setups: shop.op_ids().map(|op| schedule.slot(op).setup).collect(),
            setup_time: shop.op_ids().map(|op| schedule.slot(op).setup).sum(),
            constant: shop
                .costs
                .terms
                .iter()
                .map(|term| term.rate * (term.due - term.origin))
                .sum(),
            moved: Vec::new(),
            disturbed: Vec::new(),
        };
        shop.op_ids().for_each(|op| _ = sequences.attach(shop, op));
        sequences.network.commit();
        sequences
    }

    pub fn objective(&self, shop: &Shop) -> Objective {
        self.network.cost() + self.constant + shop.costs.setup_rate * self.setup_time
    }

    #[inline]
    pub fn end(&self, op: OpId) -> Time {
        self.network.time(node(op))
    }

    /// An operation's assignment and its start.
    #[inline]
    pub fn timed(&self, shop: &Shop, op: OpId) -> (Assignment, Time) {
        let assignment = self.assignments[op.index()];
        (assignment, self.end(op) - shop.mode(assignment.mode).duration)
    }

    /// Whether the operation before it on its machine and it press on each other.
    pub fn is_pressed(&self, op: OpId) -> bool {
        self.network.flow(self.first_arcs[op.index()]) > 0
    }

    pub fn place(&self, resource: ResourceId, op: OpId) -> usize {
        self.lanes[resource.index()]
            .iter()
            .position(|&other| other == op)
            .expect("an operation is in its lanes")
    }

    /// Moves an operation, as part of a move. `gap` is given each of its new lanes without it.
    pub fn relocate(
        &mut self,
        shop: &Shop,
        to: Assignment,
        gap: impl Fn(&Self, usize, &[OpId]) -> usize,
    ) {
        let op = shop.op_of(to);
        let (from, mut gaps) = (self.assignments[op.index()], [[0; 2]; 2]);
        for (side, resource) in shop.uses(from).enumerate() {
            gaps[0][side] = self.place(resource, op);
            self.lanes[resource.index()].remove(gaps[0][side]);
            self.disturbed.extend(self.lanes[resource.index()].get(gaps[0][side]));
        }
        for (side, resource) in shop.uses(to).enumerate() {
            gaps[1][side] = gap(self, side, &self.lanes[resource.index()]);
            self.disturbed.extend(self.lanes[resource.index()].get(gaps[1][side]));
            self.lanes[resource.index()].insert(gaps[1][side], op);
        }
        if from == to {
            self.close_up(shop, shop.mode(to.mode).machine, [gaps[0][0], gaps[1][0]]);
        }
        self.assignments[op.index()] = to;
        self.disturbed.push(op);
        self.moved.push([(from, gaps[0]), (to, gaps[1])]);
    }

    /// Has the operations that one has passed on its machine make room for it, as far as they must.
    fn close_up(&mut self, shop: &Shop, machine: ResourceId, [from, to]: [usize; 2]) {
        let lane = &self.lanes[machine.index()];
        let duration = |op: OpId| shop.mode(self.assignments[op.index()].mode).duration;
        let (op, network) = (lane[to], &mut self.network);
        if to > from {
            let mut end = network.time(node(lane[to - 1]));
            for &op in lane[from..=to].iter().rev() {
                if op == lane[to] || end < network.time(node(op)) {
                    network.retime(node(op), end);
                }
                end = network.time(node(op)) - duration(op);
            }
        } else if to < from {
            let mut start = network.time(node(lane[to + 1])) - duration(lane[to + 1]);
            for &other in &lane[to..=from] {
                if other == op || start + duration(other) > network.time(node(other)) {
                    network.retime(node(other), start + duration(other));
                }
                start = network.time(node(other));
            }
        }
    }

    /// Keeps the move if its best times cost no more than `allowance` above the present ones.
    pub fn judge(&mut self, shop: &Shop, allowance: f64) {
        let mut disturbed = std::mem::take(&mut self.disturbed);
        disturbed.sort_unstable();
        disturbed.dedup();
        let limit = self.network.kept_cost() as f64 + allowance;
        let setups: Vec<Time> = disturbed.iter().map(|&op| self.attach(shop, op)).collect();
        let rise: Time =
            disturbed.iter().zip(&setups).map(|(op, setup)| setup - self.setups[op.index()]).sum();
        self.network.work += 50 + 30 * disturbed.len();
        if self.network.settle(limit - (shop.costs.setup_rate * rise) as f64) {
            self.network.commit();
            disturbed.iter().zip(setups).for_each(|(op, setup)| self.setups[op.index()] = setup);
            self.setup_time += rise;
        } else {
            self.network.undo();
            for &[(from, old), (to, new)] in self.moved.iter().rev() {
                let op = shop.op_of(from);
                shop.uses(to)
                    .zip(new)
                    .for_each(|(resource, gap)| _ = self.lanes[resource.index()].remove(gap));
                shop.uses(from)
                    .zip(old)
                    .for_each(|(resource, gap)| self.lanes[resource.index()].insert(gap, op));
                self.assignments[op.index()] = from;
            }
        }
        self.moved.clear();
        disturbed.clear();
        self.disturbed = disturbed;
    }

    /// Gives an operation the arcs that it has now. Returns its setup.
    fn attach(&mut self, shop: &Shop, op: OpId) -> Time {
        let (assignment, first) = (self.assignments[op.index()], self.first_arcs[op.index()]);
        let (mode, [earliest_start, earliest_end]) =
            (shop.mode(assignment.mode), shop.op(op).earliest);
        let before = |resource: ResourceId| {
            Some(self.lanes[resource.index()][self.place(resource, op).checked_sub(1)?])
        };
        let (previous, turn) = (before(mode.machine), assignment.worker.and_then(before));
        let setup = shop.setup(
            previous.map(|previous| shop.mode(self.assignments[previous.index()].mode)),
            mode,
        );
        let earliest =
            (earliest_start.max(mode.setup_release + setup) + mode.duration).max(earliest_end);
        let arcs = [(previous, setup + mode.duration), (turn, mode.duration)];
        for (arc, (from, length)) in (first..).zip(arcs) {
            match from {
                Some(from) => self.network.attach(arc, node(from), node(op), length),
                None => self.network.detach(arc),
            }
        }
        self.network.attach(first + 2, ORIGIN, node(op), earliest);
        for (arc, link) in (first + 3..).zip(shop.links_into.of(op)) {
            self.network.attach(arc, node(link.from.op), node(op), link.min + mode.duration);
        }
        setup
    }
}
