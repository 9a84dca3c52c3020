//! Precedences that hold if a literal does: `to` ≥ `from` + `length`.

use super::trail::{Event, Outcome, Reason, Trail};
use super::{Literal, Term, Value, View};

#[derive(Clone, Copy, Debug)]
struct Arc {
    from: View,
    to: View,
    length: Value,
    guard: Literal,
}

/// An arc as its start sees it.
#[derive(Clone, Copy, Debug)]
struct Exit {
    length: Value,
    guard: Literal,
    to: View,
    id: u32,
}

#[derive(Default)]
pub(super) struct Arcs {
    /// Each is followed by its mirror image, which carries upper bounds the other way.
    arcs: Vec<Arc>,
    /// By view.
    exits: Vec<Vec<Exit>>,
    /// The arcs that each view guards, without their mirror images.
    guarded: Vec<Vec<u32>>,
}

impl Arcs {
    pub fn add_variable(&mut self) {
        self.exits.extend([Vec::new(), Vec::new()]);
        self.guarded.extend([Vec::new(), Vec::new()]);
    }

    pub fn add(&mut self, guard: Literal, from: Term, to: Term) {
        self.guarded[guard.view.index()].push(self.arcs.len() as u32);
        let length = from.offset - to.offset;
        for (from, to) in [(from.view, to.view), (-to.view, -from.view)] {
            self.exits[from.index()].push(Exit { length, guard, to, id: self.arcs.len() as u32 });
            self.arcs.push(Arc { from, to, length, guard });
        }
    }

    /// Stops looking at the arcs that can never matter again. No decision may be in force.
    pub fn prune(&mut self, trail: &Trail) {
        for (from, exits) in self.exits.iter_mut().enumerate() {
            let latest = -trail.bound(-View(from as u32));
            exits.retain(|exit| {
                !trail.fails(exit.guard) && latest + exit.length > trail.bound(exit.to)
            });
        }
    }

    /// Follows the arcs that an event switches on, and those from its view.
    #[inline]
    pub fn propagate(&self, event: &Event, trail: &mut Trail, work: &mut u64) -> Outcome {
        for &id in &self.guarded[event.view.index()] {
            if trail.holds(self.arcs[id as usize].guard) {
                for id in [id, id + 1] {
                    let Arc { from, to, length, .. } = self.arcs[id as usize];
                    self.carry(id, to.at_least(trail.bound(from) + length), trail)?;
                }
            }
        }
        // A later event of the same view will do the rest.
        if trail.bound(event.view) > event.new {
            return Ok(());
        }
        self.leave(event.view, trail, work)
    }

    /// Carries a view's bound along its arcs, and switches off those that no longer fit.
    #[inline]
    fn leave(&self, view: View, trail: &mut Trail, work: &mut u64) -> Outcome {
        let (exits, bound) = (&self.exits[view.index()], trail.bound(view));
        *work += exits.len() as u64;
        for exits in exits.chunks(64) {
            // Few arcs have an effect, and which is hard to predict, so they are found without a branch.
            let mut effects = 0u64;
            for (bit, exit) in exits.iter().enumerate() {
                let reached = exit.to.at_least(bound + exit.length);
                let effect = (trail.holds(exit.guard) & !trail.holds(reached))
                    | (!trail.fails(exit.guard) & trail.fails(reached));
                effects |= u64::from(effect) << bit;
            }
            while effects != 0 {
                let exit = &exits[effects.trailing_zeros() as usize];
                effects &= effects - 1;
                if trail.holds(exit.guard) {
                    self.carry(exit.id, exit.to.at_least(bound + exit.length), trail)?;
                } else if !trail.fails(exit.guard) {
                    trail.raise(!exit.guard, Reason::Blocked(exit.id));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn carry(&self, id: u32, reached: Literal, trail: &mut Trail) -> Outcome {
        if trail.fails(reached) {
            let mut causes = vec![self.arcs[id as usize].guard];
            self.explain_block(id, trail.events.len() as u32, trail, &mut causes);
            return trail.fail(causes);
        }
        if !trail.holds(reached) {
            trail.raise(reached, Reason::Arc(id));
        }
        Ok(())
    }

    /// What makes an arc carry at least this value to its end.
    #[inline]
    pub fn explain(&self, id: u32, value: Value, causes: &mut Vec<Literal>) {
        let arc = &self.arcs[id as usize];
        causes.extend([arc.guard, arc.from.at_least(value - arc.length)]);
    }

    /// The bounds, from before an event, that leave no room for an arc.
    #[inline]
    pub fn explain_block(&self, id: u32, event: u32, trail: &Trail, causes: &mut Vec<Literal>) {
        let arc = &self.arcs[id as usize];
        let mut sides = [arc.from, -arc.to].map(|view| (view, trail.before(view, event)));
        // The bound that was set last gets the room to spare, so that an earlier event may explain it.
        if sides[0].1.1.wrapping_add(1) < sides[1].1.1.wrapping_add(1) {
            sides.swap(0, 1);
        }
        let [(later, _), (earlier, (kept, _))] = sides;
        causes.extend([later.at_least(1 - arc.length - kept), earlier.at_least(kept)]);
    }

    /// Fails if the newest bound has come around a circle of arcs. Such bounds would rise until they met
    /// the horizon, which may be very far.
    pub fn find_circle(&self, trail: &mut Trail) -> Outcome {
        let mut path: Vec<Arc> = Vec::new();
        let mut places = vec![usize::MAX; self.exits.len()];
        let mut index = trail.events.len() as u32 - 1;
        while let Some(&Event { view, reason: Reason::Arc(id), .. }) =
            trail.events.get(index as usize)
        {
            if let Some(circle) = path.get(places[view.index()]..) {
                // The view has risen in between, but perhaps for another cause.
                if circle.iter().map(|arc| i128::from(arc.length)).sum::<i128>() > 0 {
                    return trail.fail(circle.iter().map(|arc| arc.guard));
                }
            }
            places[view.index()] = path.len();
            path.push(self.arcs[id as usize]);
            index = trail.before(self.arcs[id as usize].from, index).1;
        }
        Ok(())
    }
}
