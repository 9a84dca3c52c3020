//! Bounds from the open time of the machines and the workers.
//!
//! At any prices for their time, the work costs at least what it does in its cheapest options, and only
//! open time can pay for it.

use std::ops::Range;

use crate::kernels::prices;
use crate::shop::features::Feature;
use crate::shop::primitives::{CostTerm, Mode, ResourceId};
use crate::shop::{OpId, Shop};
use crate::{Objective, Time};

/// Options that the search for prices may visit: some milliseconds.
const WORK: usize = 4_000_000;

/// How many sets of jobs a bound on lateness tries.
const SETS: usize = 16;

#[derive(Clone, Debug)]
pub(in crate::shop) struct Prices {
    /// By resource. The machines' have a mean of about 1, and so have the workers'.
    of_resource: Vec<f64>,
    /// The least time before each resource's first operation, and after its last.
    margins: Vec<[Time; 2]>,
}

/// The machines, or the workers.
#[derive(Clone, Copy)]
enum Side {
    Machines,
    Workers,
}

impl Side {
    fn resources(self, shop: &Shop) -> Range<usize> {
        match self {
            Self::Machines => 0..shop.plant.machines.len(),
            Self::Workers => shop.plant.machines.len()..shop.resources.len(),
        }
    }

    /// Each of this side that an operation can take, with the time for which it would. `None` is for a mode
    /// that takes none. Modes that differ only in their machines give their workers once.
    fn offers(self, shop: &Shop, op: OpId) -> impl Iterator<Item = (Option<ResourceId>, Time)> {
        let modes = &shop.modes[shop.op(op).modes.start as usize..shop.op(op).modes.end as usize];
        let is_alike =
            move |a: &Mode, b: &Mode| matches!(self, Self::Workers) && a.staff == b.staff;
        modes.chunk_by(is_alike).flat_map(move |modes| {
            let least = modes.iter().map(|mode| mode.duration).fold(Time::MAX, Time::min);
            let those = match self {
                Self::Machines => std::slice::from_ref(&modes[0].machine),
                Self::Workers => shop.staff_of(&modes[0]),
            };
            (0..those.len().max(1)).map(move |index| (those.get(index).copied(), least))
        })
    }
}

const SIDES: [Side; 2] = [Side::Machines, Side::Workers];

impl Shop {
    pub(in crate::shop) fn prices(&self) -> &Prices {
        self.prices.get_or_init(|| Prices::new(self))
    }
}

impl Prices {
    fn new(shop: &Shop) -> Self {
        let (earliest, mut margins) = (shop.earliest(), vec![None; shop.resources.len()]);
        for op in shop.op_ids() {
            let [head, tail] = [earliest[op.index()][0], shop.op(op).tail()];
            for resource in
                SIDES.into_iter().flat_map(|side| side.offers(shop, op)).filter_map(|offer| offer.0)
            {
                let margin = margins[resource.index()].get_or_insert([head, tail]);
                *margin = [head.min(margin[0]), tail.min(margin[1])];
            }
        }
        let margins: Vec<[Time; 2]> = margins.into_iter().map(Option::unwrap_or_default).collect();

        let mut of_resource = Vec::new();
        for side in SIDES {
            let range = side.resources(shop);
            let pair = |(one, time): (Option<ResourceId>, Time)| {
                one.map_or((0, 0), |one| (one.index() - range.start, time))
            };
            let offers: Vec<Vec<_>> =
                shop.op_ids().map(|op| side.offers(shop, op).map(pair).collect()).collect();
            let rounds = (WORK / offers.iter().map(Vec::len).sum::<usize>()).min(600);
            let tasks = || offers.iter().map(|offers| offers.iter().copied());
            let offsets: Vec<f64> =
                margins[range.clone()].iter().map(|[head, tail]| (head + tail) as f64).collect();
            if !offsets.is_empty() {
                of_resource.extend(prices::balance(tasks, &offsets, rounds));
            }
        }
        Self { of_resource, margins }
    }

    pub fn of(&self, resource: ResourceId) -> f64 {
        self.of_resource[resource.index()]
    }

