//! `si` (section 4.2.2.2): deal two lists into one, and drop each operation's second appearance.

use super::Listed;
use crate::{Kind, Role};

pub fn kind<P: Listed>() -> Kind<P> {
    Kind::stateless("si", Role::Combiner, "Interleaves the lists of two schedules", |cx| {
        let [a, b] = cx.pick_two_or(P::random)?;
        let mut seen = vec![false; P::order(&a).len()];
        let pairs = P::order(&a).iter().zip(P::order(&b));
        let doubled = pairs.flat_map(|(&of_a, &of_b)| [(of_a, &*a), (of_b, &*b)]);
        let list = doubled.filter(|(op, _)| !std::mem::replace(&mut seen[op.index()], true));
        cx.spend_passes(8);
        cx.submit(cx.problem().relist(list.collect()));
        Ok(())
    })
}
