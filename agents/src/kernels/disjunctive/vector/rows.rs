//! A job shop's schedule in the rows of a [`Table`], and moves on it.
//!
//! The rows have some room between them. A move lifts the operations that it passes into that room, and pushes
//! others on only as far as they must go, which shifts three or four in all. When one is pushed off the table,
//! all are spread out again.

use std::hint::select_unpredictable;
use std::sync::atomic::{AtomicU64, Ordering};

use super::stops::{GROUP, Stops};
use super::table::{Exits, Table};
use crate::Time;
use crate::ids::OpId;
use crate::kernels::disjunctive::dice::Dice;
use crate::kernels::disjunctive::graph::{Graph, Links, Move};
use crate::kernels::disjunctive::tabu_list::Roles;
use crate::kernels::vector::{Item, Vector};

/// After spreading: the empty rows at each end, and the rows for each hundred that are needed.
const MARGIN: usize = 3;
const ROOM: usize = 120;

/// The row of an entry that is no operation, which is never in the way.
const NOWHERE: i32 = i32::MIN;

/// What a step back along a path needs of an entry: its two cells, then the entries before it in its job and on its
/// machine, in 16 bits each.
///
/// It is atomic only to make the compiler load it where the code does. It would wait until it knew which of
/// two steps is wanted, which lengthens the chain of waits that a path is.
struct Step(AtomicU64);

impl Step {
    #[inline(always)]
    fn word(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    #[inline(always)]
    fn cells(&self) -> [u16; 2] {
        [self.word() as u16, (self.word() >> 16) as u16]
    }

    #[inline(always)]
    fn set(&mut self, [job_cell, machine_cell]: [u16; 2], before: Links) {
        let links = u64::from(before.job.0) | u64::from(before.machine.0) << 16;
        *self.0.get_mut() = u64::from(job_cell) | u64::from(machine_cell) << 16 | links << 32;
    }
}

/// The lanes of a shop whose jobs are chains, and whose operations have one machine each.
pub struct Lanes {
    /// The numbers of jobs and of machines.
    pub counts: [usize; 2],
    /// Each operation's job and machine.
    pub of_ops: Vec<[usize; 2]>,
}

/// An entry of the [`Graph`].
#[derive(Clone, Copy)]
struct Node {
    /// Before it, and after it.
    links: [Links; 2],
    lanes: [u8; 2],
}

pub struct Rows<V: Vector> {
    cpu: V::Cpu,
    table: Table<V>,
    none: OpId,
    nodes: Vec<Node>,
    steps: Vec<Step>,
    times: Vec<V::Item>,
    /// Each entry's row. After a move that needed more rows, some lie off the table.
    rows: Vec<i32>,
    /// The first and last row that a move has changed.
    changed: [i32; 2],
    /// By lane.
    rim: Vec<[V::Item; 2]>,
    last_ops: Vec<OpId>,
    machine_rims: Vec<OpId>,
    exits: Exits,
    /// The exits that the graph counts.
    exit_lanes: [u128; 2],
}

impl<V: Vector> Rows<V> {
    /// `None` if the shop needs more lanes, or is too large. [`load`](Self::load) it before any other call.
    pub fn new(cpu: V::Cpu, lanes: &Lanes, graph: &Graph) -> Option<Self> {
        let table = Table::new(lanes.counts[0], lanes.counts[1])?;
        u16::try_from(graph.times.len()).ok()?;
        let node = |index: usize| {
            let lanes =
                lanes.of_ops.get(index).map_or([0; 2], |lanes| lanes.map(|lane| lane as u8));
            Node { links: [graph.prev[index], graph.next[index]], lanes }
        };
        let (last_ops, machine_rims) = graph.exits();
        let paths = |entry: OpId| {
            [&graph.ends, &graph.tails].map(|paths| V::Item::of(paths[entry.index()]))
        };
        let mut rim: Vec<_> = last_ops.iter().map(|op| paths(graph.next[op.index()].job)).collect();
        rim.resize(table.job_lanes, Default::default());
        rim.extend(machine_rims.iter().copied().map(paths));
        Some(Self {
            cpu,
            table,
            none: graph.none,
            nodes: (0..graph.times.len()).map(node).collect(),
            steps: graph.times.iter().map(|_| Step(0.into())).collect(),
            times: graph.times.iter().copied().map(Item::of).collect(),
            rows: vec![NOWHERE; graph.times.len()],
            changed: [0; 2],
            rim,
            exit_lanes: [last_ops, machine_rims].map(|lanes| (1 << lanes.len()) - 1),
            last_ops: last_ops.to_vec(),
            machine_rims: machine_rims.to_vec(),
            exits: Exits::default(),
        })
    }

