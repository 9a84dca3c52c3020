//! What each agent has lately been worth, and the part of the processors that follows from it.
//!
//! Worth is gain for cost. Cost is processor time, and a toll on whatever takes a place in a memory.
//! Without the toll, the quickest searches win the first moments and leave a memory of near copies.
//! Nothing here knows an agent's kind or a problem's scale.

use crate::memory::credit::Merit;

/// What was done when the team had worked `t` counts (t / now) to this power.
const FORGETTING: f64 = 1.2;

/// Shares follow worth to this power.
const SHARPNESS: f64 = 1.5;

/// The toll for one place is this part of the budget, held between these multiples of the time
/// that the gaining agents take for a solution.
const TOLL: (f64, f64, f64) = (1.0 / 300.0, 3.0, 60.0);

/// This part of the team's cost is added to each agent's, so that one lucky step proves little.
const CAUTION: f64 = 0.05;

/// Closing the whole gap to the bound counts for this part of the team's gains.
const WORTH_OF_A_PROOF: f64 = 0.2;

/// The agents divide this part of the processors whatever they gain.
const FLOOR: f64 = 0.02;

/// An agent that has finished nothing lately has this part of the processors besides, and one with
/// `TRIED` results half of it. A long search at the floor would never show what it can do.
const TRIAL: f64 = 0.04;
const TRIED: f64 = 3.0;

/// Paying more or less toll than the gaining agents do can scale an agent's time by this much. So
/// while those crowd the memory, slower ones get the time to show what they can do.
const SCALE: (f64, f64) = (1e-3, 5.0);

/// After this part of the budget, the share in the team file counts for half.
const FRESH: f64 = 0.003;

/// An agent's totals, or what it has added to them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub merit: Merit,
    pub seconds: f64,
    /// The complete solutions that it offered to memories.
    pub solutions: f64,
    /// What it sent to queues.
    pub messages: f64,
}

impl Tally {
    /// This tally, and `times` the other.
    pub fn plus(self, times: f64, other: Self) -> Self {
        let merit = Merit {
            gain: self.merit.gain + times * other.merit.gain,
            closed: self.merit.closed + times * other.merit.closed,
            places: self.merit.places + times * other.merit.places,
        };
        Self {
            merit,
            seconds: self.seconds + times * other.seconds,
            solutions: self.solutions + times * other.solutions,
            messages: self.messages + times * other.messages,
        }
    }
}

/// One agent, with its copies.
#[derive(Clone, Debug)]
pub(super) struct Standing {
    /// The share in the team file, and the part of the budget in which it has had work since then.
    pub start: f64,
    age: f64,
    /// Whether it could use more time than it has.
    pub is_awake: bool,
    /// The older a part of it is, the less it counts.
    recent: Tally,
}

impl Standing {
    pub fn new(start: f64) -> Self {
        Self { start, age: 0.0, is_awake: true, recent: Tally::default() }
    }

    /// Adds what the agent did while the team's work went from `before` to `now`. Like the
    /// `budget`, those are in seconds of processor time.
    pub fn add(&mut self, new: Tally, [before, now]: [f64; 2], budget: f64) {
        if now > before {
            self.recent = new.plus((before / now).powf(FORGETTING), self.recent);
            // An agent that waits for its memory to fill has not had its start yet.
            if self.is_awake || new.seconds > 0.0 {
                self.age += (now - before) / budget;
            }
        }
    }
}

/// What the team's gains say of the price of a place.
struct Prices {
    gain: f64,
    toll: f64,
}

impl Prices {
    /// `None` before the first gain.
    fn of(team: &[&Standing], budget: f64) -> Option<Self> {
        let gain = team.iter().map(|agent| agent.recent.merit.gain).sum();
        let free = (gain > 1e-12).then_some(Self { gain, toll: 0.0 })?;
        let pace = free.mean(team, |of| (of.seconds.max(1e-6) / of.solutions.max(1.0)).ln()).exp();
        Some(Self { toll: (TOLL.0 * budget).clamp(TOLL.1 * pace, TOLL.2 * pace), ..free })
    }

    /// A mean over the agents, weighted by their gains.
    fn mean(&self, team: &[&Standing], value: impl Fn(Tally) -> f64) -> f64 {
        team.iter().map(|agent| agent.recent.merit.gain / self.gain * value(agent.recent)).sum()
    }

    fn cost(&self, of: Tally) -> f64 {
        of.seconds + self.toll * of.merit.places
    }

    /// The part of a cost that is time.
    fn in_time(&self, of: Tally) -> f64 {
        if of.seconds > 0.0 { of.seconds / self.cost(of) } else { 1.0 }
    }
}

