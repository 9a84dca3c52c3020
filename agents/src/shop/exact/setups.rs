//! Setups: the least gap between two operations, and in a small shop which one follows which.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::frame::{Frame, Freedom, Users};
use super::model::Model;
use super::orders::Ancestry;
use crate::Time;
use crate::kernels::coroutine::Pace;
use crate::kernels::learning::{Literal, View};
use crate::shop::OpId;
use crate::shop::calendar::CalendarId;
use crate::shop::primitives::{Mode, ResourceId};

/// With more pairs than this on machines with setups, the model has only their least gaps.
const MOST_SUCCESSIONS: usize = 5000;

/// For an operation on a machine with setups: the least time from its end to that of any other there, and
/// the least setup before it.
pub(super) struct Gaps(BTreeMap<(OpId, ResourceId), [Time; 2]>);

impl Gaps {
    /// The least time between two operations that share a resource. A way through others can be shorter
    /// than the setup itself.
    pub fn between(&self, model: &Model, first: OpId, second: OpId) -> Time {
        if self.0.is_empty() {
            return 0;
        }
        let on = |&resource: &ResourceId| {
            let ends = self.0.get(&(first, resource)).zip(self.0.get(&(second, resource)));
            ends.map_or(0, |([out, _], [_, into])| {
                let [first, second] = [first, second].map(|op| model.mode_on(op, resource));
                model.shop.setup(Some(first), second).min(out + into)
            })
        };
        let shared =
            model.of(first).uses.keys().filter(|one| model.of(second).uses.contains_key(one));
        let is_sure = |one: &&ResourceId| {
            [first, second].iter().all(|&op| model.of(op).uses[one] == Literal::TRUE)
        };
        shared.clone().filter(is_sure).map(on).max().or_else(|| shared.map(on).min()).unwrap_or(0)
    }
}

impl Model {
    /// An operation's quickest option on a machine.
    fn mode_on(&self, op: OpId, machine: ResourceId) -> &Mode {
        let modes = self.of(op).choices.iter().map(|choice| self.shop.mode(choice.0.mode));
        let there = modes.filter(|mode| mode.machine == machine);
        there.min_by_key(|mode| mode.duration).expect("a user of a machine has an option on it")
    }

    /// The machines that have setups.
    fn changing<'a>(&self, users: &'a [Users]) -> Vec<(ResourceId, &'a Users)> {
        let machines = self.shop.setups.changes_over.iter().zip(users).enumerate();
        let changing = machines.filter(|(_, (changes_over, _))| **changes_over);
        changing.map(|(index, (_, users))| (ResourceId::new(index), users)).collect()
    }

    pub(super) async fn gaps(&self, users: &[Users], pace: &mut Pace) -> Gaps {
        let mut gaps = BTreeMap::new();
        for (machine, users) in self.changing(users) {
            let ops = users.kept.iter().chain(&users.free);
            let modes: Vec<&Mode> = ops.map(|&op| self.mode_on(op, machine)).collect();
            for &mode in &modes {
                let others = || modes.iter().filter(|other| other.op != mode.op);
                let out =
                    others().map(|next| self.shop.setup(Some(mode), next) + next.duration).min();
                let into = others().map(|&last| self.shop.setup(Some(last), mode)).min();
                gaps.insert((mode.op, machine), [out, into].map(Option::unwrap_or_default));
                pace.spend(4 * modes.len()).await;
            }
        }
        Gaps(gaps)
    }

    /// Gives each operation on a machine with setups the one before it, or none. It returns the lengths of
    /// the setups, if the objective counts them.
    pub(super) async fn add_successions(
        &mut self,
        frame: &Frame,
        users: &[Users],
        pace: &mut Pace,
    ) -> Vec<View> {
        let shop = Arc::clone(&self.shop);
        let changing = self.changing(users);
        let pairs = |(_, users): &(_, &Users)| frame.pair_count(std::slice::from_ref(users));
        if changing.is_empty() || changing.iter().map(pairs).sum::<usize>() > MOST_SUCCESSIONS {
            return Vec::new();
        }
        let ancestry = Ancestry::new(&shop);
        let mut setups = vec![Vec::new(); shop.ops.len()];
        for &(machine, users) in &changing {
            let has_past =
                users.kept.first().is_some_and(|op| frame.freedoms[op.index()] == Freedom::Before);
            let firsts = users.kept.iter().take(1).chain(users.free.iter().filter(|_| !has_past));
            let mut links: Vec<(Option<OpId>, OpId)> = firsts.map(|&op| (None, op)).collect();
            links.extend(users.kept.array_windows().map(|&[last, op]| (Some(last), op)));
            links.extend(frame.open_pairs(users).flat_map(|[a, b]| [(Some(a), b), (Some(b), a)]));
            links.retain(|&(last, op)| last.is_none_or(|last| !ancestry.precedes(&shop, op, last)));

            // If each has one before it, in their order, and no two the same, they form one chain.
            let ops = users.kept.iter().chain(&users.free);
            let mut into: BTreeMap<OpId, Vec<Literal>> =
                ops.map(|&op| (op, vec![!self.of(op).uses[&machine]])).collect();
            let mut out = BTreeMap::<Option<OpId>, Vec<Literal>>::new();
            for (last, op) in links {
                let (setup, follows) = self.add_succession(machine, last, op);
                into.entry(op).or_default().push(follows);
                out.entry(last).or_default().push(follows);
                setups[op.index()].push((setup, follows));
                pace.spend(600).await;
            }
            into.into_values().for_each(|literals| self.solver.require(literals));
            out.into_values().for_each(|literals| self.solver.at_most_one(&literals));
        }
        if shop.costs.setup_rate == 0 {
            return Vec::new();
        }
        let is_plain = |one: &ResourceId| shop.setups.changes_over.get(one.index()) == Some(&false);
        for (setups, activity) in setups.iter_mut().zip(&self.activities) {
            setups.extend(
                activity.uses.iter().filter(|used| is_plain(used.0)).map(|(_, &used)| (0, used)),
            );
        }
        setups.iter().map(|setups| self.solver.value_of(setups)).collect()
    }

    /// The setup of `op` right after `last`, and the literal that it is.
    fn add_succession(
        &mut self,
        machine: ResourceId,
        last: Option<OpId>,
        op: OpId,
    ) -> (Time, Literal) {
        let shop = Arc::clone(&self.shop);
        let setup =
            shop.setup(last.map(|last| self.mode_on(last, machine)), self.mode_on(op, machine));
        let follows = self.solver.choice();
        for op in last.into_iter().chain([op]) {
            self.solver.require([!follows, self.of(op).uses[&machine]]);
        }
        if let Some(last) = last {
            self.solver.require([!follows, self.before(last, op)]);
        }
        let modes = self.of(op).choices.iter().map(|choice| shop.mode(choice.0.mode));
        let earliest =
            modes.filter(|mode| mode.machine == machine).min_by_key(|mode| mode.setup_release);
        if let Some(mode) = earliest.filter(|mode| mode.setup_release > 0) {
            let ready = View::ZERO.plus(shop.set_up(mode, 0, setup));
            self.solver.precede(follows, ready, self.of(op).start);
        }
        let ends = [last.map_or(View::ZERO.plus(0), |last| self.of(last).freed), self.of(op).start];
        if setup == 0 || shop.resources[machine.index()] == CalendarId::OPEN {
            self.solver.precede(follows, ends[0].plus(setup), ends[1]);
        } else {
            let reach = move |free| shop.calendar_of(machine).finish(free, setup);
            self.solver.precede_by(follows, ends, setup, reach);
        }
        (setup, follows)
    }
}
