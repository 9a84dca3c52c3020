//! `start`: the operation starts exactly then.

use super::lowering::operations;
use super::source::Subject;
use super::{Lowered, Lowering};
use crate::shop::primitives::{Constraint, Edge, Mode, ResourceId};
use crate::shop::timing::Span;
use crate::shop::{OpId, Plant, Shop};
use crate::{InvalidInstance, Time};

pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    for (op, operation) in operations(plant) {
        let Some(start) = operation.start else { continue };
        if start < 0 {
            return shop.refuse(op, "has a negative time: correct it");
        }
        if operation.options.iter().flat_map(|option| option.each_worker()).nth(1).is_some() {
            return shop.refuse(
                op,
                "has a fixed start and several options: keep one option, or remove `start`",
            );
        }
        for limit in [Constraint::Earliest, Constraint::Latest] {
            shop.require(
                limit(op, Edge::Start, start),
                Subject::Operation(op),
                "has a fixed `start` at {}",
                start,
            );
        }
    }
    Ok(())
}

/// Refuses the fixed starts that are seen to be impossible without a search. The others may still be.
pub(in crate::shop) fn refuse_clashes(shop: &Shop) -> Lowered {
    let earliest = shop.earliest();
    let mut lanes = vec![Vec::new(); shop.resources.len()];
    for &op in &shop.in_turn {
        let Some(start) = shop.op(op).fixed() else { continue };
        let (arrival, assignment) = (earliest[op.index()][0], shop.first_assignment(op));
        let span = shop.run(assignment, arrival);
        let why = if span[0] == start {
            shop.uses(assignment).for_each(|resource| lanes[resource.index()].push((span, op)));
            continue;
        } else if arrival == start {
            format!("closed time keeps it from starting until {}", span[0])
        } else if arrival == shop.op(op).earliest[0] {
            format!("its release is at {arrival}")
        } else {
            format!("what it comes after cannot let it start until {arrival}")
        };
        return refuse(shop, op, &why);
    }
    let machines = shop.plant.machines.len();
    for (resource, lane) in lanes.iter_mut().enumerate() {
        lane.sort_unstable();
        let holder = match resource.checked_sub(machines) {
            None => format!("machine {resource}"),
            Some(worker) => format!("worker {worker}"),
        };
        if let Some([([_, end], one), (_, next)]) =
            lane.array_windows().find(|[one, next]| next.0[0] < one.0[1])
        {
            let why =
                format!("the fixed {} holds {holder} until {end} and they clash", name(shop, *one));
            return refuse(shop, *next, &why);
        }
        // Operations of no length at one instant may come in either order.
        if resource < machines && lane.array_windows().all(|[one, next]| one.0[0] < next.0[1]) {
            setups_fit(shop, ResourceId::new(resource), lane)?;
        }
    }
    Ok(())
}

fn setups_fit(shop: &Shop, machine: ResourceId, fixed: &[(Span, OpId)]) -> Lowered {
    let (calendar, mode) =
        (shop.calendar_of(machine), |op| shop.mode(shop.first_assignment(op).mode));
    for (previous, &([start, _], next)) in
        [None].into_iter().chain(fixed.iter().map(Some)).zip(fixed)
    {
        let (from, to, free) =
            (previous.map(|one| mode(one.1)), mode(next), previous.map_or(0, |one| one.0[1]));
        let (room, setup) =
            (calendar.open_until(start) - calendar.open_until(free), shop.setup(from, to));
        // Going by way of other operations can be quicker than the setup itself.
        let least = |cost: &dyn Fn(&Mode) -> Time| {
            let is_free =
                |mode: &&Mode| mode.machine == machine && shop.op(mode.op).fixed().is_none();
            shop.modes.iter().filter(is_free).map(cost).min()
        };
        let detour = || {
            let out = least(&|mode| shop.setup(from, mode) + mode.duration)?;
            Some(out + least(&|mode| shop.setup(Some(mode), to))?)
        };
        if shop.set_up(to, free, setup) > start && detour().is_none_or(|detour| detour > room) {
            let since = previous.map_or("before its first operation".to_owned(), |one| {
                format!("after the fixed {}", name(shop, one.1))
            });
            let machine = machine.index();
            let why = format!("machine {machine} has no room for its setup of {setup} {since}");
            return refuse(shop, next, &format!("{why} in open time"));
        }
    }
    Ok(())
}

fn name(shop: &Shop, op: OpId) -> String {
    format!("job {} operation {}", shop.op(op).job.index(), shop.op(op).position)
}

fn refuse(shop: &Shop, op: OpId, why: &str) -> Lowered {
    let (name, start) = (name(shop, op), shop.op(op).latest[0]);
    let message =
        format!("{name} has a fixed start at {start}, but {why}: move or remove a `start`");
    Err(InvalidInstance::in_job(shop.op(op).job.index(), message))
}
