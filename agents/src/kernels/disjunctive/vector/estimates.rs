//! The [neighbourhood](crate::kernels::disjunctive::neighbourhood)'s moves, all estimated side by side.
//!
//! Each lane has the two moves between its operation and the front of its block. What the scalar code carries
//! from one operation to the next is here a running maximum.

use super::blocks::{Blocks, lanes};
use super::stops::{GROUP, Stops, flag};
use crate::Time;
use crate::kernels::disjunctive::dice::Dice;
use crate::kernels::disjunctive::graph::Move;
use crate::kernels::disjunctive::neighbourhood::number;
use crate::kernels::vector::{Cpu, Ints, Item};

/// What decides between the moves of a path.
#[derive(Clone, Copy)]
pub struct Rules {
    /// At most [`Item::MOST`].
    pub makespan: Time,
    /// A tabu move is allowed below this.
    pub best: Time,
    /// The tabu list's moves that still hold.
    pub alive: u32,
    pub dice: Dice,
}

/// The allowed move with the least estimate, and that estimate.
#[inline(always)]
pub fn best_allowed<C: Cpu>(cpu: C, stops: &Stops, rules: Rules) -> Option<(Move, Time)> {
    least::<C::Ints, false>(cpu, stops, rules)
}

/// A move at random, tabu or not, and a bound on its estimate.
#[cold]
pub fn any_move<C: Cpu>(cpu: C, stops: &Stops, rules: Rules) -> Option<(Move, Time)> {
    let any = cpu.run(
        #[inline(always)]
        || least::<C::Ints, true>(cpu, stops, rules),
    );
    any.map(|(mv, _)| (mv, 2 * rules.makespan))
}

/// In each lane, the least value so far, and its move's number after an exclusive or with the dice.
struct Least<V> {
    value: V,
    tie: V,
}

impl<V: Ints> Least<V> {
    #[inline(always)]
    fn offer(&mut self, allowed: V, value: V, tie: V) {
        let wins =
            allowed & (value.below(self.value) | (value.equals(self.value) & tie.below(self.tie)));
        (self.value, self.tie) = (wins.select(value, self.value), wins.select(tie, self.tie));
    }
}

#[inline(always)]
fn least<V: Ints, const ANY: bool>(
    cpu: V::Cpu,
    stops: &Stops,
    rules: Rules,
) -> Option<(Move, Time)> {
    let most = V::splat(cpu, i32::MAX);
    let mut least = Least { value: most, tie: most };
    new_fronts::<V, true, ANY>(cpu, stops, rules, &mut least);
    new_fronts::<V, false, ANY>(cpu, stops, rules, &mut least);
    let value = !(!least.value).greatest();
    let tie = !(!least.value.equals(V::splat(cpu, value)).select(least.tie, most)).greatest();
    if value == i32::MAX {
        return None;
    }
    Some((stops.named(tie as u32 ^ rules.dice.ties()), value.into()))
}

