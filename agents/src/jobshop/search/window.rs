//! `window-search`: tabu search on one stretch of a schedule after another, for shops so large that a
//! move on the whole is slow.
//!
//! The schedule is a list in topological order, and a window is a run of that list. What lies before
//! and after it is summed up in fixed path lengths, so a move touches only the window, and what
//! shortens the window's longest path cannot lengthen the schedule.

use std::collections::HashMap;
use std::ops::Range;

use rand::RngExt;

use super::tabu::{DEFAULT_TENURE, TabuSearch};
use crate::jobshop::construct::dispatch;
use crate::jobshop::{JobShop, OpId, Schedule};
use crate::kernels::disjunctive::graph::{Graph, Rim};
use crate::kernels::vector::Level;
use crate::{Agent, Context, Kind, Param, Rng, Role, Step, Time};

pub fn kind() -> Kind<JobShop> {
    let about =
        "Tabu search on overlapping stretches of a large schedule, from its start to its end";
    Kind::new("window-search", Role::Improver, about, |shop: &JobShop, params| WindowSearch {
        width: params.auto("width").unwrap_or((10 * shop.machine_count()).clamp(300, 3000)),
        patience: params.whole("patience"),
        last: None,
        sweep: None,
    })
    .param(Param::auto(
        "width",
        2..=u32::MAX,
        "the usual operations in a window; auto is ten for each machine",
    ))
    .param(Param::whole(
        "patience",
        2000,
        1..=u32::MAX,
        "iterations without a gain that end a window's search",
    ))
}

struct WindowSearch {
    width: usize,
    patience: usize,
    /// Its own last result, which it goes on from unless it is given a better one.
    last: Option<Schedule>,
    sweep: Option<(Sweep, Window)>,
}

impl Agent<JobShop> for WindowSearch {
    fn step(&mut self, cx: &mut Context<'_, JobShop>) -> Step {
        let shop = cx.problem();
        let Some((_, window)) = &mut self.sweep else {
            let given = cx.pick_or(dispatch::schedule)?;
            cx.spend_passes(20);
            let own = self.last.take().filter(|own| own.makespan() <= given.makespan());
            let mut sweep = Sweep::new(shop, own.as_ref().unwrap_or(&given), cx.rng());
            let window = sweep.open(shop, self.width, cx.rng());
            self.sweep = Some((sweep, window));
            return Ok(());
        };
        if window.search.search(cx, &window.shop, self.patience) {
            return Ok(());
        }
        let Some((mut sweep, window)) = self.sweep.take() else { return Ok(()) };
        sweep.close(shop, window);
        if sweep.window.end == sweep.order.len() {
            let schedule = Schedule::new(shop, sweep.order);
            self.last = Some(schedule.clone());
            cx.submit(schedule);
            return Ok(());
        }
        // Timing the whole list costs as much as many moves, so a stop can lose the last few windows.
        if cx.rng().random_range(0..sweep.order.len()) < 10 * self.width {
            let schedule = Schedule::new(shop, sweep.order.clone());
            cx.report(schedule.makespan(), || schedule);
        }
        let window = sweep.open(shop, self.width, cx.rng());
        self.sweep = Some((sweep, window));
        Ok(())
    }
}

/// Some operations as a shop of their own.
struct Window {
    shop: JobShop,
    /// Each of its operations in the whole shop.
    originals: Vec<OpId>,
    search: TabuSearch,
}

/// One pass over a schedule.
struct Sweep {
    order: Vec<OpId>,
    window: Range<usize>,
    /// The schedule as it was, which still holds after the window.
    before: Graph,
    /// When each job and machine is free of what lies before the window.
    job_free: Vec<Time>,
    machine_free: Vec<Time>,
    /// Each machine's longest path on from its last operation in or before the window.
    machine_tails: Vec<Time>,
}

impl Sweep {
    fn new(shop: &JobShop, schedule: &Schedule, rng: &mut Rng) -> Self {
        let mut before = Graph::new(shop);
        before.load_order(shop, schedule.order().to_vec());
        // Somewhere between earliest and latest starts, so that each pass cuts other windows.
        let (late, mut order) = (rng.random_range(0..=8), schedule.order().to_vec());
        order.sort_by_cached_key(|&op| {
            (8 - late) * schedule.start(op) - late * before.tails[op.index()]
        });
        let machines = vec![0; shop.machine_count()];
        Self {
            order,
            window: 0..0,
            before,
            job_free: vec![0; shop.job_count()],
            machine_free: machines.clone(),
            machine_tails: machines,
        }
    }

    fn open(&mut self, shop: &JobShop, width: usize, rng: &mut Rng) -> Window {
        let width = rng.random_range(width.div_ceil(2)..=width + width / 2);
        let end = (self.window.start + width).max(self.window.end + 1).min(self.order.len());
        for &op in &self.order[self.window.end..end] {
            let next = self.before.next[op.index()].machine;
            self.machine_tails[shop.op(op).machine.index()] = self.before.tails[next.index()];
        }
        self.window.end = end;

        let mut originals = self.order[self.window.clone()].to_vec();
        originals.sort_unstable();
        let (mut rim, mut routes) = (Rim { jobs: Vec::new(), machines: Vec::new() }, Vec::new());
        let mut machines = HashMap::new();
        for ops in originals.chunk_by(|&a, &b| shop.op(a).job == shop.op(b).job) {
            let next = self.before.next[ops[ops.len() - 1].index()].job;
            rim.jobs.push([
                self.job_free[shop.op(ops[0]).job.index()],
                self.before.tails[next.index()],
            ]);
            let visit = |&op: &OpId| {
                let machine = shop.op(op).machine.index();
                let local = *machines.entry(machine).or_insert_with(|| {
                    rim.machines.push([self.machine_free[machine], self.machine_tails[machine]]);
                    rim.machines.len() - 1
                });
                (local, shop.op(op).time)
            };
            routes.push(ops.iter().map(visit).collect());
        }
        rim.trim();
        let part = JobShop::new(rim.machines.len(), &routes).expect("a part of a shop is a shop");
        let mut search =
            TabuSearch::on(&part, Graph::of_stretch(&part, &rim), DEFAULT_TENURE, Level::chosen());
        search.drifts = true;
        let local = |op| OpId::new(originals.partition_point(|original| original < op));
        search.start_in_order(&part, self.order[self.window.clone()].iter().map(local).collect());
        Window { shop: part, originals, search }
    }

    /// Takes a window's result, and leaves its first half behind.
    fn close(&mut self, shop: &JobShop, window: Window) {
        let places = &mut self.order[self.window.clone()];
        for (place, op) in places.iter_mut().zip(window.search.into_best_order(&window.shop)) {
            *place = window.originals[op.index()];
        }
        for &op in &places[..places.len() / 2] {
            let op = shop.op(op);
            let (job, machine) =
                (&mut self.job_free[op.job.index()], &mut self.machine_free[op.machine.index()]);
            *job = Time::max(*job, *machine) + op.time;
            *machine = *job;
        }
        self.window.start += places.len() / 2;
    }
}
