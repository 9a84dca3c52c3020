//! Fixed starts that no schedule can keep.

use super::Shop;
use super::model::{Mode, ModeId, ResourceId};
use crate::{InvalidInstance, Time};

/// An operation's time on its machine and its worker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Booking {
    pub start: Time,
    pub end: Time,
    pub mode: ModeId,
}

/// Each resource's fixed operations, in order.
pub(super) fn bookings(shop: &Shop) -> Vec<Vec<Booking>> {
    let mut bookings = vec![Vec::new(); shop.resources.len()];
    for op in &shop.ops {
        let (Some(start), mode) = (op.fixed, ModeId(op.modes.start)) else { continue };
        let booking = Booking { start, end: shop.run(shop.mode(mode), start)[1], mode };
        shop.mode(mode).resources().for_each(|resource| bookings[resource.index()].push(booking));
    }
    bookings.iter_mut().for_each(|bookings| bookings.sort_unstable());
    bookings
}

/// Finds the contradictions that need no search. A shop that passes may still have no schedule.
pub(super) fn validate(shop: &Shop) -> Result<(), InvalidInstance> {
    let earliest = shop.earliest();
    for &id in &shop.in_turn {
        let (op, [arrival, _]) = (shop.op(id), earliest[id.index()]);
        let (Some(start), mode) = (op.fixed, ModeId(op.modes.start)) else { continue };
        let possible = shop.run(shop.mode(mode), arrival)[0];
        let why = if possible == start {
            continue;
        } else if arrival == start {
            format!("closed time keeps it from starting until {possible}")
        } else if arrival == op.release {
            format!("its release is at {arrival}")
        } else {
            format!("what it comes after cannot let it start until {arrival}")
        };
        return Err(refusal(shop, mode, &why));
    }
    for (resource, bookings) in bookings(shop).iter().enumerate() {
        let machines = shop.plant.machines.len();
        let holder = match resource.checked_sub(machines) {
            None => format!("machine {resource}"),
            Some(worker) => format!("worker {worker}"),
        };
        if let Some([one, next]) = bookings.array_windows().find(|[one, next]| next.start < one.end)
        {
            let why =
                format!("the fixed {} holds {holder} until {}", name(shop, one.mode), one.end);
            return Err(refusal(shop, next.mode, &format!("{why} and they clash")));
        }
        // Operations of no length at one instant may come in either order.
        if resource < machines && bookings.array_windows().all(|[one, next]| one.start < next.end) {
            setups_fit(shop, ResourceId::new(resource), bookings)?;
        }
    }
    Ok(())
}

fn setups_fit(shop: &Shop, machine: ResourceId, fixed: &[Booking]) -> Result<(), InvalidInstance> {
    let calendar = shop.calendar_of(machine);
    for (previous, next) in [None].into_iter().chain(fixed.iter().map(Some)).zip(fixed) {
        let (from, to) = (previous.map(|one| shop.mode(one.mode)), shop.mode(next.mode));
        let room = calendar.open_until(next.start)
            - calendar.open_until(previous.map_or(0, |one| one.end));
        let setup = shop.setup(from, to);
        // Going by way of other operations can be quicker than the setup itself.
        let least = |cost: &dyn Fn(&Mode) -> Time| {
            let is_free =
                |mode: &&Mode| mode.machine == machine && shop.op(mode.op).fixed.is_none();
            shop.modes.iter().filter(is_free).map(cost).min()
        };
        let detour = || {
            let out = least(&|mode| shop.setup(from, mode) + mode.time)?;
            Some(out + least(&|mode| shop.setup(Some(mode), to))?)
        };
        if shop.set_up(to, previous.map_or(0, |one| one.end), setup) > next.start
            && detour().is_none_or(|detour| detour > room)
        {
            let since = previous.map_or("before its first operation".to_owned(), |one| {
                format!("after the fixed {}", name(shop, one.mode))
            });
            let machine = machine.index();
            let why = format!("machine {machine} has no room for its setup of {setup} {since}");
            return Err(refusal(shop, next.mode, &format!("{why} in open time")));
        }
    }
    Ok(())
}

fn name(shop: &Shop, mode: ModeId) -> String {
    let op = shop.op(shop.mode(mode).op);
    format!("job {} operation {}", op.job.index(), op.position)
}

fn refusal(shop: &Shop, mode: ModeId, why: &str) -> InvalidInstance {
    let op = shop.op(shop.mode(mode).op);
    let (name, start) = (name(shop, mode), op.fixed.unwrap_or_default());
    let message =
        format!("{name} has a fixed start at {start}, but {why}: move or remove a `start`");
    InvalidInstance::in_job(op.job.index(), message)
}
