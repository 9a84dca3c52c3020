//! An agent's view of its team.

use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

use crate::{Idle, Member, MemoryView, Objective, Problem, Rng};

/// The `holds` of a memory of complete solutions.
pub const COMPLETE: &str = "complete";

/// The `holds` of a queue of partial solutions.
pub const PARTIAL: &str = "partial";

/// An agent with no turns at all could never change its claim.
const LEAST_CLAIM: f64 = 0.001;

/// Something that travels through first-in, first-out memories: a partial solution, for one.
pub trait Message: Any + Send + Sync {
    /// The `holds` of the memories that carry it. One problem must not give two types one word.
    const HOLDS: &'static str;
}

/// A [`Message`] on its way through a memory.
pub type AnyMessage = Arc<dyn Any + Send + Sync>;

/// Two distinct solutions.
pub type Pair<P> = [Arc<<P as Problem>::Solution>; 2];

/// The memories behind a [`Context`], whose methods of the same names say what these do.
/// The runtime implements it; agents never see it.
#[doc(hidden)]
pub trait Host<P: Problem> {
    fn reads(&self, holds: &str) -> bool;
    fn writes(&self, holds: &str) -> bool;
    fn pick(&mut self, rng: &mut Rng) -> Option<Arc<P::Solution>>;
    fn pick_two(&mut self, rng: &mut Rng) -> Option<Pair<P>>;
    fn memories(&mut self) -> Option<Vec<MemoryView>>;
    fn read(&mut self, member: Member) -> Option<Arc<P::Solution>>;
    fn destroy(&mut self, member: Member, reason: &'static str) -> bool;
    fn carry(&mut self, member: Member);
    fn await_offers(&mut self, count: usize) -> Option<usize>;
    fn take(&mut self, holds: &str) -> Option<AnyMessage>;
    fn submit(&mut self, solution: P::Solution);
    fn report(&mut self, solution: P::Solution);
    fn send(&mut self, holds: &str, message: AnyMessage);
    fn best(&self) -> Option<Objective>;
    fn progress(&self) -> f64;
    fn count(&mut self, iterations: u64);
    fn raise_bound(&mut self, bound: Objective);
    fn time_slice(&self) -> Option<Duration>;

    fn best_solution(&mut self) -> Option<Arc<P::Solution>> {
        None
    }

    fn nearest_attempt(&mut self) -> Option<Arc<P::Solution>> {
        None
    }

    fn bound(&self) -> Objective {
        Objective::MIN
    }

    fn spend(&mut self, _work: usize) {}

    fn claim(&mut self, _part: f64) {}

    fn prove_infeasible(&mut self, _mend: &str) {}
}

/// The instance, a generator, and the memories that the team file connects to an agent.
///
/// What an agent writes is credited as made from what it last read.
pub struct Context<'a, P: Problem> {
    problem: &'a P,
    rng: &'a mut Rng,
    host: &'a mut dyn Host<P>,
}

impl<'a, P: Problem> Context<'a, P> {
    #[doc(hidden)]
    pub fn new(problem: &'a P, rng: &'a mut Rng, host: &'a mut dyn Host<P>) -> Self {
        Self { problem, rng, host }
    }

