//! The cheapest times for events that must be some time apart, where each costs more the further it is from
//! its due time.
//!
//! That is the dual of a least-cost flow. The flow on an arc is the force with which its two events press on
//! each other. An early event presses on those after it, and a late one resists. The times are best when every
//! event is in balance. After a change of arcs, only the events that touch each other near it have to move.

mod balance;

use balance::Front;

use crate::{Objective, Time};

pub(crate) type NodeId = usize;
pub(crate) type ArcId = usize;

/// It stays at time 0, whatever presses on it.
pub(crate) const ORIGIN: NodeId = 0;

/// More than any sum of rates.
const ENDLESS: Objective = 1 << 60;

/// A cost that falls or rises at one rate before `due`, and at a higher one after it. At `due` it is 0.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    pub due: Time,
    pub slopes: [Objective; 2],
}

impl Cost {
    fn at(&self, time: Time) -> Objective {
        self.slopes[usize::from(time > self.due)] * (time - self.due)
    }
}

#[derive(Clone, Copy, Default)]
struct Node {
    time: Time,
    /// The force that presses it later, less that which presses it earlier.
    force: Objective,
    cost: Cost,
    /// To the earlier side and to the later: the last front that has reached it, and by which arc.
    search: [u64; 2],
    parent: [u32; 2],
    /// The last of the network's trials in which its time was put on the trail.
    saved: u64,
}

/// `to` ≥ `from` + `length`.
#[derive(Clone, Copy, Default)]
struct Arc {
    ends: [u32; 2],
    length: Time,
    flow: Objective,
}

enum Change {
    Shifted(NodeId, Time),
    Pressed(ArcId, Objective),
    Attached(ArcId),
    Detached(ArcId, Arc),
}

pub(crate) struct Network {
    nodes: Vec<Node>,
    arcs: Vec<Arc>,
    /// By node, the arcs that hold.
    touching: Vec<Vec<u32>>,
    /// Arcs that are still to hold, and events that may be out of balance.
    broken: Vec<ArcId>,
    unbalanced: Vec<NodeId>,
    retimed: Vec<NodeId>,
    /// The sum of the costs.
    cost: Objective,
    kept_cost: Objective,
    trail: Vec<Change>,
    trials: u64,
    /// To the earlier side, and to the later.
    fronts: [Front; 2],
    /// Elementary operations so far.
    pub work: usize,
}

impl Node {
    /// The slope of its cost to one side, as a force that it takes before it moves there.
    #[inline(always)]
    fn resistance<const LATER: bool>(&self) -> Objective {
        let Cost { due, slopes } = self.cost;
        if LATER {
            slopes[usize::from(self.time >= due)]
        } else {
            -slopes[usize::from(self.time > due)]
        }
    }

    /// How far it can move to one side before its resistance changes.
    #[inline(always)]
    fn until_due<const LATER: bool>(&self) -> Time {
        let distance = if LATER { self.cost.due - self.time } else { self.time - self.cost.due };
        if distance > 0 { distance } else { Time::MAX }
    }

    /// How much more force to one side it can take. Below 0, it is out of balance.
    #[inline(always)]
    fn room<const LATER: bool>(&self) -> Objective {
        self.resistance::<LATER>() - if LATER { self.force } else { -self.force }
    }
}

impl Network {
    /// It has only the [`ORIGIN`], and this many arcs that can be attached.
    pub fn new(arcs: usize) -> Self {
        let origin = Node { cost: Cost { due: 0, slopes: [-ENDLESS, ENDLESS] }, ..Node::default() };
        Self {
            nodes: vec![origin],
            arcs: vec![Arc::default(); arcs],
            touching: vec![Vec::new()],
            broken: Vec::new(),
            unbalanced: Vec::new(),
            retimed: Vec::new(),
            cost: 0,
            kept_cost: 0,
            trail: Vec::new(),
            trials: 1,
            fronts: Default::default(),
            work: 0,
        }
    }

    /// An event must not be free to get ever cheaper.
    pub fn add_node(&mut self, time: Time, cost: Cost) -> NodeId {
        self.cost += cost.at(time);
        self.unbalanced.push(self.nodes.len());
        self.nodes.push(Node { time, cost, ..Node::default() });
        self.touching.push(Vec::new());
        self.nodes.len() - 1
    }

    /// Adds an arc that stays.
    pub fn add_arc(&mut self, from: NodeId, to: NodeId, length: Time) {
        self.arcs.push(Arc::default());
        self.attach(self.arcs.len() - 1, from, to, length);
    }

    #[inline]
    pub fn time(&self, node: NodeId) -> Time {
        self.nodes[node].time
    }

