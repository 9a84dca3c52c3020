//! Which pairs of operations were reversed lately, and so must keep their order.
//!
//! Each recent move has a bit. The operations that it put ahead carry that bit in one word, and those
//! that it put behind them in another. So one `and` tells whether a move would undo any of them, however
//! many operations a machine has.

use std::collections::HashMap;

use crate::ids::OpId;

/// The moves that the bits can tell apart.
const SLOTS: usize = 32;

/// The recent moves in which some operations were put ahead (the low half), and behind (the high half).
pub type Roles = u64;

pub struct TabuList {
    roles: Vec<Roles>,
    /// The moves that still hold.
    alive: u32,
    /// For each of the coming iterations, the moves that it sets free.
    due: [u32; SLOTS],
    /// The operations that carry each bit.
    carriers: [Vec<OpId>; SLOTS],
    now: u64,
    /// Used in place of the bits, if moves hold too long for them.
    long: Option<LongList>,
}

/// The last iteration in which each pair, of one ahead and one behind, must keep its order.
struct LongList {
    pairs: HashMap<[OpId; 2], u64>,
    longest: u64,
}

impl TabuList {
    /// A list for this many operations, whose pairs stay for up to `longest` iterations.
    pub fn new(operations: usize, longest: usize) -> Self {
        Self {
            roles: vec![0; operations],
            alive: 0,
            due: [0; SLOTS],
            carriers: Default::default(),
            now: 0,
            long: (longest > SLOTS)
                .then(|| LongList { pairs: HashMap::new(), longest: longest as u64 }),
        }
    }

    pub fn clear(&mut self) {
        (self.alive, self.due) = (0, [0; SLOTS]);
        self.long.iter_mut().for_each(|long| long.pairs.clear());
    }

    /// Whether [`roles`](Self::roles) tell all. Otherwise ask [`holds`](Self::holds) for each pair.
    pub fn has_bits(&self) -> bool {
        self.long.is_none()
    }

    /// By operation. They count only where they are [`alive`](Self::alive).
    #[inline]
    pub fn roles(&self) -> &[Roles] {
        &self.roles
    }

    #[inline]
    pub fn alive(&self) -> u32 {
        self.alive
    }

    /// Whether an operation that was put `ahead` may not go behind one that was put `behind`.
    #[inline]
    pub fn clash(&self, ahead: Roles, behind: Roles) -> bool {
        ahead as u32 & (behind >> 32) as u32 & self.alive != 0
    }

    /// Whether one operation must stay ahead of another.
    pub fn holds(&self, ahead: OpId, behind: OpId) -> bool {
        match &self.long {
            Some(long) => long.pairs.get(&[ahead, behind]).is_some_and(|&last| last >= self.now),
            None => self.clash(self.roles[ahead.index()], self.roles[behind.index()]),
        }
    }

    /// Goes on to the next iteration.
    #[inline]
    pub fn tick(&mut self) {
        let slot = self.slot(0);
        self.alive &= !std::mem::take(&mut self.due[slot]);
        self.now += 1;
        if let Some(long) = &mut self.long
            && self.now.is_multiple_of(long.longest)
        {
            long.pairs.retain(|_, last| *last >= self.now);
        }
    }

    /// Goes on to the next iteration after a move, which may not be undone for `iterations`.
    #[inline]
    pub fn record(
        &mut self,
        moved: OpId,
        forward: bool,
        passed: impl Iterator<Item = OpId>,
        iterations: usize,
    ) {
        self.tick();
        if let Some(long) = &mut self.long {
            let pair = |other| if forward { [other, moved] } else { [moved, other] };
            long.pairs.extend(passed.map(|other| (pair(other), self.now + iterations as u64 - 1)));
            return;
        }
        let (slot, last) = (self.slot(0), self.slot(iterations - 1));
        let ahead: Roles = 1 << slot;
        let carriers = &mut self.carriers[slot];
        for op in carriers.drain(..) {
            self.roles[op.index()] &= !(ahead | ahead << 32);
        }
        let role = if forward { ahead << 32 } else { ahead };
        self.roles[moved.index()] |= role;
        carriers.push(moved);
        for op in passed {
            self.roles[op.index()] |= role.rotate_left(32);
            carriers.push(op);
        }
        self.alive |= 1 << slot;
        self.due[last] |= 1 << slot;
    }

    /// Sets an operation free of all others, before it leaves its machine.
    pub fn release(&mut self, op: OpId) {
        self.roles[op.index()] = 0;
        if let Some(long) = &mut self.long {
            long.pairs.retain(|pair, _| !pair.contains(&op));
        }
    }

    #[inline]
    fn slot(&self, later: usize) -> usize {
        (self.now as usize).wrapping_add(later) % SLOTS
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::index;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Rng;

    #[test]
    fn exactly_the_recent_reversals_hold_on_a_machine_of_any_length() {
        const OPS: usize = 130;
        let mut rng = Rng::seed_from_u64(1);
        for longest in [1, 8, SLOTS, SLOTS + 1, 100] {
            let mut list = TabuList::new(OPS, longest);
            // The pairs, each with the iterations that it has left.
            let mut truth: Vec<([OpId; 2], usize)> = Vec::new();
            for _ in 0..300 {
                let count = rng.random_range(2..20);
                let ops: Vec<_> =
                    index::sample(&mut rng, OPS, count).iter().map(OpId::new).collect();
                truth.iter_mut().for_each(|(_, left)| *left -= 1);
                truth.retain(|&(_, left)| left > 0);
                match rng.random_range(0..100) {
                    0 => {
                        list.clear();
                        truth.clear();
                    }
                    1..10 => {
                        list.tick();
                        list.release(ops[0]);
                        truth.retain(|(pair, _)| !pair.contains(&ops[0]));
                    }
                    _ => {
                        let (forward, iterations) = (rng.random(), rng.random_range(1..=longest));
                        list.record(ops[0], forward, ops[1..].iter().copied(), iterations);
                        let pair = |&op| if forward { [op, ops[0]] } else { [ops[0], op] };
                        truth.retain(|(old, _)| {
                            longest <= SLOTS || !ops[1..].iter().any(|op| pair(op) == *old)
                        });
                        truth.extend(ops[1..].iter().map(|op| (pair(op), iterations)));
                    }
                }
                let mut expected: Vec<_> = truth.iter().map(|&(pair, _)| pair).collect();
                expected.sort_unstable();
                expected.dedup();
                let pairs = (0..OPS * OPS).map(|pair| [pair / OPS, pair % OPS].map(OpId::new));
                let held: Vec<_> = pairs.filter(|&[a, b]| list.holds(a, b)).collect();
                assert_eq!(held, expected, "with moves that hold for up to {longest}");
            }
        }
    }
}
