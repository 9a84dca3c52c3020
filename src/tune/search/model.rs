//! A regression of cost on settings, over the runs of all races. This is our addition to irace.
//!
//! A race compares whole candidates, and cannot afford to show a gain that is far below the noise of a
//! run. But every run tells a little about each value that its candidate has, and this model adds that
//! up. It is Bayesian and linear, with a smooth curve for each range and no interactions. It only
//! proposes candidates, so where it is wrong they lose their races.

use std::collections::{BTreeMap, BTreeSet};

use ateam_agents::Rng;
use serde_json::Value;

use super::sampling::normal;
use crate::tune::history::{Block, CandidateId, History, cost};
use crate::tune::space::{Dimension, Domain, Settings, Space};

/// The bumps that make up the curve of a range.
const BUMPS: usize = 5;

/// It learns from this many of the latest candidates.
const MAX_CANDIDATES: usize = 2000;

/// Fitting takes time cubic in the terms, so dimensions beyond this many terms get none.
const MAX_TERMS: usize = 800;

/// Standard deviations, in that of one run: of a term before any run, and of what the model overlooks
/// for each value in which a candidate differs from the leader.
const PRIOR: f64 = 0.7;
const MISFIT: f64 = 0.1;

pub(super) struct Model<'a> {
    /// The first term of each dimension that some candidate has changed.
    offsets: BTreeMap<&'a str, usize>,
    /// The rows of the Cholesky factor of the terms' precision.
    factor: Vec<Vec<f64>>,
    /// The terms' mean, times the factor's transpose.
    whitened: Vec<f64>,
}

/// One guess at the effect of every value.
pub(super) struct Effects<'a> {
    model: &'a Model<'a>,
    terms: Vec<f64>,
}

impl<'a> Model<'a> {
    pub fn fit(space: &'a Space, history: &History) -> Self {
        let (ratings, noise) = rate(history);
        let leader = history.settings(history.standing.elites[0]);
        let changed: BTreeSet<_> =
            ratings.iter().flat_map(|one| history.settings(one.id).keys()).collect();
        // The first term is the starting team's own rating.
        let (mut offsets, mut count) = (BTreeMap::new(), 1);
        for dimension in space.dimensions.iter().filter(|one| changed.contains(&one.name)) {
            if count < MAX_TERMS {
                offsets.insert(dimension.name.as_str(), count);
                count += features(dimension, &dimension.start).len();
            }
        }

        let mut precision: Vec<_> = (1..=count).map(|length| vec![0.0; length]).collect();
        let mut evidence = vec![0.0; count];
        for (term, row) in precision.iter_mut().enumerate() {
            row[term] = if term == 0 { 1e-4 } else { PRIOR.powi(-2) };
        }
        let best = ratings
            .iter()
            .find(|one| one.id == history.standing.elites[0])
            .map_or(0.0, |one| one.mean);
        for rating in &ratings {
            let (settings, lag) = (history.settings(rating.id), (rating.mean - best) / noise);
            let (mut row, mut distance) = (vec![(0, 1.0)], 0.0);
            for dimension in &space.dimensions {
                distance += f64::from(dimension.value(settings) != dimension.value(leader));
                if let Some(value) = settings.get(&dimension.name)
                    && let Some(&offset) = offsets.get(dimension.name.as_str())
                {
                    row.extend(
                        (offset..).zip(features(dimension, value)).filter(|term| term.1 != 0.0),
                    );
                }
            }
            // What holds for a team that is far behind says little about the good ones.
            let misfit = MISFIT.powi(2) * distance + (0.25 * lag.max(0.0)).powi(2);
            let weight = 1.0 / (1.0 / rating.runs as f64 + misfit);
            for (place, &(term, feature)) in row.iter().enumerate() {
                evidence[term] += weight * feature * lag;
                for &(earlier, other) in &row[..=place] {
                    precision[term][earlier] += weight * feature * other;
                }
            }
        }
        let factor = cholesky(precision);
        Self { offsets, whitened: solve_lower(&factor, evidence), factor }
    }

    pub fn mean(&self) -> Effects<'_> {
        Effects { model: self, terms: solve_upper(&self.factor, self.whitened.clone()) }
    }

    /// Effects that the runs leave possible. To act on such a draw is Thompson's (1933) sampling.
    pub fn draw(&self, rng: &mut Rng) -> Effects<'_> {
        let whitened = self.whitened.iter().map(|mean| mean + normal(rng)).collect();
        Effects { model: self, terms: solve_upper(&self.factor, whitened) }
    }
}

impl Effects<'_> {
    /// What a value costs beyond the starting team's, in the noise of a run. `None` if nothing is known.
    pub fn of(&self, dimension: &Dimension, value: &Value) -> Option<f64> {
        let terms = &self.terms[*self.model.offsets.get(dimension.name.as_str())?..];
        Some(dot(terms, &features(dimension, value)))
    }

    /// The sum over those of these dimensions that have an effect.
    pub fn total(&self, dimensions: &[Dimension], settings: &Settings) -> f64 {
        let active = dimensions.iter().filter(|one| one.is_active(settings));
        active.filter_map(|one| self.of(one, settings.get(&one.name)?)).sum()
    }
}

