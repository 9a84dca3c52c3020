//! The most violated cut of a set of jobs, over every relevant r or t.

use std::collections::HashMap;
use std::sync::Arc;

use super::waves::{self, Wave};
use crate::Time;
use crate::kernels::coroutine::Pace;
use crate::tardiness::job_set::JobSet;
use crate::tardiness::{Cut, Fractional, Tardiness};

#[derive(Clone, Copy)]
pub(super) enum Family {
    Rounded,
    /// It needs two machines or more.
    Overload,
}

/// A flow, with `JobSet::CAPACITY` for a machine's start or end.
struct Edge {
    from: usize,
    to: usize,
    time: Time,
    value: f32,
}

pub(super) struct Scorer {
    shop: Arc<Tardiness>,
    horizon: Time,
    family: Family,
    least_violation: f64,
    point: Fractional,
    edges: Vec<Edge>,
    /// The jobs that each job shares an arc with.
    pub neighbours: Vec<JobSet>,
    /// Each job's mean completion time.
    pub completions: Vec<f64>,
    /// Every cut so far that is violated enough, with its violation.
    pub violated: Vec<(f64, Cut)>,
    known: HashMap<JobSet, f32>,
    /// Scratch space: the terms of a rounded cut, and the flows that leave and enter a set.
    waves: Vec<Wave>,
    crossings: [Vec<(Time, f32)>; 2],
    pace: Pace,
}

impl Scorer {
    pub fn new(
        shop: Arc<Tardiness>,
        point: &Fractional,
        family: Family,
        least_violation: f64,
    ) -> Self {
        let jobs = shop.jobs.len().min(JobSet::CAPACITY);
        let (mut neighbours, mut completions) = (vec![JobSet::default(); jobs], vec![0.0; jobs]);
        let mut edges = Vec::new();
        for flow in point.flows() {
            let [from, to] =
                [flow.from, flow.to].map(|job| job.map_or(JobSet::CAPACITY, |job| job.index()));
            edges.push(Edge { from, to, time: flow.time, value: flow.value as f32 });
            if from < jobs {
                completions[from] += flow.value * flow.time as f64;
            }
            if from < jobs && to < jobs {
                neighbours[from] = neighbours[from].union([to].into_iter().collect());
                neighbours[to] = neighbours[to].union([from].into_iter().collect());
            }
        }
        Self {
            horizon: shop.horizon(),
            shop,
            family,
            least_violation,
            point: point.clone(),
            edges,
            neighbours,
            completions,
            violated: Vec::new(),
            known: HashMap::new(),
            waves: Vec::new(),
            crossings: Default::default(),
            pace: Pace::default(),
        }
    }

    /// The jobs that share an arc with a member.
    pub fn around(&self, set: JobSet) -> JobSet {
        set.iter().fold(JobSet::default(), |all, job| all.union(self.neighbours[job]))
    }

    /// The greatest violation of any cut of this set; negative if none is violated.
    pub async fn score(&mut self, set: JobSet) -> f32 {
        self.pace.spend(30).await;
        if let Some(&score) = self.known.get(&set) {
            return score;
        }
        let total = self.shop.total_time(set);
        let (score, cut) = match self.family {
            _ if total == 0 => return f32::MIN,
            Family::Rounded => self.best_rounded(set, total),
            Family::Overload => self.best_overload(set, total),
        };
        // The scan is quick and a little inexact, so the cut itself has the last word.
        if f64::from(score) > self.least_violation {
            let violation = cut.violation(&self.point);
            self.violated.extend((violation > self.least_violation).then_some((violation, cut)));
        }
        self.known.insert(set, score);
        self.pace.spend(4 * self.edges.len() + total as usize).await;
        score
    }

