//! `d2` (Cavalcante, 1995, section 4.2.3): anything comes in, and any but the best goes.

use ateam_agents::Rng;
use rand::RngExt;

use super::{Offer, Policy, PolicyKind, Verdict};

pub(super) fn kind() -> PolicyKind {
    PolicyKind::new("d2", "Accepts anything; destroys any but the best, uniformly", |_| D2)
}

struct D2;

impl Policy for D2 {
    fn judge(&mut self, offer: &Offer<'_>, rng: &mut Rng) -> Verdict {
        let size = offer.members.len();
        let rank = if size == 1 { 0 } else { rng.random_range(1..size) };
        Verdict::accept([rank], "any solution replaces one drawn uniformly")
    }
}
