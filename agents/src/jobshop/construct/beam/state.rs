//! One state of the beam: a non-delay schedule up to some time.

use std::sync::Arc;

use multiversion::multiversion;

use crate::Time;
use crate::jobshop::{JobShop, OpId};

/// A choice against the rule, and those before it.
pub struct Departure {
    pub place: usize,
    pub op: OpId,
    pub earlier: Option<Arc<Departure>>,
}

impl Drop for Departure {
    /// In a loop, as a long chain would overflow the stack.
    fn drop(&mut self) {
        while let Some(mut earlier) = self.earlier.take().and_then(Arc::into_inner) {
            self.earlier = earlier.earlier.take();
        }
    }
}

/// A partial solution's operation before and after each one. Empty if there is none.
pub struct Extra(pub Vec<[Option<OpId>; 2]>);

#[derive(Clone)]
struct JobState {
    next: Option<OpId>,
    free: Time,
    /// The next job that waits for the same machine.
    behind: Option<u32>,
}

#[derive(Clone)]
struct MachineState {
    free: Time,
    load: Time,
    first_waiting: Option<u32>,
}

#[derive(Clone)]
pub struct State {
    jobs: Vec<JobState>,
    machines: Vec<MachineState>,
    /// When each machine can next start an operation.
    starts: Vec<Time>,
    now: Time,
    pub departures: Option<Arc<Departure>>,
    pub departure_count: usize,
}

impl State {
    pub fn new(shop: &JobShop, extra: &Extra) -> Self {
        let machine = |machine| MachineState {
            free: 0,
            load: shop.on_machine(machine).iter().map(|&op| shop.op(op).time).sum(),
            first_waiting: None,
        };
        let mut state = Self {
            jobs: shop
                .jobs()
                .map(|job| JobState { next: Some(shop.first_op(job)), free: 0, behind: None })
                .collect(),
            machines: shop.machines().map(machine).collect(),
            starts: vec![Time::MAX; shop.machine_count()],
            now: 0,
            departures: None,
            departure_count: 0,
        };
        shop.jobs().for_each(|job| state.enqueue(shop, extra, shop.first_op(job)));
        state
    }

    /// Lets an operation wait for its machine, if nothing else must come before it.
    fn enqueue(&mut self, shop: &JobShop, extra: &Extra, id: OpId) {
        let next_of = |op: OpId| self.jobs[shop.op(op).job.index()].next;
        let before = extra.0.get(id.index()).and_then(|links| links[0]);
        if next_of(id) != Some(id)
            || before.is_some_and(|op| next_of(op).is_some_and(|next| next <= op))
        {
            return;
        }
        let op = shop.op(id);
        let (job, machine) =
            (&mut self.jobs[op.job.index()], &mut self.machines[op.machine.index()]);
        job.behind = machine.first_waiting.replace(op.job.0);
        let start = &mut self.starts[op.machine.index()];
        *start = job.free.max(machine.free).min(*start);
    }

    fn waiting(&self, machine: usize) -> impl Iterator<Item = &JobState> {
        let job = |index: Option<u32>| Some(&self.jobs[index? as usize]);
        std::iter::successors(job(self.machines[machine].first_waiting), move |waiting| {
            job(waiting.behind)
        })
    }

    /// The operations that can start first, the rule's choice before the others.
    pub fn choices(&mut self, shop: &JobShop, choices: &mut Vec<OpId>) {
        let (machine, start) = earliest(&self.starts);
        self.now = start;
        choices.clear();
        choices.extend(
            self.waiting(machine).filter(|job| job.free <= start).filter_map(|job| job.next),
        );
        let arrival = |op: OpId| self.jobs[shop.op(op).job.index()].free;
        choices.sort_unstable_by_key(|&op| (-arrival(op), -shop.op(op).work_left, op));
    }

    pub fn place(&mut self, shop: &JobShop, extra: &Extra, id: OpId) {
        let (op, end) = (shop.op(id), self.now + shop.op(id).time);
        let (machine, behind) = (op.machine.index(), self.jobs[op.job.index()].behind);
        let ahead =
            self.waiting(machine).find(|job| job.behind == Some(op.job.0)).and_then(|job| job.next);
        match ahead {
            Some(ahead) => self.jobs[shop.op(ahead).job.index()].behind = behind,
            None => self.machines[machine].first_waiting = behind,
        }
        self.machines[machine].free = end;
        self.machines[machine].load -= op.time;
        self.starts[machine] =
            self.waiting(machine).map(|job| job.free.max(end)).min().unwrap_or(Time::MAX);
        let next = shop.job_next(id);
        self.jobs[op.job.index()] = JobState { next, free: end, behind: None };
        let released =
            extra.0.get(id.index()).and_then(|links| links[1]).filter(|&op| Some(op) != next);
        next.into_iter().chain(released).for_each(|op| self.enqueue(shop, extra, op));
    }

    /// The longest job or load that is left.
    pub fn longest(&self, shop: &JobShop) -> Time {
        let jobs = self.jobs.iter().filter_map(|job| Some(shop.op(job.next?).work_left));
        jobs.chain(self.machines.iter().map(|of| of.load)).fold(0, Time::max)
    }

    pub fn end(&self) -> Time {
        self.jobs.iter().map(|job| job.free).fold(0, Time::max)
    }

    /// Equal for states that reached the same point by different orders.
    pub fn signature(&self) -> u64 {
        let mix = |hash: u64, value: Time| {
            (hash.rotate_left(23) ^ value as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let of_job = |job: &JobState| {
            job.next.map_or(0, |op| (op.index() as Time) << 32 ^ job.free.max(self.now))
        };
        self.jobs.iter().map(of_job).fold(0, mix)
    }

    /// Whether every job and machine could still end by this time.
    pub fn can_meet(&self, shop: &JobShop, target: Time) -> bool {
        let fits = |free: Time, left: Time| free.max(self.now) + left <= target;
        self.machines.iter().all(|of| fits(of.free, of.load))
            && self
                .jobs
                .iter()
                .all(|job| job.next.is_none_or(|op| fits(job.free, shop.op(op).work_left)))
    }
}

/// The first least value, with its index.
#[multiversion(targets("x86_64+avx2"))]
fn earliest(starts: &[Time]) -> (usize, Time) {
    let least = starts.iter().copied().fold(Time::MAX, Time::min);
    (starts.iter().position(|&start| start == least).unwrap_or(0), least)
}
