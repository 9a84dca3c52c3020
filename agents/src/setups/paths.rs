//! Sequences as paths whose level is their load.
//!
//! If the machines cannot earn the sum of the prices within some load, the makespan is above it.

use super::Setups;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::paths::Relaxation;
use crate::{JobId, MachineId, Objective, Time};

/// The most levels, and the most levels times jobs.
const LEVELS: usize = 2048;
const CELLS: usize = 200_000;

/// Only the prices' ratios matter. This makes whole prices fine enough.
const UNIT_PRICE: f64 = 1e9;

pub(super) struct Loads {
    /// By machine, each job's least time with a setup after another job.
    shortest: Vec<Vec<Time>>,
    /// The makespan that the prices try to refute.
    target: Time,
    /// The greatest makespan that the next proof can refute.
    horizon: Time,
    /// A level is 2 to this power units of time. Lengths are rounded down.
    shift: u32,
    /// The most jobs of one machine that may be shorter than a level. Each climbs one all the same,
    /// so a load is allowed this many more.
    spare: usize,
}

impl Loads {
    /// Capped above any top, so that it fits a narrow `usize`.
    #[inline]
    fn levels(&self, time: Time) -> usize {
        (time >> self.shift).min(1 << 20) as usize
    }
}

impl Relaxation for Loads {
    type Shop = Setups;

    fn new(shop: &Setups) -> (Self, Vec<f64>) {
        let length = |machine, job| {
            let others = shop.jobs().filter(|&previous| previous != job);
            let setups = others.map(|previous| shop.setup(machine, Some(previous), job));
            shop.time(machine, job) + setups.min().unwrap_or(0)
        };
        let row = |machine| shop.jobs().map(|job| length(machine, job)).collect();
        let shortest: Vec<Vec<Time>> = shop.machines().map(row).collect();
        let least = |job: JobId| shortest.iter().map(|row| row[job.index()]).min().unwrap_or(0);
        let least: Vec<Time> = shop.jobs().map(least).collect();
        let mean = (least.iter().sum::<Time>() as f64 / least.len() as f64).max(1.0);
        let prices = least.iter().map(|&time| UNIT_PRICE * (time as f64 / mean + 0.8)).collect();
        (Self { shortest, target: 0, horizon: 0, shift: 0, spare: 0 }, prices)
    }

    fn price_limit(&self) -> f64 {
        1e4 * UNIT_PRICE
    }

    fn aim(&mut self, bound: Objective) {
        // A proof costs more the further it looks, so it looks twice as far as the bound last rose.
        let target = self.target.max(bound);
        let rise = if self.target == 0 { target / 8 } else { target - self.target };
        (self.target, self.horizon) = (target, target + 2 * rise + target / 32 + 1);
        let levels = LEVELS.min(CELLS / self.shortest[0].len());
        self.shift = Time::BITS - (self.horizon / levels as Time).leading_zeros();
        let brief = |row: &Vec<Time>| row.iter().filter(|&&time| time >> self.shift == 0).count();
        self.spare = self.shortest.iter().map(brief).max().unwrap_or(0);
    }

    fn tops(&self) -> [usize; 2] {
        [self.target, self.horizon].map(|load| self.levels(load) + self.spare)
    }

    fn first(&self, shop: &Setups, machine: MachineId, job: JobId) -> (usize, i64) {
        (self.levels(shop.setup(machine, None, job) + shop.time(machine, job)), 0)
    }

    #[inline]
    fn next(
        &self,
        shop: &Setups,
        machine: MachineId,
        from: JobId,
        to: JobId,
        level: usize,
    ) -> (usize, i64) {
        let length = shop.setup(machine, Some(from), to) + shop.time(machine, to);
        (level + self.levels(length).max(1), 0)
    }

    fn bound(&self, prices: i128, earnings: &[i128]) -> Objective {
        // A plan's paths earn every price by the level `levels(makespan) + spare`.
        let needed = earnings.partition_point(|&earned| earned < prices);
        (needed.saturating_sub(self.spare) as Time) << self.shift
    }
}
