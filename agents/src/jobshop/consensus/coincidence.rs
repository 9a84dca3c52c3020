//! `ioe` and `ite` keep the operations on which two schedules coincide (section 4.2.2.1).
//! `doe` and `dte` keep the others, from the better schedule (section 4.2.2.3).

use crate::jobshop::{JobShop, Partial, Scope};
use crate::{Context, Kind, Role, Step};

pub fn ioe() -> Kind<JobShop> {
    let about = "Keeps the operations at the same place in two schedules' lists";
    Kind::stateless("ioe", Role::Deconstructor, about, |cx| by_order(cx, Keep::Same))
}

pub fn ite() -> Kind<JobShop> {
    let about = "Keeps the operations that start at the same time in two schedules";
    Kind::stateless("ite", Role::Deconstructor, about, |cx| by_time(cx, Keep::Same))
}

pub fn doe() -> Kind<JobShop> {
    let about = "Keeps the better schedule's operations at another place in the other's list";
    Kind::stateless("doe", Role::Deconstructor, about, |cx| by_order(cx, Keep::Different))
}

pub fn dte() -> Kind<JobShop> {
    let about = "Keeps the better schedule's operations that start at another time in the other";
    Kind::stateless("dte", Role::Deconstructor, about, |cx| by_time(cx, Keep::Different))
}

#[derive(Clone, Copy, PartialEq)]
enum Keep {
    Same,
    Different,
}

fn by_order(cx: &mut Context<'_, JobShop>, keep: Keep) -> Step {
    let mut parents = cx.pick_two()?;
    parents.sort_by_key(|parent| parent.makespan());
    let [base, other] = parents;
    let mut same = vec![false; base.order().len()];
    for (a, b) in base.order().iter().zip(other.order()) {
        same[a.index()] = a == b;
    }
    cx.send(Partial::of(&base, Scope::List, |op| same[op.index()] == (keep == Keep::Same)));
    Ok(())
}

fn by_time(cx: &mut Context<'_, JobShop>, keep: Keep) -> Step {
    let mut parents = cx.pick_two()?;
    parents.sort_by_key(|parent| parent.makespan());
    let [base, other] = parents;
    let same = |op| base.start(op) == other.start(op);
    cx.send(Partial::of(&base, Scope::Machine, |op| same(op) == (keep == Keep::Same)));
    Ok(())
}
