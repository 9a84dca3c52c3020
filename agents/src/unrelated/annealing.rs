//! `priced-annealing`: annealing towards a target makespan, guided by the Lagrangian prices.
//!
//! At the prices of the lower bound, a job's regret on a machine is what it costs there above its
//! cheapest. The regrets of any schedule that meets the target sum to no more than the target's
//! distance from the bound. So most jobs have few machines worth trying, and many have one. The search
//! lowers the total regret, plus a penalty for load above the target.

use rand::RngExt;

use super::Unrelated;
use super::efficient_assignment::assign;
use crate::kernels::cooling::Cooling;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::draft::Draft;
use crate::kernels::parallel::procedure::{Alone, Procedure, Scene, improver};
use crate::{JobId, Kind, MachineId, Param, Params, Problem, Rng, Time};

/// Moves between two looks at the temperature and the weights.
const BATCH: usize = 256;

/// How fast a penalty falls while its machine is within the target, relative to how fast it rises.
const DECAY: f64 = 0.03;

/// A penalty this high has frozen the search.
const CEILING: f64 = 100.0;

pub(super) fn kind() -> Kind<Unrelated> {
    let about = "Annealing with moves, swaps and ejections among each job's cheap machines";
    let kind = improver("priced-annealing", about, (assign, Alone::Restarts), PricedAnnealing::new)
        .param(Param::real(
            "penalty",
            0.1,
            0.001..=50.0,
            "the least cost of a unit of load above the target",
        ))
        .param(Param::real(
            "growth",
            0.01,
            0.0..=10.0,
            "how fast an overloaded machine's penalty rises",
        ));
    Cooling::params([0.1, 0.02]).into_iter().fold(kind, Kind::param)
}

struct PricedAnnealing {
    cooling: Cooling,
    penalty: f64,
    growth: f64,
    prices: Vec<f64>,
    /// Each job's machines by rising regret.
    choices: Vec<Vec<(f64, MachineId)>>,
    /// The usual regret of a job's second choice: the unit of temperature.
    scale: f64,
    /// The temperature for which `reach` was set, and how many of its choices each job may use.
    reach_for: f64,
    reach: Vec<u32>,
    /// The jobs that have anywhere to go, in all and by machine, and each one's index in the latter.
    movable: Vec<JobId>,
    residents: Vec<Vec<JobId>>,
    slots: Vec<usize>,
    machine_of: Vec<MachineId>,
    loads: Vec<Time>,
    /// The cost of a unit of each machine's load above the target.
    weights: Vec<f64>,
    target: Time,
    overloaded: usize,
}

impl PricedAnnealing {
    fn new(shop: &Unrelated, params: &Params) -> Self {
        let prices = shop.prices().of_machine.clone();
        let choices_of = |job| {
            let mut choices: Vec<_> = shop
                .machines()
                .map(|machine| (prices[machine.index()] * shop.time(machine, job) as f64, machine))
                .collect();
            choices.sort_by(|a, b| a.0.total_cmp(&b.0));
            let least = choices[0].0;
            choices.iter_mut().for_each(|choice| choice.0 -= least);
            choices
        };
        let choices: Vec<Vec<_>> = shop.jobs().map(choices_of).collect();
        let jobs = shop.size().jobs;
        let regret =
            choices.iter().filter_map(|choices| choices.get(1)).map(|choice| choice.0).sum::<f64>()
                / jobs as f64;
        Self {
            cooling: Cooling::new(params, 20 * (jobs as u64).pow(2)),
            penalty: params.real("penalty"),
            growth: params.real("growth"),
            // On identical machines there is no regret, and only the loads give a scale.
            scale: regret
                .max(shop.least.iter().sum::<Time>() as f64 / jobs as f64 / 100.0)
                .max(1.0),
            weights: prices.clone(),
            prices,
            choices,
            reach_for: 0.0,
            reach: vec![0; jobs],
            movable: Vec::new(),
            residents: vec![Vec::new(); shop.size().machines],
            slots: vec![0; jobs],
            machine_of: vec![MachineId(0); jobs],
            loads: Vec::new(),
            target: 0,
            overloaded: 0,
        }
    }

    /// Gives each job the machines whose regret the temperature and the target could allow.
    fn set_reach(&mut self, shop: &Unrelated, temperature: f64) {
        let least_total: f64 =
            shop.jobs().map(|job| self.priced(shop, self.choices[job.index()][0].1, job)).sum();
        let slack = self.target as f64 * self.prices.iter().sum::<f64>() - least_total;
        let per_machine = slack / self.loads.len() as f64;
        let limit = (8.0 * temperature + 4.0 * per_machine.max(0.0))
            .min(slack.max(0.0) + 2.0 * temperature);
        self.reach_for = temperature;
        self.movable.clear();
        self.residents.iter_mut().for_each(Vec::clear);
        for job in shop.jobs() {
            let (choices, machine) = (&self.choices[job.index()], self.machine_of[job.index()]);
            let reach = choices.partition_point(|choice| choice.0 <= limit).max(1);
            self.reach[job.index()] = reach as u32;
            if reach > 1 || machine != choices[0].1 {
                self.movable.push(job);
                self.slots[job.index()] = self.residents[machine.index()].len();
                self.residents[machine.index()].push(job);
            }
        }
    }

    fn priced(&self, shop: &Unrelated, machine: MachineId, job: JobId) -> f64 {
        self.prices[machine.index()] * shop.time(machine, job) as f64
    }