/// A value's weight on each term of its dimension. The starting team's value has none.
fn features(dimension: &Dimension, value: &Value) -> Vec<f64> {
    let plain = |value: &Value| -> Vec<f64> {
        match &dimension.domain {
            Domain::Choice(values) => values.iter().map(|one| f64::from(one == value)).collect(),
            Domain::Range(range) => {
                let at = value.as_f64().map(|value| range.position(value) * (BUMPS - 1) as f64);
                let bump = |place| at.map_or(0.0, |at| (-0.5 * (at - place as f64).powi(2)).exp());
                (0..BUMPS).map(bump).collect()
            }
        }
    };
    plain(value).iter().zip(plain(&dimension.start)).map(|(own, start)| own - start).collect()
}

/// How a candidate did in its runs, apart from the ease of their blocks.
struct Rating {
    id: CandidateId,
    runs: usize,
    mean: f64,
}

/// The ratings of the latest candidates and the elites, and the standard deviation of one run on their scale.
fn rate(history: &History) -> (Vec<Rating>, f64) {
    let latest = (0..history.candidates.len()).rev().take(MAX_CANDIDATES).map(CandidateId);
    let ids: BTreeSet<_> = latest.chain(history.standing.elites.iter().copied()).collect();
    let mut blocks = BTreeMap::<Block, Vec<(CandidateId, f64)>>::new();
    for run in ids.iter().flat_map(|&id| history.training_of(id)) {
        let cost = run.objective().map_or(f64::INFINITY, cost);
        blocks.entry(run.block).or_default().push((run.candidate, cost));
    }
    // Each cost becomes its lag behind its block's best, squeezed to below 1 so that no disaster outweighs the rest.
    let mut blocks: Vec<_> = blocks.into_values().collect();
    blocks.retain_mut(|runs| {
        let best = runs.iter().map(|run| run.1).fold(f64::INFINITY, f64::min);
        runs.iter_mut().for_each(|run| run.1 -= best);
        best.is_finite() && runs.len() > 1
    });
    let mut lags: Vec<f64> = blocks.concat().iter().map(|run| run.1).collect();
    lags.retain(|&lag| lag > 0.0 && lag.is_finite());
    lags.sort_by(f64::total_cmp);
    let scale = 3.0 * lags.get(lags.len() / 2).unwrap_or(&1.0);
    blocks.iter_mut().flatten().for_each(|run| run.1 = 1.0 - scale / (run.1 + scale));

    // Blocks have different candidates, so their effects and the candidates' are fitted by turns.
    let mut runs = vec![0; history.candidates.len()];
    blocks.iter().flatten().for_each(|run| runs[run.0.0] += 1);
    let (mut means, mut squares) = (vec![0.0; runs.len()], 0.0);
    for _ in 0..30 {
        let mut next = vec![0.0; runs.len()];
        squares = 0.0;
        for block in &blocks {
            let ease =
                block.iter().map(|&(id, lag)| lag - means[id.0]).sum::<f64>() / block.len() as f64;
            for &(id, lag) in block {
                next[id.0] += (lag - ease) / runs[id.0] as f64;
                squares += (lag - ease - means[id.0]).powi(2);
            }
        }
        means = next;
    }
    let rated = ids.into_iter().filter(|id| runs[id.0] > 0);
    let ratings: Vec<_> =
        rated.map(|id| Rating { id, runs: runs[id.0], mean: means[id.0] }).collect();
    let freedom = runs.iter().sum::<usize>().saturating_sub(ratings.len() + blocks.len()).max(1);
    (ratings, (squares / freedom as f64).sqrt().max(0.02))
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The factor L of a positive definite matrix L Lᵀ. Both are given by their rows up to the diagonal.
fn cholesky(rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let mut factor = Vec::new();
    for mut row in rows {
        let diagonal = row.pop().unwrap_or_default();
        let mut row = solve_lower(&factor, row);
        row.push((diagonal - dot(&row, &row)).max(1e-12).sqrt());
        factor.push(row);
    }
    factor
}

/// Solves L x = b.
fn solve_lower(factor: &[Vec<f64>], mut b: Vec<f64>) -> Vec<f64> {
    for (place, row) in factor.iter().enumerate() {
        b[place] = (b[place] - dot(&row[..place], &b)) / row[place];
    }
    b
}

/// Solves Lᵀ x = b.
fn solve_upper(factor: &[Vec<f64>], mut b: Vec<f64>) -> Vec<f64> {
    for (place, row) in factor.iter().enumerate().rev() {
        b[place] /= row[place];
        (0..place).for_each(|earlier| b[earlier] -= row[earlier] * b[place]);
    }
    b
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_system_is_solved_through_its_cholesky_factor() {
        let factor = cholesky(vec![vec![4.0], vec![12.0, 37.0], vec![-16.0, -43.0, 98.0]]);
        assert_eq!(factor, [vec![2.0], vec![6.0, 1.0], vec![-8.0, 5.0, 3.0]]);
        let solution = solve_upper(&factor, solve_lower(&factor, vec![-20.0, -43.0, 192.0]));
        assert_eq!(solution, [1.0, 2.0, 3.0]);
    }
}
