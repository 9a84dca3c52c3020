//! A schedule as a disjunctive graph that moves can change in place, without allocating.

use std::hint::select_unpredictable;

use super::dice::Dice;
use crate::Time;
use crate::ids::OpId;

/// Moves one operation past others of its machine. `first` is before `last` there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    pub first: OpId,
    pub last: OpId,
    /// Whether `first` goes right after `last`. Otherwise `last` goes right before `first`.
    pub forward: bool,
}

impl Move {
    #[inline]
    pub fn moved(self) -> OpId {
        if self.forward { self.first } else { self.last }
    }

    /// The move in one register, where a conditional move can choose it.
    #[inline]
    pub fn pack(self) -> u64 {
        (u64::from(self.first.0) << 32) | (u64::from(self.last.0) << 1) | u64::from(self.forward)
    }

    #[inline]
    pub fn unpack(bits: u64) -> Self {
        Self {
            first: OpId((bits >> 32) as u32),
            last: OpId(bits as u32 >> 1),
            forward: bits & 1 == 1,
        }
    }
}

/// An operation's neighbours on one side.
#[derive(Clone, Copy)]
pub struct Links {
    pub job: OpId,
    pub machine: OpId,
}

/// What surrounds a shop that is a stretch of a larger schedule: for each job and each machine, the
/// longest path up to its first operation, and the longest on from its last.
pub struct Rim {
    pub jobs: Vec<[Time; 2]>,
    pub machines: Vec<[Time; 2]>,
}

impl Rim {
    /// Takes off what all paths have in common, which changes no choice and leaves times that fit narrower lanes.
    pub fn trim(&mut self) {
        for side in 0..2 {
            let common =
                self.jobs.iter().chain(&self.machines).map(|paths| paths[side]).min().unwrap_or(0);
            self.jobs.iter_mut().chain(&mut self.machines).for_each(|paths| paths[side] -= common);
        }
    }
}

/// Every array has one more entry, `none`: an operation of no length that stands for a missing
/// neighbour, so that the loops need no branch for it. The entries after it are a [`Rim`]'s.
pub struct Graph {
    pub none: OpId,
    /// The entries from here to `none` are relays. They hold no machine, so their links on that side are
    /// further precedences.
    pub relays: OpId,
    pub times: Vec<Time>,
    pub prev: Vec<Links>,
    pub next: Vec<Links>,
    /// The longest path to each operation's end.
    pub ends: Vec<Time>,
    /// The longest path from each operation's start.
    pub tails: Vec<Time>,
    makespan: Time,
    last_ops: Vec<OpId>,
    /// The entry before and after each machine's operations, if there is a rim.
    machine_rims: Vec<OpId>,
    /// A topological order, and each operation's place in it.
    order: Vec<OpId>,
    places: Vec<u32>,
    /// Scratch space. No mark is left set between calls.
    marks: Vec<bool>,
    carried: Vec<OpId>,
}

impl Graph {
    /// The jobs' arcs alone, between `operations` operations and then any relays. A missing neighbour is
    /// the number of entries. Call [`link`](Self::link) before anything else.
    pub fn of_jobs(operations: usize, times: Vec<Time>, [prev, next]: [Vec<Links>; 2]) -> Self {
        let count = times.len();
        let none = OpId::new(count);
        let unlinked = [Links { job: none, machine: none }];
        let is_last = |op: &OpId| next[op.index()].job == none;
        Self {
            none,
            relays: OpId::new(operations),
            times: [&times[..], &[0]].concat(),
            last_ops: (0..count).map(OpId::new).filter(is_last).collect(),
            prev: [&prev[..], &unlinked].concat(),
            next: [&next[..], &unlinked].concat(),
            ends: vec![0; count + 1],
            tails: vec![0; count + 1],
            makespan: 0,
            machine_rims: Vec::new(),
            order: Vec::new(),
            places: vec![u32::MAX; count + 1],
            marks: vec![false; count + 1],
            carried: vec![none; count + 1],
        }
    }

