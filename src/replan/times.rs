//! A machine's changeovers, by the families before and after them.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use ateam_agents::Time;
use ateam_agents::shop::{Changeover, CommonSetups, Machine, Shared};

type Pair = (Option<usize>, usize);

/// A table that machines share, and what is asked of it as a whole.
#[derive(Default)]
struct Common {
    times: HashMap<Pair, Time>,
    /// By the family after it, the longest changeover from any other.
    longest: HashMap<usize, Time>,
}

#[derive(Default)]
pub(super) struct Times {
    /// These overrule the common ones.
    pub own: HashMap<Pair, Time>,
    common: Rc<Common>,
    shared: CommonSetups,
}

/// A pair that is listed twice has the longer time.
fn indexed(setups: &[Changeover]) -> HashMap<Pair, Time> {
    let mut times = HashMap::new();
    setups.iter().for_each(|setup| raise(&mut times, (setup.from, setup.to), setup.time));
    times
}

fn raise<K: Eq + std::hash::Hash>(times: &mut HashMap<K, Time>, key: K, time: Time) {
    times.entry(key).and_modify(|known| *known = time.max(*known)).or_insert(time);
}

fn longest_into(
    mut longest: HashMap<usize, Time>,
    times: &HashMap<Pair, Time>,
) -> HashMap<usize, Time> {
    times
        .iter()
        .filter(|(pair, _)| pair.0.is_some())
        .for_each(|(pair, &time)| raise(&mut longest, pair.1, time));
    longest
}

impl Times {
    /// By machine.
    pub fn of_all(machines: &[Machine]) -> Vec<Self> {
        let mut tables = HashMap::<usize, (Rc<Common>, _)>::new();
        let of = |machine: &Machine| {
            let CommonSetups { table, families } = &machine.common_setups;
            let (common, table) = tables.entry(table.identity()).or_insert_with(|| {
                let (times, mut seen) = (indexed(table), HashSet::new());
                let once = table.iter().filter(|one| seen.insert((one.from, one.to)));
                let once: Shared<_> = once
                    .map(|one| Changeover::new(one.from, one.to, times[&(one.from, one.to)]))
                    .collect();
                (Rc::new(Common { longest: longest_into(HashMap::new(), &times), times }), once)
            });
            let mut own = indexed(&machine.setups);
            own.iter_mut().for_each(|(pair, time)| {
                *time = common.times.get(pair).map_or(*time, |&it| it.max(*time))
            });
            let shared = CommonSetups { table: Shared::clone(table), families: families.clone() };
            Self { own, common: Rc::clone(common), shared }
        };
        machines.iter().map(of).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.own.is_empty() && self.common.times.is_empty()
    }

    pub fn get(&self, from: Option<usize>, to: usize) -> Time {
        self.own.get(&(from, to)).or(self.common.times.get(&(from, to))).copied().unwrap_or(0)
    }

    /// By the family after it, the longest changeover from any other.
    pub fn longest_into(&self) -> HashMap<usize, Time> {
        longest_into(self.common.longest.clone(), &self.own)
    }

    /// The common ones must all be between two families.
    pub fn longest(&self) -> Time {
        self.own.values().chain(self.common.longest.values()).copied().fold(0, Time::max)
    }

    pub fn give_to(&self, machine: &mut Machine) {
        machine.setups =
            self.own.iter().map(|(&(from, to), &time)| Changeover::new(from, to, time)).collect();
        machine.setups.sort_unstable_by_key(|setup| (setup.from, setup.to));
        machine.common_setups = self.shared.clone();
    }
}
