//! What the annealer lowers: the objective, with slopes where that is flat.
//!
//! A greatest end or tardiness becomes a smooth maximum, in which the jobs near the top count too. A late
//! job costs more the later it is, up to a limit. Until every fixed start is kept, only their overruns count.

use super::graph::Graph;
use super::smooth_max::SmoothMax;
use crate::shop::search::network::NodeId;
use crate::shop::{Measure, Shop};
use crate::{Objective, Time};

/// What depends on a node's end: a job's measures, a fixed start, or both.
#[derive(Clone, Copy, Default)]
pub(super) struct Stake {
    pub node: NodeId,
    /// The objective's factors for each unit of time; for each after `due`; and for being after it at all.
    flow: Objective,
    tardiness: Objective,
    late: Objective,
    due: Time,
    /// A fixed operation's end.
    limit: Option<Time>,
    /// What a unit of delay cost at the last survey: without the maxima, and with them.
    pub own_slope: f64,
    pub slope: f64,
}

impl Stake {
    #[inline]
    pub fn overrun(&self, end: Time) -> Time {
        self.limit.map_or(0, |limit| (end - limit).max(0))
    }

    /// Its part of the objective, but for a constant.
    #[inline]
    fn objective(&self, end: Time) -> Objective {
        let late = (end - self.due).max(0);
        self.flow * end + self.tardiness * late + self.late * late.min(1)
    }
}

pub(super) struct Cost {
    pub stakes: Vec<Stake>,
    /// Whether a fixed start was overrun at the last survey, so that nothing else counts.
    pub is_repairing: bool,
    /// Whether being late at all costs more the later it is.
    pub spreads_steps: bool,
    /// Each node's index among the stakes, or past their end.
    stake_of: Vec<u32>,
    maxima: Vec<SmoothMax>,
    /// The objective without the maxima and the setups.
    sums: Objective,
    /// The number of fixed starts that are overrun.
    pub overruns: usize,
    mean_time: f64,
}

impl Cost {
    pub fn new(shop: &Shop, graph: &Graph) -> Self {
        let jobs = || shop.plant.jobs.iter().zip(graph.job_ends.iter().copied());
        let mut stakes: Vec<Stake> = jobs()
            .map(|(job, node)| {
                let if_due = |measure| job.due.map_or(0, |_| shop.factors[measure] * job.weight);
                Stake {
                    node,
                    flow: shop.factors[Measure::FlowTime] * job.weight,
                    tardiness: if_due(Measure::Tardiness),
                    late: if_due(Measure::LateJobs),
                    due: job.due.unwrap_or(0),
                    ..Stake::default()
                }
            })
            .collect();
        let mut stake_of = vec![u32::MAX; graph.nodes.len()];
        (0..).zip(&stakes).for_each(|(index, stake)| stake_of[stake.node as usize] = index);
        for (op, of) in shop.op_ids().zip(&shop.ops) {
            let Some(start) = of.fixed else { continue };
            if stake_of[op.index()] == u32::MAX {
                stake_of[op.index()] = stakes.len() as u32;
                stakes.push(Stake { node: op.0, ..Stake::default() });
            }
            let [_, end] = shop.run(&shop.modes[of.modes.start as usize], start);
            stakes[stake_of[op.index()] as usize].limit = Some(end);
        }
        let maxima = [Measure::Makespan, Measure::MaxTardiness]
            .into_iter()
            .filter(|&measure| shop.factors[measure] > 0)
            .map(|measure| SmoothMax::new(shop, measure, &graph.job_ends))
            .collect();
        Self {
            stakes,
            is_repairing: false,
            spreads_steps: true,
            stake_of,
            maxima,
            sums: 0,
            overruns: 0,
            mean_time: shop.mean_time(),
        }
    }

    /// Takes the ends of a new schedule.
    pub fn load(&mut self, shop: &Shop, ends: &[Time]) {
        let released = shop.plant.jobs.iter().zip(&self.stakes);
        self.sums = self.stakes.iter().map(|one| one.objective(ends[one.node as usize])).sum();
        self.sums -= released.map(|(job, stake)| stake.flow * job.release).sum::<Objective>();
        let is_overrun = |stake: &&Stake| stake.overrun(ends[stake.node as usize]) > 0;
        self.overruns = self.stakes.iter().filter(is_overrun).count();
    }

    /// The true objective, without the setups. Its maxima are stale while the schedule is being repaired.
    pub fn objective(&self) -> Objective {
        self.sums + self.maxima.iter().map(SmoothMax::objective).sum::<Objective>()
    }

    #[inline(always)]
    pub fn stake(&self, node: NodeId) -> Option<&Stake> {
        self.stakes.get(self.stake_of[node as usize] as usize)
    }

    /// What a stake costs at this end, apart from the maxima.
    #[inline]
    pub fn of(&self, stake: &Stake, end: Time) -> f64 {
        if self.is_repairing {
            return stake.overrun(end) as f64;
        }
        let mut cost = stake.objective(end) as f64;
        if stake.late > 0 && end > stake.due && self.spreads_steps {
            // A tenth of the step stays, and the rest is spread over the first few mean times.
            let late = (end - stake.due) as f64;
            cost += stake.late as f64 * (late / (late + 2.0 * self.mean_time) - 0.9);
        }
        cost
    }

    /// Whether a maximum can change when a stake's end moves between these.
    #[inline]
    pub fn is_near_top(&self, stake: &Stake, [old, new]: [Time; 2]) -> bool {
        self.maxima.iter().any(|max| max.is_near_top(old.max(new), stake.due))
    }

    /// By how much the maxima have risen since they were last kept.
    #[inline]
    pub fn rise_of_maxima(&mut self, ends: &[Time]) -> f64 {
        let counted = self.maxima.iter_mut().filter(|_| !self.is_repairing);
        counted.map(|max| max.rise(ends)).sum()
    }

    /// Keeps the maxima whose rise was just found.
    pub fn keep_maxima(&mut self) {
        self.maxima.iter_mut().for_each(SmoothMax::keep);
    }

    /// Keeps a node's new end.
    #[inline]
    pub fn keep(&mut self, node: NodeId, [old, new]: [Time; 2]) {
        let Some(&stake) = self.stake(node) else { return };
        self.sums += stake.objective(new) - stake.objective(old);
        self.overruns += usize::from(stake.overrun(new) > 0);
        self.overruns -= usize::from(stake.overrun(old) > 0);
    }

    /// Finds the stakes' slopes. The maxima blur differences that cost about `blur`.
    pub fn survey(&mut self, ends: &[Time], blur: f64) {
        self.is_repairing = self.overruns > 0;
        for index in 0..self.stakes.len() {
            let stake = self.stakes[index];
            let end = ends[stake.node as usize];
            let slope = self.of(&stake, end) - self.of(&stake, end - 1);
            self.stakes[index] = Stake { own_slope: slope, slope, ..stake };
        }
        for max in self.maxima.iter_mut().filter(|_| !self.is_repairing) {
            for (node, slope) in max.survey(ends, blur, self.mean_time) {
                self.stakes[self.stake_of[node as usize] as usize].slope += slope;
            }
        }
    }
}
