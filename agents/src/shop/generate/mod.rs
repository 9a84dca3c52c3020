//! Made-up plants, with times in minutes.

mod planted;

use rand::seq::{IndexedRandom, index};
use rand::{RngExt, SeedableRng};

use super::{Changeover, Choice, Job, Machine, Operation, Plant, Shared, Worker};
use crate::{InvalidInstance, Rng, Time};

const DAY: Time = 1440;
/// Two shifts, on five days of the week.
const OPEN: Time = 960;
const CENTRES: usize = 8;
const PRODUCTS: usize = 12;
const MAX_SIZE: usize = 100_000;

/// What a generated plant has beside a choice of machines.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Recipe {
    /// Releases, due dates and weights.
    pub dates: bool,
    /// Closed nights and weekends, breaks for workers, and a centre whose operations may not pause.
    pub shifts: bool,
    /// Setups between products, in every other work centre.
    pub setups: bool,
    /// A worker for each operation in the last centre.
    pub workers: bool,
    /// Jobs that follow others, parallel first operations, and lags.
    pub assemblies: bool,
    /// A longest wait before most of the operations that follow another.
    pub waits: bool,
    /// Operations that keep their machines until their jobs go on.
    pub blocking: bool,
    /// Operations that pass their pieces on in lots.
    pub lots: bool,
    /// Deadlines and earliest ends for some jobs.
    pub deadlines: bool,
    /// Limits on the time between operations of two jobs.
    pub links: bool,
    /// An objective that counts the time by which jobs are early.
    pub earliness: bool,
}

impl Default for Recipe {
    /// Every rule but those of time, from `waits` on.
    fn default() -> Self {
        Self {
            dates: true,
            shifts: true,
            setups: true,
            workers: true,
            assemblies: true,
            waits: false,
            blocking: false,
            lots: false,
            deadlines: false,
            links: false,
            earliness: false,
        }
    }
}

impl Plant {
    /// A plant whose machines form up to eight work centres, and whose jobs are lots of twelve products.
    /// Jobs arrive a little faster than the busiest centre can work. The rules of time are fitted to a
    /// schedule, so that the plant has one.
    pub fn generate(
        jobs: usize,
        machines: usize,
        recipe: Recipe,
        seed: u64,
    ) -> Result<Self, InvalidInstance> {
        if !(1..=MAX_SIZE).contains(&jobs) || !(1..=MAX_SIZE / 10).contains(&machines) {
            return Err(InvalidInstance::new(format!(
                "give from 1 to {MAX_SIZE} jobs, and from 1 to {} machines",
                MAX_SIZE / 10
            )));
        }
        if recipe.earliness && !recipe.dates {
            return Err(InvalidInstance::new(
                "earliness counts from due dates: keep the dates, or leave out earliness",
            ));
        }
        let centres = CENTRES.min(machines.div_ceil(2));
        let centres = (0..centres).map(|centre| (centre..machines).step_by(centres).collect());
        let mut maker = Maker { recipe, centres: centres.collect(), rng: Rng::seed_from_u64(seed) };
        planted::add_rules(maker.plant(jobs, machines), recipe, &mut maker.rng)
    }
}

struct Maker {
    recipe: Recipe,
    /// Each work centre's machines.
    centres: Vec<Vec<usize>>,
    rng: Rng,
}

