//! Fixed starts and deadlines, as the annealer keeps them.
//!
//! An operation that would end past its limit is taken to end at the limit, and the time that it skips has a
//! price. That is the time warp of Nagata, Bräysy and Dullaert (2010). So one overrun causes no others, and each
//! can be mended where it is. Every limit has its own price, which rises for as long as it is passed.

use super::graph::Graph;
use crate::Time;
use crate::shop::primitives::NEVER;
use crate::shop::search::network::NodeId;
use crate::shop::{OpId, Shop};

/// The least weight of a limit, and the greatest. At first it pays to skip time, so that work can still pass
/// from one side of a fixed operation to the other.
const WEIGHTS: [f64; 2] = [0.2, 1e4];

/// How fast the logarithm of a weight rises while its limit is passed, and falls while it is kept, for each
/// whole cooling. The rise quickens and the fall stops towards the end, which must keep every limit.
const RISE: f64 = 20.0;
const FALL: f64 = 6.0;

/// At a weight of 1, skipping a mean time costs this many temperatures more than it can gain.
const TEMPERATURES: f64 = 10.0;

/// To pass a limit at all costs as much as to skip this many mean times.
const FEE: f64 = 0.2;

/// Work can pass a fixed operation only in exchange for other work, which takes more heat: this much more for
/// the share of operations that are fixed among the free ones, and at most this many times as much.
const STIFFNESS: [f64; 2] = [60.0, 7.0];

/// The part of that factor's logarithm which is gone by the end of a cooling.
const FADE: f64 = 0.65;

#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub node: NodeId,
    /// The open time that it skips.
    pub warp: Time,
    /// What a unit of skipped time could gain: the slopes of all that ends later.
    pub gain: f64,
    weight: f64,
    /// Whether it lies before all that is free to move, so that passing it leads nowhere.
    is_past: bool,
}

pub(super) struct Limits {
    pub all: Vec<Limit>,
    /// The number of those that are passed.
    pub overruns: usize,
    stiffness: f64,
    /// The temperature for each unit of time. While it is infinite, no limit is ever passed.
    heat: f64,
    mean_time: f64,
    /// The part of the cooling that was over when the weights last changed.
    done: f64,
}

impl Limits {
    pub fn new(shop: &Shop, graph: &Graph) -> Self {
        let free = shop.ops.iter().filter(|op| op.fixed().is_none());
        let first = free.map(|op| op.earliest[0]).min().unwrap_or(NEVER);
        let limited = shop.op_ids().filter(|op| graph.limit(op.0) < NEVER);
        let limit = |op: OpId| Limit {
            node: op.0,
            warp: 0,
            gain: 0.0,
            weight: 0.0,
            is_past: shop.op(op).latest[0] < first,
        };
        let amid = shop.ops.iter().filter(|op| op.fixed().is_some_and(|start| start >= first));
        let share = amid.count() as f64 / shop.ops.len() as f64;
        Self {
            stiffness: (1.0 + STIFFNESS[0] * share).min(STIFFNESS[1]),
            all: limited.map(limit).collect(),
            overruns: 0,
            heat: f64::INFINITY,
            mean_time: shop.mean_time(),
            done: 0.0,
        }
    }

    pub fn load(&mut self, shop: &Shop, graph: &Graph) {
        for limit in &mut self.all {
            (limit.warp, limit.weight) = (graph.warp(shop, limit.node), WEIGHTS[0]);
        }
        (self.overruns, self.done) = (self.overrun().count(), 0.0);
    }

    /// The nodes that pass their limits.
    pub fn overrun(&self) -> impl Iterator<Item = NodeId> {
        self.all.iter().filter(|limit| limit.warp > 0).map(|limit| limit.node)
    }

    /// The factor by which they raise the unit of temperature.
    pub fn stiffness(&self) -> f64 {
        self.stiffness.powf(1.0 - FADE * self.done)
    }

    /// The sum of the warps.
    pub fn total(&self) -> Time {
        self.all.iter().map(|limit| limit.warp).fold(0, Time::saturating_add)
    }

    /// Adapts the prices to a cooling of which the part `done` is over.
    pub fn adapt(&mut self, temperature: f64, done: f64) {
        let step = done - std::mem::replace(&mut self.done, done);
        let rise = (step * RISE * (1.0 + 4.0 * done.powi(4))).exp();
        let fall = (-step * FALL * (1.0 - done / 0.9).max(0.0)).exp();
        self.heat = temperature / self.mean_time;
        for limit in &mut self.all {
            let factor = if limit.warp > 0 { rise } else { fall };
            limit.weight = (limit.weight * factor).clamp(WEIGHTS[0], WEIGHTS[1]);
        }
    }

    #[inline]
    fn price(&self, limit: &Limit) -> f64 {
        (TEMPERATURES * self.heat + limit.gain) * limit.weight
    }

    /// What a unit more of a limit's warp costs, if it has any.
    #[inline]
    pub fn slope(&self, index: usize) -> f64 {
        let limit = &self.all[index];
        if limit.warp > 0 { self.price(limit) } else { 0.0 }
    }

    /// What it costs to give a limit another warp.
    #[inline]
    pub fn rise(&self, index: usize, warp: Time) -> f64 {
        let limit = &self.all[index];
        let cost = |warp: Time| if warp > 0 { warp as f64 + FEE * self.mean_time } else { 0.0 };
        match warp {
            _ if warp == limit.warp => 0.0,
            _ if limit.is_past && limit.warp == 0 => f64::INFINITY,
            _ => self.price(limit) * (cost(warp) - cost(limit.warp)),
        }
    }

    #[inline]
    pub fn keep(&mut self, index: usize, warp: Time) {
        let old = std::mem::replace(&mut self.all[index].warp, warp);
        self.overruns = self.overruns + usize::from(warp > 0) - usize::from(old > 0);
    }
}