    /// The part of any makespan that a resource cannot use.
    pub fn margin(&self, resource: ResourceId) -> Time {
        self.margins[resource.index()].iter().sum()
    }

    /// An option's time, weighed by how scarce its machine is. The prices alone would make all but the
    /// bottlenecks free.
    pub fn charge(&self, mode: &Mode) -> f64 {
        mode.duration as f64 * self.of_resource[mode.machine.index()].midpoint(1.0)
    }

    /// The best of a bound for the machines and for the workers. It is given the prices, which are 0 on the
    /// other side, and each operation's least cost.
    fn best_side(
        &self,
        shop: &Shop,
        bound: impl Fn(&[i128], &dyn Fn(OpId) -> i128) -> Objective,
    ) -> Objective {
        let of_side = |side: Side| {
            let (mut prices, own) = (prices::whole(&self.of_resource), side.resources(shop));
            prices[..own.start].fill(0);
            prices[own.end..].fill(0);
            let cost = |(one, time): (Option<ResourceId>, Time)| {
                one.map_or(0, |one| prices[one.index()] * i128::from(time))
            };
            bound(&prices, &|op| side.offers(shop, op).map(cost).min().unwrap_or(0))
        };
        SIDES
            .into_iter()
            .take(1 + usize::from(shop.has(Feature::Workers)))
            .map(of_side)
            .max()
            .unwrap_or(0)
    }

    /// The first time by which the open time pays for all the work.
    pub(super) fn makespan(&self, shop: &Shop) -> Time {
        self.best_side(shop, |prices, cost| {
            let needed: i128 = shop.op_ids().map(cost).sum();
            let paid = |end: Time| {
                let open = |(resource, &[head, tail]): (usize, &[Time; 2])| {
                    let calendar = shop.calendar_of(ResourceId::new(resource));
                    let open =
                        calendar.open_until(head.max(end - tail)) - calendar.open_until(head);
                    prices[resource] * i128::from(open)
                };
                self.margins.iter().enumerate().map(open).sum::<i128>()
            };
            let (mut low, mut high) = (0, crate::MAX_TOTAL);
            while low < high {
                let middle = low.midpoint(high);
                (low, high) =
                    if paid(middle) < needed { (middle + 1, high) } else { (low, middle) };
            }
            low
        })
    }

    /// A bound on the jobs' costs, where `rated` gives each a rate and the mark from which that counts.
    ///
    /// The jobs with the first marks share one machine with the capacity of all, on which Smith's (1956)
    /// order is best. Each other job ends as it would alone.
    pub(super) fn lateness(
        &self,
        shop: &Shop,
        earliest: &[[Time; 2]],
        rated: fn(&CostTerm) -> (Objective, Time),
    ) -> Objective {
        self.best_side(shop, |prices, cost| {
            let capacity: i128 = prices.iter().sum();
            let mut jobs = Vec::new();
            for id in shop.job_ids() {
                let (rate @ 1.., mark) = rated(shop.job_term(id)) else { continue };
                let end = shop.ops_of(id).map(|op| earliest[op.index()][1]).fold(mark, Time::max);
                let size: i128 = shop.ops_of(id).map(cost).sum();
                jobs.push((mark, i128::from(rate), size, end - mark));
            }
            jobs.sort_unstable();
            let with_first = |count: usize| {
                let (mut shared, alone) = (jobs[..count].to_vec(), &jobs[count..]);
                shared.sort_by(|a, b| (a.2 * b.1).cmp(&(b.2 * a.1)));
                let (mut done, mut lateness) = (0, 0);
                for (mark, weight, size, _) in shared {
                    done += size;
                    // Rounding each end down keeps the sum below that of any order.
                    lateness += weight * (done / capacity - i128::from(mark));
                }
                lateness.max(0) + alone.iter().map(|job| job.1 * i128::from(job.3)).sum::<i128>()
            };
            (0..=SETS).map(|part| with_first(jobs.len() * part / SETS)).max().unwrap_or(0)
                as Objective
        })
    }
}
