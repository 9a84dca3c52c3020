//! One run as a comparison sees it: what it had reached, and in how much processor time.

use super::remarks::cpu_seconds;
use super::runner::Outcome;
use crate::record::decimal::Decimal;
use crate::{Event, EventKind, StopReason};

/// A run, or its beginning.
pub(super) struct Sample {
    pub seed: u64,
    /// In the user's unit. `None` if there was no schedule.
    pub objective: Option<Decimal>,
    pub seconds: f64,
    pub cpu_seconds: f64,
    /// Whether a rule that counts no processor time ended the run, so that it could have used more.
    pub is_cut_short: bool,
    /// Each new best, after the time at which it was found.
    pub course: Vec<(f64, Decimal)>,
}

impl Sample {
    /// The run until this agent joined, or else the whole run.
    pub fn of(run: &Outcome<'_>, newcomer: Option<&str>) -> Self {
        let (report, unit) = (run.report.as_ref().ok(), run.trial.form.instance.legend.unit);
        let joins = |event: &&Event| matches!(&event.kind, EventKind::AgentJoined { agent, .. } if Some(agent.as_str()) == newcomer);
        let (length, end) = (report.map_or(0.0, |of| of.seconds), run.events.iter().find(joins));
        let new_best = |event: &Event| match event.kind {
            EventKind::NewBest { objective, .. } => {
                Some((event.t.min(length), unit.objective(objective)))
            }
            _ => None,
        };
        // A run without a result may still have had a stand-in for a best.
        let events = run.events.iter().take_while(|event| report.is_some() && !joins(event));
        let course: Vec<_> = events.filter_map(new_best).collect();
        let seconds = end.map_or(length, |end| end.t.min(length));
        Self {
            seed: run.trial.seed,
            objective: match end {
                Some(_) => course.last().map(|best| best.1),
                None => report.map(|report| unit.objective(report.objective)),
            },
            seconds,
            cpu_seconds: report.map_or(0.0, cpu_seconds)
                * if end.is_some() { part(seconds, length) } else { 1.0 },
            // A study of processors gives its forms unequal processor time on purpose.
            is_cut_short: report
                .filter(|_| run.trial.form.variant.processors.is_none())
                .is_some_and(|report| matches!(report.stop, StopReason::Steps | StopReason::Stall)),
            course,
        }
    }

    /// A control's run until `next` joined, moved to where its live run stood when `first` joined.
    /// Timed runs drift apart before that, which is no merit of the agents that join.
    pub fn of_control(
        control: &Outcome<'_>,
        live: &Outcome<'_>,
        first: &str,
        next: Option<&str>,
    ) -> Self {
        let mut sample = Self::of(control, next);
        let [from, to] = [control, live].map(|run| Self::of(run, Some(first)).objective);
        let lead = from.zip(to).map_or(0, |(from, to)| to.rank() - from.rank());
        for best in
            sample.objective.iter_mut().chain(sample.course.iter_mut().map(|best| &mut best.1))
        {
            *best = Decimal::from_rank(best.rank() + lead).unwrap_or(*best);
        }
        sample
    }

    /// The best that it had after this much processor time.
    pub fn best_within(&self, cpu_seconds: f64) -> Option<f64> {
        self.best_at(self.seconds * part(cpu_seconds, self.cpu_seconds))
    }

    /// The best that it had at this time. A run that has ended keeps its last.
    pub fn best_at(&self, seconds: f64) -> Option<f64> {
        let found = self.course.partition_point(|best| best.0 <= seconds);
        self.course[..found].last().map(|best| best.1.to_f64())
    }
}

/// Events have only the clock's time, over which the processor time is taken to be spread evenly.
fn part(of: f64, whole: f64) -> f64 {
    if of < whole { of / whole } else { 1.0 }
}