    /// Has its paths start and end in the rim. `firsts` are the jobs' first operations.
    pub fn within(mut self, rim: &Rim, firsts: impl Iterator<Item = OpId>) -> Self {
        for (job, (first, &paths)) in firsts.zip(&rim.jobs).enumerate() {
            let entry = self.add_rim(paths);
            self.prev[first.index()].job = entry;
            self.next[self.last_ops[job].index()].job = entry;
        }
        self.machine_rims = rim.machines.iter().map(|&paths| self.add_rim(paths)).collect();
        self
    }

    fn add_rim(&mut self, [end, tail]: [Time; 2]) -> OpId {
        let unlinked = Links { job: self.none, machine: self.none };
        self.times.push(0);
        self.prev.push(unlinked);
        self.next.push(unlinked);
        self.ends.push(end);
        self.tails.push(tail);
        self.marks.push(false);
        OpId::new(self.times.len() - 1)
    }

    /// Puts each operation on its machine, in a topological `order` of all the entries.
    pub fn link(&mut self, order: Vec<OpId>, machines: usize, machine_of: impl Fn(OpId) -> usize) {
        self.order = order;
        let mut rims = self.machine_rims.clone();
        rims.resize(machines, self.none);
        let mut last = rims.clone();
        for (place, &op) in self.order.iter().enumerate() {
            self.places[op.index()] = place as u32;
            if op >= self.relays {
                continue;
            }
            let machine = machine_of(op);
            let before = std::mem::replace(&mut last[machine], op);
            for (from, to) in [(before, op), (op, rims[machine])] {
                self.next[from.index()].machine = to;
                self.prev[to.index()].machine = from;
            }
        }
        self.retime(0, self.order.len() - 1);
    }

    /// Visits the operations at which a path can end, each with the longest that does.
    #[inline(always)]
    fn for_each_exit(&self, mut visit: impl FnMut(OpId, Time)) {
        let mut exit =
            |op: OpId, rim: OpId| visit(op, self.ends[op.index()] + self.tails[rim.index()]);
        for &op in &self.last_ops {
            exit(op, self.next[op.index()].job);
        }
        for &rim in &self.machine_rims {
            exit(self.prev[rim.index()].machine, rim);
        }
    }

    /// Each job's last operation, and each machine's entry in the rim.
    pub fn exits(&self) -> (&[OpId], &[OpId]) {
        (&self.last_ops, &self.machine_rims)
    }

    pub fn makespan(&self) -> Time {
        self.makespan
    }

    pub fn order(&self) -> impl Iterator<Item = OpId> {
        self.order.iter().copied()
    }

    pub fn machine_next(&self, op: OpId) -> Option<OpId> {
        Some(self.next[op.index()].machine).filter(|&next| next < self.none)
    }

    #[inline]
    pub fn place(&self, op: OpId) -> usize {
        self.places[op.index()] as usize
    }

    /// How many operations a move between these two may have to reorder.
    pub fn span(&self, first: OpId, last: OpId) -> usize {
        self.place(last) - self.place(first)
    }

    /// The operations that a move's own would pass.
    #[inline]
    pub fn passed(&self, mv: Move) -> impl Iterator<Item = OpId> {
        let (links, end) = if mv.forward { (&self.next, mv.last) } else { (&self.prev, mv.first) };
        let step = move |op: &OpId| (*op != end).then(|| links[op.index()].machine);
        std::iter::successors(step(&mv.moved()), step)
    }

    /// The last operation of a critical path, at random.
    #[inline]
    pub fn critical_exit(&self, dice: Dice) -> OpId {
        let (mut op, mut ties) = (self.none, 0);
        self.for_each_exit(|last, length| {
            op = select_unpredictable(length == self.makespan, last, op);
            ties += u32::from(length == self.makespan);
        });
        if ties > 1 {
            let (wanted, mut seen) = (dice.exit(ties), 0);
            self.for_each_exit(|last, length| {
                op = select_unpredictable(seen <= wanted, last, op);
                seen += u32::from(length == self.makespan);
            });
        }
        op
    }

    /// Whether two neighbours on a machine can be swapped: no other path joins them.
    pub fn can_swap(&mut self, first: OpId, second: OpId) -> bool {
        let between = &self.order[self.place(first) + 1..self.place(second)];
        self.marks[first.index()] = true;
        for &op in between {
            let Links { job, machine } = self.prev[op.index()];
            self.marks[op.index()] = self.marks[job.index()] | self.marks[machine.index()];
        }
        let joined = self.marks[self.prev[second.index()].job.index()];
        for op in between.iter().chain([&first]) {
            self.marks[op.index()] = false;
        }
        !joined
    }

