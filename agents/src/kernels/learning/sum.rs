//! A weighted sum that may not be above zero.

use super::trail::{Outcome, Reason, Trail};
use super::{Literal, Value, View};

/// Σ factor × view ≤ `most`. The factors are above zero, and no variable comes twice.
pub(super) struct Sum {
    pub terms: Vec<(Value, View)>,
    pub most: Value,
}

impl Sum {
    pub fn propagate(&self, id: u32, trail: &mut Trail) -> Outcome {
        let part =
            |&(factor, view): &(Value, View)| i128::from(factor) * i128::from(trail.bound(view));
        let room = i128::from(self.most) - self.terms.iter().map(part).sum::<i128>();
        if room < 0 {
            let mut causes = Vec::new();
            self.explain(None, trail.events.len() as u32, trail, &mut causes);
            return trail.fail(causes);
        }
        for &(factor, view) in &self.terms {
            let (least, most) = (trail.bound(view), -trail.bound(-view));
            if i128::from(factor) * i128::from(most - least) > room {
                let most = least + (room / i128::from(factor)) as Value;
                trail.raise(view.at_most(most), Reason::Sum(id));
            }
        }
        Ok(())
    }

    /// Bounds from before an event that make the sum too large, unless `implied` holds.
    pub fn explain(
        &self,
        implied: Option<Literal>,
        event: u32,
        trail: &Trail,
        causes: &mut Vec<Literal>,
    ) {
        let denied = implied.map(|literal| !literal);
        let (start, mut spare) = (causes.len(), -i128::from(self.most) - 1);
        for &(factor, view) in &self.terms {
            let literal = denied.filter(|denied| denied.view == view);
            let literal = literal.unwrap_or_else(|| view.at_least(trail.before(view, event).0));
            spare += i128::from(factor) * i128::from(literal.value);
            causes.push(if Some(literal) == denied { Literal::TRUE } else { literal });
        }
        // What the sum can spare drops whole terms, and then weakens the others.
        for drops_only in [true, false] {
            for (cause, &(factor, _)) in causes[start..].iter_mut().zip(&self.terms) {
                let rise = i128::from(cause.value - trail.roots[cause.view.index()]);
                let factor = i128::from(factor);
                let cut = match rise * factor <= spare {
                    true => rise,
                    false if drops_only || spare < factor => 0,
                    false => spare / factor,
                };
                (cause.value, spare) = (cause.value - cut as Value, spare - cut * factor);
            }
        }
    }
}
