//! Clauses, given and learnt, each watched at two literals (Moskewicz and others, 2001).

use super::trail::{Event, Outcome, Reason, Trail};
use super::{Literal, Value};

#[derive(Clone, Copy)]
struct Clause {
    start: u32,
    len: u32,
    /// The levels that its literals had when it was learnt (Audemard and Simon, 2009). 0 if it was given.
    glue: u32,
    /// The conflict at which it was last of use.
    used: u32,
}

#[derive(Clone, Copy)]
struct Watch {
    /// The watched literal fails once the view that has this watch reaches it.
    threshold: Value,
    /// Another literal of the clause. While it holds, the clause is not read.
    blocker: Literal,
    clause: u32,
}

#[derive(Default)]
pub(super) struct Clauses {
    clauses: Vec<Clause>,
    /// A clause's first two are watched, and the first is the one that it makes hold.
    literals: Vec<Literal>,
    /// By view.
    watches: Vec<Vec<Watch>>,
    pub learnt: usize,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    /// Adds a clause of two literals or more, no two of them on one view.
    pub fn add(&mut self, literals: &[Literal], glue: u32, now: u32) -> u32 {
        let (id, start) = (self.clauses.len() as u32, self.literals.len() as u32);
        self.clauses.push(Clause { start, len: literals.len() as u32, glue, used: now });
        self.literals.extend(literals);
        self.learnt += usize::from(glue > 0);
        self.watch(literals[0], literals[1], id);
        self.watch(literals[1], literals[0], id);
        id
    }

    #[inline]
    fn watch(&mut self, literal: Literal, blocker: Literal, clause: u32) {
        let Literal { view, value } = !literal;
        self.watches[view.index()].push(Watch { threshold: value, blocker, clause });
    }

    #[inline]
    pub fn literals(&self, id: u32) -> &[Literal] {
        let Clause { start, len, .. } = self.clauses[id as usize];
        &self.literals[start as usize..(start + len) as usize]
    }

    #[inline]
    pub fn note_use(&mut self, id: u32, now: u32) {
        self.clauses[id as usize].used = now;
    }

    /// Visits the clauses that watch a literal which this event makes fail.
    #[inline]
    pub fn propagate(&mut self, event: &Event, trail: &mut Trail, work: &mut u64) -> Outcome {
        let mut watches = std::mem::take(&mut self.watches[event.view.index()]);
        let (mut outcome, mut next) = (Ok(()), 0);
        *work += watches.len() as u64;
        while let Some(watch) = watches.get_mut(next) {
            next += 1;
            let is_reached = (event.old < watch.threshold) & (watch.threshold <= event.new);
            if !is_reached | trail.holds(watch.blocker) {
                continue;
            }
            let Clause { start, len, .. } = self.clauses[watch.clause as usize];
            let literals = &mut self.literals[start as usize..(start + len) as usize];
            if literals[0].view == -event.view {
                literals.swap(0, 1);
            }
            let first = literals[0];
            watch.blocker = first;
            *work += 10;
            if trail.holds(first) {
                continue;
            }
            if let Some(other) = literals[2..].iter().position(|&literal| !trail.fails(literal)) {
                literals.swap(1, other + 2);
                let (literal, clause) = (literals[1], watch.clause);
                self.watch(literal, first, clause);
                *work += other as u64;
                next -= 1;
                watches.swap_remove(next);
            } else if trail.fails(first) {
                outcome = trail.fail(literals.iter().map(|&literal| !literal));
                break;
            } else {
                trail.raise(first, Reason::Clause(watch.clause));
            }
        }
        self.watches[event.view.index()] = watches;
        outcome
    }

    /// Keeps this many learnt clauses, and drops what holds or fails for good. No decision may be in
    /// force, and nothing left to propagate.
    pub fn reduce(&mut self, keep: usize, trail: &Trail, now: u32) {
        let (mut clauses, literals) =
            (std::mem::take(&mut self.clauses), std::mem::take(&mut self.literals));
        clauses.sort_by_key(|clause| match clause.glue {
            0 => 0,
            glue => (u64::from(now.wrapping_sub(clause.used)) + 100) * u64::from(glue),
        });
        self.watches.iter_mut().for_each(Vec::clear);
        self.learnt = 0;
        let mut open = Vec::new();
        for Clause { start, len, glue, used } in clauses {
            let literals = &literals[start as usize..(start + len) as usize];
            if glue > 0 && self.learnt >= keep {
                break;
            }
            if !literals.iter().any(|&literal| trail.holds(literal)) {
                open.clear();
                open.extend(literals.iter().filter(|&&literal| !trail.fails(literal)));
                self.add(&open, glue, used);
            }
        }
    }
}
