//! Bounds from the open time of the machines and the workers.
//!
//! At any prices for their time, the work costs at least what it does in its cheapest options, and only
//! open time can pay for it.

use crate::kernels::prices;
use crate::shop::model::{Mode, ResourceId};
use crate::shop::{Job, OpId, Shop};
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

/// The resource that an option needs of the machines, or of the workers.
type Side = fn(&Mode) -> Option<ResourceId>;
const SIDES: [Side; 2] = [|mode| Some(mode.machine), |mode| mode.worker];

impl Shop {
    pub(in crate::shop) fn prices(&self) -> &Prices {
        self.prices.get_or_init(|| Prices::new(self))
    }
}

impl Prices {
    fn new(shop: &Shop) -> Self {
        let (earliest, mut margins) = (shop.earliest(), vec![None; shop.resources.len()]);
        for mode in &shop.modes {
            let op = shop.op(mode.op);
            let [head, tail] = [earliest[mode.op.index()][0], op.work_left - op.least];
            for resource in mode.resources() {
                let margin = margins[resource.index()].get_or_insert([head, tail]);
                *margin = [head.min(margin[0]), tail.min(margin[1])];
            }
        }
        let margins: Vec<[Time; 2]> = margins.into_iter().map(Option::unwrap_or_default).collect();

        let (machines, rounds) = (shop.plant.machines.len(), (WORK / shop.modes.len()).min(600));
        let mut of_resource = Vec::new();
        for (side, range) in SIDES.into_iter().zip([0..machines, machines..margins.len()]) {
            let pair = |mode| {
                let mode = shop.mode(mode);
                side(mode).map_or((0, 0), |one| (one.index() - range.start, mode.time))
            };
            let tasks = || shop.op_ids().map(|op| shop.modes_of(op).map(pair));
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
        mode.time as f64 * self.of_resource[mode.machine.index()].midpoint(1.0)
    }

    /// The best of a bound for the machines and for the workers. It is given the prices, which are 0 on the
    /// other side, and each operation's least cost.
    fn best_side(
        &self,
        shop: &Shop,
        bound: impl Fn(&[i128], &dyn Fn(OpId) -> i128) -> Objective,
    ) -> Objective {
        let machines = shop.plant.machines.len();
        let of_side = |(side, other): (Side, std::ops::Range<usize>)| {
            let mut prices = prices::whole(&self.of_resource);
            prices[other].fill(0);
            let cost = |mode| {
                let mode = shop.mode(mode);
                side(mode).map_or(0, |one| prices[one.index()] * i128::from(mode.time))
            };
            bound(&prices, &|op| shop.modes_of(op).map(cost).min().unwrap_or(0))
        };
        let sides = SIDES.into_iter().zip([machines..self.margins.len(), 0..machines]);
        sides.take(1 + usize::from(shop.has_workers())).map(of_side).max().unwrap_or(0)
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

    /// A bound on the weighted time by which jobs end after their `mark`.
    ///
    /// The jobs with the first marks share one machine with the capacity of all, on which Smith's (1956)
    /// order is best. Each other job ends as it would alone.
    pub(super) fn lateness(
        &self,
        shop: &Shop,
        earliest: &[[Time; 2]],
        mark: impl Fn(&Job) -> Option<Time>,
    ) -> Objective {
        self.best_side(shop, |prices, cost| {
            let capacity: i128 = prices.iter().sum();
            let mut jobs = Vec::new();
            for (id, job) in shop.job_ids().zip(&shop.plant.jobs) {
                let (Some(mark), 1..) = (mark(job), job.weight) else { continue };
                let end = shop.ops_of(id).map(|op| earliest[op.index()][1]).fold(mark, Time::max);
                let size: i128 = shop.ops_of(id).map(cost).sum();
                jobs.push((mark, i128::from(job.weight), size, end - mark));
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
