//! A job shop's whole iteration in lanes, with the narrowest times that its schedule fits.

use super::estimates::{self, Rules};
use super::rows::{Lanes, Rows, by_row};
use super::stops::Stops;
use crate::Time;
use crate::ids::OpId;
use crate::kernels::disjunctive::dice::Dice;
use crate::kernels::disjunctive::graph::Graph;
use crate::kernels::disjunctive::tabu_list::TabuList;
use crate::kernels::vector::{Cpu, Item, Level, Vector, with_cpu};

pub enum Outcome {
    /// The makespan after the move.
    Moved(Time),
    NoMove,
    /// The move is made, but the schedule may no longer fit. Take its order, and load it again.
    Outgrown,
}

/// One schedule in lanes of one type.
pub trait Wavefront: Send {
    /// Takes the graph's schedule, if it fits with room to grow.
    fn load(&mut self, graph: &Graph) -> bool;

    fn iterate(&mut self, tabu: &mut TabuList, tenure: u32, best: Time, dice: Dice) -> Outcome;

    /// Remembers the present schedule.
    fn note(&mut self);

    /// A topological order of the schedule last noted.
    fn noted(&self) -> Vec<OpId>;

    /// A topological order of the present schedule.
    fn order(&self) -> Vec<OpId>;
}

/// Those that a shop has lanes enough in, from the narrowest times. The first that a schedule fits holds it.
pub struct Wavefronts {
    all: Vec<Box<dyn Wavefront>>,
    in_use: Option<usize>,
}

impl Wavefronts {
    pub fn new(level: Level, lanes: &Lanes, graph: &Graph) -> Self {
        let all = with_cpu!(level, |cpu| Some(of_each_width(cpu, lanes, graph)));
        Self { all: all.unwrap_or_default(), in_use: None }
    }

    pub fn load(&mut self, graph: &Graph) {
        self.in_use = self.all.iter_mut().position(|wavefront| wavefront.load(graph));
    }

    #[inline]
    pub fn in_use(&mut self) -> Option<&mut dyn Wavefront> {
        Some(&mut *self.all[self.in_use?])
    }
}

fn of_each_width<C: Cpu>(cpu: C, lanes: &Lanes, graph: &Graph) -> Vec<Box<dyn Wavefront>> {
    let widths = [
        InLanes::<C::Shorts>::boxed(cpu, lanes, graph),
        InLanes::<C::Ints>::boxed(cpu, lanes, graph),
    ];
    widths.into_iter().flatten().collect()
}

struct InLanes<V: Vector> {
    cpu: V::Cpu,
    rows: Rows<V>,
    stops: Stops,
    noted: Vec<i32>,
}

impl<V: Vector> InLanes<V> {
    fn boxed(cpu: V::Cpu, lanes: &Lanes, graph: &Graph) -> Option<Box<dyn Wavefront>> {
        let rows = Rows::<V>::new(cpu, lanes, graph)?;
        Some(Box::new(Self { cpu, rows, stops: Stops::default(), noted: Vec::new() }))
    }
}

impl<V: Vector> Wavefront for InLanes<V> {
    fn load(&mut self, graph: &Graph) -> bool {
        graph.makespan() + graph.makespan() / 8 <= V::Item::MOST && self.rows.load(graph)
    }

    fn iterate(&mut self, tabu: &mut TabuList, tenure: u32, best: Time, dice: Dice) -> Outcome {
        let Self { cpu, rows, stops, .. } = self;
        let cpu = *cpu;
        cpu.run(
            #[inline(always)]
            || {
                rows.find_path(tabu.roles(), dice, stops);
                let rules = Rules { makespan: rows.makespan(), best, alive: tabu.alive(), dice };
                let (mv, most) = match estimates::best_allowed(cpu, stops, rules) {
                    Some(found) => found,
                    None => match estimates::any_move(cpu, stops, rules) {
                        Some(found) => found,
                        None => return Outcome::NoMove,
                    },
                };
                tabu.record(mv.moved(), mv.forward, rows.passed(mv), dice.tenure(tenure));
                rows.apply(mv);
                // A path that a move lengthens is no longer than its estimate.
                match most <= V::Item::MOST && rows.retime() {
                    true => Outcome::Moved(rows.makespan()),
                    false => Outcome::Outgrown,
                }
            },
        )
    }

    fn note(&mut self) {
        self.noted.clear();
        self.noted.extend(self.rows.rows());
    }

    fn noted(&self) -> Vec<OpId> {
        by_row(&self.noted)
    }

    fn order(&self) -> Vec<OpId> {
        by_row(self.rows.rows())
    }
}
