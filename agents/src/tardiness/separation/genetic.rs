//! `genetic-separation` (the paper's section 3). A chromosome is a set with its best r or t.
//!
//! The paper leaves selection open. Here parents are drawn uniformly, and the best n distinct sets survive.

use std::collections::VecDeque;

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::{Method, Scorer};
use crate::tardiness::Tardiness;
use crate::tardiness::job_set::JobSet;
use crate::{Kind, Param, Rng};

pub(in crate::tardiness) fn kind() -> Kind<Tardiness> {
    super::kind(
        "genetic-separation",
        "Finds cuts with a genetic algorithm over sets of jobs",
        |params| Genetic {
            iterations: params.whole("iterations"),
            crossovers: params.whole("crossovers"),
        },
    )
    .param(Param::whole("iterations", 100, 0..=100_000, "the generations"))
    .param(Param::whole("crossovers", 20, 1..=10_000, "the children of each generation"))
}

#[derive(Clone, Copy)]
struct Genetic {
    iterations: usize,
    crossovers: usize,
}

impl Method for Genetic {
    async fn search(self, scorer: &mut Scorer, rng: &mut Rng) {
        let size = scorer.completions.len();
        let mut jobs: Vec<usize> = (0..size).collect();
        jobs.sort_by(|&a, &b| scorer.completions[a].total_cmp(&scorer.completions[b]));
        let mut population = Vec::new();
        for count in 1..=size {
            population.push(climb(scorer, jobs[..count].iter().copied().collect()).await);
        }
        for _ in 0..self.iterations {
            population.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            population.dedup_by_key(|chromosome| chromosome.1);
            population.truncate(size);
            let parents: Vec<JobSet> = population.iter().map(|chromosome| chromosome.1).collect();
            for _ in 0..self.crossovers {
                let Some([mother, father]) = parents.sample_array(rng) else { return };
                let child = cross(scorer, mother, father, rng);
                population.push(climb(scorer, child).await);
            }
        }
    }
}

/// Adds or drops the one job that raises the violation most, until none does.
async fn climb(scorer: &mut Scorer, start: JobSet) -> (f32, JobSet) {
    let mut best = (scorer.score(start).await, start);
    loop {
        let set = best.1;
        for job in scorer.around(set).union(set).iter() {
            let score = scorer.score(set.flipped(job)).await;
            if score > best.0 + 1e-5 {
                best = (score, set.flipped(job));
            }
        }
        if best.1 == set {
            return best;
        }
    }
}

/// What the parents share, with random others of their jobs; or, if they share none, a shortest path
/// from one to the other. Only the largest connected part is kept.
fn cross(scorer: &Scorer, mother: JobSet, father: JobSet, rng: &mut Rng) -> JobSet {
    if mother.iter().any(|job| father.has(job)) {
        let inherited = mother
            .union(father)
            .iter()
            .filter(|&job| (mother.has(job) && father.has(job)) || rng.random());
        return largest_part(scorer, inherited.collect());
    }
    let (Some(start), Some(end)) = (mother.iter().choose(rng), father.iter().choose(rng)) else {
        return mother;
    };
    let parents = explore(scorer, start, |_| true);
    // With no path, this is the end alone.
    std::iter::successors(Some(end), |&job| parents[job].filter(|&parent| parent != job)).collect()
}

fn largest_part(scorer: &Scorer, mut rest: JobSet) -> JobSet {
    let mut largest = JobSet::default();
    while let Some(start) = rest.iter().next().filter(|_| rest.len() > largest.len()) {
        let parents = explore(scorer, start, |job| rest.has(job));
        let (part, others) = (
            rest.iter().filter(|&job| parents[job].is_some()),
            rest.iter().filter(|&job| parents[job].is_none()),
        );
        largest = std::cmp::max_by_key(part.collect(), largest, JobSet::len);
        rest = others.collect();
    }
    largest
}

/// A breadth-first search: the job from which each was reached. The start is its own.
fn explore(scorer: &Scorer, start: usize, allowed: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
    let mut parents = vec![None; scorer.neighbours.len()];
    parents[start] = Some(start);
    let mut queue = VecDeque::from([start]);
    while let Some(job) = queue.pop_front() {
        for next in scorer.neighbours[job].iter().filter(|&next| allowed(next)) {
            if parents[next].is_none() {
                parents[next] = Some(job);
                queue.push_back(next);
            }
        }
    }
    parents
}
