//! Tells the log and the trace what a memory decides.

use std::sync::Arc;

use ateam_agents::Objective;
use tracing::level_filters::LevelFilter;
use tracing::{Level, Span, enabled, trace};

use super::{Origin, SolutionId, Verdict};
use crate::record::Unit;
use crate::record::spool::{Lines, Spool};

/// The agents behind a candidate.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub agent: &'a str,
    /// The maker of the partial solution that it was built from.
    pub via: Option<&'a str>,
    /// The agent that brings it from another memory.
    pub carrier: Option<&'a str>,
}

/// A solution that is put before a memory.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    pub origin: &'a Origin,
    pub objective: Objective,
    pub source: Source<'a>,
    /// The nearest member before the decision, with its distance.
    pub nearest: Option<(SolutionId, f32)>,
}

impl Candidate<'_> {
    /// Adds the fields that say where it came from, and how new it is.
    fn write_kinship<'a, 'b>(&self, lines: &'a mut Lines<'b>) -> &'a mut Lines<'b> {
        let (nearest, distance) = self.nearest.unzip();
        lines.field("parents", self.origin.parents()).optional("via", self.source.via);
        lines.optional("carrier", self.source.carrier);
        lines.field("parent_distances", self.origin.parent_distances());
        lines.optional("nearest", nearest).optional("nearest_distance", distance)
    }
}

/// A member that must go, with its rank before the decision.
pub(super) struct Loss {
    pub solution: SolutionId,
    pub objective: Objective,
    pub rank: usize,
}

/// The memory as a rejected candidate found it.
pub(super) struct Grounds {
    pub best: Option<Objective>,
    pub worst: Option<Objective>,
    /// The member that it equals, or is too near.
    pub member: Option<SolutionId>,
}

pub(crate) struct Witness {
    pub(super) name: String,
    pub span: Span,
    unit: Unit,
    /// Only if the trace has decisions.
    spool: Option<Arc<Spool>>,
}

/// Runs `log` inside a memory's span. A filter by span sees only the spans that are entered.
pub(super) fn log_in(span: &Span, log: impl FnOnce()) {
    if LevelFilter::current() == LevelFilter::TRACE {
        span.in_scope(log);
    }
}

/// Whether the decisions of any memory may be traced or logged.
pub(crate) fn decisions_are_heard(spool: Option<&Spool>) -> bool {
    spool.is_some_and(|spool| spool.has_decisions) || LevelFilter::current() == LevelFilter::TRACE
}

impl Witness {
    pub fn new(name: &str, unit: Unit, spool: Option<Arc<Spool>>) -> Self {
        Self {
            name: name.to_owned(),
            span: tracing::info_span!(parent: None, "memory", name),
            unit,
            spool: spool.filter(|spool| spool.has_decisions),
        }
    }

    pub(super) fn is_traced(&self) -> bool {
        self.spool.is_some()
    }

    /// Whether anyone would hear of a decision.
    pub(super) fn is_heard(&self) -> bool {
        let mut is_logged = false;
        log_in(&self.span, || is_logged = enabled!(Level::TRACE));
        self.is_traced() || is_logged
    }

    /// The losses come first, so that a replay never exceeds the capacity.
    pub(super) fn accepted(
        &self,
        candidate: Candidate<'_>,
        losses: impl Iterator<Item = Loss> + Clone,
        reason: &str,
    ) {
        let Candidate { origin, source: Source { agent, via, carrier }, .. } = candidate;
        let (solution, (nearest, nearest_distance)) = (origin.solution, candidate.nearest.unzip());
        let objective = self.unit.objective(candidate.objective);
        log_in(&self.span, || {
            losses.clone().for_each(|loss| self.log_loss(&loss, Some(solution), reason, None));
            trace!(
                solution = solution.0,
                objective = display(objective),
                agent,
                parents = debug(origin.parents()),
                via,
                carrier,
                reason,
                parent_distances = debug(origin.parent_distances()),
                nearest = nearest.map(debug),
                nearest_distance = nearest_distance.map(debug),
                "accepted"
            );
        });
        let Some(spool) = &self.spool else { return };
        spool.add_lines(|lines| {
            losses.for_each(|loss| self.write_loss(lines, &loss, Some(solution), reason, None));
            lines.start("accepted").field("memory", &self.name).field("solution", solution);
            lines.field("objective", objective).field("agent", agent);
            candidate.write_kinship(lines).end();
        });
    }

    pub(super) fn rejected(&self, candidate: Candidate<'_>, verdict: &Verdict, grounds: Grounds) {
        let Candidate { origin, source: Source { agent, via, carrier }, .. } = candidate;
        let (solution, reason) = (origin.solution, verdict.reason);
        let (nearest, nearest_distance) = candidate.nearest.unzip();
        let objective = self.unit.objective(candidate.objective);
        let [best, worst] = [grounds.best, grounds.worst]
            .map(|value| value.map(|value| self.unit.objective(value)));
        let (member, [tolerance, distance, least_distance]) = (grounds.member, verdict.figures());
        log_in(&self.span, || {
            trace!(
                solution = solution.0,
                objective = display(objective),
                agent,
                reason,
                best = best.map(display),
                worst = worst.map(display),
                member = member.map(|member| member.0),
                tolerance,
                distance,
                least_distance,
                parents = debug(origin.parents()),
                via,
                carrier,
                parent_distances = debug(origin.parent_distances()),
                nearest = nearest.map(debug),
                nearest_distance = nearest_distance.map(debug),
                "rejected"
            );
        });
        let Some(spool) = &self.spool else { return };
        spool.add_lines(|lines| {
            lines.start("rejected").field("memory", &self.name).field("solution", solution);
            lines.field("objective", objective).field("agent", agent).field("reason", reason);
            lines.optional("best", best).optional("worst", worst).optional("member", member);
            lines.optional("tolerance", tolerance).optional("distance", distance);
            lines.optional("least_distance", least_distance);
            candidate.write_kinship(lines).end();
        });
    }

    /// A member goes, and none comes in its place. `agent` is its destroyer, if it has one.
    pub(super) fn destroyed(&self, loss: &Loss, reason: &str, agent: Option<&str>) {
        log_in(&self.span, || self.log_loss(loss, None, reason, agent));
        if let Some(spool) = &self.spool {
            spool.add_lines(|lines| self.write_loss(lines, loss, None, reason, agent));
        }
    }

    fn log_loss(
        &self,
        loss: &Loss,
        replaced_by: Option<SolutionId>,
        reason: &str,
        agent: Option<&str>,
    ) {
        trace!(
            solution = loss.solution.0,
            objective = display(self.unit.objective(loss.objective)),
            rank = loss.rank,
            reason,
            replaced_by = replaced_by.map(|solution| solution.0),
            agent,
            "destroyed"
        );
    }

    fn write_loss(
        &self,
        lines: &mut Lines<'_>,
        loss: &Loss,
        by: Option<SolutionId>,
        reason: &str,
        agent: Option<&str>,
    ) {
        lines.start("destroyed").field("memory", &self.name).field("solution", loss.solution);
        lines.field("objective", self.unit.objective(loss.objective)).field("rank", loss.rank);
        lines.field("reason", reason).field("replaced_by", by).optional("agent", agent).end();
    }
}
