//! What the placer's bookings cost, kept up as their times change.

use super::Timelines;
use crate::shop::{OpId, Shop};
use crate::{JobId, Objective, Time};

/// No objective has more peaks than the makespan and the greatest tardiness.
const PEAKS: usize = 2;

#[derive(Clone, Copy, Default)]
pub(in crate::shop) struct Tally {
    /// The sum of the terms.
    terms: Objective,
    peaks: [Time; PEAKS],
    /// The operations that are past a limit, and by how much in all.
    pub overruns: usize,
    overrun: f64,
    /// The sum of the jobs' ends.
    ends: f64,
    /// The time by which the booked modes are longer than the shortest.
    pub waste: Time,
    pub unbooked: usize,
}

/// What a search pays beside the objective.
#[derive(Clone, Copy, Default)]
pub(in crate::shop) struct Prices {
    /// For each unit of time past a limit.
    pub overrun: f64,
    /// For each unit of a job's end, which gives a slope where the objective has none.
    pub delay: f64,
    /// For each unit of setups and of waste.
    pub work: f64,
}

impl Tally {
    /// That of a shop with nothing booked and all times at 0.
    pub fn new(shop: &Shop) -> Self {
        let terms = shop.costs.terms.iter().map(|term| term.of_delay(0)).sum();
        Self { terms, unbooked: shop.ops.len(), ..Self::default() }
    }

    /// Adds all that depends on an operation's times if `sign` is 1, and takes it out if it is −1.
    #[inline]
    pub fn count(&mut self, shop: &Shop, timelines: &Timelines, id: OpId, sign: i64) {
        let (op, [start, end]) = (shop.op(id), timelines.of(id).span);
        if let excess @ 1.. = (start - op.latest[0]).max(end - op.latest[1]) {
            self.overruns = self.overruns.wrapping_add_signed(sign as isize);
            self.overrun =
                if self.overruns == 0 { 0.0 } else { self.overrun + (sign * excess) as f64 };
        }
        let mut last = 0;
        for term in shop.terms_of(id) {
            let bookings = || term.ends.iter().map(|&op| timelines.of(op));
            last = bookings().map(|booking| booking.span[1]).fold(0, Time::max);
            // What is not booked yet can still be put where it is not early.
            let is_placed = term.early_rate > 0 && bookings().all(|booking| booking.is_booked);
            self.terms +=
                sign * (term.of_delay(last) + if is_placed { term.of_haste(last) } else { 0 });
        }
        if op.is_last {
            self.ends += (sign * last) as f64;
            for (height, peak) in self.peaks.iter_mut().zip(&shop.costs.peaks) {
                *height = (last - peak.marks[op.job.index()]).max(*height);
            }
        }
    }

    /// Finds the peaks anew, as only a rise is kept up.
    pub fn lower_peaks(&mut self, shop: &Shop, timelines: &Timelines) {
        debug_assert!(shop.costs.peaks.len() <= PEAKS);
        for (height, peak) in self.peaks.iter_mut().zip(&shop.costs.peaks) {
            let ends = shop.costs.terms.iter().zip(&peak.marks).flat_map(|(term, mark)| {
                term.ends.iter().map(move |&op| timelines.of(op).span[1] - mark)
            });
            *height = ends.fold(0, Time::max);
        }
    }

    #[inline]
    pub fn objective(&self, shop: &Shop, setup_time: Time) -> Objective {
        let peaks =
            self.peaks.iter().zip(&shop.costs.peaks).map(|(height, peak)| peak.rate * height);
        self.terms + peaks.sum::<Objective>() + shop.costs.setup_rate * setup_time
    }

    pub fn is_at_a_peak(&self, shop: &Shop, job: JobId, end: Time) -> bool {
        self.peaks
            .iter()
            .zip(&shop.costs.peaks)
            .any(|(&height, peak)| end - peak.marks[job.index()] == height)
    }

    pub fn overrun(&self) -> f64 {
        self.overrun
    }

    #[inline]
    pub fn cost(&self, shop: &Shop, setup_time: Time, prices: &Prices) -> f64 {
        self.objective(shop, setup_time) as f64
            + prices.overrun * self.overrun
            + prices.delay * self.ends
            + prices.work * (self.waste + setup_time) as f64
    }
}
