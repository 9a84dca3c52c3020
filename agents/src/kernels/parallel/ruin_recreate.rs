//! `ruin-recreate`: annealing whose move takes a few strings of jobs off related machines and puts
//! each job back where it costs least, after Christiaens and Vanden Berghe (2020).
//!
//! A makespan is a flat landscape: most moves leave it unchanged. So for a makespan the search
//! lowers the total load, plus a penalty for load above a target just under its best.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::draft::Draft;
use super::procedure::{Alone, Procedure, Scene, improver};
use super::{Machines, construct};
use crate::kernels::cooling::Cooling;
use crate::{JobId, Kind, MachineId, Objective, Param, Params, Rng};

/// `temperatures` are the problem's defaults for the first and the last.
pub(crate) fn kind<P: Machines>(temperatures: [f64; 2]) -> Kind<P> {
    let about = "Annealing that removes strings of jobs and reinserts each at its best place";
    let kind = improver(
        "ruin-recreate",
        about,
        (construct::insert_greedily, Alone::Restarts),
        RuinRecreate::new,
    )
    .param(Param::whole("removed", 10, 1..=1000, "the most jobs that one move removes"))
    .param(Param::whole("string", 3, 1..=1000, "the most consecutive jobs that it removes"));
    let kind = Cooling::params(temperatures).into_iter().fold(kind, Kind::param);
    match P::MAKESPAN {
        true => kind.param(Param::whole(
            "penalty",
            3,
            0..=100,
            "the extra cost of a unit of load above the target",
        )),
        false => kind,
    }
}

struct RuinRecreate {
    removed: usize,
    string: usize,
    penalty: Objective,
    cooling: Cooling,
    /// Each job's machines, the fastest first.
    preferences: Vec<Vec<MachineId>>,
    /// The last accepted solution, which the draft differs from only on the `touched` machines.
    accepted: Draft,
    touched: Vec<MachineId>,
    best: Draft,
    best_objective: Objective,
}

impl RuinRecreate {
    fn new<P: Machines>(problem: &P, params: &Params) -> Self {
        let preference = |job| {
            let mut machines: Vec<_> = problem.machines().collect();
            machines.sort_by_key(|&machine| problem.usual_least(machine, job));
            machines
        };
        Self {
            removed: params.whole("removed"),
            string: params.whole("string"),
            penalty: if P::MAKESPAN { params.whole("penalty") as Objective } else { 0 },
            cooling: Cooling::new(params, 500 * (problem.size().jobs as u64).pow(2)),
            preferences: problem.jobs().map(preference).collect(),
            accepted: Draft::default(),
            touched: Vec::new(),
            best: Draft::default(),
            best_objective: 0,
        }
    }

    #[inline]
    fn energy(&self, cost: Objective) -> Objective {
        cost + self.penalty * (cost - self.best_objective + 1).max(0)
    }

    fn touch(&mut self, machine: MachineId) {
        if !self.touched.contains(&machine) {
            self.touched.push(machine);
        }
    }

    /// After the first, each string comes from a machine that suits a job already removed.
    fn ruin(&mut self, problem: &impl Machines, draft: &mut Draft, rng: &mut Rng) {
        let machines = draft.costs().len();
        let count = rng.random_range(1..=self.removed);
        let mut machine = MachineId::new(rng.random_range(0..machines));
        for _ in 0..2 * count {
            let held = draft.on(machine).len();
            if held > 0 {
                let length =
                    rng.random_range(1..=self.string.min(held).min(count - draft.free.len()));
                let start = rng.random_range(0..=held - length);
                for position in (start..start + length).rev() {
                    let job = draft.remove(problem, machine, position);
                    draft.free.push(job);
                }
                self.touch(machine);
            }
            machine = match draft.free.len() {
                0 => MachineId::new(rng.random_range(0..machines)),
                freed if freed == count => return,
                freed => {
                    let job = draft.free[rng.random_range(0..freed)];
                    // Each rank is half as likely as the one before.
                    self.preferences[job.index()]
                        [rng.random::<u32>().trailing_zeros() as usize % machines]
                }
            };
        }
    }

    /// Returns the work done.
    fn reinsert(
        &mut self,
        problem: &impl Machines,
        draft: &mut Draft,
        job: JobId,
        rng: &mut Rng,
    ) -> usize {
        let preferences = &self.preferences[job.index()];
        let (mut chosen, mut least, mut work) = (None, Objective::MAX, 0);
        // Now and then a machine is overlooked, so that the same ruin can end differently.
        let overlooked = rng.random_range(0..4 * preferences.len().max(4));
        for (rank, &machine) in preferences.iter().enumerate() {
            let floor = problem.usual_least(machine, job);
            if floor >= least {
                break;
            }
            let cost = draft.cost(machine);
            if (rank == overlooked && preferences.len() > 1)
                || self.energy(cost + floor) - self.energy(cost) >= least
            {
                continue;
            }
            let place = problem.best_insertion(machine, draft.on(machine), job);
            let rise = self.energy(cost + place.1) - self.energy(cost);
            if rise < least {
                (chosen, least) = (Some((machine, place)), rise);
            }
            work += draft.on(machine).len() + 4;
        }
        let (machine, place) = chosen.expect("at most one of several machines is overlooked");
        draft.insert(machine, job, place);
        self.touch(machine);
        work + 20
    }
}

impl<P: Machines> Procedure<P> for RuinRecreate {
    fn begin(&mut self, problem: &P, draft: &mut Draft, scene: &mut Scene<'_>) {
        self.accepted.copy_from(draft);
        self.best.copy_from(draft);
        self.best_objective = draft.objective(problem);
        self.cooling.start(scene.progress);
    }

    fn advance(&mut self, problem: &P, draft: &mut Draft, scene: &mut Scene<'_>) -> Option<usize> {
        let per_job = || {
            self.accepted.costs().iter().sum::<Objective>() as f64 / self.preferences.len() as f64
        };
        let Some(temperature) = self.cooling.next(scene.progress, per_job) else {
            draft.copy_from(&self.best);
            return None;
        };
        self.ruin(problem, draft, scene.rng);
        draft.free.shuffle(scene.rng);
        let mut work = 0;
        while let Some(job) = draft.free.pop() {
            work += self.reinsert(problem, draft, job, scene.rng);
        }

        let change = |&machine: &MachineId| {
            self.energy(draft.cost(machine)) - self.energy(self.accepted.cost(machine))
        };
        let rise = self.touched.iter().map(change).sum::<Objective>() as f64;
        let objective = draft.objective(problem);
        let is_best = objective < self.best_objective;
        if is_best {
            self.best_objective = objective;
            self.best.copy_from(draft);
        }
        let accepts = is_best || Cooling::accepts(rise, temperature, scene.rng);
        for machine in self.touched.drain(..) {
            if accepts {
                self.accepted.copy_machine(draft, machine)
            } else {
                draft.copy_machine(&self.accepted, machine)
            }
        }
        Some(work + draft.costs().len())
    }

    fn best<'a>(&'a self, _: &'a Draft) -> &'a Draft {
        &self.best
    }
}