    /// Takes the graph's schedule, whose makespan must fit a lane. False if it is too deep.
    pub fn load(&mut self, graph: &Graph) -> bool {
        for ((node, &prev), &next) in self.nodes.iter_mut().zip(&graph.prev).zip(&graph.next) {
            node.links = [prev, next];
        }
        self.spread(&graph.order().collect::<Vec<_>>())
    }

    #[inline(always)]
    pub fn makespan(&self) -> Time {
        self.exits.makespan.into()
    }

    /// The row of each operation.
    pub fn rows(&self) -> &[i32] {
        &self.rows[..self.none.index()]
    }

    /// Gives each operation of a topological order the row midway between its first and its last possible.
    /// False if the table does not suit so many rows.
    fn spread(&mut self, order: &[OpId]) -> bool {
        let mut depths = vec![[0; 2]; self.nodes.len()];
        let mut deepest = 1;
        for (&down, &up) in order.iter().zip(order.iter().rev()) {
            for (side, op) in [(0, down), (1, up)] {
                let Links { job, machine } = self.nodes[op.index()].links[side];
                let depth =
                    usize::max(depths[job.index()][side], depths[machine.index()][side]) + 1;
                depths[op.index()][side] = depth;
                deepest = deepest.max(depth);
            }
        }
        let rows = deepest * ROOM / 100 + 2 * MARGIN + 1;
        if !self.table.suits(rows, order.len()) {
            return false;
        }
        self.table.clear(rows, &self.rim);
        for (op, &[above, below]) in depths[..order.len()].iter().enumerate() {
            let row = MARGIN + (above + deepest - below) * ROOM / 200;
            self.put(OpId::new(op), row as i32);
        }
        self.exits = self.table.retime(self.cpu, 0, self.table.rows - 1);
        true
    }

    /// Finds the path that [`CriticalPath::find`](crate::kernels::disjunctive::path::CriticalPath::find) would.
    #[inline(always)]
    pub fn find_path(&self, roles: &[Roles], dice: Dice, stops: &mut Stops) {
        let groups = stops.reserve(self.table.rows);
        let (steps, heads) = (&self.steps[..], &*self.table.heads);
        // Equal lengths let one bounds check serve two arrays.
        let (roles, tails) = (&roles[..steps.len()], &self.table.tails[..heads.len()]);
        let (mut op, mut coins, none) = (self.exit(dice), dice.coins, self.none);
        let (mut step, mut joins) = (steps[op.index()].word(), 0);
        let mut count = 0;
        'path: for group in groups {
            for lane in 0..GROUP {
                let [job_cell, machine_cell, job, machine] =
                    [0, 16, 32, 48].map(|shift| usize::from((step >> shift) as u16));
                let paths =
                    [job_cell, machine_cell].map(|cell| [heads[cell].into(), tails[cell].into()]);
                let by_machine: bool = paths[1][0] + (coins & 1) as i32 > paths[0][0];
                coins = coins.rotate_right(1);
                joins = joins << 1 | u32::from(by_machine);
                group.put(lane, op, joins, paths, roles[op.index()]);
                step = select_unpredictable(by_machine, steps[machine].word(), steps[job].word());
                op = OpId::new(select_unpredictable(by_machine, machine, job));
                if op >= none {
                    count += lane + 1;
                    break 'path;
                }
            }
            count += GROUP;
        }
        stops.close(count);
    }

    #[inline(always)]
    fn exit(&self, dice: Dice) -> OpId {
        let (jobs, machines) =
            (self.exits.jobs & self.exit_lanes[0], self.exits.machines & self.exit_lanes[1]);
        let lane = |mut lanes: u128, skipped: u32| {
            (0..skipped).for_each(|_| lanes &= lanes - 1);
            lanes.trailing_zeros() as usize
        };
        let wanted = dice.exit(jobs.count_ones() + machines.count_ones());
        match wanted.checked_sub(jobs.count_ones()) {
            None => self.last_ops[lane(jobs, wanted)],
            Some(wanted) => {
                self.nodes[self.machine_rims[lane(machines, wanted)].index()].links[0].machine
            }
        }
    }

    /// The operations that a move's own would pass.
    #[inline(always)]
    pub fn passed(&self, mv: Move) -> impl Iterator<Item = OpId> {
        let end = if mv.forward { mv.last } else { mv.first };
        let step = move |op: &OpId| {
            (*op != end).then(|| self.nodes[op.index()].links[usize::from(mv.forward)].machine)
        };
        std::iter::successors(step(&mv.moved()), step)
    }

