//! A search that learns from its conflicts, made for scheduling.
//!
//! It decides truth values, such as which of two operations is first, and propagates bounds on times. A
//! conflict is traced back to a clause over both, which is kept. That is lazy clause generation
//! (Ohrimenko, Stuckey and Codish, 2009), with bounds as literals, as in Aries (Bit-Monnot, 2023).

mod analysis;
mod arcs;
mod clauses;
mod curve;
mod encode;
mod lane;
mod literal;
mod order;
mod rules;
mod sum;
mod trail;

use analysis::Analysis;
use arcs::Arcs;
use clauses::Clauses;
use curve::Curve;
use lane::Lane;
pub(crate) use lane::Task;
pub(crate) use literal::{Literal, Term, Value, View};
use order::Order;
use rules::{Rule, Rules};
use sum::Sum;
use trail::{Outcome, Trail};

/// The conflicts after which the search takes back all its decisions.
const RESTART: u64 = 300;

/// A search that aims to refute follows the preferred values after the first of this many restarts.
const FOLLOWING: u64 = 8;

/// The conflicts before it first shaves. Learning finds most of the same, so later rounds are far apart.
const FIRST_SHAVING: u64 = 500;

/// The learnt clauses at which half are first dropped, and how many more there may be each time.
const FIRST_ROOM: usize = 3000;
const MORE_ROOM: usize = 100;

/// A propagation with more visits to rules than this, and some for each rule, is given up.
const MOST_VISITS: usize = 200_000;

/// How a stretch of search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// Every truth value is set, and the least values of the other variables keep every constraint.
    Solved,
    /// There is no solution.
    Refuted,
    /// The work is spent.
    Open,
    /// Bounds rise around a circle of curves in steps too small to follow. It can search no further.
    Stuck,
}

#[derive(Default)]
pub(crate) struct Solver {
    trail: Trail,
    /// The events before this one have been propagated.
    head: usize,
    clauses: Clauses,
    arcs: Arcs,
    rules: Rules,
    order: Order,
    analysis: Analysis,
    is_refuted: bool,
    is_stuck: bool,
    /// The variables beside the truth values that a solution must fix.
    decided: Vec<View>,
    restarts: u64,
    /// The learnt clauses that it may hold.
    room: usize,
    shavable: Vec<View>,
    /// What is left of this round of shaving, and the conflicts at which the next is due.
    unshaved: Vec<View>,
    shaving: u64,
    /// Whether it expects no solution.
    is_contrary: bool,
    /// The mean number of decisions that recent conflicts rested on.
    pub glue: f64,
    pub conflicts: u64,
    /// Elementary operations so far.
    pub work: u64,
}

impl Solver {
    pub fn new() -> Self {
        let mut solver = Self { room: FIRST_ROOM, shaving: FIRST_SHAVING, ..Self::default() };
        solver.variable(0, 0);
        solver
    }

    pub fn variable(&mut self, least: Value, most: Value) -> View {
        self.is_refuted |= least > most;
        self.clauses.add_variable();
        self.arcs.add_variable();
        self.rules.add_variable();
        self.order.add_variable();
        self.trail.add_variable(least, most)
    }

    /// A truth value that the search decides, at first as false.
    pub fn choice(&mut self) -> Literal {
        let literal = self.variable(0, 1).at_least(1);
        self.prefer(!literal);
        literal
    }

    /// Has the search try this value of a truth value first.
    pub fn prefer(&mut self, literal: Literal) {
        if literal.view.variable() > 0 {
            self.order.prefer(literal);
        }
    }

    pub fn least(&self, term: Term) -> Value {
        self.trail.least(term)
    }

    pub fn most(&self, term: Term) -> Value {
        self.trail.most(term)
    }

    pub fn holds(&self, literal: Literal) -> bool {
        self.trail.holds(literal)
    }

    /// Requires one of the literals. It takes back every decision.
    pub fn require(&mut self, literals: impl IntoIterator<Item = Literal>) {
        self.undo(0);
        let mut literals: Vec<Literal> =
            literals.into_iter().filter(|&literal| !self.trail.fails(literal)).collect();
        literals.sort_unstable_by_key(|literal| (literal.view, literal.value));
        literals.dedup_by_key(|literal| literal.view);
        match literals[..] {
            _ if literals.iter().any(|&literal| self.holds(literal)) => {}
            [] => self.is_refuted = true,
            [literal] => self.trail.raise(literal, trail::Reason::Decision),
            _ => _ = self.clauses.add(&literals, 0, 0),
        }
    }

    /// Requires `to` ≥ `from` if `guard` holds.
    pub fn precede(&mut self, guard: Literal, from: Term, to: Term) {
        if self.trail.fails(guard) || self.most(from) <= self.least(to) {
            return;
        }
        if self.least(from) > self.most(to) {
            return self.require([!guard]);
        }
        self.arcs.add(guard, from, to);
        if self.holds(guard) {
            self.require([to.at_least(self.least(from))]);
            self.require([from.at_most(self.most(to))]);
        }
    }

    /// Requires `to` ≥ `reach`(`from`) if `guard` holds. `reach` must never fall, and add at least
    /// `least`, which is above zero.
    pub fn precede_by(
        &mut self,
        guard: Literal,
        [from, to]: [Term; 2],
        least: Value,
        reach: impl Fn(Value) -> Value + Send + Sync + 'static,
    ) {
        // The arc also shows up any circle that the curve is on.
        self.precede(guard, from.plus(least), to);
        self.trail_by(guard, [from, to], reach);
    }

