//! `path-bound`: the Lagrangian relaxation of "each job runs once".
//!
//! Each job has a price, and each machine on its own takes the path of jobs that earns most. A plan
//! collects every price exactly once, so what the machines can earn limits how good a plan can be.
//!
//! A round moves the prices by subgradient steps, over a small core of the arcs. It ends with one
//! pass over all arcs, in integers, at its mean prices. Only that pass proves a bound, and its best
//! paths join the core.

mod labels;
mod prices;

use labels::Labels;
use prices::{Prices, ROUNDS};

use super::Machines;
use crate::agent::STEP_WORK;
use crate::{Agent, Context, Idle, JobId, Kind, MachineId, Objective, Problem, Role, Size, Step};

/// Within these no path's earnings overflow, and the tables take some megabytes.
const MAX_JOBS: usize = 500;
const MAX_ARCS: usize = 4_000_000;

/// The paths of each machine that join the core after a proof.
const JOINING: usize = 8;

/// After these rounds, a proof of less than the team knows leaves most of the time to the others.
const TRIAL_ROUNDS: usize = 3;

/// How a problem's sequences are paths that climb through levels.
///
/// At a lower level, a path must be able to go on in every way that it can at a higher one, for no
/// more cost. If there are costs, the rest of a path must cost no more as a path of its own: one that
/// has earned less than nothing is dropped.
pub(crate) trait Relaxation: Send + Sized + 'static {
    type Shop: Machines;

    /// The relaxation, with the jobs' first prices.
    fn new(shop: &Self::Shop) -> (Self, Vec<f64>);

    /// A price that a path can collect at every level without overflow.
    fn price_limit(&self) -> f64;

    /// Hears the team's bound before each round.
    fn aim(&mut self, _bound: Objective) {}

    /// The highest level of the paths that move the prices, and of those in a proof.
    fn tops(&self) -> [usize; 2];

    /// The level and the cost of a path of one job.
    fn first(&self, shop: &Self::Shop, machine: MachineId, job: JobId) -> (usize, i64);

    /// The new level, which is higher, and the further cost when a path at `level` goes on to `to`.
    fn next(
        &self,
        shop: &Self::Shop,
        machine: MachineId,
        from: JobId,
        to: JobId,
        level: usize,
    ) -> (usize, i64);

    /// The bound that follows from the sum of the prices, and from the most that the machines earn
    /// together with paths up to each level.
    fn bound(&self, prices: i128, earnings: &[i128]) -> Objective;
}

pub(crate) fn kind<R: Relaxation>() -> Kind<R::Shop> {
    let about = "Raises the lower bound by prices for the jobs and a best path for each machine";
    Kind::new("path-bound", Role::Bounder, about, |shop: &R::Shop, _| {
        let Size { jobs, machines, .. } = shop.size();
        let fits = jobs <= MAX_JOBS && machines * jobs * jobs <= MAX_ARCS;
        PathBound(fits.then(|| Ascent::<R>::new(shop)))
    })
}

/// `None` if the instance is too large, or the rounds are over.
struct PathBound<R>(Option<Ascent<R>>);

impl<R: Relaxation> Agent<R::Shop> for PathBound<R> {
    fn step(&mut self, cx: &mut Context<'_, R::Shop>) -> Step {
        let ascent = self.0.as_mut().ok_or(Idle::Finished)?;
        let mut work = 0;
        while work < STEP_WORK {
            work += ascent.advance(cx);
            if ascent.prices.round > ROUNDS {
                self.0 = None;
                return Err(Idle::Finished);
            }
        }
        Ok(())
    }
}

/// A pass searches each machine in turn at one set of prices.
struct Ascent<R> {
    relaxation: R,
    prices: Prices,
    labels: Labels,
    jobs: Vec<JobId>,
    /// By machine, each job's successors, and then the jobs that may start a path.
    core: Vec<Vec<Vec<JobId>>>,
    /// The machine whose turn it is, and whether its search has started.
    machine: usize,
    searching: bool,
    /// In a proof, the most that the machines so far earn together, by level.
    earnings: Vec<i128>,
}

impl<R: Relaxation> Ascent<R> {
    fn new(shop: &R::Shop) -> Self {
        let (relaxation, first) = R::new(shop);
        Self {
            prices: Prices::new(&first, relaxation.price_limit()),
            relaxation,
            labels: Labels::new(first.len()),
            jobs: shop.jobs().collect(),
            core: shop.machines().map(|_| vec![Vec::new(); first.len() + 1]).collect(),
            machine: 0,
            searching: false,
            earnings: Vec::new(),
        }
    }

    /// Settles one level, or ends a machine's search. Returns the work done.
    fn advance(&mut self, cx: &mut Context<'_, R::Shop>) -> usize {
        let Self { relaxation, prices, labels, jobs, core, .. } = self;
        let (shop, machine, proving) =
            (cx.problem(), MachineId::new(self.machine), prices.are_ready());
        if prices.round == 0 && self.machine == 0 && !self.searching {
            relaxation.aim(cx.bound());
        }
        let top = relaxation.tops()[usize::from(proving)];
        let arcs = |from: usize| if proving { &jobs[..] } else { &core[machine.index()][from][..] };
        let gain = |job: JobId, (level, cost)| (level, prices.whole[job.index()] - cost);
        if !std::mem::replace(&mut self.searching, true) {
            let first = |&job: &JobId| (job, gain(job, relaxation.first(shop, machine, job)));
            labels.start(top, arcs(jobs.len()).iter().map(first));
        }
        let arc = |from, to, level| gain(to, relaxation.next(shop, machine, from, to, level));
        if let Some(tried) = labels.advance(|job| arcs(job.index()), arc) {
            return 2 * tried;
        }

        if proving {
            self.earnings.resize(top + 1, 0);
            for (sum, most) in self.earnings.iter_mut().zip(labels.most_by_level()) {
                *sum += i128::from(most);
            }
            self.widen_core();
        } else {
            labels.best_path().for_each(|job| prices.uses[job.index()] += 1);
        }
        (self.machine, self.searching) = ((self.machine + 1) % self.core.len(), false);
        if self.machine == 0 {
            self.end_pass(cx);
        }
        self.jobs.len() + top
    }

    fn widen_core(&mut self) {
        let [top, _] = self.relaxation.tops();
        for path in self.labels.good_paths(top).take(JOINING) {
            let befores = path.iter().skip(1).map(|job| job.index()).chain([self.jobs.len()]);
            for (job, before) in path.iter().zip(befores) {
                let successors = &mut self.core[self.machine][before];
                if !successors.contains(job) {
                    successors.push(*job);
                }
            }
        }
    }

    fn end_pass(&mut self, cx: &mut Context<'_, R::Shop>) {
        cx.count(1);
        if !self.prices.are_ready() {
            return self.prices.step();
        }
        let total = self.prices.whole.iter().copied().map(i128::from).sum();
        let bound = self.relaxation.bound(total, &std::mem::take(&mut self.earnings));
        let lags = self.prices.round >= TRIAL_ROUNDS && bound < cx.bound();
        cx.claim(if lags { 0.25 } else { 1.0 });
        cx.raise_bound(bound);
        self.relaxation.aim(bound.max(cx.bound()));
        self.prices.start_round();
    }
}
