//! The paths that earn most on one machine, by dynamic programming.
//!
//! A path may hold a job several times, but never twice with only one job between. That needs only
//! two labels for a job: the best, and the best that comes from another job.

use std::cmp::Reverse;

use crate::JobId;

/// The `before` and the `parent` of a path of one job.
const NONE: u32 = u32::MAX;

/// A path, known by its last job.
#[derive(Clone, Copy)]
struct Label {
    /// Its jobs' prices less its costs. A label below 0 is no path.
    earned: i64,
    /// The job before the last.
    before: u32,
    /// Where the path without its last job is in `kept`.
    parent: u32,
}

/// The best label, and the best with another `before`.
#[derive(Clone, Copy)]
struct Pair([Label; 2]);

impl Pair {
    const EMPTY: Self = Self([Label { earned: -1, before: NONE, parent: NONE }; 2]);

    /// The rank that the label takes, if any.
    #[inline]
    fn offer(&mut self, label: Label) -> Option<usize> {
        let [best, second] = &mut self.0;
        if label.earned <= second.earned {
            None
        } else if label.earned > best.earned {
            if label.before != best.before {
                *second = *best;
            }
            *best = label;
            Some(0)
        } else if label.before != best.before {
            *second = label;
            Some(1)
        } else {
            None
        }
    }
}

/// A path that none at its level or below makes needless.
struct Kept {
    job: JobId,
    level: usize,
    earned: i64,
    parent: u32,
}

/// One machine's search. It settles a level at a time, so that an agent can pause between them.
pub(super) struct Labels {
    jobs: usize,
    /// The labels that wait, by level and job.
    waiting: Vec<Pair>,
    /// The jobs at which they wait, by level.
    reached: Vec<Vec<JobId>>,
    /// Each job's best labels of the levels that are settled.
    settled: Vec<Pair>,
    /// The next level to settle.
    level: usize,
    /// In the order of their levels.
    kept: Vec<Kept>,
}

impl Labels {
    pub fn new(jobs: usize) -> Self {
        let settled = vec![Pair::EMPTY; jobs];
        Self { jobs, waiting: Vec::new(), reached: Vec::new(), settled, level: 0, kept: Vec::new() }
    }

    /// Starts a search up to the level `top`, from these first jobs with their levels and earnings.
    /// The search before must have ended.
    pub fn start(&mut self, top: usize, firsts: impl Iterator<Item = (JobId, (usize, i64))>) {
        self.waiting.resize((top + 1) * self.jobs, Pair::EMPTY);
        self.reached.resize(top + 1, Vec::new());
        self.settled.fill(Pair::EMPTY);
        self.kept.clear();
        self.level = 0;
        for (job, (level, earned)) in firsts {
            self.reach(job, level, Label { earned, before: NONE, parent: NONE });
        }
    }

    #[inline]
    fn reach(&mut self, job: JobId, level: usize, label: Label) {
        if level < self.reached.len() && label.earned > self.settled[job.index()].0[1].earned {
            let pair = &mut self.waiting[level * self.jobs + job.index()];
            if pair.0[0].earned < 0 {
                self.reached[level].push(job);
            }
            pair.offer(label);
        }
    }

    /// Settles the next level that has labels, and returns the arcs tried. `None` at the end.
    ///
    /// `arc` gives the level, which must be higher, and the gain when a job follows another.
    pub fn advance<'a>(
        &mut self,
        successors: impl Fn(JobId) -> &'a [JobId],
        arc: impl Fn(JobId, JobId, usize) -> (usize, i64),
    ) -> Option<usize> {
        let level = (self.level..self.reached.len()).find(|&at| !self.reached[at].is_empty())?;
        self.level = level + 1;
        let mut tried = 0;
        while let Some(job) = self.reached[level].pop() {
            let cell = &mut self.waiting[level * self.jobs + job.index()];
            for label in std::mem::replace(cell, Pair::EMPTY).0 {
                tried += 2;
                let Some(rank) = self.settled[job.index()].offer(label) else { continue };
                // The second label is needed only where the best may not go.
                let barred = self.settled[job.index()].0[0].before;
                let back = (barred != NONE).then(|| JobId::new(barred as usize));
                let onward = if rank == 0 { successors(job) } else { back.as_slice() };
                let (before, parent) = (job.index() as u32, self.kept.len() as u32);
                self.kept.push(Kept { job, level, earned: label.earned, parent: label.parent });
                for &next in onward {
                    if next != job && next.index() as u32 != label.before {
                        let (level, gain) = arc(job, next, level);
                        let earned = label.earned + gain;
                        self.reach(next, level, Label { earned, before, parent });
                    }
                }
                tried += onward.len() + 4;
            }
        }
        Some(tried)
    }

    /// The most that a path earns up to each level. The empty path earns 0.
    pub fn most_by_level(&self) -> impl Iterator<Item = i64> {
        let (mut kept, mut most) = (self.kept.iter().peekable(), 0);
        (0..self.reached.len()).map(move |level| {
            while let Some(path) = kept.next_if(|path| path.level <= level) {
                most = most.max(path.earned);
            }
            most
        })
    }

    /// The jobs of the path that earns most.
    pub fn best_path(&self) -> impl Iterator<Item = JobId> {
        self.path(self.kept.iter().max_by_key(|path| path.earned))
    }

    /// For each last job its best path up to a level, the best first.
    pub fn good_paths(&self, top: usize) -> impl Iterator<Item = Vec<JobId>> {
        let mut ends: Vec<Option<&Kept>> = vec![None; self.jobs];
        for path in self.kept.iter().take_while(|path| path.level <= top) {
            let best = &mut ends[path.job.index()];
            if best.is_none_or(|best| path.earned > best.earned) {
                *best = Some(path);
            }
        }
        ends.retain(Option::is_some);
        ends.sort_by_key(|end| Reverse(end.map(|path| path.earned)));
        ends.into_iter().map(|end| self.path(end).collect())
    }

    /// A path's jobs, from its last to its first.
    fn path<'a>(&'a self, last: Option<&'a Kept>) -> impl Iterator<Item = JobId> {
        std::iter::successors(last, |path| self.kept.get(path.parent as usize)).map(|path| path.job)
    }
}