    /// Requires `to` ≥ `reach`(`from`) if `guard` holds. `reach` must never fall, but may subtract.
    pub fn trail_by(
        &mut self,
        guard: Literal,
        [from, to]: [Term; 2],
        reach: impl Fn(Value) -> Value + Send + Sync + 'static,
    ) {
        self.rules.add(Rule::Curve(Curve { guard, from, to, reach: Box::new(reach) }));
    }

    /// Has the search choose a variable's value once all truth values are set, the lower half first.
    pub fn decide(&mut self, view: View) {
        self.decided.push(view);
    }

    /// Requires Σ factor × view ≤ `most`. No factor may be negative, and no variable come twice.
    pub fn limit_sum(&mut self, mut terms: Vec<(Value, View)>, most: Value) {
        terms.retain(|&(factor, _)| factor > 0);
        self.rules.add(Rule::Sum(Sum { terms, most }));
    }

    /// Lets the search reason about sets of tasks that exclude each other. Each pair must be ordered besides.
    pub fn add_lane(&mut self, mut tasks: Vec<Task>) {
        tasks.retain(|task| task.time > 0);
        if tasks.len() > 2 {
            let mirrored =
                tasks.iter().map(|&task| Task { start: -task.end, end: -task.start, ..task });
            self.rules.add(Rule::Lane(Lane::new(mirrored.collect())));
            self.rules.add(Rule::Lane(Lane::new(tasks)));
        }
    }

    /// Has the search shave both ends of a variable's range from time to time.
    pub fn shave(&mut self, view: View) {
        self.shavable.extend([view, -view]);
    }

    /// Has the search expect no solution. It then shaves, and mostly decides against the preferred values:
    /// that meets conflicts sooner.
    pub fn aim_to_refute(&mut self) {
        self.is_contrary = true;
    }

    /// Searches on for about this much work.
    pub fn search(&mut self, work: u64) -> Verdict {
        let end = self.work + work;
        while self.settle() {
            if self.is_stuck {
                return Verdict::Stuck;
            } else if self.work >= end {
                return Verdict::Open;
            }
            if let Some(view) = self.unshaved.pop() {
                self.shave_end(view);
            } else if self.conflicts >= self.restarts * RESTART {
                self.start_afresh();
            } else if let Some(literal) = self.order.next(&self.trail) {
                let opposes = self.is_contrary && self.restarts % FOLLOWING != 1;
                self.trail.decide(if opposes { !literal } else { literal });
            } else if let Some(half) = self.decided.iter().find_map(|&view| self.lower_half(view)) {
                self.trail.decide(half);
            } else {
                return Verdict::Solved;
            }
        }
        Verdict::Refuted
    }

    /// `None` if the view has one value left.
    fn lower_half(&self, view: View) -> Option<Literal> {
        let (least, most) = (self.trail.bound(view), -self.trail.bound(-view));
        (least < most).then(|| view.at_most(least + (most - least) / 2))
    }

    /// Drops the lowest quarter of a view's range if propagation alone refutes it (Martin and Shmoys, 1996).
    fn shave_end(&mut self, view: View) {
        let (least, most) = (self.trail.bound(view), -self.trail.bound(-view));
        if least == most {
            return;
        }
        let end = view.at_most(least + (most - least) / 4);
        self.trail.decide(end);
        if self.propagate().is_err() {
            self.conflicts += 1;
            self.is_refuted = !self.learn();
            self.require([!end]);
            self.unshaved.push(view);
        }
        self.undo(0);
    }

    /// Propagates, and learns from each conflict, until nothing changes. False if there is no solution.
    fn settle(&mut self) -> bool {
        while !self.is_refuted && self.propagate().is_err() {
            self.conflicts += 1;
            self.is_refuted = !self.learn();
        }
        !self.is_refuted
    }

    fn propagate(&mut self) -> Outcome {
        let outcome = self.reach_fixpoint();
        if outcome.is_err() {
            self.rules.clear_queue();
        } else if self.trail.level() == 0 {
            self.trail.forget();
            self.head = 0;
        }
        outcome
    }

    fn reach_fixpoint(&mut self) -> Outcome {
        let Self { trail, head, work, .. } = self;
        // Where tiny times meet huge ones, arcs and lanes could raise bounds by tiny steps almost forever.
        let patience = trail.bounds.len();
        let (mut suspicious, mut visits) = (*head + patience, 0);
        loop {
            while let Some(&event) = trail.events.get(*head) {
                *head += 1;
                *work += 10;
                self.rules.wake(event.view);
                self.clauses.propagate(&event, trail, work)?;
                self.arcs.propagate(&event, trail, work)?;
                if *head > suspicious {
                    suspicious += patience + 1;
                    self.arcs.find_circle(trail)?;
                }
            }
            visits += 1;
            if visits > MOST_VISITS + 200 * self.rules.len() {
                self.is_stuck = true;
                return Ok(());
            }
            match self.rules.visit(trail, visits < 100 * self.rules.len(), work) {
                Some(outcome) => outcome?,
                None => return Ok(()),
            }
        }
    }

    fn undo(&mut self, level: u32) {
        self.trail.undo(level, |event| self.order.restore(event.view));
        self.head = self.head.min(self.trail.events.len());
    }

    fn start_afresh(&mut self) {
        self.undo(0);
        self.restarts = self.conflicts / RESTART + 1;
        if self.settle() && (self.restarts == 1 || self.clauses.learnt > self.room) {
            self.room += MORE_ROOM;
            self.clauses.reduce(self.room / 2, &self.trail, self.conflicts as u32);
            self.arcs.prune(&self.trail);
        }
        if self.is_contrary && self.conflicts >= self.shaving {
            self.shaving = 8 * self.conflicts;
            self.unshaved.clone_from(&self.shavable);
        }
    }
}
