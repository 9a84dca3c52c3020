//! `d1` (Cavalcante, 1995, section 4.2.3): the worst makes way for anything better.

use ateam_agents::Rng;

use super::{Offer, Policy, PolicyKind, Verdict};

pub(super) fn kind() -> PolicyKind {
    PolicyKind::new("d1", "Accepts what beats the worst; destroys the worst", |_| D1)
}

struct D1;

impl Policy for D1 {
    fn judge(&mut self, offer: &Offer<'_>, _: &mut Rng) -> Verdict {
        if offer.beats_worst() {
            Verdict::accept([offer.members.len() - 1], "a better solution replaces the worst")
        } else {
            Verdict::refuse("no better than the worst")
        }
    }
}
