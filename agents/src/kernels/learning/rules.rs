//! The constraints that cost more than a clause or an arc. Each is queued when a bound that it reads
//! rises, and visited once the cheap ones have nothing more to say.

use std::collections::VecDeque;

use super::View;
use super::curve::Curve;
use super::lane::Lane;
use super::sum::Sum;
use super::trail::{Outcome, Trail};

pub(super) enum Rule {
    Sum(Sum),
    Curve(Curve),
    Lane(Lane),
}

#[derive(Default)]
pub(super) struct Rules {
    rules: Vec<Rule>,
    /// By view, the rules that read it.
    readers: Vec<Vec<u32>>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
}

impl Rules {
    pub fn add_variable(&mut self) {
        self.readers.extend([Vec::new(), Vec::new()]);
    }

    pub fn len(&self) -> usize {
        self.rules.len()
    }

    pub fn add(&mut self, rule: Rule) {
        let views: Vec<View> = match &rule {
            Rule::Sum(sum) => sum.terms.iter().map(|term| term.1).collect(),
            Rule::Curve(curve) => vec![curve.guard.view, curve.from.view, -curve.to.view],
            Rule::Lane(lane) => (lane.tasks.iter())
                .flat_map(|task| [task.present.view, task.start.view, -task.end.view])
                .collect(),
        };
        let id = self.rules.len() as u32;
        for view in views.into_iter().filter(|&view| view != View::ZERO) {
            self.readers[view.index()].push(id);
        }
        self.rules.push(rule);
        self.queue.push_back(id);
        self.is_queued.push(true);
    }

    pub fn sum(&self, id: u32) -> &Sum {
        let Rule::Sum(sum) = &self.rules[id as usize] else { unreachable!("only a sum is one") };
        sum
    }

    #[inline]
    pub fn wake(&mut self, view: View) {
        for &id in &self.readers[view.index()] {
            if !std::mem::replace(&mut self.is_queued[id as usize], true) {
                self.queue.push_back(id);
            }
        }
    }

    pub fn clear_queue(&mut self) {
        self.queue.drain(..).for_each(|id| self.is_queued[id as usize] = false);
    }

    /// Visits the next rule, if there is one. Lanes only repeat what the pairs say, and can be skipped.
    pub fn visit(&mut self, trail: &mut Trail, lanes: bool, work: &mut u64) -> Option<Outcome> {
        let id = self.queue.pop_front()?;
        self.is_queued[id as usize] = false;
        Some(match &mut self.rules[id as usize] {
            Rule::Sum(sum) => {
                *work += 2 * sum.terms.len() as u64;
                sum.propagate(id, trail)
            }
            Rule::Curve(curve) => {
                *work += 20;
                curve.propagate(trail)
            }
            Rule::Lane(lane) if lanes => lane.propagate(trail, work),
            Rule::Lane(_) => Ok(()),
        })
    }
}
