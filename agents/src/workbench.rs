//! Runs one agent by hand, with no runtime.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use rand::SeedableRng;
use rand::seq::{IndexedRandom, index};

use crate::{
    Agent, AnyMessage, COMPLETE, Context, Host, Member, MemoryView, Message, Objective, Pair,
    Problem, Rng, Solution, Step,
};

/// Plain lists in place of memories, for testing and timing an agent.
pub struct Workbench<'a, P: Problem> {
    /// What the agent picks from. While it is empty, the agent reads no complete memory.
    pub population: Vec<Arc<P::Solution>>,
    /// The capacity that the agent is told the population has.
    pub capacity: usize,
    /// The offers to the population that the agent has not yet heard of.
    pub offers: usize,
    /// What the agent has carried.
    pub carried: Vec<Arc<P::Solution>>,
    /// What the agent has submitted.
    pub submitted: Vec<P::Solution>,
    /// The iterations that the agent has counted.
    pub iterations: u64,
    /// The greatest lower bound that the agent has proven.
    pub bound: Option<Objective>,
    /// Whether the agent has proven that there is no solution.
    pub is_infeasible: bool,
    /// What the agent is told of the budget spent.
    pub progress: f64,
    /// The part of its share that the agent last asked for.
    pub claim: f64,
    problem: &'a P,
    rng: Rng,
    /// Every solution that the agent has seen listed, by its number.
    listed: Vec<Arc<P::Solution>>,
    inbox: Option<(&'static str, VecDeque<AnyMessage>)>,
    sent: VecDeque<AnyMessage>,
    best: Option<Objective>,
    /// The best solution that was reported or offered.
    leader: Option<Arc<P::Solution>>,
    nearest: Option<Arc<P::Solution>>,
}

impl<'a, P: Problem> Workbench<'a, P> {
    /// An empty bench.
    pub fn new(problem: &'a P, seed: u64) -> Self {
        Self {
            population: Vec::new(),
            capacity: 50,
            offers: 0,
            carried: Vec::new(),
            submitted: Vec::new(),
            iterations: 0,
            bound: None,
            is_infeasible: false,
            progress: 0.0,
            claim: 1.0,
            problem,
            rng: Rng::seed_from_u64(seed),
            listed: Vec::new(),
            inbox: None,
            sent: VecDeque::new(),
            best: None,
            leader: None,
            nearest: None,
        }
    }

    /// Makes this the team's best, as if another agent had found it, unless one offered before is as good.
    pub fn offer(&mut self, solution: Arc<P::Solution>) {
        if solution.objective() == Objective::MAX {
            let nearer =
                self.nearest.take().filter(|nearest| nearest.violation() <= solution.violation());
            self.nearest = nearer.or(Some(solution));
            return;
        }
        self.best = self.best.into_iter().chain([solution.objective()]).min();
        if self.leader.as_ref().is_none_or(|leader| solution.objective() < leader.objective()) {
            self.leader = Some(solution);
        }
    }

    /// Queues a message for the agent, which from now on reads a queue of that type.
    pub fn give<M: Message>(&mut self, message: Arc<M>) {
        self.inbox.get_or_insert((M::HOLDS, VecDeque::new())).1.push_back(message);
    }

    /// Removes the oldest message that the agent has sent.
    pub fn sent<M: Message>(&mut self) -> Option<Arc<M>> {
        self.sent.pop_front()?.downcast().ok()
    }

    /// Gives the agent one step.
    pub fn step(&mut self, agent: &mut dyn Agent<P>) -> Step {
        let mut rng = self.rng.clone();
        let step = agent.step(&mut Context::new(self.problem, &mut rng, self));
        self.rng = rng;
        step
    }
}

impl<P: Problem> Host<P> for Workbench<'_, P> {
    fn reads(&self, holds: &str) -> bool {
        match holds {
            COMPLETE => !self.population.is_empty(),
            _ => self.inbox.as_ref().is_some_and(|(held, _)| *held == holds),
        }
    }

    fn writes(&self, holds: &str) -> bool {
        holds == COMPLETE
    }

    fn pick(&mut self, rng: &mut Rng) -> Option<Arc<P::Solution>> {
        self.population.choose(rng).cloned()
    }

    fn pick_two(&mut self, rng: &mut Rng) -> Option<Pair<P>> {
        let ranks: [usize; 2] = index::sample_array(rng, self.population.len())?;
        Some(ranks.map(|rank| Arc::clone(&self.population[rank])))
    }

    fn memories(&mut self) -> Option<Vec<MemoryView>> {
        let mut members = Vec::new();
        for solution in &self.population {
            let known = self.listed.iter().position(|one| Arc::ptr_eq(one, solution));
            members.push((known.unwrap_or(self.listed.len()) as u64, solution.objective()));
            self.listed.extend(known.is_none().then(|| Arc::clone(solution)));
        }
        members.sort_by_key(|member| member.1);
        (!members.is_empty())
            .then(|| vec![MemoryView::new(0, self.capacity, members.into_iter(), true)])
    }

    fn read(&mut self, member: Member) -> Option<Arc<P::Solution>> {
        self.listed.get(member.number as usize).cloned()
    }

    fn destroy(&mut self, member: Member, _: &'static str) -> bool {
        let Some(doomed) = self.read(member) else { return false };
        let size = self.population.len();
        let best = self.population.iter().min_by_key(|solution| solution.objective());
        if best.is_some_and(|best| !Arc::ptr_eq(best, &doomed)) {
            self.population.retain(|solution| !Arc::ptr_eq(solution, &doomed));
        }
        self.iterations += (size - self.population.len()) as u64;
        self.population.len() < size
    }

    fn carry(&mut self, member: Member) {
        let solution = self.read(member);
        self.carried.extend(solution);
    }

    fn await_offers(&mut self, count: usize) -> Option<usize> {
        (self.offers >= count).then(|| {
            self.offers = 0;
            0
        })
    }

    fn take(&mut self, _: &str) -> Option<AnyMessage> {
        self.inbox.as_mut()?.1.pop_front()
    }

    fn submit(&mut self, solution: P::Solution) {
        self.best = self
            .best
            .into_iter()
            .chain([solution.objective()])
            .min()
            .filter(|&best| best < Objective::MAX);
        self.submitted.push(solution);
    }

    fn report(&mut self, solution: P::Solution) {
        self.offer(Arc::new(solution));
    }

    fn send(&mut self, _: &str, message: AnyMessage) {
        self.sent.push_back(message);
    }

    fn best(&self) -> Option<Objective> {
        self.best
    }

    fn raise_bound(&mut self, bound: Objective) {
        self.bound = self.bound.max(Some(bound));
    }

    /// A submitted solution cannot be shared, so it counts only once it is [offered](Self::offer).
    fn best_solution(&mut self) -> Option<Arc<P::Solution>> {
        self.leader.clone()
    }

    fn nearest_attempt(&mut self) -> Option<Arc<P::Solution>> {
        self.nearest.clone().filter(|_| self.best.is_none())
    }

    fn bound(&self) -> Objective {
        self.bound.unwrap_or(0)
    }

    fn claim(&mut self, part: f64) {
        self.claim = part;
    }

    fn prove_infeasible(&mut self, _: &str) {
        self.is_infeasible = true;
    }

    fn time_slice(&self) -> Option<Duration> {
        None
    }

    fn progress(&self) -> f64 {
        self.progress
    }

    fn count(&mut self, iterations: u64) {
        self.iterations += iterations;
    }
}
