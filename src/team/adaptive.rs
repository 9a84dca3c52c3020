//! Adaptive shares in a running team: reviews that turn the agents' accounts into shares and copies.

use std::collections::BTreeMap;
use std::time::Duration;

use super::allotment::{Reviews, tally};
use super::dispatcher::Activity;
use super::members::{Member, Members};
use super::worth::{self, Standing, Tally};
use crate::EventKind;
use crate::config::Shares;

/// A review comes after a twentieth of the time so far, within these milliseconds.
const PERIOD: (u64, u64) = (5, 100);

/// An agent that has had no turn for this long gets the next, whatever its share.
const LONGEST_WAIT: Duration = Duration::from_millis(500);

/// An agent that has slept had all the time that it could use, unless it worked this much of a thread.
const BUSY: f64 = 0.2;

/// An agent that had this much of a thread for each copy could not have had more.
const SATURATED: f64 = 0.8;

/// A further copy must be due this much of a thread.
const WORTH_A_COPY: f64 = 0.2;

/// A share is announced again when it has changed by this factor.
const NEWS: f64 = 1.1;

impl Members {
    /// When the shares are next reviewed, if they are adaptive.
    pub fn next_review(&self) -> Option<Duration> {
        let last = self.reviews.last;
        let period =
            Duration::from_millis((last.as_millis() as u64 / 20).clamp(PERIOD.0, PERIOD.1));
        (self.team.graph.shares == Shares::Adaptive).then_some((last + period).max(self.now))
    }

    /// Sets every share by its agent's recent worth. True if an agent has earned another copy.
    pub fn review(&mut self) -> bool {
        let (shared, reviews, now) = (&self.shared, &mut self.reviews, self.now);
        let period = now.saturating_sub(std::mem::replace(&mut reviews.last, now));

        let mut groups: BTreeMap<String, Group<'_>> = BTreeMap::new();
        // An agent that makes nothing can gain nothing, and yet the others depend on it.
        for member in self.agents.values_mut().filter(|member| !member.spec.only_tends()) {
            let activity =
                member.ticket.as_ref().and_then(|ticket| shared.dispatcher.activity(ticket));
            let Some(activity) = activity else { continue };
            let totals = tally(&member.account);
            let new = totals.plus(-1.0, std::mem::replace(&mut member.allotment.reviewed, totals));
            if new.seconds > 0.0 {
                member.allotment.worked_at = now;
            }
            let group = groups.entry(member.spec.name.clone()).or_default();
            group.new = group.new.plus(1.0, new);
            let sleeps = member.account.sleeps.get();
            let has_slept = std::mem::replace(&mut member.allotment.sleeps, sleeps) != sleeps;
            let is_busy = new.seconds >= BUSY * period.as_secs_f64();
            group.is_awake |= is_busy || (matches!(activity, Activity::Working) && !has_slept);
            group.copies.push(member);
        }

        let parts = reviews.parts(&groups, shared.budget.progress());
        let awake = groups.values().zip(&parts).filter(|(group, _)| group.is_awake);
        let awake: f64 = awake.map(|(_, part)| part).sum();
        let (count, mut has_grown) = (groups.len() as f64, false);
        for ((name, group), part) in groups.into_iter().zip(parts) {
            let (copies, threads_due) = (group.copies.len(), part / awake * shared.threads as f64);
            if group.can_use_a_copy(period) && threads_due > copies as f64 + WORTH_A_COPY {
                has_grown |= reviews.copies.insert(name, copies + 1) != Some(copies + 1);
            }
            for Member { ticket, allotment, .. } in group.copies {
                allotment.share = part * count / copies as f64;
                let is_overdue = now.saturating_sub(allotment.worked_at) >= LONGEST_WAIT;
                ticket.iter().for_each(|ticket| {
                    shared.dispatcher.adapt(ticket, allotment.share, is_overdue)
                });
            }
        }
        has_grown
    }

    /// Tells of the adaptive shares that have changed noticeably since they were last told, at most
    /// once in `every`. That is time on the timetable, so a deterministic run tells the same on any machine.
    pub fn announce_shares(&mut self, every: Duration) {
        if self.now < self.reviews.next_announcement {
            return;
        }
        self.reviews.next_announcement = self.now.saturating_add(every);
        for (name, member) in self.agents.iter_mut().filter(|one| !one.1.spec.only_tends()) {
            let is_seated = |ticket| self.shared.dispatcher.activity(ticket).is_some();
            let (share, announced) = (member.shown_share(), &mut member.allotment.announced);
            if announced.is_none_or(|old| (old / share).max(share / old) >= NEWS)
                && member.ticket.as_deref().is_some_and(is_seated)
            {
                *announced = Some(share);
                self.shared.emit(EventKind::ShareChanged {
                    agent: name.clone(),
                    share,
                    adaptive: true,
                });
            }
        }
    }
}

impl Reviews {
    /// Adds what the groups did to their standings, and gives each one's part of the processors.
    fn parts(&mut self, groups: &BTreeMap<String, Group<'_>>, progress: f64) -> Vec<f64> {
        let before = self.worked;
        self.worked += groups.values().map(|group| group.new.seconds).sum::<f64>();
        let budget = self.worked / progress.max(1e-9);
        // An agent whose share was set anew starts from there.
        self.standings.retain(|name, standing| {
            groups.get(name).is_some_and(|group| group.copies[0].spec.share == standing.start)
        });
        for (name, group) in groups {
            let start = || Standing::new(group.copies[0].spec.share);
            let standing = self.standings.entry(name.clone()).or_insert_with(start);
            standing.is_awake = group.is_awake;
            standing.add(group.new, [before, self.worked], budget);
        }
        worth::parts(&self.standings.values().collect::<Vec<_>>(), budget)
    }
}

/// The copies of one agent that are still in the team, and what they did since the last review.
#[derive(Default)]
struct Group<'a> {
    copies: Vec<&'a mut Member>,
    new: Tally,
    is_awake: bool,
}

impl Group<'_> {
    /// Two copies of an agent that raises the bound would only prove the same twice.
    fn can_use_a_copy(&self, period: Duration) -> bool {
        self.is_awake
            && self.new.seconds >= SATURATED * period.as_secs_f64() * self.copies.len() as f64
            && self.copies.iter().all(|copy| copy.account.new_bound.get() == 0)
    }
}
