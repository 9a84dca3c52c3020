//! `shifting-bottleneck` (section 3.2.3; Adams, Balas and Zawack, 1988, the straight version).
//!
//! The machine whose one-machine problem has the greatest optimum is sequenced next. Then every
//! critical machine already sequenced is solved again, in up to `cycles` rounds; after the last
//! machine, until a round brings nothing.

mod selection;

use selection::Selection;

use crate::agent::STEP_WORK;
use crate::jobshop::{JobShop, OpId, Partial};
use crate::kernels::carlier::Carlier;
use crate::{Agent, Context, Idle, Kind, MachineId, PARTIAL, Param, Role, Step, Time};

pub fn kind() -> Kind<JobShop> {
    let about = "Sequences the bottleneck machine optimally, one machine after another";
    Kind::new("shifting-bottleneck", Role::Constructor, about, |_, params| ShiftingBottleneck {
        limits: Limits { cycles: params.whole("cycles"), nodes: params.whole("nodes") },
        unfinished: None,
    })
    .param(Param::whole("cycles", 3, 0..=1000, "rounds of re-optimisation after each machine"))
    .param(Param::whole(
        "nodes",
        1000,
        1..=1_000_000,
        "nodes of Carlier's search for one machine",
    ))
}

#[derive(Clone, Copy)]
struct Limits {
    cycles: usize,
    nodes: usize,
}

struct ShiftingBottleneck {
    limits: Limits,
    unfinished: Option<Procedure>,
}

impl Agent<JobShop> for ShiftingBottleneck {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let shop = cx.problem();
        let mut procedure = match self.unfinished.take() {
            Some(procedure) => procedure,
            None => Procedure::new(shop, cx.take::<Partial>()?.as_deref(), self.limits),
        };
        let mut work = 0;
        while let Some(spent) = procedure.advance(shop) {
            work += spent;
            if work > STEP_WORK {
                self.unfinished = Some(procedure);
                return Ok(());
            }
        }
        cx.submit(procedure.selection.finish(shop));
        // Nothing in it is random: from nothing, it would only repeat itself.
        if cx.reads(PARTIAL) { Ok(()) } else { Err(Idle::Finished) }
    }
}

/// A one-machine problem being solved.
struct Subproblem {
    machine: MachineId,
    search: Carlier,
    nodes: usize,
    /// The sequence and the longest path to beat, if the machine is being solved again.
    previous: Option<(Vec<OpId>, Time)>,
}

enum Phase {
    /// Looking for the bottleneck: the worst machine so far, with its optimum and its sequence.
    Choosing(Option<(Time, MachineId, Vec<OpId>)>),
    Reoptimising {
        round: usize,
        length_before: Time,
    },
}

struct Procedure {
    limits: Limits,
    selection: Selection,
    free: Vec<MachineId>,
    sequenced: Vec<MachineId>,
    phase: Phase,
    /// Machines that this phase has yet to solve.
    queue: Vec<MachineId>,
    current: Option<Subproblem>,
}

impl Procedure {
    fn new(shop: &JobShop, partial: Option<&Partial>, limits: Limits) -> Self {
        let free: Vec<_> =
            shop.machines().filter(|&machine| !shop.on_machine(machine).is_empty()).collect();
        Self {
            limits,
            selection: Selection::new(shop, partial),
            queue: free.clone(),
            free,
            sequenced: Vec::new(),
            phase: Phase::Choosing(None),
            current: None,
        }
    }

    /// Does one small piece and returns its cost in work, or `None` when all is sequenced.
    fn advance(&mut self, shop: &JobShop) -> Option<usize> {
        if let Some(mut subproblem) = self.current.take() {
            subproblem.nodes += 1;
            if subproblem.search.branch() && subproblem.nodes < self.limits.nodes {
                let work = 20 * shop.on_machine(subproblem.machine).len();
                self.current = Some(subproblem);
                return Some(work);
            }
            self.conclude(shop, subproblem);
        } else if let Some(machine) = self.queue.pop() {
            self.open(shop, machine);
        } else {
            self.next_phase(shop)?;
        }
        Some(10 * shop.operation_count())
    }

    fn open(&mut self, shop: &JobShop, machine: MachineId) {
        let previous = match self.phase {
            Phase::Choosing(_) => None,
            Phase::Reoptimising { .. } if !self.selection.is_critical(shop, machine) => return,
            Phase::Reoptimising { .. } => {
                let length = self.selection.length();
                Some((self.selection.free(shop, machine), length))
            }
        };
        let search = Carlier::new(self.selection.tasks(shop, machine));
        self.current = Some(Subproblem { machine, search, nodes: 0, previous });
    }

    fn conclude(&mut self, shop: &JobShop, solved: Subproblem) {
        let Subproblem { machine, search, previous, .. } = solved;
        let sequence: Vec<_> =
            search.sequence().iter().map(|&task| shop.on_machine(machine)[task]).collect();
        if let Some((old_sequence, old_length)) = previous {
            self.selection.fix(shop, machine, &sequence);
            if self.selection.length() > old_length {
                self.selection.free(shop, machine);
                self.selection.fix(shop, machine, &old_sequence);
            }
        } else if let Phase::Choosing(worst) = &mut self.phase
            && worst.as_ref().is_none_or(|(value, ..)| search.value() >= *value)
        {
            *worst = Some((search.value(), machine, sequence));
        }
    }

    fn next_phase(&mut self, shop: &JobShop) -> Option<()> {
        let (round, promising) = match std::mem::replace(&mut self.phase, Phase::Choosing(None)) {
            Phase::Choosing(worst) => {
                let (_, machine, sequence) = worst?;
                self.selection.fix(shop, machine, &sequence);
                self.free.retain(|&other| other != machine);
                self.sequenced.push(machine);
                (0, true)
            }
            Phase::Reoptimising { round, length_before } => {
                (round + 1, self.selection.length() < length_before)
            }
        };
        if promising && (round < self.limits.cycles || self.free.is_empty()) {
            self.phase = Phase::Reoptimising { round, length_before: self.selection.length() };
            self.queue.extend(self.sequenced.iter().rev());
        } else {
            self.queue.clone_from(&self.free);
        }
        Some(())
    }
}