/// The moves that give a block a new front. With time `REVERSED`, as the stops are, they give it a new end.
#[inline(always)]
fn new_fronts<V: Ints, const REVERSED: bool, const ANY: bool>(
    cpu: V::Cpu,
    stops: &Stops,
    rules: Rules,
    least: &mut Least<V>,
) {
    let (near, far) = if REVERSED { (1, 0) } else { (0, 1) };
    let (zero, makespan) = (V::splat(cpu, 0), V::splat(cpu, Item::of(rules.makespan)));
    let best = V::splat(cpu, rules.best.min(i32::MAX.into()) as i32);
    let (alive, ties) =
        (V::splat(cpu, rules.alive as i32), V::splat(cpu, rules.dice.ties() as i32));
    // What each look along the blocks keeps for the next register.
    let (mut fronts, mut runs, mut previous) = ([zero; 6], [zero; 5], [zero; 2]);
    let registers = stops.count().div_ceil(V::WIDTH);
    for register in 0..registers {
        let first = V::WIDTH * if REVERSED { register } else { registers - 1 - register };
        let (group, lane) = (&stops.groups()[first / GROUP], first % GROUP);
        let followers = lanes::<V>(cpu) + V::splat(cpu, first as i32);
        let labels = V::load(cpu, &group.labels[lane..])
            & followers.below(V::splat(cpu, stops.count() as i32));
        let job_head = V::load(cpu, &group.job_paths[near][lane..]);
        let job_tail = V::load(cpu, &group.job_paths[far][lane..]);
        let machine_head = V::load(cpu, &group.machine_paths[near][lane..]);
        let machine_tail = V::load(cpu, &group.machine_paths[far][lane..]);
        let put_near = V::load(cpu, &group.roles[near][lane..]) & alive;
        let put_far = V::load(cpu, &group.roles[far][lane..]);

        // The path has no gaps.
        let (start, end) = (job_head.max(machine_head), makespan - job_tail.max(machine_tail));
        let is_front = lacks(cpu, labels, flag::JOINS[near]);
        let blocks = Blocks::new::<REVERSED>(cpu, is_front);
        let front_labels = blocks.at_front(&mut fronts[0], labels);
        let front_job_head = blocks.at_front(&mut fronts[1], job_head);
        let front_job_tail = blocks.at_front(&mut fronts[2], job_tail);
        let front_machine_head = blocks.at_front(&mut fronts[3], machine_head);
        let front_end = blocks.at_front(&mut fronts[4], end);
        let front_put_near = blocks.at_front(&mut fronts[5], put_near);
        let mut is_move = !is_front & lacks(cpu, front_labels, flag::IS_SHUT[near]);
        if !REVERSED {
            // The moves that span the whole block are among those that give it a new end.
            is_move = is_move & !lacks(cpu, labels, flag::JOINS[far] | flag::IS_SHUT[far]);
        }
        let twice = followers + followers;
        let numbers = twice + twice + V::splat(cpu, number(0, REVERSED, false) as i32);

        // The lane's operation goes before the front.
        let leaving = start + blocks.previous(&mut previous[0], job_tail);
        let longest = blocks.running(&mut runs[0], leaving & !is_front, V::max);
        let moved_end = front_machine_head.max(job_head) + (end - start);
        let delay = (moved_end - front_job_head).max(zero);
        let estimate = (moved_end + job_tail).max(delay + longest.max(start + machine_tail));
        let is_swap = lacks(cpu, blocks.previous(&mut previous[1], labels), flag::JOINS[near]);
        let safe = !is_swap & job_head.below(front_end);
        let is_free = (blocks.running(&mut runs[1], put_near, V::bitor) & put_far).equals(zero);
        match ANY {
            true => least.offer(is_move & safe, zero, numbers ^ ties),
            false => least.offer(
                is_move & safe & (is_free | estimate.below(best)),
                estimate,
                numbers ^ ties,
            ),
        }

        // The front goes behind the lane's operation, and those that it passes gain what they can of its time.
        let shift = makespan + is_front.select(machine_head - end, job_head - start);
        let end_without = end - makespan + blocks.running(&mut runs[2], shift, V::max);
        let longest = blocks.running(&mut runs[3], (end_without + job_tail) & !is_front, V::max);
        let front_time = front_end - front_job_head.max(front_machine_head);
        let moved_end = end_without.max(front_job_head) + front_time;
        let estimate = longest.max(moved_end + front_job_tail.max(machine_tail));
        let safe = front_job_tail.below(makespan - start);
        let is_free =
            (blocks.running(&mut runs[4], put_far, V::bitor) & front_put_near).equals(zero);
        let tie = (numbers + V::splat(cpu, number(0, false, true) as i32)) ^ ties;
        match ANY {
            true => least.offer(is_move & safe, zero, tie),
            false => least.offer(is_move & safe & (is_free | estimate.below(best)), estimate, tie),
        }
    }
}

/// Where the labels have none of these flags.
#[inline(always)]
fn lacks<V: Ints>(cpu: V::Cpu, labels: V, flags: u32) -> V {
    (labels & V::splat(cpu, flags as i32)).equals(V::splat(cpu, 0))
}
