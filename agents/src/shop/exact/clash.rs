//! Which of its rules keep a shop from having a schedule.
//!
//! It waives ever smaller parts of the rules, and leaves out each part without which there is still no
//! schedule (the deletion filter of Chinneck and Dravnieks, 1991).

use std::collections::HashSet;
use std::sync::Arc;

use super::STEP_WORK;
use super::frame::Frame;
use super::model::Model;
use crate::kernels::coroutine::Coroutine;
use crate::kernels::learning::Verdict;
use crate::shop::Shop;
use crate::shop::primitives::Constraint;
use crate::shop::rules::Source;
use crate::{Context, Idle, MAX_TOTAL, Problem, Step};

/// The steps for one attempt, and for all of them. The run is over in any case, so it should end soon.
const STEPS_FOR_ONE: usize = 100;
const STEPS: usize = 2000;

/// The proof must be told before the run's budget is spent.
const LAST_PROGRESS: f64 = 0.8;

/// The rules that a message names.
const SHOWN: usize = 8;

enum Attempt {
    Building(Coroutine<Model>),
    Searching(Box<Model>, usize),
}

pub(super) struct Clash {
    shop: Arc<Shop>,
    /// These leave the shop no schedule.
    rules: Vec<Source>,
    waived: HashSet<Source>,
    /// The first of the rules that the attempt does without, and their number.
    part: (usize, usize),
    attempt: Option<Attempt>,
    steps: usize,
}

impl Clash {
    /// The shop must be known to have no schedule.
    pub fn new(shop: Arc<Shop>) -> Self {
        let mut seen = HashSet::new();
        let rules: Vec<_> = shop
            .constraints
            .iter()
            .filter_map(|one| one.1)
            .filter(|&one| seen.insert(one))
            .collect();
        Self {
            shop,
            part: (0, rules.len().div_ceil(2)),
            rules,
            waived: HashSet::new(),
            attempt: None,
            steps: 0,
        }
    }

    /// Does a step's work, and at the end tells the team. `job` gives each job's number in the user's plant.
    pub fn step<P: Problem>(
        &mut self,
        cx: &mut Context<'_, P>,
        job: impl Fn(usize) -> usize,
    ) -> Step {
        if self.narrow() && cx.progress() < LAST_PROGRESS {
            return Ok(());
        }
        cx.prove_infeasible(&self.text(job));
        Err(Idle::Finished)
    }

    /// False once it can leave out no more.
    fn narrow(&mut self) -> bool {
        let (first, count) = self.part;
        let part = first..self.rules.len().min(first + count);
        self.steps += 1;
        match &mut self.attempt {
            None if part.is_empty() && count <= 1 => return false,
            None if part.is_empty() => self.part = (0, count.min(self.rules.len()).div_ceil(2)),
            None => {
                let waived = self.waived.iter().chain(&self.rules[part]).copied().collect();
                let frame = Frame { waived, ..Frame::whole(&self.shop) };
                let model = Model::build(Arc::clone(&self.shop), frame, MAX_TOTAL);
                self.attempt = Some(Attempt::Building(Coroutine::new(model)));
            }
            Some(Attempt::Building(building)) => {
                if let Some(model) = building.resume() {
                    self.attempt =
                        Some(Attempt::Searching(model.into(), self.steps + STEPS_FOR_ONE));
                }
            }
            Some(Attempt::Searching(model, last_step)) => match model.solver.search(STEP_WORK) {
                Verdict::Open if self.steps < *last_step => {}
                Verdict::Refuted => {
                    self.waived.extend(self.rules.drain(part));
                    self.attempt = None;
                }
                _ => (self.part.0, self.attempt) = (part.end, None),
            },
        }
        self.steps < STEPS
    }

    fn text(&self, job: impl Fn(usize) -> usize) -> String {
        // What only delays work can never be the whole cause, so it comes last.
        let is_delay = |constraint: &Constraint| match constraint {
            Constraint::Earliest(..) => true,
            Constraint::Link(link) => self.shop.op(link.to.op).before.contains(&link.from.op),
            Constraint::Latest(..) | Constraint::Hold { .. } => false,
        };
        let limits = self.shop.constraints.iter().filter(|one| !is_delay(&one.0));
        let limits: HashSet<Source> = limits.filter_map(|one| one.1).collect();
        let mut rules = self.rules.clone();
        rules.sort_by_key(|rule| !limits.contains(rule));
        let shown = rules.iter().take(SHOWN).map(|rule| rule.text(&self.shop, &job));
        let (shown, what) = (Vec::from_iter(shown).join("; "), "the work cannot be done within");
        match rules.len() {
            1 => format!("{what} this rule, so loosen it: {shown}"),
            ..=SHOWN => format!("{what} these rules together, so loosen one: {shown}"),
            count => format!(
                "{what} these rules together, although not each may be to blame, so loosen some: {shown}; and more ({count} in all)"
            ),
        }
    }
}
