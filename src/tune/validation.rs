//! What the winner gains on the instances and seeds that were held out.

use serde::Serialize;

use super::history::{Block, CandidateId, History, START};
use crate::Options;
use crate::input::Instance;
use crate::study::stats::Estimate;

#[derive(Clone, Debug, Serialize)]
pub(super) struct InstanceGain {
    pub instance: String,
    pub pairs: usize,
    /// The mean objectives, in the instance's unit.
    pub start: f64,
    pub winner: f64,
    pub gain: Estimate,
}

/// The held-out runs of the starting team and the winner.
#[derive(Default)]
pub(super) struct Validation {
    pub instances: Vec<InstanceGain>,
    /// For each pair, the per cent of the starting team's mean objective on that instance.
    pub gains: Vec<f64>,
    /// How many more runs the winner failed in than the starting team.
    pub excess_failures: isize,
}

impl Validation {
    pub fn of(history: &History, winner: CandidateId, instances: &[(&Instance, Options)]) -> Self {
        let (mut validation, mut pairs) = (Self::default(), vec![Vec::new(); instances.len()]);
        let blocks = (0..).map(|number| (number as usize, Block::HeldOut(number)));
        let is_made = |block| {
            winner != START && [START, winner].iter().all(|&id| history.place(id, block).is_some())
        };
        for (number, block) in blocks.take_while(|block| is_made(block.1)) {
            match [START, winner].map(|id| history.objective(id, block)) {
                [Some(start), Some(own)] => {
                    pairs[number % instances.len()].push([start as f64, own as f64])
                }
                [start, own] => {
                    validation.excess_failures +=
                        isize::from(own.is_none()) - isize::from(start.is_none())
                }
            }
        }
        for ((instance, _), pairs) in instances.iter().zip(pairs) {
            let [start, own] = [0, 1]
                .map(|side| pairs.iter().map(|pair| pair[side]).sum::<f64>() / pairs.len() as f64);
            // Nothing is a per cent of zero, so a loss from there counts as the whole.
            let scale =
                [start.abs(), own.abs(), 1.0].into_iter().find(|&scale| scale > 0.0).unwrap_or(1.0);
            let gains: Vec<_> =
                pairs.iter().map(|[start, own]| 100.0 * (start - own) / scale).collect();
            let Some(gain) = Estimate::of(gains.iter().copied()) else { continue };
            let [start, winner] = [start, own].map(|mean| instance.legend.unit.mean(mean));
            validation.instances.push(InstanceGain {
                instance: instance.name.clone(),
                pairs: pairs.len(),
                start,
                winner,
                gain,
            });
            validation.gains.extend(gains);
        }
        validation
    }
}
