//! The processor's vector registers, behind safe types.
//!
//! The instructions are `unsafe` to call, as a processor may lack them. A [`Cpu`] exists only where they were
//! detected, and a register can only be made from one. The job shop search is 1.3 to 2.5 times as quick with them,
//! and a test holds them to the scalar code's moves.

// Other processors have only the scalar level, so nothing calls the generic code there.
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, unused))]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod level;

use std::ops::{Add, BitAnd, BitOr, BitXor, Not, Sub};

pub use level::check_vector_setting;
pub(crate) use level::{Level, with_cpu};

use crate::Time;

/// Proof that the processor has one set of instructions.
pub(crate) trait Cpu: Copy + Send + 'static {
    type Shorts: Vector<Cpu = Self, Item = u16>;
    type Ints: Ints<Cpu = Self>;

    /// Runs code with the instructions switched on. All of it must be `#[inline(always)]`.
    fn run<R>(self, code: impl FnOnce() -> R) -> R;
}

/// What one lane holds.
pub(crate) trait Item: Copy + Default + Ord + Into<i32> + Send + 'static {
    /// The greatest time that it is used for.
    const MOST: Time;

    fn of(time: Time) -> Self;
}

impl Item for u16 {
    const MOST: Time = u16::MAX as Time;

    #[inline(always)]
    fn of(time: Time) -> Self {
        time as Self
    }
}

impl Item for i32 {
    /// An estimate adds up a few.
    const MOST: Time = 1 << 28;

    #[inline(always)]
    fn of(time: Time) -> Self {
        time as Self
    }
}

/// One register.
pub(crate) trait Vector: Copy + Add<Output = Self> + 'static {
    type Cpu: Cpu;
    type Item: Item;
    const WIDTH: usize;

    fn splat(cpu: Self::Cpu, item: Self::Item) -> Self;

    /// From the first items of a slice.
    fn load(cpu: Self::Cpu, items: &[Self::Item]) -> Self;

    fn store(self, items: &mut [Self::Item]);

    fn max(self, other: Self) -> Self;

    /// The greatest lane.
    fn greatest(self) -> Self::Item;

    /// One bit for each lane that is equal in both.
    fn equal_bits(self, other: Self) -> u32;

    /// How [`look_up`](Self::look_up) is told to take this lane of its table.
    #[inline(always)]
    fn address(lane: usize) -> Self::Item {
        Item::of(lane as Time)
    }

    /// For each lane, the one that it addresses in a table of one, two or four registers.
    fn look_up<const N: usize>(self, table: &[Self; N]) -> Self;
}

/// A register of 32-bit numbers. A comparison gives −1 where it holds, and 0 elsewhere.
pub(crate) trait Ints:
    Vector<Item = i32>
    + Sub<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
{
    fn below(self, other: Self) -> Self;

    fn equals(self, other: Self) -> Self;

    /// By a comparison's result.
    fn select(self, holds: Self, fails: Self) -> Self;

    /// A quicker [`look_up`](Vector::look_up), where each lane addresses one of its own group of four.
    fn look_nearby(self, table: Self) -> Self;
}

/// Implements operators that are one instruction each.
#[cfg(target_arch = "x86_64")]
macro_rules! operators {
    ($register:ident: $($operator:ident $method:ident $instruction:ident),*) => {$(
        impl std::ops::$operator for $register {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(unsafe { $instruction(self.0, other.0) })
            }
        }
    )*};
}
#[cfg(target_arch = "x86_64")]
use operators;
