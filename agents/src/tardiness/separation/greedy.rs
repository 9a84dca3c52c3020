//! `greedy-separation`, the paper's baseline (Pessoa, Uchoa, Poggi and Rodrigues, 2010): grow a set
//! from each job along the arcs in use, adding the job that raises the violation most.

use super::{Method, Scorer};
use crate::tardiness::Tardiness;
use crate::tardiness::job_set::JobSet;
use crate::{Kind, Rng};

pub(in crate::tardiness) fn kind() -> Kind<Tardiness> {
    super::kind("greedy-separation", "Finds cuts by growing a set from each job", |_| Greedy)
}

#[derive(Clone, Copy)]
struct Greedy;

impl Method for Greedy {
    async fn search(self, scorer: &mut Scorer, _: &mut Rng) {
        for seed in 0..scorer.neighbours.len() {
            let mut grown = Some(JobSet::default().flipped(seed));
            while let Some(set) = grown.take() {
                scorer.score(set).await;
                let mut best = f32::NEG_INFINITY;
                for job in scorer.around(set).iter().filter(|&job| !set.has(job)) {
                    let score = scorer.score(set.flipped(job)).await;
                    if score > best {
                        (best, grown) = (score, Some(set.flipped(job)));
                    }
                }
            }
        }
    }
}
