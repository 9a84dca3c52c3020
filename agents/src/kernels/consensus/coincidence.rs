//! `ioe` and `ite` keep the operations on which two schedules coincide (section 4.2.2.1).
//! `doe` and `dte` keep the others, from the better schedule (section 4.2.2.3).

use super::{Listed, Scope};
use crate::{Context, Kind, Role, Solution, Step};

pub fn ioe<P: Listed>() -> Kind<P> {
    let about = "Keeps the operations at the same place in two schedules' lists";
    Kind::stateless("ioe", Role::Deconstructor, about, |cx| by_order(cx, Keep::Same))
}

pub fn ite<P: Listed>() -> Kind<P> {
    let about = "Keeps the operations that start at the same time in two schedules";
    Kind::stateless("ite", Role::Deconstructor, about, |cx| by_time(cx, Keep::Same))
}

pub fn doe<P: Listed>() -> Kind<P> {
    let about = "Keeps the better schedule's operations at another place in the other's list";
    Kind::stateless("doe", Role::Deconstructor, about, |cx| by_order(cx, Keep::Different))
}

pub fn dte<P: Listed>() -> Kind<P> {
    let about = "Keeps the better schedule's operations that start at another time in the other";
    Kind::stateless("dte", Role::Deconstructor, about, |cx| by_time(cx, Keep::Different))
}

#[derive(Clone, Copy, PartialEq)]
enum Keep {
    Same,
    Different,
}

fn by_order<P: Listed>(cx: &mut Context<'_, P>, keep: Keep) -> Step {
    let mut parents = cx.pick_two()?;
    parents.sort_by_key(|parent| parent.objective());
    let [base, other] = parents;
    let mut same = vec![false; P::order(&base).len()];
    for (a, b) in P::order(&base).iter().zip(P::order(&other)) {
        same[a.index()] = a == b;
    }
    cx.spend_passes(2);
    cx.send(P::partial(&base, Scope::List, |op| same[op.index()] == (keep == Keep::Same)));
    Ok(())
}

fn by_time<P: Listed>(cx: &mut Context<'_, P>, keep: Keep) -> Step {
    let mut parents = cx.pick_two()?;
    parents.sort_by_key(|parent| parent.objective());
    let [base, other] = parents;
    let shop = cx.problem();
    let same = |op| shop.placement(&base, op) == shop.placement(&other, op);
    cx.spend_passes(3);
    cx.send(P::partial(&base, Scope::Machine, |op| same(op) == (keep == Keep::Same)));
    Ok(())
}
