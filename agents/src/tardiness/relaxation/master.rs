//! The restricted master problem, on microlp.
//!
//! microlp gives no duals and takes no new variables, but it re-solves quickly after a new row. So this
//! is the dual: its variables are the prices, and each column is a row. The prices stay in a box around a
//! centre, which steadies them and keeps the problem bounded.

use std::time::Duration;

use microlp::{
    ComparisonOp, Error, OptimizationDirection, Problem, Solution, SolveOutcome, Variable,
};

use super::duals::{Column, Rows};
use crate::kernels::coroutine::Pace;
use crate::tardiness::{Flow, Fractional};

/// Smaller entries are noise, and harm the simplex method.
const TINY: f64 = 1e-9;

/// How the library is run.
#[derive(Clone, Copy)]
pub(super) struct Settings {
    /// The cost that counts as 1, so that the library's absolute tolerances suit any instance.
    pub unit: f64,
    /// How long it may run before the coroutine pauses.
    pub slice: Option<Duration>,
}

pub(super) struct Master {
    settings: Settings,
    /// A variable for each row's price, and last the price of a path.
    variables: Vec<Variable>,
    solution: Option<Solution>,
    pub prices: Vec<f64>,
    pub path_price: f64,
    pub value: f64,
}

async fn finish(mut outcome: SolveOutcome, pace: &mut Pace) -> Result<Solution, Error> {
    while !outcome.is_optimal() {
        pace.pause().await;
        outcome = outcome.resume()?;
    }
    pace.pause().await;
    outcome
        .into_solution()
        .map_err(|_| Error::InternalError("an optimal outcome has no solution".into()))
}

fn problem(direction: OptimizationDirection, settings: Settings) -> Problem {
    let mut problem = Problem::new(direction);
    if let Some(slice) = settings.slice {
        problem.set_time_limit(slice);
    }
    problem
}

fn terms(variables: &[Variable], entries: impl Iterator<Item = f64>) -> Vec<(Variable, f64)> {
    variables.iter().copied().zip(entries).filter(|(_, entry)| entry.abs() > TINY).collect()
}

impl Master {
    /// There must be a column.
    pub async fn new(
        rows: &Rows,
        columns: &[Column],
        centre: &[f64],
        radius: f64,
        settings: Settings,
        pace: &mut Pace,
    ) -> Result<Self, Error> {
        let mut problem = problem(OptimizationDirection::Maximize, settings);
        let mut variables = Vec::new();
        for (row, (&demand, &price)) in rows.demands.iter().zip(centre).enumerate() {
            let least = if row < rows.jobs { price - radius } else { (price - radius).max(0.0) };
            variables.push(
                problem.add_var(demand, (least / settings.unit, (price + radius) / settings.unit)),
            );
        }
        variables.push(problem.add_var(rows.paths, (f64::NEG_INFINITY, f64::INFINITY)));
        let mut master = Self {
            settings,
            variables,
            solution: None,
            prices: Vec::new(),
            path_price: 0.0,
            value: 0.0,
        };
        for column in columns {
            problem.add_constraint(
                master.row(column),
                ComparisonOp::Le,
                column.cost / settings.unit,
            );
        }
        master.adopt(finish(problem.solve()?, pace).await?);
        Ok(master)
    }

    /// Adds a column if it would lower the value. True if it did add it.
    pub async fn offer(&mut self, column: &Column, pace: &mut Pace) -> Result<bool, Error> {
        let is_cheap =
            column.reduced_cost(&self.prices) < self.path_price - 1e-6 * self.settings.unit;
        let Some(solution) = self.solution.take_if(|_| is_cheap) else { return Ok(false) };
        let outcome = solution.add_constraint(
            self.row(column),
            ComparisonOp::Le,
            column.cost / self.settings.unit,
        )?;
        self.adopt(finish(outcome, pace).await?);
        Ok(true)
    }

    fn row(&self, column: &Column) -> Vec<(Variable, f64)> {
        terms(&self.variables, column.entries.iter().copied().chain([1.0]))
    }

    fn adopt(&mut self, solution: Solution) {
        self.prices = self
            .variables
            .iter()
            .map(|&variable| solution.var_value(variable) * self.settings.unit)
            .collect();
        self.path_price = self.prices.pop().unwrap_or(0.0);
        self.value = solution.objective() * self.settings.unit;
        self.solution = Some(solution);
    }

    /// The primal solution: a mix of the columns that are tight at the prices, as near to feasible as they allow.
    pub async fn point(
        &self,
        rows: &Rows,
        columns: &[Column],
        pace: &mut Pace,
    ) -> Result<Fractional, Error> {
        let slack = |column: &Column| {
            (column.reduced_cost(&self.prices) - self.path_price) / self.settings.unit
        };
        let tight: Vec<&Column> = columns.iter().filter(|column| slack(column) < 1e-4).collect();
        let mut problem = problem(OptimizationDirection::Minimize, self.settings);
        let amounts: Vec<Variable> =
            tight.iter().map(|_| problem.add_var(0.0, (0.0, f64::INFINITY))).collect();
        problem.add_constraint(
            terms(&amounts, std::iter::repeat(1.0)),
            ComparisonOp::Eq,
            rows.paths,
        );
        for (row, &demand) in rows.demands.iter().enumerate() {
            let mut terms = terms(&amounts, tight.iter().map(|column| column.entries[row]));
            // A cut without a price may be passed freely; every other row must be met exactly.
            let excess_cost = f64::from(row < rows.jobs || self.prices[row] > TINY);
            terms.push((problem.add_var(1.0, (0.0, f64::INFINITY)), 1.0));
            terms.push((problem.add_var(excess_cost, (0.0, f64::INFINITY)), -1.0));
            problem.add_constraint(terms, ComparisonOp::Eq, demand);
        }
        let solution = finish(problem.solve()?, pace).await?;
        let used = tight
            .iter()
            .zip(amounts)
            .map(|(column, amount)| (column, solution.var_value(amount)))
            .filter(|used| used.1 > 1e-6);
        Ok(Fractional::new(
            used.flat_map(|(column, value)| {
                column.flows.iter().map(move |flow| Flow { value, ..*flow })
            })
            .collect(),
        ))
    }
}
