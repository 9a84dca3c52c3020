//! What the annealer lowers: the objective, with slopes where that is flat.
//!
//! A greatest end or tardiness becomes a smooth maximum, in which the jobs near the top count too. A late
//! job costs more the later it is, up to a limit.

use super::graph::Graph;
use super::limits::Limits;
use super::smooth_max::SmoothMax;
use crate::shop::Shop;
use crate::shop::primitives::CostTerm;
use crate::shop::search::network::NodeId;
use crate::{Objective, Time};

/// What depends on a node's end: a term, a limit, or both.
#[derive(Clone, Copy, Default)]
pub(super) struct Stake {
    pub node: NodeId,
    /// The objective's factors for each unit of time; for each after `due`; and for being after it at all.
    flow: Objective,
    tardiness: Objective,
    late: Objective,
    due: Time,
    /// Its position among the limits, if it has one.
    pub limit: Option<usize>,
    /// What a unit of delay cost at the last survey: without the maxima, and with them.
    pub own_slope: f64,
    pub slope: f64,
}

impl Stake {
    /// Its part of the objective, but for a constant.
    #[inline]
    fn objective(&self, end: Time) -> Objective {
        let late = (end - self.due).max(0);
        self.flow * end + self.tardiness * late + self.late * late.min(1)
    }
}

pub(super) struct Cost {
    pub stakes: Vec<Stake>,
    pub limits: Limits,
    /// Whether being late at all costs more the later it is.
    pub spreads_steps: bool,
    /// Each node's index among the stakes, or past their end.
    stake_of: Vec<u32>,
    maxima: Vec<SmoothMax>,
    /// The objective without the maxima and the setups.
    sums: Objective,
    /// The constant that the stakes leave out.
    at_origins: Objective,
    mean_time: f64,
}

impl Cost {
    pub fn new(shop: &Shop, graph: &Graph) -> Self {
        let own = shop.costs.terms[graph.job_ends.len()..].iter().map(|term| term.ends[0].0);
        let nodes = graph.job_ends.iter().copied().chain(own);
        let stake = |(node, term): (NodeId, &CostTerm)| Stake {
            node,
            flow: term.rate,
            tardiness: term.late_rate,
            late: term.late_fee,
            due: term.due,
            ..Stake::default()
        };
        let mut stakes: Vec<Stake> = nodes.zip(&shop.costs.terms).map(stake).collect();
        let mut stake_of = vec![u32::MAX; graph.nodes.len()];
        (0..).zip(&stakes).for_each(|(index, stake)| stake_of[stake.node as usize] = index);
        let limits = Limits::new(shop, graph);
        for (index, limit) in limits.all.iter().enumerate() {
            let stake = &mut stake_of[limit.node as usize];
            if *stake == u32::MAX {
                *stake = stakes.len() as u32;
                stakes.push(Stake { node: limit.node, ..Stake::default() });
            }
            stakes[*stake as usize].limit = Some(index);
        }
        let maxima =
            shop.costs.peaks.iter().map(|peak| SmoothMax::new(peak, &graph.job_ends)).collect();
        Self {
            stakes,
            limits,
            spreads_steps: true,
            stake_of,
            maxima,
            sums: 0,
            at_origins: shop.costs.terms.iter().map(|term| term.rate * term.origin).sum(),
            mean_time: shop.mean_time(),
        }
    }

    /// Takes the ends of a new schedule.
    pub fn load(&mut self, shop: &Shop, graph: &Graph) {
        let ends = &graph.ends;
        let sum =
            self.stakes.iter().map(|one| one.objective(ends[one.node as usize])).sum::<Objective>();
        self.sums = sum - self.at_origins;
        self.limits.load(shop, graph);
    }

    /// The true objective, without the setups.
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
        let job = self.stake_of[stake.node as usize] as usize;
        self.maxima.iter().any(|max| max.is_near_top(job, old.max(new)))
    }

    /// By how much the maxima have risen since they were last kept.
    #[inline]
    pub fn rise_of_maxima(&mut self, ends: &[Time]) -> f64 {
        self.maxima.iter_mut().map(|max| max.rise(ends)).sum()
    }

    /// Keeps the maxima whose rise was just found.
    pub fn keep_maxima(&mut self) {
        self.maxima.iter_mut().for_each(SmoothMax::keep);
    }

    /// Keeps a node's new end.
    #[inline]
    pub fn keep(&mut self, node: NodeId, [old, new]: [Time; 2], warp: impl FnOnce() -> Time) {
        let Some(&stake) = self.stake(node) else { return };
        self.sums += stake.objective(new) - stake.objective(old);
        if let Some(limit) = stake.limit {
            self.limits.keep(limit, warp());
        }
    }

    /// Finds what skipping time at each limit could gain, by the slopes of the last survey.
    pub fn weigh_limits(&mut self, graph: &Graph) {
        if self.limits.all.is_empty() {
            return;
        }
        let mut slopes = Vec::from_iter(
            self.stakes.iter().map(|one| (graph.ends[one.node as usize], one.slope)),
        );
        slopes.sort_by_key(|&(end, _)| end);
        (1..slopes.len()).rev().for_each(|index| slopes[index - 1].1 += slopes[index].1);
        for limit in &mut self.limits.all {
            let later = slopes.partition_point(|&(end, _)| end <= graph.limit(limit.node));
            limit.gain = slopes.get(later).map_or(0.0, |&(_, sum)| sum);
        }
    }

    /// Finds the stakes' slopes. The maxima blur differences that cost about `blur`.
    pub fn survey(&mut self, ends: &[Time], blur: f64) {
        for index in 0..self.stakes.len() {
            let stake = self.stakes[index];
            let end = ends[stake.node as usize];
            let slope = self.of(&stake, end) - self.of(&stake, end - 1);
            self.stakes[index] = Stake { own_slope: slope, slope, ..stake };
        }
        for max in &mut self.maxima {
            for (node, slope) in max.survey(ends, blur, self.mean_time) {
                self.stakes[self.stake_of[node as usize] as usize].slope += slope;
            }
        }
    }
}
