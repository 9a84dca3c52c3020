//! A dense revised primal simplex method with Devex pricing (Harris, 1973), for a few dozen rows.
//!
//! It takes new columns and new costs without losing its basis. Nothing is proven from its answers,
//! so it may be a little inexact, and stops after a fixed number of pivots.

use multiversion::multiversion;

use crate::kernels::coroutine::Pace;

/// Smaller entries are noise, and no pivots.
const LEAST_PIVOT: f64 = 1e-7;
/// How far below zero the ratio test lets an amount go, to gain a larger pivot.
const SLACK: f64 = 1e-9;

/// Minimises the cost of amounts of columns that sum to the demands. Each row has two columns of its
/// own, 2 × row with a 1 and the next with a −1, so there is always a solution.
#[derive(Clone)]
pub(super) struct Simplex {
    pub costs: Vec<f64>,
    /// The matrix by rows, without the rows' own columns.
    rows: Vec<Vec<f64>>,
    basis: Vec<usize>,
    /// The inverse of the basis, by rows.
    inverse: Vec<Vec<f64>>,
    amounts: Vec<f64>,
}

impl Simplex {
    /// The demands must be positive.
    pub fn new(demands: Vec<f64>) -> Self {
        let size = demands.len();
        let unit = |row| (0..size).map(|other| f64::from(other == row)).collect();
        Self {
            costs: vec![0.0; 2 * size],
            rows: vec![Vec::new(); size],
            basis: (0..size).map(|row| 2 * row).collect(),
            inverse: (0..size).map(unit).collect(),
            amounts: demands,
        }
    }

    pub fn add(&mut self, cost: f64, entries: &[f64]) {
        self.costs.push(cost);
        self.rows.iter_mut().zip(entries).for_each(|(row, &entry)| row.push(entry));
    }

    /// Removes the added columns that are neither wanted nor in the basis, and tells which stay.
    pub fn retain(&mut self, mut wanted: Vec<bool>) -> Vec<bool> {
        let own = 2 * self.rows.len();
        self.basis.iter().filter(|&&column| column >= own).for_each(|c| wanted[c - own] = true);
        for column in self.basis.iter_mut().filter(|column| **column >= own) {
            *column = own + wanted[..*column - own].iter().filter(|&&stays| stays).count();
        }
        let mut stays = std::iter::repeat_n(&true, own).chain(&wanted);
        self.costs.retain(|_| stays.next() == Some(&true));
        for row in &mut self.rows {
            let mut stays = wanted.iter();
            row.retain(|_| stays.next() == Some(&true));
        }
        wanted
    }

    /// The columns of the basis, with their amounts.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().copied().zip(self.amounts.iter().copied())
    }

    /// The dual solution.
    pub fn prices(&self) -> Vec<f64> {
        let mut prices = vec![0.0; self.rows.len()];
        combine(&mut prices, self.basis.iter().map(|&column| self.costs[column]), &self.inverse);
        prices
    }

    pub fn reduced_costs(&self) -> Vec<f64> {
        let mut worth = Vec::new();
        self.weigh(&self.prices(), &mut worth);
        self.costs.iter().zip(worth).map(|(cost, worth)| cost - worth).collect()
    }

    /// Pivots until no reduced cost is below −`tolerance`.
    pub async fn solve(&mut self, tolerance: f64, pace: &mut Pace) {
        let size = self.rows.len();
        let mut reduced = self.reduced_costs();
        let (mut norms, mut row) = (vec![1.0; reduced.len()], Vec::new());
        for _ in 0..20 * size {
            pace.spend(size * (reduced.len() + 4 * size) / 12).await;
            let Some(entering) = steepest(&reduced, &norms, tolerance) else { return };
            let column = self.in_basis_terms(entering);
            let Some(leaving) = self.ratio_test(&column) else { return };
            self.pivot(entering, leaving, &column);
            self.weigh(&self.inverse[leaving], &mut row);
            let (cost, norm) = (reduced[entering], norms[entering]);
            for ((reduced, other), entry) in reduced.iter_mut().zip(&mut norms).zip(&row) {
                *reduced -= cost * entry;
                let grown = norm * entry * entry;
                *other = if grown > *other { grown } else { *other };
            }
            reduced[entering] = 0.0;
        }
    }

    /// Each column's entries, weighted by row and summed.
    fn weigh(&self, weights: &[f64], sums: &mut Vec<f64>) {
        sums.clear();
        sums.extend(weights.iter().flat_map(|&weight| [weight, -weight]));
        sums.resize(self.costs.len(), 0.0);
        combine(&mut sums[2 * weights.len()..], weights.iter().copied(), &self.rows);
    }

    fn in_basis_terms(&self, column: usize) -> Vec<f64> {
        let entries: Vec<(usize, f64)> = match column.checked_sub(2 * self.rows.len()) {
            None => vec![(column / 2, if column.is_multiple_of(2) { 1.0 } else { -1.0 })],
            Some(added) => {
                self.rows.iter().map(|row| row[added]).enumerate().filter(|e| e.1 != 0.0).collect()
            }
        };
        let times = |row: &Vec<f64>| entries.iter().map(|&(at, entry)| row[at] * entry).sum();
        self.inverse.iter().map(times).collect()
    }

    /// Harris's two passes: of the rows that nearly block first, the one with the largest pivot.
    fn ratio_test(&self, column: &[f64]) -> Option<usize> {
        let blocking = || (0..column.len()).filter(|&row| column[row] > LEAST_PIVOT);
        let step =
            blocking().map(|row| (self.amounts[row] + SLACK) / column[row]).reduce(f64::min)?;
        blocking()
            .filter(|&row| self.amounts[row] <= step * column[row])
            .max_by(|&a, &b| column[a].total_cmp(&column[b]))
    }

    fn pivot(&mut self, entering: usize, leaving: usize, column: &[f64]) {
        let step = self.amounts[leaving] / column[leaving];
        for (amount, entry) in self.amounts.iter_mut().zip(column) {
            *amount = (*amount - step * entry).max(0.0);
        }
        let (mut row, scale) = (std::mem::take(&mut self.inverse[leaving]), 1.0 / column[leaving]);
        row.iter_mut().for_each(|entry| *entry *= scale);
        eliminate(&mut self.inverse, column, &row);
        (self.inverse[leaving], self.amounts[leaving], self.basis[leaving]) = (row, step, entering);
    }
}

fn steepest(reduced: &[f64], norms: &[f64], tolerance: f64) -> Option<usize> {
    let mut best = (0.0, None);
    for (column, (&cost, norm)) in reduced.iter().zip(norms).enumerate() {
        if -cost * cost.abs() > best.0 * norm && cost < -tolerance {
            best = (cost * cost / norm, Some(column));
        }
    }
    best.1
}

/// Adds each row, by its weight, to the sums.
#[multiversion(targets("x86_64+avx2"))]
fn combine<W: Iterator<Item = f64>>(sums: &mut [f64], weights: W, rows: &[Vec<f64>]) {
    for (weight, row) in weights.zip(rows).filter(|(weight, _)| weight.abs() > 1e-13) {
        sums.iter_mut().zip(row).for_each(|(sum, entry)| *sum += weight * entry);
    }
}

/// Takes the pivot's row from each row, by that row's factor.
#[multiversion(targets("x86_64+avx2"))]
fn eliminate(rows: &mut [Vec<f64>], factors: &[f64], pivot: &[f64]) {
    for (row, factor) in rows.iter_mut().zip(factors).filter(|(_, factor)| factor.abs() > 1e-13) {
        row.iter_mut().zip(pivot).for_each(|(entry, other)| *entry -= factor * other);
    }
}