    /// Makes a move, which must close no cycle. Only the [`rows`](Self::rows) are right until it is timed.
    #[inline(always)]
    pub fn apply(&mut self, mv: Move) {
        self.changed = [self.rows[mv.first.index()], self.rows[mv.last.index()]];
        match mv.forward {
            true => self.reorder::<1>(mv.first, mv.last),
            false => self.reorder::<0>(mv.last, mv.first),
        }
    }

    /// Times the last move, which must leave a makespan that fits a lane. False if the schedule has grown too deep.
    #[inline(always)]
    pub fn retime(&mut self) -> bool {
        let [top, bottom] = self.changed;
        if top < 0 || bottom >= self.table.rows as i32 {
            return self.spread(&by_row(self.rows()));
        }
        self.exits = self.table.retime(self.cpu, top as usize, bottom as usize);
        true
    }

    /// How far an entry's row lies towards the `SIDE` of the links. One that is no operation lies far back.
    #[inline(always)]
    fn reach<const SIDE: usize>(&self, op: OpId) -> i32 {
        towards::<SIDE>(self.rows[op.index()])
    }

    /// Takes `moved` towards `SIDE`, to just past `end`.
    #[inline(always)]
    fn reorder<const SIDE: usize>(&mut self, moved: OpId, end: OpId) {
        let back = 1 - SIDE;
        self.table.erase(self.steps[moved.index()].cells());
        let (mut op, mut free) = (moved, self.reach::<SIDE>(moved));
        while op != end {
            op = self.nodes[op.index()].links[SIDE].machine;
            let job = self.nodes[op.index()].links[back].job;
            free = free.max(self.reach::<SIDE>(job) + 1);
            self.table.erase(self.steps[op.index()].cells());
            self.put(op, towards::<SIDE>(free));
            free += 1;
        }
        let [behind, ahead] =
            [back, SIDE].map(|side| self.nodes[moved.index()].links[side].machine);
        let beyond = self.nodes[end.index()].links[SIDE].machine;
        for (from, to) in [(behind, ahead), (end, moved), (moved, beyond)] {
            self.nodes[from.index()].links[SIDE].machine = to;
            self.nodes[to.index()].links[back].machine = from;
            let later = if SIDE == 1 { to } else { from }.index();
            let step = &mut self.steps[later];
            step.set(step.cells(), self.nodes[later].links[0]);
        }
        self.push::<SIDE>(moved, free);
    }

    /// Puts an operation that has no cells this far towards `SIDE`, once those after it have made way.
    #[inline(always)]
    fn push<const SIDE: usize>(&mut self, op: OpId, reach: i32) {
        let Links { job, machine } = self.nodes[op.index()].links[SIDE];
        for next in [job, machine] {
            if (next < self.none) & (self.reach::<SIDE>(next) <= reach) {
                self.make_way::<SIDE>(next, reach + 1);
            }
        }
        let row = towards::<SIDE>(reach);
        self.changed[SIDE] = towards::<SIDE>(towards::<SIDE>(self.changed[SIDE]).max(reach));
        self.put(op, row);
    }

    #[inline(never)]
    fn make_way<const SIDE: usize>(&mut self, op: OpId, reach: i32) {
        self.table.erase(self.steps[op.index()].cells());
        self.push::<SIDE>(op, reach);
    }

    #[inline(always)]
    fn put(&mut self, op: OpId, row: i32) {
        self.rows[op.index()] = row;
        if (row as usize) < self.table.rows {
            let node = self.nodes[op.index()];
            let cells = self.table.put(row as usize, node.lanes, self.times[op.index()]);
            self.steps[op.index()].set(cells, node.links[0]);
        }
    }
}

/// Counts rows downwards for side 1, and upwards for side 0. It leaves [`NOWHERE`] as it is.
#[inline(always)]
fn towards<const SIDE: usize>(row: i32) -> i32 {
    if SIDE == 1 { row } else { row.wrapping_neg() }
}

/// The operations by their rows, which is a topological order.
pub fn by_row(rows: &[i32]) -> Vec<OpId> {
    let (top, bottom) =
        rows.iter().fold((0, 0), |(top, bottom), &row| (row.min(top), row.max(bottom)));
    let mut places = vec![0; (bottom - top) as usize + 2];
    rows.iter().for_each(|&row| places[(row - top) as usize + 1] += 1);
    (1..places.len()).for_each(|row| places[row] += places[row - 1]);
    let mut order = vec![OpId(0); rows.len()];
    for (op, &row) in rows.iter().enumerate() {
        let place = &mut places[(row - top) as usize];
        order[*place] = OpId::new(op);
        *place += 1;
    }
    order
}
