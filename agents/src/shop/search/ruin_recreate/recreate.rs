//! Books the operations of one job where they cost least, by a search of limited depth and width.

use rand::RngExt;

use crate::shop::placer::{Placer, Position};
use crate::shop::primitives::Assignment;
use crate::shop::{OpId, Shop};
use crate::{Rng, Time};

/// Of an operation with more assignments, a random part is looked at.
const MOST_ASSIGNMENTS: usize = 16;

/// The positions that are tried for each operation: in all, and at one step of the search.
const TRIALS: usize = 6;
const WIDTH: usize = 4;

/// The chance that the search has the first gaps with room to beat.
const FILLS: f64 = 0.9;

/// The gaps that are looked at, and the noise on their estimates in mean times: for an operation that leads its
/// chain, and for one that must follow closely.
const LEADER: (usize, f64) = (32, 10.0);
const FOLLOWER: (usize, f64) = (8, 0.5);

/// What a unit from the wanted start and a unit of work count for in an estimate, beside a unit of push.
const MISTIMED: f64 = 0.5;
const WORKED: f64 = 2.0;

#[derive(Clone, Copy)]
struct Candidate {
    position: Position,
    floor: Time,
    /// At first an estimate, and then the placer's cost.
    score: f64,
}

pub(super) struct Recreator {
    mean_time: f64,
    /// By operation, whether a later one can pull it along or keep it on its machine, and no earlier one can.
    leads: Vec<bool>,
    /// The candidates of each level that the search is in, end to end.
    candidates: Vec<Candidate>,
    path: Vec<Candidate>,
    best: Vec<Candidate>,
    /// The cost that a booking of all must not pass.
    limit: f64,
    /// The positions that may still be tried, beyond the first descent.
    trials: isize,
}

impl Recreator {
    pub fn new(shop: &Shop) -> Self {
        let is_pulled = |op: OpId| {
            !shop.holds.of(op).is_empty()
                || shop
                    .links_into
                    .of(op)
                    .iter()
                    .any(|link| shop.op(op).after.contains(&link.from.op))
        };
        Self {
            mean_time: shop.mean_time(),
            leads: shop
                .op_ids()
                .map(|op| is_pulled(op) && !shop.op(op).before.iter().any(|&it| is_pulled(it)))
                .collect(),
            candidates: Vec::new(),
            path: Vec::new(),
            best: Vec::new(),
            limit: 0.0,
            trials: 0,
        }
    }

    /// False, with nothing booked, if it finds no positions within the limit.
    pub fn book(
        &mut self,
        shop: &Shop,
        placer: &mut Placer,
        ops: &[OpId],
        limit: f64,
        rng: &mut Rng,
    ) -> bool {
        let mark = placer.mark();
        self.best.clear();
        (self.limit, self.trials) = (limit, (TRIALS * ops.len()) as isize);
        // The first gaps with room are sure to close no cycle, however far they are.
        let floor = |op| shop.op(op).wanted.unwrap_or(0);
        if rng.random_bool(FILLS)
            && let Some(positions) = placer.fill(shop, ops, floor, 1.0, limit)
        {
            let candidate = |(position, &op)| Candidate { position, floor: floor(op), score: 0.0 };
            self.best.extend(positions.into_iter().zip(ops).map(candidate));
            self.limit = placer.cost(shop);
        }
        placer.undo(shop, mark);
        self.descend(shop, placer, ops, rng);
        let mut best = self.best.iter();
        best.len() > 0
            && placer.attempt(shop, |placer| {
                best.all(|one| placer.place(shop, one.position, one.floor, f64::INFINITY))
            })
    }

    fn descend(&mut self, shop: &Shop, placer: &mut Placer, ops: &[OpId], rng: &mut Rng) {
        let Some((&op, rest)) = ops.split_first() else {
            self.limit = placer.cost(shop);
            return self.best.clone_from(&self.path);
        };
        let (first, mark) = (self.candidates.len(), placer.mark());
        self.gather(shop, placer, op, rng);
        self.candidates[first..].sort_unstable_by(|a, b| a.score.total_cmp(&b.score));
        self.candidates.truncate(first + WIDTH);
        let mut limit = self.limit;
        for candidate in &mut self.candidates[first..] {
            let fits = placer.place(shop, candidate.position, candidate.floor, limit);
            candidate.score = if fits { placer.cost(shop) } else { f64::INFINITY };
            limit = if rest.is_empty() { limit.min(candidate.score) } else { limit };
            placer.undo(shop, mark);
            self.trials -= 1;
        }
        self.candidates[first..].sort_by(|a, b| a.score.total_cmp(&b.score));
        for index in first..self.candidates.len() {
            let candidate = self.candidates[index];
            if candidate.score >= self.limit || index > first && self.trials < 0 {
                break;
            }
            self.path.push(candidate);
            if rest.is_empty() {
                self.limit = candidate.score;
                self.best.clone_from(&self.path);
            } else if placer.place(shop, candidate.position, candidate.floor, f64::INFINITY) {
                self.descend(shop, placer, rest, rng);
            }
            placer.undo(shop, mark);
            self.path.pop();
        }
        self.candidates.truncate(first);
    }

