//! `d3` (Cavalcante, 1995, section 4.2.3): the worse a member's rank, the likelier it goes.

use ateam_agents::Rng;
use rand::seq::index;

use super::{Offer, Policy, PolicyKind, Verdict};

pub(super) fn kind() -> PolicyKind {
    PolicyKind::new(
        "d3",
        "Accepts what beats the worst; destroys with a probability linear in rank",
        |_| D3,
    )
}

struct D3;

impl Policy for D3 {
    fn judge(&mut self, offer: &Offer<'_>, rng: &mut Rng) -> Verdict {
        if offer.beats_worst() {
            Verdict::accept(
                [linear_rank(offer, rng)],
                "better than the worst; replaces one drawn by rank",
            )
        } else {
            Verdict::refuse("no better than the worst")
        }
    }
}

/// A rank r with probability proportional to r: it is the greater of exactly r pairs of ranks.
pub(super) fn linear_rank(offer: &Offer<'_>, rng: &mut Rng) -> usize {
    index::sample_array(rng, offer.members.len()).map_or(0, |[a, b]| a.max(b))
}