    fn best_rounded(&mut self, set: JobSet, total: Time) -> (f32, Cut) {
        self.waves.clear();
        let mut leaving = 0.0;
        for edges in self.edges.chunk_by(|a, b| a.time == b.time) {
            let mut entering = 0.0;
            for edge in edges {
                let (from, to) = (set.has(edge.from), set.has(edge.to));
                leaving += f32::from(from & !to) * edge.value;
                entering += (f32::from(to) - f32::from(from)) * edge.value;
            }
            if entering.abs() > 1e-6 {
                self.waves.push(Wave::new(entering, edges[0].time, total));
            }
        }
        let (k, least) = waves::least_sum(&self.waves, total as u32);
        (1.0 - leaving - least, Cut::rounded(set, total, k.into()))
    }

    /// The weighted flow is a step function of t, so only the values at which it falls are tried.
    fn best_overload(&mut self, set: JobSet, total: Time) -> (f32, Cut) {
        let (horizon, machines) = (self.horizon, self.shop.machines as Time);
        // The flow that leaves, and that enters, at each time or later; the latest time first.
        self.crossings.iter_mut().for_each(Vec::clear);
        for edge in self.edges.iter().rev().filter(|edge| set.has(edge.from) != set.has(edge.to)) {
            let side = &mut self.crossings[usize::from(set.has(edge.to))];
            side.push((edge.time, side.last().map_or(0.0, |later| later.1) + edge.value));
        }
        let [leaving, entering] = &self.crossings;
        let from = |side: &[(Time, f32)], time: Time| {
            side[..side.partition_point(|flow| flow.0 >= time)].last().map_or(0.0, |flow| flow.1)
        };
        let weigh = |t: Time| {
            let second = total - t - (machines - 2) * (t - 1);
            let late = second.max(horizon - total + machines * (t - 1) + 1);
            (from(leaving, t) + from(leaving, second + 1) - from(entering, late), t)
        };
        let past_leaving = leaving.iter().map(|flow| flow.0 + 1);
        let at_entering =
            entering.iter().map(|flow| (total + 2 * machines - 4 - flow.0) / (machines - 1));
        let (least, t) = past_leaving
            .chain(at_entering)
            .filter(|t| (2..=(total - 1) / machines + 1).contains(t))
            .map(weigh)
            .fold(weigh(1), |least, next| if next.0 < least.0 { next } else { least });
        (2.0 - least, Cut::overload(set, total, t, machines, horizon))
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Rng;
    use crate::tardiness::{Flow, dispatch};

    #[test]
    fn the_quick_scans_find_what_trying_every_multiplier_does() {
        for seed in 0..300 {
            let rng = &mut Rng::seed_from_u64(seed);
            let shop = Tardiness::generate(9, rng.random_range(2..5), 0.5, 0.5, seed).unwrap();
            let mut flows = Vec::new();
            for _ in 0..3 {
                let mut sequences =
                    dispatch::in_order(&shop, |_| rng.random()).sequences().to_vec();
                for jobs in &mut sequences {
                    jobs.shuffle(rng);
                    let (mut from, mut time) = (None, 0);
                    for to in jobs.iter().copied().map(Some).chain([None]) {
                        flows.push(Flow { from, to, time, value: rng.random() });
                        (from, time) = (to, time + to.map_or(0, |job| shop.job(job).time));
                    }
                }
            }
            let (point, machines) = (Fractional::new(flows), shop.machines as Time);
            let set: JobSet = (0..9).filter(|&job| job == 0 || rng.random()).collect();
            let total = shop.total_time(set);
            let most = |cuts: Vec<Cut>| {
                cuts.iter().map(|cut| cut.violation(&point)).fold(f64::MIN, f64::max)
            };
            let mut scorer = Scorer::new(Arc::new(shop.clone()), &point, Family::Rounded, 0.05);

            let every = (0..total).map(|k| Cut::rounded(set, total, k)).collect();
            assert!((f64::from(scorer.best_rounded(set, total).0) - most(every)).abs() < 1e-3);
            let every = (1..=(total - 1) / machines + 1)
                .map(|t| Cut::overload(set, total, t, machines, shop.horizon()));
            assert!(
                (f64::from(scorer.best_overload(set, total).0) - most(every.collect())).abs()
                    < 1e-3
            );
        }
    }
}