    /// The change in energy when a machine's load changes.
    #[inline]
    fn rise(&self, machine: MachineId, change: Time) -> f64 {
        let over = self.loads[machine.index()] - self.target;
        self.prices[machine.index()] * change as f64
            + self.weights[machine.index()] * ((over + change).max(0) - over.max(0)) as f64
    }

    #[inline]
    fn draw_machine(&self, job: JobId, bits: u32) -> MachineId {
        self.choices[job.index()][below(bits, self.reach[job.index()] as usize)].1
    }

    /// Tries to move a job, alone or pushing another job out of its new machine.
    #[inline]
    fn try_move(&mut self, shop: &Unrelated, temperature: f64, rng: &mut Rng) {
        let (first, second): (u64, u64) = rng.random();
        let [a, b, c, d] = [first, first >> 32, second, second >> 32].map(|bits| bits as u32);
        let job = self.movable[below(a, self.movable.len())];
        let (from, to) = (self.machine_of[job.index()], self.draw_machine(job, b));
        if from == to {
            return;
        }
        let (leaving, arriving) = (-shop.time(from, job), shop.time(to, job));
        let residents = &self.residents[to.index()];
        if d % 4 == 0 || residents.is_empty() {
            if Cooling::accepts(
                self.rise(from, leaving) + self.rise(to, arriving),
                temperature,
                rng,
            ) {
                self.transfer(shop, job, to);
            }
            return;
        }
        let other = residents[below(c, residents.len())];
        let onward = if d % 4 == 1 { from } else { self.draw_machine(other, d) };
        let pushed = shop.time(onward, other);
        let rest = match onward {
            _ if onward == to => return,
            _ if onward == from => self.rise(from, leaving + pushed),
            _ => self.rise(from, leaving) + self.rise(onward, pushed),
        };
        if Cooling::accepts(rest + self.rise(to, arriving - shop.time(to, other)), temperature, rng)
        {
            self.transfer(shop, job, to);
            self.transfer(shop, other, onward);
        }
    }

    fn transfer(&mut self, shop: &Unrelated, job: JobId, to: MachineId) {
        let from = std::mem::replace(&mut self.machine_of[job.index()], to);
        for (machine, change) in [(from, -shop.time(from, job)), (to, shop.time(to, job))] {
            self.overloaded -= usize::from(self.loads[machine.index()] > self.target);
            self.loads[machine.index()] += change;
            self.overloaded += usize::from(self.loads[machine.index()] > self.target);
        }
        let (slot, residents) = (self.slots[job.index()], &mut self.residents[from.index()]);
        residents.swap_remove(slot);
        if let Some(shifted) = residents.get(slot) {
            self.slots[shifted.index()] = slot;
        }
        self.slots[job.index()] = self.residents[to.index()].len();
        self.residents[to.index()].push(job);
    }

    /// Machines that stay overloaded become dearer, which squeezes the solution towards the target.
    /// If that fails, all the penalties start again from the least.
    fn adapt_weights(&mut self) {
        let mut is_frozen = false;
        for ((weight, price), &load) in self.weights.iter_mut().zip(&self.prices).zip(&self.loads) {
            let factor =
                if load > self.target { 1.0 + self.growth } else { 1.0 - DECAY * self.growth };
            *weight = (*weight * factor).max(self.penalty * price);
            is_frozen |= *weight > CEILING * price.max(1.0);
        }
        if is_frozen {
            self.weights
                .iter_mut()
                .zip(&self.prices)
                .for_each(|(weight, price)| *weight = self.penalty * price);
        }
    }

    fn aim_below(&mut self, makespan: Time) {
        self.target = makespan - 1;
        self.overloaded = self.loads.iter().filter(|&&load| load > self.target).count();
        self.reach_for = f64::INFINITY;
    }
}

/// A number below `count`, from uniform bits.
#[inline]
fn below(bits: u32, count: usize) -> usize {
    ((u64::from(bits) * count as u64) >> 32) as usize
}

/// The draft holds the best solution; the present one is in `machine_of`.
impl Procedure<Unrelated> for PricedAnnealing {
    fn begin(&mut self, shop: &Unrelated, draft: &mut Draft, scene: &mut Scene<'_>) {
        for machine in shop.machines() {
            draft.on(machine).iter().for_each(|job| self.machine_of[job.index()] = machine);
        }
        self.loads = draft.costs().to_vec();
        self.weights = self.prices.iter().map(|price| self.penalty * price).collect();
        self.aim_below(draft.objective(shop));
        self.cooling.start(scene.progress);
    }

    fn advance(
        &mut self,
        shop: &Unrelated,
        draft: &mut Draft,
        scene: &mut Scene<'_>,
    ) -> Option<usize> {
        let temperature = self.cooling.next(scene.progress, || self.scale)?;
        let mut work = 8 * BATCH;
        if temperature < 0.9 * self.reach_for {
            self.set_reach(shop, temperature);
            work += 10 * self.reach.len();
        }
        if self.movable.is_empty() {
            return None;
        }
        for _ in 0..BATCH {
            self.try_move(shop, temperature, scene.rng);
            if self.overloaded == 0 {
                let mut sequences = vec![Vec::new(); self.loads.len()];
                shop.jobs()
                    .for_each(|job| sequences[self.machine_of[job.index()].index()].push(job));
                *draft = Draft::of(shop, &sequences);
                self.aim_below(draft.objective(shop));
                work += 10 * self.reach.len();
            }
        }
        self.adapt_weights();
        Some(work)
    }
}