    /// Swaps two neighbours and leaves the times stale, for a walk that needs only the order.
    pub fn swap_untimed(&mut self, first: OpId, last: OpId) {
        self.reorder(Move { first, last, forward: true });
    }

    /// Makes a move, which must close no cycle.
    pub fn apply(&mut self, mv: Move) {
        let (low, high) = (self.place(mv.first), self.place(mv.last));
        self.reorder(mv);
        self.retime(low, high);
    }

    /// Puts an operation between two neighbours on another machine, where it takes `time`. That must close
    /// no cycle.
    pub fn transfer(&mut self, op: OpId, time: Time, [before, after]: [OpId; 2]) {
        let (mut low, mut high) = (self.place(op), self.place(op));
        self.times[op.index()] = time;
        self.relink(op, before, after);
        if before != self.none && self.place(before) > high {
            high = self.place(before);
            self.mend_order(Move { first: op, last: before, forward: true });
        } else if after != self.none && self.place(after) < low {
            low = self.place(after);
            self.mend_order(Move { first: after, last: op, forward: false });
        }
        self.retime(low, high);
    }

    fn reorder(&mut self, mv @ Move { first, last, forward }: Move) {
        if forward {
            self.relink(first, last, self.next[last.index()].machine);
        } else {
            self.relink(last, self.prev[first.index()].machine, first);
        }
        self.mend_order(mv);
    }

    /// Mends the topological order between a move's two ends, once it is linked: the moved operation takes
    /// along what depends on it, and the rest closes up.
    #[inline(always)]
    fn mend_order(&mut self, Move { first, last, forward }: Move) {
        let (low, high) = (self.place(first), self.place(last));
        let window = &mut self.order[low..=high];
        let links = if forward { &self.prev } else { &self.next };
        if !forward {
            window.reverse();
        }
        self.marks[window[0].index()] = true;
        self.carried[0] = window[0];
        let (mut stayed, mut carried) = (0, 1);
        for index in 1..window.len() {
            let op = window[index];
            let Links { job, machine } = links[op.index()];
            let depends = self.marks[job.index()] | self.marks[machine.index()];
            self.marks[op.index()] = depends;
            // Writing to both lists and advancing one is quicker than a branch.
            window[stayed] = op;
            self.carried[carried] = op;
            stayed += usize::from(!depends);
            carried += usize::from(depends);
        }
        debug_assert!(
            !self.marks[if forward { last } else { first }.index()],
            "the move closes a cycle"
        );
        for (place, &op) in window[stayed..].iter_mut().zip(&self.carried) {
            *place = op;
            self.marks[op.index()] = false;
        }
        if !forward {
            window.reverse();
        }
        for (place, op) in (low as u32..).zip(window) {
            self.places[op.index()] = place;
        }
    }

    fn relink(&mut self, op: OpId, before: OpId, after: OpId) {
        let (old_before, old_after) =
            (self.prev[op.index()].machine, self.next[op.index()].machine);
        for (from, to) in [(old_before, old_after), (before, op), (op, after)] {
            self.next[from.index()].machine = to;
            self.prev[to.index()].machine = from;
        }
    }

    /// Recomputes the ends from place `low` on, and the tails from place `high` back.
    fn retime(&mut self, low: usize, high: usize) {
        longest_paths(self.order[low..].iter(), &self.prev, &self.times, &mut self.ends);
        longest_paths(self.order[..=high].iter().rev(), &self.next, &self.times, &mut self.tails);
        let mut makespan = 0;
        self.for_each_exit(|_, length| makespan = length.max(makespan));
        self.makespan = makespan;
    }
}

#[inline]
fn longest_paths<'a>(
    ops: impl Iterator<Item = &'a OpId>,
    links: &[Links],
    times: &[Time],
    paths: &mut [Time],
) {
    // Equal lengths let one bounds check serve the three arrays.
    let (links, times) = (&links[..paths.len()], &times[..paths.len()]);
    for op in ops {
        let Links { job, machine } = links[op.index()];
        paths[op.index()] = paths[job.index()].max(paths[machine.index()]) + times[op.index()];
    }
}