impl Maker {
    fn plant(&mut self, jobs: usize, machines: usize) -> Plant {
        let routings: Vec<_> = (0..PRODUCTS).map(|_| self.routing()).collect();
        let (mut plant, mut loads) = (Plant::default(), vec![0; self.centres.len()]);
        for index in 0..jobs {
            let (product, lot) =
                (self.rng.random_range(0..PRODUCTS), self.rng.random_range(5..=40));
            let steps = routings[product].iter().map(|&(centre, each)| {
                loads[centre] += 10 + lot * each;
                self.operation(product, centre, 10 + lot * each)
            });
            let mut job = Job::new(steps.collect());
            if self.recipe.assemblies {
                self.assemble(index, &mut job);
            }
            plant.jobs.push(job);
        }
        let stretch = if self.recipe.shifts { (7 * DAY) as f64 / (5 * OPEN) as f64 } else { 1.0 };
        let spans =
            loads.iter().zip(&self.centres).map(|(load, centre)| load / centre.len() as Time);
        let span = stretch * spans.max().unwrap_or(0) as f64;
        if self.recipe.dates {
            plant.jobs.iter_mut().for_each(|job| self.date(job, span, stretch));
        }

        let days = if self.recipe.shifts { (2.0 * span) as Time / DAY + 14 } else { 0 };
        let workdays = || (0..days).filter(|day| day % 7 < 5);
        let night = |day: Time| [day * DAY + OPEN, (day + if day % 7 == 4 { 3 } else { 1 }) * DAY];
        let nights: Shared<_> = workdays().map(night).collect();
        for index in 0..machines {
            let has_setups = self.recipe.setups && (index % self.centres.len()).is_multiple_of(2);
            let setups = if has_setups { self.setups() } else { Vec::new() };
            plant.machines.push(Machine { closed: nights.clone(), setups, ..Machine::default() });
        }
        let breaks = workdays().map(|day| [day * DAY + 360, day * DAY + 390]);
        plant.workers = vec![Worker { closed: breaks.collect() }; self.workers()];
        plant
    }

    /// Each step's centre, and its time for one piece.
    fn routing(&mut self) -> Vec<(usize, Time)> {
        let steps = 0..self.rng.random_range(3..=8);
        let step = |_| (self.rng.random_range(0..self.centres.len()), self.rng.random_range(1..=9));
        steps.map(step).collect()
    }

    fn workers(&self) -> usize {
        let machines = self.centres.last().map_or(0, Vec::len);
        if self.recipe.workers { (2 * machines).div_ceil(3) } else { 0 }
    }

    fn operation(&mut self, product: usize, centre: usize, time: Time) -> Operation {
        let staff = if centre + 1 == self.centres.len() { self.workers() } else { 0 };
        let (machines, rng) = (&self.centres[centre], &mut self.rng);
        let (count, mut options) = (rng.random_range(2..=3), Vec::new());
        for &machine in machines.sample(rng, count) {
            let time = time * rng.random_range(10..=14) / 10;
            let workers: Vec<_> = match staff {
                0 => vec![None],
                _ => index::sample(rng, staff, staff.min(2)).iter().map(Some).collect(),
            };
            options.extend(workers.into_iter().map(|worker| Choice::new(machine, worker, time)));
        }
        Operation {
            pausable: !self.recipe.shifts || centre != 1,
            ..Operation::new(product, options)
        }
    }

    fn assemble(&mut self, index: usize, job: &mut Job) {
        job.after.extend((index % 10 == 9).then(|| index - 1));
        if self.rng.random_bool(0.2) {
            (job.operations[1].after, job.operations[2].after) =
                (Some(Vec::new()), Some(vec![0, 1]));
        }
        for operation in &mut job.operations[2..] {
            operation.lag = if self.rng.random_bool(0.15) { 120 } else { 0 };
        }
    }

    fn date(&mut self, job: &mut Job, span: f64, stretch: f64) {
        let work: Time =
            job.operations.iter().map(|step| step.options[0].duration + step.lag).sum();
        job.release = (span * self.rng.random_range(-0.2..0.8f64).max(0.0)) as Time;
        let allowed = stretch * work as f64 * self.rng.random_range(1.5..3.0);
        job.due = Some(job.release + allowed as Time);
        job.weight = [1, 1, 2, 4][self.rng.random_range(0..4)];
    }

    fn setups(&mut self) -> Vec<Changeover> {
        let pairs = (0..PRODUCTS).flat_map(|from| (0..PRODUCTS).map(move |to| (from, to)));
        let setup = |(from, to)| Changeover::new(Some(from), to, 5 * self.rng.random_range(2..=12));
        pairs.filter(|(from, to)| from != to).map(setup).collect()
    }
}