/// Each agent's part of the processors. They add up to 1.
pub(super) fn parts(team: &[&Standing], budget: f64) -> Vec<f64> {
    let starts = normalised(team.iter().map(|agent| agent.start).collect());
    let Some(prices) = Prices::of(team, budget) else { return starts };
    let usual = prices.mean(team, |of| prices.in_time(of)).max(1e-3);
    let seconds: f64 = team.iter().map(|agent| agent.recent.seconds).sum();
    let caution = CAUTION * seconds.max(1e-6) / usual;
    let scale = |of: Tally| (prices.in_time(of) / usual).clamp(SCALE.0, SCALE.1);
    let worth = |agent: &Standing| {
        let of = agent.recent;
        let gain = of.merit.gain / prices.gain + WORTH_OF_A_PROOF * of.merit.closed;
        (gain / (prices.cost(of) + caution)).powf(SHARPNESS) * scale(of)
    };
    // A sleeper cannot use what it has earned, and must not make the others' floors look large.
    let awake: f64 = team.iter().filter(|agent| agent.is_awake).map(|agent| worth(agent)).sum();
    let even = 1.0 / team.len() as f64;
    let part = |(agent, start): (&&Standing, f64)| {
        let most = if agent.is_awake { 1.0 } else { even };
        let earned = (worth(agent) / awake.max(f64::MIN_POSITIVE)).min(most);
        let fresh = 1.0 / (1.0 + (agent.age / FRESH).powi(2));
        let (results, scale) =
            (agent.recent.solutions + agent.recent.messages, scale(agent.recent));
        let trial = TRIAL * (start / even).min(2.0) / (1.0 + results / TRIED);
        (1.0 - fresh) * earned + (fresh * start + FLOOR * even) * scale + trial * scale.min(1.0)
    };
    normalised(team.iter().zip(starts).map(part).collect())
}

fn normalised(mut weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Each agent has worked one second of a budget of 20, for this gain and these places.
    fn parts_of(agents: &[[f64; 2]]) -> Vec<f64> {
        let standing = |&[gain, places]: &[f64; 2]| {
            let (mut standing, merit) = (Standing::new(1.0), Merit { gain, closed: 0.0, places });
            standing.add(
                Tally { merit, seconds: 1.0, solutions: 100.0, messages: 0.0 },
                [0.0, 3.0],
                20.0,
            );
            standing
        };
        let team: Vec<_> = agents.iter().map(standing).collect();
        parts(&team.iter().collect::<Vec<_>>(), 20.0)
    }

    #[test]
    fn more_gain_earns_more_and_more_places_cost() {
        let parts = parts_of(&[[8.0, 10.0], [2.0, 10.0], [8.0, 100.0], [0.0, 10.0]]);
        assert!(parts[0] > 5.0 * parts[1] && parts[0] > 5.0 * parts[2], "{parts:?}");
        assert!((0.004..0.02).contains(&parts[3]), "{parts:?}");
    }

    #[test]
    fn before_any_gain_the_shares_are_the_files() {
        assert_eq!(parts(&[&Standing::new(1.0), &Standing::new(3.0)], 20.0), [0.25, 0.75]);
    }

    #[test]
    fn an_agent_that_had_to_wait_still_starts_with_the_files_share() {
        let mut team = [1.0, 1.0, 1.0].map(Standing::new);
        let merit = Merit { gain: 1.0, ..Merit::default() };
        let work = Tally { seconds: 3.0, solutions: 1000.0, ..Tally::default() };
        team[2].is_awake = false;
        for (agent, new) in team.iter_mut().zip([Tally { merit, ..work }, work, Tally::default()]) {
            agent.add(new, [0.0, 6.0], 20.0);
        }
        let parts = parts(&team.each_ref(), 20.0);
        assert!(parts[2] > 0.2 && parts[1] < 0.01, "{parts:?}");
    }

    #[test]
    fn an_agent_with_few_results_is_still_on_trial() {
        let standing = |(gain, solutions, messages)| {
            let (mut standing, merit) = (Standing::new(1.0), Merit { gain, ..Merit::default() });
            standing.add(Tally { merit, seconds: 1.0, solutions, messages }, [0.0, 4.0], 20.0);
            standing
        };
        let team = [(5.0, 100.0, 0.0), (0.0, 1.0, 0.0), (0.0, 100.0, 0.0), (0.0, 0.0, 100.0)];
        let parts = parts(&team.map(standing).each_ref(), 20.0);
        assert!(parts[0] > 0.9 && parts[1] > 4.0 * parts[2] && parts[2] == parts[3], "{parts:?}");
    }

    proptest! {
        #[test]
        fn every_part_is_positive_and_they_add_up(
            agents in prop::collection::vec(
                (prop::array::uniform6(prop_oneof![Just(0.0), 1e-9..1e-3, 0.0..1e6]), any::<bool>()),
                1..6,
            ),
            budget in 1e-9..1e9,
        ) {
            let standing = |&([gain, closed, places, seconds, solutions, age], is_awake): &([f64; 6], bool)| {
                let recent = Tally { merit: Merit { gain, closed, places }, seconds, solutions, messages: 0.0 };
                Standing { start: 1.0, age, is_awake, recent }
            };
            let team: Vec<_> = agents.iter().map(standing).collect();
            let parts = parts(&team.iter().collect::<Vec<_>>(), budget);
            prop_assert!(parts.iter().all(|&part| part > 0.0) && (parts.iter().sum::<f64>() - 1.0).abs() < 1e-9);
        }
    }
}
