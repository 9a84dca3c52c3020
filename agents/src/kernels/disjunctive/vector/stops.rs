//! A critical path with one lane for each operation, from the last one back.

use crate::ids::OpId;
use crate::kernels::disjunctive::graph::Move;
use crate::kernels::disjunctive::tabu_list::Roles;

/// The stops in a [`Group`].
pub const GROUP: usize = 16;

/// The low bits of a stop's label. Each pair is about the earlier side, and then the later.
pub mod flag {
    /// Its neighbour on the path is in its block.
    pub const JOINS: [u32; 2] = [1, 2];
    /// It bounds the path, and no other operation in its place could shorten that.
    pub const IS_SHUT: [u32; 2] = [4, 8];
    pub const BITS: u32 = 4;
}

#[derive(Clone, Default)]
#[repr(align(64))]
pub struct Group {
    /// The operation, and its flags.
    pub labels: [i32; GROUP],
    /// The longest paths before and after it: along its job, and along its machine.
    pub job_paths: [[i32; GROUP]; 2],
    pub machine_paths: [[i32; GROUP]; 2],
    /// The halves of its [`Roles`].
    pub roles: [[i32; GROUP]; 2],
}

impl Group {
    /// `joins` has a bit for each stop so far, this one's lowest: whether it joins the operation before it.
    #[inline(always)]
    pub fn put(&mut self, lane: usize, op: OpId, joins: u32, paths: [[i32; 2]; 2], roles: Roles) {
        self.labels[lane] = (op.0 << flag::BITS | (joins & 3)) as i32;
        let [by_job, by_machine] = paths;
        for side in 0..2 {
            self.job_paths[side][lane] = by_job[side];
            self.machine_paths[side][lane] = by_machine[side];
            self.roles[side][lane] = (roles >> (32 * side)) as i32;
        }
    }
}

#[derive(Default)]
pub struct Stops {
    groups: Vec<Group>,
    count: usize,
}

impl Stops {
    /// Makes room for a path of this many operations.
    pub fn reserve(&mut self, most: usize) -> &mut [Group] {
        if self.groups.len() <= most / GROUP {
            self.groups.resize(most / GROUP + 1, Group::default());
        }
        &mut self.groups
    }

    /// Ends the path, once this many stops are [put](Group::put).
    #[inline(always)]
    pub fn close(&mut self, count: usize) {
        self.count = count;
        for (side, index) in [(0, count - 1), (1, 0)] {
            let (group, lane) = (&mut self.groups[index / GROUP], index % GROUP);
            let is_shut = group.job_paths[side][lane] <= group.machine_paths[side][lane];
            group.labels[lane] &= !flag::JOINS[side] as i32;
            group.labels[lane] |= (u32::from(is_shut) * flag::IS_SHUT[side]) as i32;
        }
    }

    /// The lanes of the last group that lie past these hold anything.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    #[inline(always)]
    fn label(&self, index: usize) -> u32 {
        self.groups[index / GROUP].labels[index % GROUP] as u32
    }

    /// The move with this [number](crate::kernels::disjunctive::neighbourhood::number).
    #[inline(always)]
    pub fn named(&self, number: u32) -> Move {
        let (inner, at_back, outer_moves) = (number as usize / 4, number & 2 != 0, number & 1 != 0);
        let (joins, step) = (flag::JOINS[usize::from(at_back)], 1 - 2 * isize::from(at_back));
        let mut outer = inner.wrapping_add_signed(step);
        while self.label(outer) & joins != 0 {
            outer = outer.wrapping_add_signed(step);
        }
        let op = |index| OpId(self.label(index) >> flag::BITS);
        Move {
            first: op(inner.max(outer)),
            last: op(inner.min(outer)),
            forward: outer_moves != at_back,
        }
    }
}
