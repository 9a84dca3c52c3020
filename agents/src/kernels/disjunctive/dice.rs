//! An iteration's random choices, drawn ahead, so that every way of computing it makes the same ones.

use rand::RngExt;

use crate::Rng;

#[derive(Clone, Copy)]
pub struct Dice {
    /// One for each step back along the critical path, from the lowest bit. It decides between equal arcs.
    pub coins: u64,
    rest: u64,
}

impl Dice {
    #[inline]
    pub fn roll(rng: &mut Rng) -> Self {
        Self { coins: rng.random(), rest: rng.random() }
    }

    /// Which of this many equally long paths to take.
    #[inline]
    pub fn exit(self, ties: u32) -> u32 {
        ((u64::from(self.rest as u16) * u64::from(ties)) >> 16) as u32
    }

    /// From `least` to twice as many iterations.
    #[inline]
    pub fn tenure(self, least: u32) -> usize {
        (least + ((u32::from((self.rest >> 16) as u16) * (least + 1)) >> 16)) as usize
    }

    /// Of equally good moves, the one wins whose number is least after an exclusive or with this.
    #[inline]
    pub fn ties(self) -> u32 {
        (self.rest >> 34) as u32
    }
}