    pub fn cost(&self) -> Objective {
        self.cost
    }

    /// The cost before the changes.
    pub fn kept_cost(&self) -> Objective {
        self.kept_cost
    }

    /// What a unit of an arc's length costs.
    pub fn flow(&self, arc: ArcId) -> Objective {
        self.arcs[arc].flow
    }

    /// Puts an event where it is likely to end up, which spares the search for that. Arcs must be attached
    /// only after this.
    pub fn retime(&mut self, id: NodeId, time: Time) {
        let node = &mut self.nodes[id];
        if std::mem::replace(&mut node.saved, self.trials) != self.trials {
            self.trail.push(Change::Shifted(id, node.time));
        }
        self.cost += node.cost.at(time) - node.cost.at(node.time);
        node.time = time;
        self.retimed.push(id);
    }

    /// Takes the flow off the arcs that retiming has loosened, and sets aside those that it has broken.
    fn review(&mut self) {
        while let Some(node) = self.retimed.pop() {
            self.unbalanced.push(node);
            for place in (0..self.touching[node].len()).rev() {
                let id = self.touching[node][place] as ArcId;
                let (arc, slack) = (self.arcs[id], self.slack(&self.arcs[id]));
                if slack < 0 || slack > 0 && arc.flow > 0 {
                    self.detach(id);
                    self.attach(id, arc.ends[0] as NodeId, arc.ends[1] as NodeId, arc.length);
                }
            }
        }
    }

    /// Gives an arc its ends and its length, in place of any that it had. No arc may be attached twice before
    /// the network has [settled](Self::settle).
    pub fn attach(&mut self, id: ArcId, from: NodeId, to: NodeId, length: Time) {
        let arc = Arc { ends: [from as u32, to as u32], length, flow: 0 };
        if (self.arcs[id].ends, self.arcs[id].length) == (arc.ends, length) {
            return;
        }
        self.detach(id);
        self.arcs[id] = arc;
        if self.slack(&arc) < 0 { self.broken.push(id) } else { self.enter(id) }
    }

    pub fn detach(&mut self, id: ArcId) {
        let arc = self.arcs[id];
        if arc.flow > 0 {
            self.press(id, -arc.flow);
            self.unbalanced.extend(arc.ends.map(|end| end as NodeId));
        }
        self.leave(id);
        self.trail.push(Change::Detached(id, Arc { flow: 0, ..arc }));
        self.arcs[id] = Arc::default();
    }

    fn enter(&mut self, id: ArcId) {
        self.list(id);
        self.trail.push(Change::Attached(id));
    }

    /// No search goes on from the origin, so it needs no list.
    fn list(&mut self, id: ArcId) {
        let ends = self.arcs[id].ends.into_iter().filter(|&end| end as NodeId != ORIGIN);
        ends.for_each(|end| self.touching[end as usize].push(id as u32));
    }

    fn leave(&mut self, id: ArcId) {
        self.arcs[id]
            .ends
            .into_iter()
            .for_each(|end| self.touching[end as usize].retain(|&arc| arc != id as u32));
    }

    #[inline(always)]
    fn slack(&self, arc: &Arc) -> Time {
        self.nodes[arc.ends[1] as usize].time - self.nodes[arc.ends[0] as usize].time - arc.length
    }

    #[inline(always)]
    fn add_flow(&mut self, id: ArcId, amount: Objective) {
        let arc = &mut self.arcs[id];
        arc.flow += amount;
        self.nodes[arc.ends[0] as usize].force -= amount;
        self.nodes[arc.ends[1] as usize].force += amount;
    }

    #[inline(always)]
    fn press(&mut self, id: ArcId, amount: Objective) {
        self.add_flow(id, amount);
        self.trail.push(Change::Pressed(id, amount));
    }

    /// Keeps all changes.
    pub fn commit(&mut self) {
        self.trail.clear();
        (self.kept_cost, self.trials) = (self.cost, self.trials + 1);
    }

    /// Takes back all changes since then.
    pub fn undo(&mut self) {
        self.work += self.trail.len();
        while let Some(change) = self.trail.pop() {
            match change {
                Change::Shifted(node, time) => self.nodes[node].time = time,
                Change::Pressed(arc, amount) => self.add_flow(arc, -amount),
                Change::Attached(arc) => self.leave(arc),
                Change::Detached(id, arc) => {
                    self.arcs[id] = arc;
                    self.list(id);
                }
            }
        }
        self.broken.clear();
        self.unbalanced.clear();
        (self.cost, self.trials) = (self.kept_cost, self.trials + 1);
    }
}
