//! What a shop's primitives ask of an algorithm.
//!
//! Each fast path and each bound lists the features that it handles, and gets no shop that has another.
//! The features come from the primitives and not from the rules, so a new rule cannot be overlooked.

use super::Shop;
use super::calendar::CalendarId;
use super::primitives::{Constraint, CostTerm, Costs, Edge, Mode, Point};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Feature {
    /// An activity has several modes.
    Choices,
    Workers,
    Setups,
    /// Some resource has closed time.
    ClosedTime,
    /// Not all resources have the same.
    OwnCalendars,
    /// A mode may not pause over closed time.
    Unbroken,
    EarliestStarts,
    EarliestEnds,
    /// An activity has one assignment, and one time at which it may start.
    FixedStarts,
    /// Any other has a latest start.
    LatestStarts,
    LatestEnds,
    /// A precedence has a least wait.
    Lags,
    /// A link is on a part of an activity's work, so that an activity may start before its predecessor ends.
    Overlaps,
    /// A link is on starts or ends, but is no precedence that the lists follow.
    Links,
    Holds,
    Makespan,
    /// A peak counts from other marks than time 0.
    OtherPeaks,
    /// A term has a rate from its origin, or one for being late.
    DelayRates,
    LateFees,
    EarlyRates,
    SetupCosts,
}

/// A set of features.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Features(u32);

impl Features {
    /// With no others, an activity starts as soon as those before it in a list allow, and that is best.
    pub const IN_ONE_PASS: Self = {
        use Feature::*;
        Self::of(&[Choices, Workers, Setups, ClosedTime, OwnCalendars, Unbroken])
            .and(&[EarliestStarts, EarliestEnds, FixedStarts, LatestEnds, Lags])
            .and(&[Makespan, OtherPeaks, DelayRates, LateFees, SetupCosts])
    };

    /// With no others, the earliest times that keep a list's orders are its best.
    pub const REGULAR: Self = {
        use Feature::*;
        Self::IN_ONE_PASS.and(&[LatestStarts, Overlaps, Links, Holds])
    };

    pub const fn of(features: &[Feature]) -> Self {
        Self(0).and(features)
    }

    pub const fn and(self, features: &[Feature]) -> Self {
        match features {
            [] => self,
            [first, rest @ ..] => Self(self.0 | 1 << *first as u32).and(rest),
        }
    }

    #[inline]
    pub fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u32 & 1 == 1
    }

    pub fn are_within(self, handled: Self) -> bool {
        self.0 & !handled.0 == 0
    }

    /// The patterns name every field, so that a new one does not compile until it is given a feature here.
    pub fn of_shop(shop: &Shop) -> Self {
        use Feature::*;
        let mut found = Self::default();
        let mut note = |feature, is_there: bool| found.0 |= u32::from(is_there) << feature as u32;
        note(Choices, shop.modes.len() > shop.ops.len());
        note(Setups, shop.setups.changes_over.contains(&true));
        let common = shop.modes[0].calendar;
        for mode in &shop.modes {
            let Mode {
                staff,
                calendar,
                pausable,
                duration: _,
                op: _,
                machine: _,
                setup_row: _,
                setup_column: _,
                setup_release: _,
            } = *mode;
            note(Workers, staff[0] < staff[1]);
            note(ClosedTime, calendar != CalendarId::OPEN);
            note(OwnCalendars, calendar != common);
            note(Unbroken, !pausable);
        }
        for calendar in shop.staff.iter().map(|worker| shop.resources[worker.index()]) {
            note(ClosedTime, calendar != CalendarId::OPEN);
            note(OwnCalendars, calendar != common);
        }
        for (constraint, _) in &shop.constraints {
            match *constraint {
                Constraint::Earliest(_, Edge::Start, _) => note(EarliestStarts, true),
                Constraint::Earliest(_, Edge::End, _) => note(EarliestEnds, true),
                Constraint::Latest(op, Edge::Start, _) => {
                    let is_fixed =
                        shop.op(op).fixed().is_some() && shop.assignments(op).count() == 1;
                    note(if is_fixed { FixedStarts } else { LatestStarts }, true);
                }
                Constraint::Latest(_, Edge::End, _) => note(LatestEnds, true),
                Constraint::Link(link) if shop.is_followed(&link) => note(Lags, link.min > 0),
                Constraint::Link(link) => {
                    for point in [link.from.point, link.to.point] {
                        match point {
                            Point::FirstPart(_) | Point::LastPart(_) => note(Overlaps, true),
                            Point::Start | Point::End => note(Links, true),
                        }
                    }
                }
                Constraint::Hold { op: _, until: _ } => note(Holds, true),
            }
        }
        let Costs { terms, peaks, setup_rate } = &shop.costs;
        for term in terms {
            let CostTerm { rate, late_rate, late_fee, early_rate, ends: _, origin: _, due: _ } =
                *term;
            note(DelayRates, rate > 0 || late_rate > 0);
            note(LateFees, late_fee > 0);
            note(EarlyRates, early_rate > 0);
        }
        peaks
            .iter()
            .for_each(|peak| note(if peak.is_makespan() { Makespan } else { OtherPeaks }, true));
        note(SetupCosts, *setup_rate > 0);
        // Without closed time, nothing has to pause.
        found.0 &= !(u32::from(!found.has(ClosedTime)) << Unbroken as u32);
        found
    }
}
