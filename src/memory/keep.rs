//! `keep`: the memory destroys nothing, and leaves that to an agent.

use ateam_agents::Rng;

use super::{Offer, Policy, PolicyKind, Verdict};

pub(super) const NAME: &str = "keep";

pub(super) fn kind() -> PolicyKind {
    PolicyKind::new(NAME, "Refuses all while it is full; a destroyer must make room", |_| Keep)
}

struct Keep;

impl Policy for Keep {
    fn judge(&mut self, _: &Offer<'_>, _: &mut Rng) -> Verdict {
        Verdict::refuse("there is no room")
    }
}
