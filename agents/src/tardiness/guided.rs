//! `lp-guided`: list scheduling in the order of a fractional solution.
//!
//! Each job's key is the time by which a random part of it has started there: its α-point.

use std::sync::Arc;

use rand::RngExt;

use super::{Fractional, Tardiness, dispatch};
use crate::kernels::parallel::{Partial, Plan};
use crate::{
    Agent, COMPLETE, Context, Idle, JobId, Kind, Message, PARTIAL, Param, Role, Solution, Step,
};

pub(super) fn kind() -> Kind<Tardiness> {
    let about = "Schedules the jobs in the order of a fractional solution";
    Kind::new("lp-guided", Role::Constructor, about, |_, params| Guided {
        samples: params.whole("samples"),
        guide: None,
    })
    .only_reads(Fractional::HOLDS)
    .also_writes(PARTIAL)
    .param(Param::whole(
        "samples",
        200,
        1..=1_000_000,
        "schedules drawn from each fractional solution; the best is written",
    ))
}

struct Guided {
    samples: usize,
    /// The fractional solution in use, the samples drawn from it, and the best of them.
    guide: Option<(Arc<Fractional>, usize, Option<Plan>)>,
}

impl Agent<Tardiness> for Guided {
    fn step(&mut self, cx: &mut Context<'_, Tardiness>) -> Step {
        let (point, drawn, best) = match self.guide.take() {
            Some(guide) => guide,
            None => (cx.take::<Fractional>()?.ok_or(Idle::Finished)?, 0, None),
        };
        let alpha_point = |job: JobId, mut part: f64| {
            let mut starts = point.flows().iter().filter(|flow| flow.to == Some(job));
            let reached = starts.find(|flow| {
                part -= flow.value;
                part <= 0.0
            });
            reached.map_or(0.0, |flow| flow.time as f64)
        };
        let sample = dispatch::in_order(cx.problem(), |job| {
            alpha_point(job, cx.rng().random_range(0.01..0.99))
        });
        cx.spend_passes(20);
        let best = best.filter(|best| best.objective() <= sample.objective()).unwrap_or(sample);
        if drawn + 1 < self.samples {
            self.guide = Some((point, drawn + 1, Some(best)));
            return Ok(());
        }
        if cx.writes(PARTIAL) {
            cx.send(Partial::of(&best, |_| true));
        }
        if cx.writes(COMPLETE) {
            cx.submit(best);
        }
        Ok(())
    }
}
