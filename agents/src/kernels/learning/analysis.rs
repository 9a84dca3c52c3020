//! From a conflict to a clause, cut at the first unique implication point and then shortened.

use super::trail::Reason;
use super::{Literal, Solver, Value};

/// How far back the search for a literal's redundancy goes.
const DEPTH: usize = 12;

/// The conflicts that the mean glue looks back on.
const GLUE_MEMORY: f64 = 2000.0;

const UNMARKED: Value = Value::MIN;

/// Room to work in, kept between conflicts.
#[derive(Default)]
pub(super) struct Analysis {
    /// By event, how much of its bound the conflict needs.
    needed: Vec<Value>,
    /// The marked events before the last decision.
    earlier: Vec<u32>,
    /// By view, the values up to which its bound follows from the clause, and from which on it does not.
    known: Vec<[Value; 2]>,
    touched: Vec<usize>,
    /// By level, whether the clause has a literal there.
    levels: Vec<bool>,
    causes: Vec<Literal>,
    kept: Vec<(Literal, u32)>,
    clause: Vec<Literal>,
}

const UNKNOWN: [Value; 2] = [Value::MIN, Value::MAX];

impl Solver {
    /// Learns a clause from the conflict, goes back to where it has one literal left, and makes that
    /// hold. False if the conflict needs no decision, so that there is no solution.
    pub(super) fn learn(&mut self) -> bool {
        let trail = &self.trail;
        let open = trail.conflict.iter().filter(|&&literal| !trail.always_holds(literal));
        let levels = open.map(|&literal| trail.events[trail.cause(literal) as usize].level);
        let Some(level) = levels.max() else { return false };
        self.undo(level);

        let mut room = std::mem::take(&mut self.analysis);
        room.needed.resize(room.needed.len().max(self.trail.events.len()), UNMARKED);
        room.known.resize(self.trail.bounds.len(), UNKNOWN);
        let last = self.resolve(&mut room);
        self.shorten(&mut room, last);

        room.clause.clear();
        room.clause.push(!last);
        room.clause.extend(room.kept.iter().map(|&(literal, _)| !literal));
        let glue = 1 + room.kept.chunk_by(|a, b| a.1 == b.1).count() as u32;
        // A bound in the clause stands for the order that set it.
        for &(literal, _) in &room.kept {
            self.explain(self.trail.cause(literal), literal.value, &mut room.causes);
        }
        for cause in room.causes.drain(..).filter(|&cause| !self.trail.always_holds(cause)) {
            self.order.bump(cause.view, 0.5);
        }
        self.order.decay();
        self.glue += (f64::from(glue) - self.glue) / (self.conflicts as f64).min(GLUE_MEMORY);
        self.undo(room.kept.first().map_or(0, |&(_, level)| level));
        let reason = match room.clause.len() {
            1 => Reason::Decision,
            _ => Reason::Clause(self.clauses.add(&room.clause, glue, self.conflicts as u32)),
        };
        self.trail.raise(!last, reason);
        self.analysis = room;
        true
    }

    /// Replaces the conflict's literals at this level by their causes until one is left, and returns it.
    fn resolve(&mut self, room: &mut Analysis) -> Literal {
        let (mut open, mut index) = (0, self.trail.events.len());
        room.earlier.clear();
        room.causes.clone_from(&self.trail.conflict);
        loop {
            self.work += 20 * room.causes.len() as u64;
            for cause in room.causes.drain(..).filter(|&cause| !self.trail.always_holds(cause)) {
                let event = self.trail.cause(cause);
                let needed = &mut room.needed[event as usize];
                if *needed == UNMARKED {
                    self.order.bump(cause.view, 1.0);
                    if self.trail.events[event as usize].level == self.trail.level() {
                        open += 1;
                    } else {
                        room.earlier.push(event);
                    }
                }
                *needed = Value::max(*needed, cause.value);
            }
            index -= 1;
            while room.needed[index] == UNMARKED {
                index -= 1;
            }
            let (event, needed) =
                (self.trail.events[index], std::mem::replace(&mut room.needed[index], UNMARKED));
            open -= 1;
            if open == 0 {
                return event.view.at_least(needed);
            }
            if let Reason::Clause(id) = event.reason {
                self.clauses.note_use(id, self.conflicts as u32);
            }
            self.explain(index as u32, needed, &mut room.causes);
        }
    }

    /// Keeps the earlier literals that do not follow from others, the latest first (Sörensson and Biere,
    /// 2009). A literal may rest only on those before it, so that no two excuse each other.
    fn shorten(&mut self, room: &mut Analysis, last: Literal) {
        room.earlier.sort_unstable();
        room.levels.clear();
        room.levels.resize(self.trail.level() as usize, false);
        room.kept.clear();
        for place in 0..room.earlier.len() {
            let index = room.earlier[place];
            let event = self.trail.events[index as usize];
            let needed = std::mem::replace(&mut room.needed[index as usize], UNMARKED);
            let literal = event.view.at_least(needed);
            if !self.follows(room, literal, DEPTH) {
                room.kept.push((literal, event.level));
                room.levels[event.level as usize] = true;
                let known = &mut room.known[event.view.index()][0];
                *known = needed.max(*known);
                room.touched.push(event.view.index());
            }
        }
        room.touched.drain(..).for_each(|view| room.known[view] = UNKNOWN);

        // Of two bounds on one view, the later says more.
        room.kept.reverse();
        let mut is_new = |literal: Literal| {
            room.touched.push(literal.view.index());
            std::mem::replace(&mut room.known[literal.view.index()][0], 0) != 0
        };
        is_new(last);
        room.kept.retain(|&(literal, _)| is_new(literal));
        room.touched.drain(..).for_each(|view| room.known[view] = UNKNOWN);
    }

    /// Whether a literal follows from those that were kept.
    fn follows(&mut self, room: &mut Analysis, literal: Literal, depth: usize) -> bool {
        let view = literal.view.index();
        let [implied, independent] = room.known[view];
        if literal.value <= implied || self.trail.always_holds(literal) {
            return true;
        }
        if depth == 0 || literal.value >= independent {
            return false;
        }
        let index = self.trail.cause(literal);
        let event = &self.trail.events[index as usize];
        if event.reason == Reason::Decision || !room.levels[event.level as usize] {
            return false;
        }
        let start = room.causes.len();
        self.explain(index, literal.value, &mut room.causes);
        self.work += 30;
        let follows = (start..room.causes.len())
            .all(|cause| self.follows(room, room.causes[cause], depth - 1));
        room.causes.truncate(start);
        room.known[view][usize::from(!follows)] = literal.value;
        room.touched.push(view);
        follows
    }

    /// Adds literals that held before an event, and that make its view at least `value`.
    #[inline]
    fn explain(&self, event: u32, value: Value, causes: &mut Vec<Literal>) {
        let trail = &self.trail;
        match trail.events[event as usize].reason {
            Reason::Decision => {}
            Reason::Clause(id) => {
                causes.extend(self.clauses.literals(id)[1..].iter().map(|&literal| !literal));
            }
            Reason::Arc(id) => self.arcs.explain(id, value, causes),
            Reason::Blocked(id) => self.arcs.explain_block(id, event, trail, causes),
            Reason::Sum(id) => {
                let literal = trail.events[event as usize].view.at_least(value);
                self.rules.sum(id).explain(Some(literal), event, trail, causes);
            }
            Reason::Noted(place) => causes.extend(trail.noted(place)),
        }
    }
}
