//! Which truth value to decide next: the one most involved in recent conflicts (Moskewicz and others, 2001).

use super::trail::Trail;
use super::{Literal, View};

/// What is left of an activity after one more conflict.
const DECAY: f64 = 0.95;

const OUTSIDE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Order {
    /// By variable, its preferred value. [`Literal::TRUE`] if the search does not decide it.
    phases: Vec<Literal>,
    activities: Vec<f64>,
    /// A binary heap of variables, and each one's place in it.
    heap: Vec<u32>,
    places: Vec<u32>,
    /// The activity of a conflict. It grows, so that older ones fade.
    unit: f64,
}

impl Order {
    pub fn add_variable(&mut self) {
        self.phases.push(Literal::TRUE);
        self.activities.push(0.0);
        self.places.push(OUTSIDE);
        self.unit = 1.0;
    }

    pub fn prefer(&mut self, literal: Literal) {
        self.phases[literal.view.variable()] = literal;
        self.restore(literal.view);
    }

    /// Puts a variable back among those to decide.
    #[inline]
    pub fn restore(&mut self, view: View) {
        let variable = view.variable();
        if self.places[variable] == OUTSIDE && self.phases[variable].view != View::ZERO {
            self.heap.push(0);
            self.rise(variable as u32, self.heap.len() - 1);
        }
    }

    #[inline]
    pub fn bump(&mut self, view: View, part: f64) {
        let variable = view.variable();
        self.activities[variable] += self.unit * part;
        if self.places[variable] != OUTSIDE {
            self.rise(variable as u32, self.places[variable] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.unit /= DECAY;
        if self.unit > 1e100 {
            self.activities.iter_mut().for_each(|activity| *activity /= self.unit);
            self.unit = 1.0;
        }
    }

    /// The next decision, unless every truth value is set.
    pub fn next(&mut self, trail: &Trail) -> Option<Literal> {
        loop {
            let top = *self.heap.first()?;
            let literal = self.phases[top as usize];
            if !trail.holds(literal) && !trail.fails(literal) {
                return Some(literal);
            }
            self.places[top as usize] = OUTSIDE;
            let last = self.heap.pop()?;
            if last != top {
                self.sink(last, 0);
            }
        }
    }

    fn put(&mut self, variable: u32, place: usize) {
        (self.heap[place], self.places[variable as usize]) = (variable, place as u32);
    }

    fn activity_at(&self, place: usize) -> f64 {
        self.activities[self.heap[place] as usize]
    }

    fn rise(&mut self, variable: u32, mut place: usize) {
        while place > 0 && self.activity_at((place - 1) / 2) < self.activities[variable as usize] {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        self.put(variable, place);
    }

    fn sink(&mut self, variable: u32, mut place: usize) {
        while 2 * place + 1 < self.heap.len() {
            let [left, right] = [2 * place + 1, (2 * place + 2).min(self.heap.len() - 1)];
            let child = left + usize::from(self.activity_at(right) > self.activity_at(left));
            if self.activity_at(child) <= self.activities[variable as usize] {
                break;
            }
            self.put(self.heap[child], place);
            place = child;
        }
        self.put(variable, place);
    }
}
