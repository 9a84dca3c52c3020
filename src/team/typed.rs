//! The only part of a run that knows its problem's type. All the rest is compiled once, and not
//! again for each problem.

use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

use ateam_agents::{
    Agent, AnyMessage, Context, Host, Member, MemoryView, Objective, Pair, Params, Problem, Rng,
    Row, Size, Step, Violation,
};

use super::model::{Encoded, Model};
use super::port::Port;
use super::timing::SLICE;
use crate::config::Profile;
use crate::memory::AnySolution;
use crate::record::{Legend, json_layout};
use crate::{Catalogue, StopReason};

/// An instance, and the agents that can be made for it.
pub(super) trait Factory: Model {
    fn build(&self, kind: &str, params: &Params) -> Box<dyn AnyAgent>;
    /// Whether a kind is a finisher with work to do.
    fn finishes(&self, kind: &str) -> bool;
}

pub(super) struct TypedModel<P> {
    pub problem: Arc<P>,
    pub catalogue: Catalogue<P>,
}

impl<P: Problem> Model for TypedModel<P> {
    fn name(&self) -> &'static str {
        P::NAME
    }

    fn size(&self) -> Size {
        self.problem.size()
    }

    fn profile(&self) -> Profile {
        Profile::of(&*self.problem)
    }

    fn lower_bound(&self) -> Objective {
        self.problem.lower_bound()
    }

    fn quick_solution(&self) -> Arc<dyn AnySolution> {
        Arc::new(self.problem.quick_solution())
    }

    fn rows(&self, solution: &dyn AnySolution) -> Vec<Row> {
        self.problem.rows(solution.typed())
    }

    fn check(&self, rows: &[Row]) -> Result<Objective, Violation> {
        self.problem.check(rows)
    }

    fn violations(&self, rows: &[Row]) -> Vec<Violation> {
        self.problem.violations(rows)
    }

    fn measures(&self, rows: &[Row]) -> Vec<(&'static str, i64)> {
        self.problem.measures(rows)
    }

    fn adopt(&self, rows: &[Row]) -> Option<Arc<dyn AnySolution>> {
        Some(Arc::new(self.problem.adopt(rows)?))
    }

    fn partial_rows(&self, partial: &AnyMessage) -> Option<Vec<Row>> {
        self.problem.partial_rows(partial)
    }

    fn adopt_partial(&self, rows: &[Row]) -> Result<AnyMessage, Violation> {
        self.problem.adopt_partial(rows)
    }

    fn encode(&self, solution: &dyn AnySolution) -> Encoded {
        self.problem.encode(solution.typed())
    }

    fn decode(&self, lists: &Encoded) -> Option<Arc<dyn AnySolution>> {
        Some(Arc::new(self.problem.decode(lists)?))
    }

    fn json(&self, legend: &Legend) -> Option<String> {
        json_layout::write(&*self.problem, legend)
    }
}

impl<P: Problem> Factory for TypedModel<P> {
    fn build(&self, kind: &str, params: &Params) -> Box<dyn AnyAgent> {
        let agent = self.catalogue.kind(kind).build(&self.problem, params);
        Box::new(TypedAgent { problem: Arc::clone(&self.problem), agent })
    }

    fn finishes(&self, kind: &str) -> bool {
        self.catalogue.kind(kind).finishes(&self.problem)
    }
}

/// An [`Agent`] with its instance.
pub(super) trait AnyAgent: Send {
    fn step(&mut self, port: &mut Port, rng: &mut Rng) -> Step;
}

struct TypedAgent<P> {
    problem: Arc<P>,
    agent: Box<dyn Agent<P>>,
}

impl<P: Problem> AnyAgent for TypedAgent<P> {
    fn step(&mut self, port: &mut Port, rng: &mut Rng) -> Step {
        self.agent.step(&mut Context::new(&*self.problem, rng, port))
    }
}

impl<P: Problem> Host<P> for Port {
    fn reads(&self, holds: &str) -> bool {
        Port::reads(self, holds)
    }

    fn writes(&self, holds: &str) -> bool {
        Port::writes(self, holds)
    }

    fn pick(&mut self, rng: &mut Rng) -> Option<Arc<P::Solution>> {
        Port::pick(self, rng).map(typed::<P>)
    }

    fn pick_two(&mut self, rng: &mut Rng) -> Option<Pair<P>> {
        let [first, second] = Port::pick_two(self, rng)?;
        Some([typed::<P>(first), typed::<P>(second)])
    }

    fn memories(&mut self) -> Option<Vec<MemoryView>> {
        self.list()
    }

    fn read(&mut self, member: Member) -> Option<Arc<P::Solution>> {
        Port::read(self, member.memory, member.number).map(typed::<P>)
    }

    fn destroy(&mut self, member: Member, reason: &'static str) -> bool {
        Port::destroy(self, member, reason)
    }

    fn carry(&mut self, member: Member) {
        Port::carry(self, member);
    }

    fn await_offers(&mut self, count: usize) -> Option<usize> {
        Port::await_offers(self, count)
    }

    fn take(&mut self, holds: &str) -> Option<AnyMessage> {
        Port::take(self, holds)
    }

    fn submit(&mut self, solution: P::Solution) {
        self.defer(|port| _ = port.write(Arc::new(solution), true));
    }

    fn report(&mut self, solution: P::Solution) {
        self.defer(|port| _ = port.write(Arc::new(solution), false));
    }

    fn send(&mut self, holds: &str, message: AnyMessage) {
        Port::send(self, holds, message);
    }

    fn best(&self) -> Option<Objective> {
        self.shared.best.objective()
    }

    fn raise_bound(&mut self, bound: Objective) {
        self.defer(move |port| port.raise_bound(bound));
    }

    fn best_solution(&mut self) -> Option<Arc<P::Solution>> {
        Port::best_solution(self).map(typed::<P>)
    }

    fn nearest_attempt(&mut self) -> Option<Arc<P::Solution>> {
        Port::nearest_attempt(self).map(typed::<P>)
    }

    fn bound(&self) -> Objective {
        self.shared.lower_bound()
    }

    fn claim(&mut self, part: f64) {
        self.claim = part;
    }

    fn prove_infeasible(&mut self, mend: &str) {
        let mend = mend.to_owned();
        self.defer(|port| port.shared.halt(StopReason::Infeasible, Some(mend)));
    }

    fn time_slice(&self) -> Option<Duration> {
        (!self.shared.timing.is_deterministic()).then_some(SLICE)
    }

    fn progress(&self) -> f64 {
        self.shared.budget.progress()
    }

    fn spend(&mut self, work: usize) {
        self.work = self.work.saturating_add(work);
    }

    fn count(&mut self, iterations: u64) {
        self.account.iterations.add(iterations);
    }
}

fn typed<P: Problem>(solution: Arc<dyn AnySolution>) -> Arc<P::Solution> {
    (solution as Arc<dyn Any + Send + Sync>).downcast().expect("a run has one type of solution")
}
