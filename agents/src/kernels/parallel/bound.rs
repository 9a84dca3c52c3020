//! Lower bounds that several problems use.

use super::Machines;
use crate::kernels::prices;
use crate::{JobId, MachineId, Objective, Time};

/// Table entries that a bound may visit: some tens of milliseconds.
const WORK: usize = 30_000_000;

/// Prices for the machines' time, with the bound on the makespan that they prove.
#[derive(Clone, Debug)]
pub(crate) struct Prices {
    /// Their mean is about 1.
    pub of_machine: Vec<f64>,
    pub bound: Objective,
}

/// The Lagrangian bound of the assignment model. At any prices, the makespan is at least the
/// price-weighted mean load, and that is least when each job goes where it is cheapest.
///
/// A machine's load is the sum of its jobs' `times`, less at most its `rebate`. The bound is
/// computed from the prices in integers.
pub(crate) fn price_machines(times: &[&[Time]], rebates: &[Time]) -> Prices {
    let rounds = (WORK / (times.len() * rebates.len())).min(600);
    let offsets: Vec<f64> = rebates.iter().map(|&rebate| -rebate as f64).collect();
    let rows = || times.iter().map(|row| row.iter().copied().enumerate());
    let of_machine = prices::balance(rows, &offsets, rounds);
    let weights: Vec<i128> = prices::whole(&of_machine);
    let cheapest = |row: &&[Time]| {
        row.iter().zip(&weights).map(|(&time, weight)| i128::from(time) * weight).min()
    };
    let rebate: i128 =
        rebates.iter().zip(&weights).map(|(&rebate, weight)| i128::from(rebate) * weight).sum();
    let total = (times.iter().filter_map(cheapest).sum::<i128>() - rebate).max(0) as u128;
    Prices { of_machine, bound: total.div_ceil(weights.iter().sum::<i128>() as u128) as Objective }
}

/// The optimum of an instance of about a dozen jobs, by dynamic programming over sets of jobs.
/// `None` if it is too large.
///
/// `cost` prices a job after another (or first), when it and `rest - 1` more are yet to run there.
pub(crate) fn exact<P: Machines>(
    problem: &P,
    cost: impl Fn(MachineId, Option<JobId>, JobId, usize) -> Objective,
) -> Option<Objective> {
    let jobs = problem.size().jobs;
    if jobs > 12 || 3usize.pow(jobs as u32) * problem.size().machines > WORK / 4 {
        return None;
    }
    let members = |set: usize| problem.jobs().filter(move |job| set >> job.index() & 1 == 1);
    // The best objective of each set on the machines so far.
    let mut best = vec![Objective::MAX; 1 << jobs];
    best[0] = 0;
    for machine in problem.machines() {
        // The least cost of the rest of a set, after the member that runs first.
        let mut after = vec![0; jobs << jobs];
        let from = |after: &[Objective], previous, set: usize| {
            let with = |job: JobId| {
                cost(machine, previous, job, set.count_ones() as usize)
                    + after[set * jobs + job.index()]
            };
            members(set).map(with).min().unwrap_or(0)
        };
        let mut alone = vec![0; 1 << jobs];
        for set in 1..1 << jobs {
            for first in members(set) {
                after[set * jobs + first.index()] =
                    from(&after, Some(first), set ^ 1 << first.index());
            }
            alone[set] = from(&after, None, set);
        }
        for set in (1..1 << jobs).rev() {
            let subsets = std::iter::successors(Some(set), |&subset| {
                Some((subset - 1) & set).filter(|&next| next > 0)
            });
            let join = |subset: usize| match P::MAKESPAN {
                true => best[set ^ subset].max(alone[subset]),
                false => best[set ^ subset].saturating_add(alone[subset]),
            };
            best[set] = subsets.map(join).fold(best[set], Objective::min);
        }
    }
    best.last().copied()
}