    /// Adds the positions near the time at which an operation could best start.
    fn gather(&mut self, shop: &Shop, placer: &mut Placer, op: OpId, rng: &mut Rng) {
        let count: usize = shop.modes_of(op).map(|mode| shop.staffed(mode).len()).sum();
        if count <= MOST_ASSIGNMENTS {
            return shop.assignments(op).for_each(|one| self.gather_on(shop, placer, one, rng));
        }
        self.gather_on(shop, placer, placer.timelines.of(op).assignment, rng);
        for _ in 1..MOST_ASSIGNMENTS {
            let mode = shop.modes_of(op).nth(rng.random_range(0..shop.modes_of(op).len()));
            let staffed = mode.and_then(|mode| {
                shop.staffed(mode).nth(rng.random_range(0..shop.staffed(mode).len()))
            });
            staffed.into_iter().for_each(|one| self.gather_on(shop, placer, one, rng));
        }
    }

    fn gather_on(
        &mut self,
        shop: &Shop,
        placer: &mut Placer,
        assignment: Assignment,
        rng: &mut Rng,
    ) {
        let (mode, work, timelines) =
            (shop.mode(assignment.mode), shop.work(assignment), &placer.timelines);
        let arrival = timelines.arrival(shop, mode.op, &work);
        let punctual = shop.punctual_start(mode.op, &work);
        let wanted = punctual.or(shop.op(mode.op).wanted).unwrap_or(0).max(arrival);
        let (lane, leads) = (timelines.lane(mode.machine), self.leads[mode.op.index()]);
        let [earliest, best] = [arrival, wanted].map(|time| timelines.gap_at(mode.machine, time));
        let (reach, noise) = if leads { LEADER } else { FOLLOWER };
        let gaps = earliest
            .saturating_sub(usize::from(mode.setup_column > 0))
            .max(best.saturating_sub(3))..=lane.len().min(best + reach);
        let noise = self.mean_time * noise;
        let mut work_done = 0;
        for gap in gaps {
            let (previous, next) = (
                gap.checked_sub(1).map(|gap| lane[gap]),
                lane.get(gap).map(|&next| timelines.of(next)),
            );
            let (ready, mut setups) = timelines.ready_after(shop, previous, mode);
            let onward =
                next.map_or(0, |next| shop.setup(Some(mode), shop.mode(next.assignment.mode)));
            // It may as well be early by as much as leaves the next one in its place.
            let room = next
                .filter(|_| punctual.is_some() && rng.random())
                .and_then(|next| work.latest_start(shop, next.span[0] - onward));
            let floor = punctual.unwrap_or(0).min(room.unwrap_or(Time::MAX));
            let [start, end] = work.run(shop, arrival.max(ready).max(floor));
            let mut pushed = next.map_or(0, |next| (end + onward - next.span[0]).max(0));
            setups += onward - next.map_or(0, |next| next.setup);
            let mut turn = 0;
            if let Some(worker) = assignment.worker {
                let (duties, middle) = (timelines.lane(worker), start.midpoint(end));
                turn = timelines.gap_at(worker, start);
                let span = |turn: usize| duties.get(turn).map(|&duty| timelines.of(duty).span);
                while let Some([from, to]) = span(turn).filter(|span| span[0] < end) {
                    if from.midpoint(to) >= middle {
                        pushed += end - from;
                        break;
                    }
                    (turn, pushed) = (turn + 1, pushed + to - start.max(from));
                }
            }
            let score = MISTIMED * (start - wanted).abs() as f64
                + pushed as f64
                + WORKED * (setups + mode.duration) as f64;
            let position = Position { assignment, gaps: [gap, turn] };
            self.candidates.push(Candidate {
                position,
                floor,
                score: score + noise * rng.random::<f64>(),
            });
            work_done += 25;
        }
        placer.timelines.work += work_done;
    }
}
