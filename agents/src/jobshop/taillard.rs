//! Taillard's (1993) instance generator.

use super::JobShop;
use crate::{InvalidInstance, Time};

const MODULUS: u64 = (1 << 31) - 1;

impl JobShop {
    /// The instance that Taillard's generator makes from these seeds: times from 1 to 99, and each
    /// job on every machine once. His published seeds give ta01 to ta80 exactly.
    pub fn taillard(
        jobs: usize,
        machines: usize,
        time_seed: u32,
        machine_seed: u32,
    ) -> Result<Self, InvalidInstance> {
        Self::check_size(jobs, machines, jobs.saturating_mul(machines))?;
        let mut times = Lehmer::new(time_seed)?;
        let mut swaps = Lehmer::new(machine_seed)?;
        let mut route = |_| {
            let mut order: Vec<usize> = (0..machines).collect();
            for i in 0..machines {
                order.swap(i, swaps.uniform(i, machines - 1));
            }
            order.into_iter().map(|machine| (machine, times.uniform(1, 99) as Time)).collect()
        };
        Self::new(machines, &(0..jobs).map(&mut route).collect::<Vec<_>>())
    }
}

struct Lehmer(u64);

impl Lehmer {
    fn new(seed: u32) -> Result<Self, InvalidInstance> {
        if (1..MODULUS).contains(&seed.into()) {
            Ok(Self(seed.into()))
        } else {
            Err(InvalidInstance::new(format!("the seed {seed} must be from 1 to {}", MODULUS - 1)))
        }
    }

    fn uniform(&mut self, low: usize, high: usize) -> usize {
        self.0 = self.0 * 16807 % MODULUS;
        low + (self.0 * (high - low + 1) as u64 / MODULUS) as usize
    }
}
