//! Column generation, from a warm start by the volume algorithm (Barahona and Anbil, 2000), with
//! Wentges's (1997) smoothing of the prices.
//!
//! Every bound comes from the Lagrangian formula at some prices, never from the LP's value, so it is
//! valid at any moment and at any tolerance. Arcs are dropped that no schedule better than the team's
//! best can use, so what is proven is the lesser of that formula and that best.

use std::sync::Arc;

use super::Link;
use super::duals::{Column, Rows, blend, dot};
use super::master::{Master, Settings};
use super::network::Network;
use crate::Objective;
use crate::kernels::coroutine::Pace;
use crate::tardiness::{Cut, Tardiness};

/// The weight of the best prices so far in those that are priced.
const SMOOTHING: f64 = 0.8;
const COLUMNS_A_ROUND: usize = 5;
const VOLUME_ROUNDS: usize = 1500;

/// Arcs are looked at again when the gap has shrunk to this part.
const REFIX: f64 = 0.75;

/// How many failures of the LP library in a row are met by starting the master afresh.
const RETRIES: usize = 5;

pub(super) struct Generation {
    link: Link,
    pace: Pace,
    network: Network,
    rows: Rows,
    columns: Vec<Column>,
    /// The prices with the best bound so far, and that bound.
    centre: Vec<f64>,
    bound: f64,
    /// The objective that arcs were last dropped against, and the gap then.
    upper: Objective,
    fixed_at: f64,
    radius: f64,
    /// For each cut, the rounds in a row that it has had no price.
    ages: Vec<usize>,
}

impl Generation {
    /// Returns when the team's best is proven optimal.
    pub async fn run(shop: Arc<Tardiness>, link: Link) -> Result<(), microlp::Error> {
        let mut pace = Pace::default();
        let (network, rows, upper) =
            (Network::new(Arc::clone(&shop), &mut pace).await, Rows::new(&shop), link.best());
        let centre = vec![0.0; rows.jobs];
        let mut this = Self {
            link,
            pace,
            network,
            rows,
            columns: Vec::new(),
            centre,
            bound: f64::MIN,
            upper,
            fixed_at: f64::MAX,
            radius: 1.0,
            ages: Vec::new(),
        };
        this.warm_start().await;
        let mut failures = 0;
        while !this.is_proven() {
            match this.round().await {
                Err(error) if failures == RETRIES => return Err(error),
                Err(error) => {
                    tracing::debug!(%error, "the master is started afresh");
                    failures += 1;
                    this.keep_cheapest(this.columns.len().div_ceil(2));
                    continue;
                }
                Ok(()) => failures = 0,
            }
            while !this.is_proven() && !this.link.has_news(this.upper) {
                this.link.rest();
                this.pace.pause().await;
            }
            this.renew_cuts(this.link.take_cuts());
        }
        Ok(())
    }

    fn gap(&self) -> f64 {
        self.link.best() as f64 - self.bound
    }

    fn is_proven(&self) -> bool {
        self.link.bound() >= self.link.best()
    }

    /// Prices the network, and keeps the prices if their bound is the best.
    async fn evaluate(&mut self, prices: &[f64], count: usize) -> (f64, Vec<Column>) {
        let (cheapest, columns) =
            self.network.price(&self.rows, prices, count, &mut self.pace).await;
        let (bound, margin) =
            (self.rows.bound(prices, cheapest), self.rows.margin(prices, self.upper as f64));
        self.link.prove(((bound - margin).ceil() as Objective).min(self.upper));
        if bound >= self.bound {
            (self.bound, self.centre) = (bound, prices.to_vec());
            if !self.is_proven()
                && (self.gap() < REFIX * self.fixed_at || self.link.best() < self.upper)
            {
                (self.upper, self.fixed_at) = (self.link.best(), self.gap());
                let limit = cheapest + (self.upper - 1) as f64 - bound + 2.0 * margin;
                self.network.drop_arcs(&self.rows, prices, limit, &mut self.pace).await;
            }
        }
        (bound, columns)
    }

    async fn warm_start(&mut self) {
        let (mut direction, mut step, mut failures) = (Vec::new(), 0.3, 0);
        let mut prices = self.centre.clone();
        for _ in 0..VOLUME_ROUNDS {
            let before = self.bound;
            let (bound, mut columns) = self.evaluate(&prices, 1).await;
            let Some(column) = columns.pop().filter(|_| !self.is_proven() && step > 1e-3) else {
                break;
            };
            let slope: Vec<f64> = self
                .rows
                .demands
                .iter()
                .zip(&column.entries)
                .map(|(demand, entry)| demand - self.rows.paths * entry)
                .collect();
            direction =
                if direction.is_empty() { slope.clone() } else { blend(0.05, &slope, &direction) };
            self.columns.push(column);
            failures = if bound > before { 0 } else { failures + 1 };
            if bound > before && dot(&slope, &direction) > 0.0 {
                step = f64::min(step * 1.1, 2.0);
            } else if failures > 0 && failures % 10 == 0 {
                step *= 0.66;
            }
            let length = step * self.gap() / dot(&direction, &direction).max(1e-3);
            prices = self
                .centre
                .iter()
                .zip(&direction)
                .map(|(price, slope)| price + length * slope)
                .collect();
        }
        self.radius = 0.1 * self.gap().max(1.0);
        tracing::debug!(bound = self.bound, arcs = self.network.arcs(), "warm start");
    }

