//! The lives of the memories' members, and who improves on whom, from a trace's decisions.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap};

use serde::{Serialize, Serializer};

use super::names::AgentIndex;
use super::placements::{Distances, Placements};

/// The most ended lives that are kept of one memory, and the most memories.
const MAX_LIVES: usize = 6000;
const MAX_MEMORIES: usize = 8;

/// A parent is known for at least this many acceptances after its own.
const RECENT: usize = 250_000;

/// The bars of the chart of ranks.
const RANK_BINS: usize = 10;

/// An `accepted` event.
#[derive(Default)]
pub(super) struct Birth {
    pub t: f64,
    pub solution: u64,
    pub objective: f64,
    pub agent: AgentIndex,
    pub parent: Option<u64>,
    pub via: Option<AgentIndex>,
    /// The agent that brought it from another memory, and so placed it here.
    pub carrier: Option<AgentIndex>,
    pub distances: Distances,
}

/// When it was accepted and destroyed, its objective, and its agent.
#[derive(Clone, Copy, Serialize)]
struct Life(f64, Option<f64>, f64, AgentIndex);

#[derive(Default, Serialize)]
pub(super) struct Lives {
    memories: BTreeMap<String, Register>,
    /// The accepted solutions that beat their better parent: by the parent's agent, and their own.
    /// The maker of the partial solution between them counts too.
    #[serde(serialize_with = "as_list")]
    improvements: BTreeMap<(AgentIndex, AgentIndex), u64>,
    /// The makers and objectives of the latest solutions, and of those before them.
    #[serde(skip)]
    recent: [HashMap<u64, (AgentIndex, f64)>; 2],
    /// The last solution that was accepted. Several memories may take it.
    #[serde(skip)]
    counted: HashMap<AgentIndex, u64>,
}

impl Lives {
    pub fn is_empty(&self) -> bool {
        self.memories.is_empty()
    }

    /// Notes a solution that may become a parent.
    pub fn note(&mut self, solution: u64, agent: AgentIndex, objective: f64) {
        if self.recent[0].len() >= RECENT {
            self.recent = [HashMap::new(), std::mem::take(&mut self.recent[0])];
        }
        self.recent[0].insert(solution, (agent, objective));
    }

    pub fn accept(&mut self, memory: &str, birth: &Birth) {
        let agent = birth.agent;
        self.note(birth.solution, agent, birth.objective);
        let is_new = birth.carrier.is_none()
            && self.counted.insert(agent, birth.solution) != Some(birth.solution);
        let parent = birth.parent.and_then(|parent| self.maker(parent));
        if let Some((maker, _)) = parent.filter(|parent| is_new && birth.objective < parent.1) {
            let helper = birth.via.filter(|&helper| helper != agent);
            for improver in helper.into_iter().chain([agent]) {
                *self.improvements.entry((maker, improver)).or_default() += 1;
            }
        }
        if !self.memories.contains_key(memory) && self.memories.len() < MAX_MEMORIES {
            self.memories.insert(memory.to_owned(), Register::default());
        }
        if let Some(register) = self.memories.get_mut(memory) {
            register.accepted += 1;
            register.living.insert(birth.solution, Life(birth.t, None, birth.objective, agent));
            register
                .agents
                .entry(birth.carrier.unwrap_or(agent))
                .or_default()
                .place(birth.t, birth.distances);
            if let Some(helper) = birth.via {
                register.helpers.entry(helper).or_default().place(birth.t, birth.distances);
            }
        }
    }

    pub fn reject(&mut self, memory: &str, agent: AgentIndex, via: Option<AgentIndex>) {
        if let Some(register) = self.memories.get_mut(memory) {
            register.rejected += 1;
            register.agents.entry(agent).or_default().rejected += 1;
            if let Some(helper) = via {
                register.helpers.entry(helper).or_default().rejected += 1;
            }
        }
    }

    /// Counts a destruction for the agent that chose it.
    pub fn note_destroyer(&mut self, memory: &str, agent: AgentIndex) {
        if let Some(register) = self.memories.get_mut(memory) {
            register.agents.entry(agent).or_default().destroyed += 1;
        }
    }

    /// `rank` is `None` where neither a policy nor an agent chose the member.
    pub fn destroy(&mut self, memory: &str, t: f64, solution: u64, rank: Option<usize>) {
        let Some(register) = self.memories.get_mut(memory) else { return };
        let size = register.living.len();
        let Some(Life(born, _, objective, agent)) = register.living.remove(&solution) else {
            return;
        };
        if let Some(rank) = rank {
            register.note_rank(rank, size);
        }
        register.keep(solution, Life(born, Some(t), objective, agent));
        // A long search may have read it just now, however old it is.
        self.recent[0].insert(solution, (agent, objective));
    }

