//! `si` (section 4.2.2.2): deal two lists into one, and drop each operation's second appearance.

use crate::jobshop::construct::random;
use crate::jobshop::{JobShop, Schedule};
use crate::{Kind, Role};

pub fn kind() -> Kind<JobShop> {
    Kind::stateless("si", Role::Combiner, "Interleaves the lists of two schedules", |cx| {
        let [a, b] = cx.pick_two_or(random::schedule)?;
        let mut seen = vec![false; a.order().len()];
        let doubled = a.order().iter().zip(b.order()).flat_map(|(&a, &b)| [a, b]);
        let order = doubled.filter(|op| !std::mem::replace(&mut seen[op.index()], true)).collect();
        cx.submit(Schedule::new(cx.problem(), order));
        Ok(())
    })
}
