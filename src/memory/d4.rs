//! `d4` (Cavalcante, 1995, section 4.2.3): `d3`, but whatever is near the best may come in too.

use ateam_agents::{Param, Rng};

use super::d3::linear_rank;
use super::{Offer, Policy, PolicyKind, Verdict};

pub(super) fn kind() -> PolicyKind {
    let about = "As d3, and also accepts what is within a tolerance of the best";
    PolicyKind::new("d4", about, |params| D4 { tolerance: params.real("tolerance") })
        .param(tolerance())
}

pub(super) fn tolerance() -> Param {
    Param::real("tolerance", 0.1, 0.0..=1000.0, "d4 accepts what is below best × (1 + tolerance)")
}

struct D4 {
    tolerance: f64,
}

impl Policy for D4 {
    fn judge(&mut self, offer: &Offer<'_>, rng: &mut Rng) -> Verdict {
        let best = offer.members[0];
        // A quotient, because 100 × 1.1 rounds to more than 110.
        let excess = (offer.candidate - best) as f64 / best.abs() as f64;
        let reason = if offer.beats_worst() {
            "better than the worst; replaces one drawn by rank"
        } else if excess < self.tolerance {
            "within the tolerance of the best; replaces one drawn by rank"
        } else {
            return Verdict::refuse("no better than the worst, and beyond the tolerance")
                .by_tolerance(self.tolerance);
        };
        Verdict::accept([linear_rank(offer, rng)], reason)
    }
}