    /// Solves the relaxation with the present cuts, and sends its solution.
    async fn round(&mut self) -> Result<(), microlp::Error> {
        loop {
            // Dropping arcs can only have raised the centre's bound, but rounding must not hide that.
            (self.bound, self.fixed_at) = (f64::MIN, self.fixed_at * 1.1);
            let (_, cheap) = self.evaluate(&self.centre.clone(), COLUMNS_A_ROUND).await;
            self.columns.retain(|column| self.network.holds(column));
            self.keep_cheapest(2 * self.rows.demands.len());
            self.columns.extend(cheap);
            if self.is_proven() {
                return Ok(());
            }
            let settings =
                Settings { unit: (self.upper as f64 / 1e4).max(1.0), slice: self.link.slice() };
            let (start, upper) = (self.centre.clone(), self.upper);
            let mut master = Master::new(
                &self.rows,
                &self.columns,
                &start,
                self.radius,
                settings,
                &mut self.pace,
            )
            .await?;
            let converged = self.converge(&mut master).await?;
            if self.is_proven() {
                return Ok(());
            }
            let is_boxed_in = master
                .prices
                .iter()
                .zip(&start)
                .any(|(price, start)| (price - start).abs() > 0.999 * self.radius);
            if converged && is_boxed_in && self.radius < 100.0 * self.upper as f64 {
                self.radius *= 3.0;
            } else if converged && upper == self.upper {
                let point = master.point(&self.rows, &self.columns, &mut self.pace).await?;
                let (arcs, cuts, columns) =
                    (self.network.arcs(), self.rows.cuts.len(), self.columns.len());
                tracing::debug!(
                    bound = self.bound,
                    arcs,
                    cuts,
                    columns,
                    radius = self.radius,
                    "relaxation solved"
                );
                self.link.send(point);
                self.radius *= 0.7;
                return Ok(());
            }
        }
    }

    /// Adds columns until the master's value meets the bound. False if it grew so large that it should be built anew.
    async fn converge(&mut self, master: &mut Master) -> Result<bool, microlp::Error> {
        let mut smoothing = SMOOTHING;
        while !self.is_proven() && master.value - self.bound > self.tolerance() {
            if self.columns.len() > 5 * self.rows.demands.len() + 100 {
                return Ok(false);
            }
            let mut prices = blend(smoothing, &self.centre, &master.prices);
            // The formula is valid only if no cut has a negative price, whatever the library's tolerance.
            prices[self.rows.jobs..].iter_mut().for_each(|price| *price = price.max(0.0));
            let before = self.columns.len();
            for column in self.evaluate(&prices, COLUMNS_A_ROUND).await.1 {
                if master.offer(&column, &mut self.pace).await? {
                    self.columns.push(column);
                }
            }
            smoothing = match self.columns.len() > before {
                true => SMOOTHING,
                false if smoothing == 0.0 => break,
                false => (smoothing - 0.3).max(0.0),
            };
        }
        Ok(true)
    }

    /// Near enough to separate: the rest could not raise the rounded bound by much.
    fn tolerance(&self) -> f64 {
        (0.002 * self.gap()).max(0.005)
    }

    fn keep_cheapest(&mut self, count: usize) {
        let mut priced: Vec<_> = self
            .columns
            .drain(..)
            .map(|column| (column.reduced_cost(&self.centre), column))
            .collect();
        priced.sort_by(|a, b| a.0.total_cmp(&b.0));
        priced.dedup_by(|a, b| a.1.flows == b.1.flows);
        self.columns = priced.into_iter().take(count).map(|(_, column)| column).collect();
    }

    /// Adds new cuts, and drops those that have had no price for some rounds.
    fn renew_cuts(&mut self, new: Vec<Cut>) {
        let prices = self.centre.split_off(self.rows.jobs);
        let aged = |(cut, (price, age)): (&Cut, (f64, &usize))| {
            (*cut, price, if price > 1e-4 * self.radius { 0 } else { age + 1 })
        };
        let mut cuts: Vec<_> = self
            .rows
            .cuts
            .iter()
            .zip(prices.into_iter().zip(&self.ages))
            .map(aged)
            .filter(|cut| cut.2 < 2)
            .collect();
        for cut in new {
            if cuts.iter().all(|other| other.0 != cut) {
                cuts.push((cut, 0.0, 0));
            }
        }
        self.centre.extend(cuts.iter().map(|cut| cut.1));
        self.ages = cuts.iter().map(|cut| cut.2).collect();
        self.rows.set_cuts(cuts.into_iter().map(|cut| cut.0).collect());
        self.columns.iter_mut().for_each(|column| column.weigh(&self.rows));
    }
}
