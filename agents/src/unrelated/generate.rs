//! Random instances.

use rand::{RngExt, SeedableRng};

use super::Unrelated;
use crate::kernels::parallel::tables::check_size;
use crate::{InvalidInstance, Rng, Time};

/// How the times of a random instance are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Each time on its own. With times from 1 to 100, this is TP1 of Glass, Potts and Shade (1994).
    Uncorrelated,
    /// TP2: each job draws a base, and its times are 1 to 20 above that.
    CorrelatedJobs,
    /// TP3: each machine draws a base, and its times are 1 to 20 above that.
    CorrelatedMachines,
    /// Each job has one time for all machines.
    Identical,
    /// Each job has a size and each machine a slowness from 1 to 5; a time is their product.
    Related,
}

impl Unrelated {
    /// A random instance whose times, or bases, are uniform from `least` to `most`.
    pub fn generate(
        family: Family,
        jobs: usize,
        machines: usize,
        [least, most]: [u32; 2],
        seed: u64,
    ) -> Result<Self, InvalidInstance> {
        check_size(jobs, machines, 1)?;
        if least > most {
            return Err(InvalidInstance::new(format!(
                "the least time, {least}, is above the greatest, {most}"
            )));
        }
        let mut rng = Rng::seed_from_u64(seed);
        let range = Time::from(least)..=Time::from(most);
        let of_machine = if family == Family::Related { 1..=5 } else { range.clone() };
        let of_machines: Vec<Time> =
            (0..machines).map(|_| rng.random_range(of_machine.clone())).collect();
        let row = |_| {
            let of_job = rng.random_range(range.clone());
            let time = |&of_machine: &Time| match family {
                Family::Uncorrelated => rng.random_range(range.clone()),
                Family::CorrelatedJobs => of_job + rng.random_range(1..=20),
                Family::CorrelatedMachines => of_machine + rng.random_range(1..=20),
                Family::Identical => of_job,
                Family::Related => of_job * of_machine,
            };
            of_machines.iter().map(time).collect()
        };
        Self::new(&(0..jobs).map(row).collect::<Vec<_>>())
    }
}
