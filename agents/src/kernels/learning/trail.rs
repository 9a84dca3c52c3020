//! The bounds of the variables, with the history of how each was reached.

use super::{Literal, Term, Value, View};

/// In place of an event: the bound has held from the start.
pub(super) const NO_EVENT: u32 = u32::MAX;

/// Why a bound rose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// The search chose it, or it was given.
    Decision,
    /// The clause at this place had no other literal left.
    Clause(u32),
    /// This arc carried a bound to its end.
    Arc(u32),
    /// This arc no longer fits, so its guard is false.
    Blocked(u32),
    /// This sum had no room for more.
    Sum(u32),
    /// The literals that were noted at this place.
    Noted(u32),
}

/// One rise of one bound.
#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    pub old: Value,
    pub new: Value,
    pub view: View,
    /// The view's event before this one.
    pub previous: u32,
    pub level: u32,
    pub reason: Reason,
}

/// The bounds contradict each other. [`Trail::conflict`] has the literals that cannot all hold.
pub(super) struct Conflict;

pub(super) type Outcome = Result<(), Conflict>;

#[derive(Default)]
pub(super) struct Trail {
    /// By view.
    pub bounds: Vec<Value>,
    /// Each view's bound before any decision.
    pub roots: Vec<Value>,
    latest: Vec<u32>,
    pub events: Vec<Event>,
    /// The number of events and of notes before each decision.
    levels: Vec<[usize; 2]>,
    /// Reasons that were written out, each ending in [`Literal::FALSE`].
    notes: Vec<Literal>,
    pub conflict: Vec<Literal>,
}

impl Trail {
    pub fn add_variable(&mut self, least: Value, most: Value) -> View {
        let view = View(self.bounds.len() as u32);
        self.bounds.extend([least, -most]);
        self.roots.extend([least, -most]);
        self.latest.extend([NO_EVENT; 2]);
        view
    }

    #[inline]
    pub fn bound(&self, view: View) -> Value {
        self.bounds[view.index()]
    }

    #[inline]
    pub fn least(&self, term: Term) -> Value {
        self.bound(term.view) + term.offset
    }

    #[inline]
    pub fn most(&self, term: Term) -> Value {
        -self.least(-term)
    }

    #[inline]
    pub fn holds(&self, literal: Literal) -> bool {
        self.bound(literal.view) >= literal.value
    }

    #[inline]
    pub fn fails(&self, literal: Literal) -> bool {
        self.bound(-literal.view) + literal.value > 0
    }

    #[inline]
    pub fn always_holds(&self, literal: Literal) -> bool {
        self.roots[literal.view.index()] >= literal.value
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    /// Makes a literal hold that neither holds nor fails.
    #[inline]
    pub fn raise(&mut self, Literal { view, value }: Literal, reason: Reason) {
        let old = std::mem::replace(&mut self.bounds[view.index()], value);
        let previous = std::mem::replace(&mut self.latest[view.index()], self.events.len() as u32);
        if self.levels.is_empty() {
            self.roots[view.index()] = value;
        }
        self.events.push(Event { old, new: value, view, previous, level: self.level(), reason });
    }

    /// Makes a literal hold because all of `causes` do.
    pub fn infer(
        &mut self,
        literal: Literal,
        causes: impl IntoIterator<Item = Literal>,
    ) -> Outcome {
        if self.fails(literal) {
            return self.fail(causes.into_iter().chain([!literal]));
        }
        if !self.holds(literal) {
            let place = self.notes.len() as u32;
            self.notes.extend(causes.into_iter().chain([Literal::FALSE]));
            self.raise(literal, Reason::Noted(place));
        }
        Ok(())
    }

    /// Reports literals that hold, and cannot all do so.
    pub fn fail(&mut self, causes: impl IntoIterator<Item = Literal>) -> Outcome {
        self.conflict.clear();
        self.conflict.extend(causes);
        Err(Conflict)
    }

    pub fn noted(&self, place: u32) -> impl Iterator<Item = Literal> {
        self.notes[place as usize..].iter().copied().take_while(|&note| note != Literal::FALSE)
    }

    pub fn decide(&mut self, literal: Literal) {
        self.levels.push([self.events.len(), self.notes.len()]);
        self.raise(literal, Reason::Decision);
    }

    /// Undoes every decision past `level`, and shows each event that it takes back.
    #[inline]
    pub fn undo(&mut self, level: u32, mut undone: impl FnMut(&Event)) {
        let Some(&[events, notes]) = self.levels.get(level as usize) else { return };
        for event in self.events.drain(events..).rev() {
            self.bounds[event.view.index()] = event.old;
            self.latest[event.view.index()] = event.previous;
            undone(&event);
        }
        self.notes.truncate(notes);
        self.levels.truncate(level as usize);
    }

    /// Drops the history, which nothing needs before the first decision.
    pub fn forget(&mut self) {
        for event in self.events.drain(..) {
            self.latest[event.view.index()] = NO_EVENT;
        }
        self.notes.clear();
    }

    /// The event that made a literal hold. It must hold, and not from the start.
    #[inline]
    pub fn cause(&self, literal: Literal) -> u32 {
        let mut index = self.latest[literal.view.index()];
        while self.events[index as usize].old >= literal.value {
            index = self.events[index as usize].previous;
        }
        index
    }

    /// A view's bound just before an event, and the event that had set it.
    #[inline]
    pub fn before(&self, view: View, event: u32) -> (Value, u32) {
        let (mut bound, mut index) = (self.bound(view), self.latest[view.index()]);
        while index != NO_EVENT && index >= event {
            Event { old: bound, previous: index, .. } = self.events[index as usize];
        }
        (bound, index)
    }
}
