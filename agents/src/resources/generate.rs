//! Random instances, as Ruiz and Andrés (2006) make them.

use rand::{RngExt, SeedableRng};

use super::{Changeover, Resources, Weights};
use crate::kernels::parallel::tables::check_size;
use crate::{InvalidInstance, Rng, Time};

/// Which of the recipe's two pairs of ranges a minimum and a maximum are drawn from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ranges {
    /// Setups 1–50 and 50–100; resources 1–3 and 3–5.
    Low,
    /// Setups 50–100 and 100–150; resources 1–5 and 5–10.
    High,
}

impl Resources {
    /// A random instance with times from 1 to 99 and the default weights.
    pub fn generate(
        jobs: usize,
        machines: usize,
        setups: Ranges,
        resources: Ranges,
        seed: u64,
    ) -> Result<Self, InvalidInstance> {
        check_size(jobs, machines, 4 * jobs.min(u32::MAX as usize))?;
        let mut rng = Rng::seed_from_u64(seed);
        let times: Vec<Vec<Time>> =
            (0..jobs).map(|_| (0..machines).map(|_| rng.random_range(1..=99)).collect()).collect();
        let setups = if setups == Ranges::Low { [1, 50, 100] } else { [50, 100, 150] };
        let resources = if resources == Ranges::Low { [1, 3, 5] } else { [1, 5, 10] };
        let mut draw = |[low, middle, high]: [u32; 3]| {
            [rng.random_range(low..=middle), rng.random_range(middle..=high)]
        };
        let changeover = |index| match index / jobs % jobs == index % jobs {
            true => Changeover::new([0, 0], [0, 0]),
            false => Changeover::new(draw(setups), draw(resources)),
        };
        Self::new(&times, (0..machines * jobs * jobs).map(changeover).collect(), Weights::default())
    }
}