    /// The instance being solved.
    pub fn problem(&self) -> &'a P {
        self.problem
    }

    /// The agent's own seeded generator.
    pub fn rng(&mut self) -> &mut Rng {
        self.rng
    }

    /// Whether the agent reads a memory that holds this.
    pub fn reads(&self, holds: &str) -> bool {
        self.host.reads(holds)
    }

    /// Whether the agent writes a memory that holds this.
    pub fn writes(&self, holds: &str) -> bool {
        self.host.writes(holds)
    }

    /// A complete solution, drawn uniformly. It stays in its memory.
    pub fn pick(&mut self) -> Result<Arc<P::Solution>, Idle> {
        self.host.pick(self.rng).ok_or(Idle::NoInput)
    }

    /// Two distinct complete solutions, drawn uniformly, in random order.
    pub fn pick_two(&mut self) -> Result<Pair<P>, Idle> {
        self.host.pick_two(self.rng).ok_or(Idle::NoInput)
    }

    /// As [`pick`](Self::pick), but an agent that reads no complete memory starts from `fresh`.
    pub fn pick_or(
        &mut self,
        fresh: impl Fn(&P, &mut Rng) -> P::Solution,
    ) -> Result<Arc<P::Solution>, Idle> {
        if self.reads(COMPLETE) { self.pick() } else { Ok(Arc::new(fresh(self.problem, self.rng))) }
    }

    /// As [`pick_two`](Self::pick_two), but an agent that reads no complete memory calls `fresh` twice.
    pub fn pick_two_or(
        &mut self,
        fresh: impl Fn(&P, &mut Rng) -> P::Solution,
    ) -> Result<Pair<P>, Idle> {
        if self.reads(COMPLETE) {
            self.pick_two()
        } else {
            Ok([(); 2].map(|()| Arc::new(fresh(self.problem, self.rng))))
        }
    }

    /// The complete memories that the agent reads, in the order of its `reads`, once any has a member.
    pub fn memories(&mut self) -> Result<Vec<MemoryView>, Idle> {
        self.host.memories().ok_or(Idle::NoInput)
    }

    /// The solution of a member, even if it has been destroyed since. `None` unless it is in the latest
    /// [list](Self::memories).
    pub fn read(&mut self, member: Member) -> Option<Arc<P::Solution>> {
        self.host.read(member)
    }

    /// Removes a member from its memory, with a reason for the trace, and counts an iteration. False if
    /// it is gone already, or is its memory's best, which no agent can destroy.
    pub fn destroy(&mut self, member: Member, reason: &'static str) -> bool {
        self.host.destroy(member, reason)
    }

    /// Offers a member of the latest [list](Self::memories) to every other complete memory that the agent
    /// writes. It keeps its number and its lineage, and its maker keeps the credit.
    pub fn carry(&mut self, member: Member) {
        self.host.carry(member);
    }

    /// The position in the [list](Self::memories) of a memory that has been offered `count` solutions since
    /// this last gave it. Refused ones count, and carried ones do not. If there is no such memory, `?` lets
    /// the agent sleep until there may be.
    pub fn await_offers(&mut self, count: usize) -> Result<usize, Idle> {
        self.host.await_offers(count.max(1)).ok_or(Idle::NoInput)
    }

    /// Removes the oldest message from a queue. `None` if the agent reads no such queue, so that a
    /// constructor builds from nothing.
    pub fn take<M: Message>(&mut self) -> Result<Option<Arc<M>>, Idle> {
        if !self.reads(M::HOLDS) {
            return Ok(None);
        }
        let message = self.host.take(M::HOLDS).ok_or(Idle::NoInput)?;
        let message =
            message.downcast().unwrap_or_else(|_| panic!("two types hold `{}`", M::HOLDS));
        Ok(Some(message))
    }

    /// Offers a solution to every complete memory that the agent writes.
    pub fn submit(&mut self, solution: P::Solution) {
        self.host.submit(solution);
    }

    /// Offers a search's best so far as the team's best, and to no memory. A long search calls this
    /// after each step, so that a stop loses nothing. `build` runs only for a new best.
    pub fn report(&mut self, objective: Objective, build: impl FnOnce() -> P::Solution) {
        if self.best().is_none_or(|best| objective < best) {
            self.host.report(build());
        }
    }

    /// Puts a message in every queue that the agent writes for it. If one is full, the agent sleeps
    /// after this step until there is room.
    pub fn send<M: Message>(&mut self, message: M) {
        self.host.send(M::HOLDS, Arc::new(message));
    }

    /// The objective of the team's best solution.
    pub fn best(&self) -> Option<Objective> {
        self.host.best()
    }

    /// The team's best solution, whichever memory it is in, or none.
    pub fn best_solution(&mut self) -> Option<Arc<P::Solution>> {
        self.host.best_solution()
    }

    /// Of the solutions that were submitted or reported although they break a rule, the one with the least
    /// [violation](crate::Solution::violation). `None` once the team has a best.
    pub fn nearest_attempt(&mut self) -> Option<Arc<P::Solution>> {
        self.host.nearest_attempt()
    }

    /// The team's lower bound.
    pub fn bound(&self) -> Objective {
        self.host.bound()
    }

    /// Asks from now on for only this part of the agent's share of the processors, from 0.001 to 1.
    /// An agent that sees little chance leaves its time to the others, and can take it back later.
    pub fn claim(&mut self, part: f64) {
        self.host.claim(if part >= LEAST_CLAIM { part.min(1.0) } else { LEAST_CLAIM });
    }

    /// Tells the team that no solution is better than this. It must be proven: the run stops as optimal
    /// when the best meets it. A bound below the team's changes nothing.
    pub fn raise_bound(&mut self, bound: Objective) {
        self.host.raise_bound(bound);
    }

    /// Tells the team that the instance has no solution at all, which ends the run. It must be proven.
    /// `mend` tells the user which rules to loosen.
    pub fn prove_infeasible(&mut self, mend: &str) {
        self.host.prove_infeasible(mend);
    }

    /// How long a step may give to a library that can only be paused by a clock. `None` in a
    /// deterministic run, where it must be left to finish.
    pub fn time_slice(&self) -> Option<Duration> {
        self.host.time_slice()
    }

    /// How much of the run's budget is spent, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.host.progress()
    }

    /// Counts work for this step, in elementary operations such as a visit to one operation. A
    /// deterministic run makes its clock of them, at [`WORK_PER_SECOND`](crate::WORK_PER_SECOND). A step
    /// that counts none is taken to last half a millisecond.
    pub fn spend(&mut self, work: usize) {
        self.host.spend(work);
    }

    /// Counts this many elementary operations for each operation of the instance.
    pub(crate) fn spend_passes(&mut self, passes: usize) {
        self.spend(passes * self.problem.size().operations);
    }

    /// Adds to the iterations that the result shows for this agent.
    pub fn count(&mut self, iterations: u64) {
        self.host.count(iterations);
    }
}
