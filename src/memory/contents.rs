//! What a complete memory keeps under its lock, and the rules that hold for any policy.

use ateam_agents::{Objective, Rng};

use super::sample::Sample;
use super::witness::Loss;
use super::{AnySolution, Entry, Offer, Policy, SolutionId, Verdict};

pub(super) struct Contents {
    /// The best first; among equals, the oldest.
    pub entries: Vec<Entry>,
    pub objectives: Vec<Objective>,
    pub policy: Box<dyn Policy>,
    pub rng: Rng,
    pub offers: usize,
    /// The offers that no migrator carried, and the count of them at which the readers are woken.
    pub new_offers: usize,
    pub alarm: usize,
    /// An agent in its last step may still write to a memory that was removed.
    pub is_removed: bool,
}

impl Contents {
    pub fn insert(&mut self, entry: &Entry) {
        let objective = entry.solution.objective();
        let rank = self.objectives.partition_point(|&member| member <= objective);
        self.objectives.insert(rank, objective);
        self.entries.insert(rank, entry.clone());
    }

    pub fn remove(&mut self, rank: usize) {
        self.entries.remove(rank);
        self.objectives.remove(rank);
    }

    pub fn loss(&self, rank: usize) -> Loss {
        Loss {
            solution: self.entries[rank].origin.solution,
            objective: self.objectives[rank],
            rank,
        }
    }

    pub fn sample(&self, operations: usize) -> Option<Sample> {
        Sample::of(&self.entries, &self.objectives, operations)
    }

    /// The rank of the member with this number, unless it is the best.
    pub fn destructible(&self, number: SolutionId) -> Option<usize> {
        let rank = self.entries.iter().position(|entry| entry.origin.solution == number);
        rank.filter(|&rank| rank > 0)
    }

    /// The rank of the member that equals this solution.
    pub fn rank_of(&self, solution: &dyn AnySolution) -> Option<usize> {
        let objective = solution.objective();
        let mut equals = self.objectives.partition_point(|&member| member < objective)
            ..self.objectives.partition_point(|&member| member <= objective);
        equals.find(|&rank| self.entries[rank].solution.equals(solution))
    }

    /// The policy's verdict, held to the memory's rules, with its ranks in rising order.
    pub fn judge(
        &mut self,
        solution: &dyn AnySolution,
        distances: &[f64],
        capacity: usize,
        progress: f64,
    ) -> Verdict {
        let Self { entries, objectives, policy, rng, .. } = self;
        let candidate = solution.objective();
        let distance = |rank: usize| {
            distances
                .get(rank)
                .copied()
                .unwrap_or_else(|| entries[rank].solution.distance(solution))
        };
        let offer =
            Offer { candidate, members: objectives, capacity, progress, distance: &distance };
        let mut verdict = if entries.len() < capacity {
            policy.judge_with_room(&offer, rng)
        } else {
            policy.judge(&offer, rng)
        };
        if let Some(ranks) = &mut verdict.destroy {
            ranks.retain(|&rank| rank < entries.len());
            ranks.sort_unstable();
            ranks.dedup();
            if ranks.first() == Some(&0) && candidate >= objectives[0] {
                return Verdict::refuse("it would displace the best");
            }
            if entries.len() - ranks.len() >= capacity {
                return Verdict::refuse("the policy made no room");
            }
        }
        verdict
    }
}