    fn maker(&self, solution: u64) -> Option<(AgentIndex, f64)> {
        let living = || self.memories.values().find_map(|memory| memory.living.get(&solution));
        let recent = self.recent.iter().find_map(|recent| recent.get(&solution).copied());
        recent.or_else(|| living().map(|life| (life.3, life.2)))
    }
}

/// One memory's members, past and present.
#[derive(Default, Serialize)]
struct Register {
    accepted: u64,
    rejected: u64,
    /// How many destroyed members were in each tenth of the ranks, the best first.
    ranks: [f64; RANK_BINS],
    #[serde(serialize_with = "the_living")]
    living: HashMap<u64, Life>,
    #[serde(serialize_with = "the_sample")]
    ended: Sample,
    agents: BTreeMap<AgentIndex, Placements>,
    /// The same solutions by the maker of the partial solution, for those that were built on one.
    helpers: BTreeMap<AgentIndex, Placements>,
}

#[derive(Default)]
struct Sample {
    lives: Vec<Life>,
    /// Each life's priority as bits, which order as the number does, and its place.
    priorities: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Register {
    /// A rank in a small memory covers several bars.
    fn note_rank(&mut self, rank: usize, size: usize) {
        let [from, to] =
            [0.0, 1.0].map(|side| (rank as f64 + side) * RANK_BINS as f64 / size as f64);
        for (bin, count) in self.ranks.iter_mut().enumerate() {
            *count += (to.min(bin as f64 + 1.0) - from.max(bin as f64)).max(0.0) / (to - from);
        }
    }

    /// Priority sampling (Duffield, Lund and Thorup, 2007). A life's weight is its length on
    /// logarithmic time, so the first moments stay in view however long the run.
    fn keep(&mut self, solution: u64, life: Life) {
        let Sample { lives, priorities } = &mut self.ended;
        let weight = ((life.1.unwrap_or(life.0) + 1e-3) / (life.0 + 1e-3)).ln().max(1e-9);
        let draw = (solution.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 11) as f64 + 1.0;
        let priority = (weight / draw).to_bits();
        if lives.len() < MAX_LIVES {
            priorities.push(Reverse((priority, lives.len())));
            lives.push(life);
        } else if let Some(mut least) = priorities.peek_mut().filter(|least| least.0.0 < priority) {
            lives[least.0.1] = life;
            least.0.0 = priority;
        }
    }
}

fn as_list<S: Serializer>(
    counts: &BTreeMap<(AgentIndex, AgentIndex), u64>,
    to: S,
) -> Result<S::Ok, S::Error> {
    to.collect_seq(counts.iter().map(|(&(maker, improver), &count)| (maker, improver, count)))
}

fn the_living<S: Serializer>(living: &HashMap<u64, Life>, to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(living.values().take(MAX_LIVES))
}

fn the_sample<S: Serializer>(sample: &Sample, to: S) -> Result<S::Ok, S::Error> {
    sample.lives.serialize(to)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    const RANDOM: AgentIndex = 0;
    const SI: AgentIndex = 1;
    const MTPR: AgentIndex = 2;
    const ITE: AgentIndex = 3;

    fn birth(solution: u64, objective: f64, agent: AgentIndex, parent: Option<u64>) -> Birth {
        Birth { t: solution as f64 / 1e3, solution, objective, agent, parent, ..Birth::default() }
    }

    #[test]
    fn an_improvement_counts_once_for_its_maker_and_its_helper() {
        let mut lives = Lives::default();
        lives.accept("a", &birth(1, 50.0, RANDOM, None));
        lives.destroy("a", 0.0015, 1, Some(0));
        lives.accept("a", &birth(2, 50.0, SI, Some(1)));
        for memory in ["a", "b"] {
            lives.accept(memory, &Birth { via: Some(ITE), ..birth(3, 40.0, MTPR, Some(1)) });
        }
        let shown = json!(lives);
        assert_eq!(shown["improvements"], json!([[RANDOM, MTPR, 1], [RANDOM, ITE, 1]]));
        assert_eq!(shown["memories"]["a"]["ended"], json!([[0.001, 0.0015, 50.0, 0]]));
    }

    #[test]
    fn a_flood_of_short_lives_is_sampled_and_a_long_one_is_kept() {
        let mut lives = Lives::default();
        lives.accept("a", &birth(1, 7.0, RANDOM, None));
        for solution in 2..100_000 {
            lives.accept("a", &birth(solution, 9.0, SI, None));
            lives.destroy("a", (solution + 1) as f64 / 1e3, solution, Some(1));
        }
        lives.destroy("a", 100.0, 1, None);
        let register = &lives.memories["a"];
        assert_eq!((register.accepted, register.ended.lives.len()), (99_999, MAX_LIVES));
        assert!(register.ended.lives.iter().any(|life| life.2 == 7.0));
        assert!(register.ended.lives.iter().filter(|life| life.0 > 50.0).count() > 500);
        assert_eq!(register.ranks.map(|count| count > 0.0), [[false; 5], [true; 5]].concat()[..]);
    }
}
