//! Running maxima within each block of a register's stops.
//!
//! Lanes are counted from the first one up, or with `UP` false from the last one down. A block that began in the
//! register before takes over that register's result.

use crate::kernels::vector::Ints;

const LANES: [i32; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// In step k, each lane in the upper half of a run of 2ᵏ⁺¹ takes from the end of the lower half (Sklansky, 1960).
const STEPS: [[i32; 16]; 4] = [
    [0, 0, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10, 12, 12, 14, 14],
    [0, 1, 1, 1, 4, 5, 5, 5, 8, 9, 9, 9, 12, 13, 13, 13],
    [0, 1, 2, 3, 3, 3, 3, 3, 8, 9, 10, 11, 11, 11, 11, 11],
    [0, 1, 2, 3, 4, 5, 6, 7, 7, 7, 7, 7, 7, 7, 7, 7],
];

#[inline(always)]
pub fn lanes<V: Ints>(cpu: V::Cpu) -> V {
    V::load(cpu, &LANES)
}

pub struct Blocks<V> {
    /// Addresses for look-ups.
    steps: [V; 4],
    front: V,
    previous: V,
    last: V,
    /// Comparisons.
    is_front: V,
    is_last: V,
    began_before: V,
}

impl<V: Ints> Blocks<V> {
    #[inline(always)]
    pub fn new<const UP: bool>(cpu: V::Cpu, is_front: V) -> Self {
        let zero = V::splat(cpu, 0);
        // An exclusive or with this turns a lane's count into its address, and back.
        let flip = V::splat(cpu, if UP { 0 } else { V::WIDTH as i32 - 1 });
        let counts = lanes::<V>(cpu) ^ flip;
        let mut sources = [zero; 4];
        for (source, step) in sources.iter_mut().zip(&STEPS) {
            *source = counts.look_up(&[V::load(cpu, step)]);
        }
        let mut steps = sources;
        for step in &mut steps {
            *step = *step ^ flip;
        }
        // The count of each lane's front, or −1 if that lies in an earlier register.
        let front = Self::run(&steps, counts | !is_front, V::max);
        for (step, source) in steps.iter_mut().zip(sources) {
            *step = source.max(front) ^ flip;
        }
        let last = V::splat(cpu, V::WIDTH as i32 - 1);
        Self {
            steps,
            front: (front & last) ^ flip,
            previous: ((counts + last) & last) ^ flip,
            last: last ^ flip,
            is_front,
            is_last: counts.equals(last),
            began_before: front.below(zero),
        }
    }

    #[inline(always)]
    fn run(steps: &[V; 4], mut values: V, join: impl Fn(V, V) -> V) -> V {
        values = join(values, steps[0].look_nearby(values));
        values = join(values, steps[1].look_nearby(values));
        values = join(values, steps[2].look_up(&[values]));
        if V::WIDTH > 8 { join(values, steps[3].look_up(&[values])) } else { values }
    }

    /// Each lane's value, joined with those before it in its block. Joining one twice, or with 0, must change nothing.
    #[inline(always)]
    pub fn running(&self, kept: &mut V, values: V, join: impl Fn(V, V) -> V + Copy) -> V {
        let values = Self::run(&self.steps, values, join);
        *kept = join(values, self.last.look_up(&[*kept]) & self.began_before);
        *kept
    }

    /// The value at the front of each lane's block.
    #[inline(always)]
    pub fn at_front(&self, kept: &mut V, values: V) -> V {
        let fronts = self.front.look_up(&[self.is_last.select(*kept, values)]);
        *kept = self.is_front.select(values, fronts);
        *kept
    }

    /// The value in the lane before.
    #[inline(always)]
    pub fn previous(&self, kept: &mut V, values: V) -> V {
        self.previous.look_up(&[self.is_last.select(std::mem::replace(kept, values), values)])
    }
}
