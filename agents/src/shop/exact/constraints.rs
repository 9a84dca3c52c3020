//! The limits, links and holds that a shop's rules were lowered to.

use std::sync::Arc;

use super::frame::Frame;
use super::model::Model;
use crate::kernels::coroutine::Pace;
use crate::kernels::learning::{Literal, Term, View};
use crate::shop::primitives::{Constraint, Edge, Event, Point};

impl Model {
    pub(super) async fn add_constraints(&mut self, frame: &Frame, pace: &mut Pace) {
        let shop = Arc::clone(&self.shop);
        let kept = shop
            .constraints
            .iter()
            .filter(|(_, source)| source.is_none_or(|one| !frame.waived.contains(&one)));
        for &(constraint, _) in kept {
            match constraint {
                Constraint::Earliest(op, Edge::Start, time) => {
                    self.solver.require([self.of(op).start.at_least(time)])
                }
                Constraint::Earliest(op, Edge::End, time) => {
                    self.reach(Event::end(op), View::ZERO.plus(time))
                }
                Constraint::Latest(op, Edge::Start, time) => {
                    self.solver.require([self.of(op).start.at_most(time)])
                }
                Constraint::Latest(op, Edge::End, time) => {
                    self.solver.require([self.of(op).end.at_most(time)])
                }
                Constraint::Link(link) => {
                    let time = self.time_of(link.from).plus(link.min);
                    self.reach(link.to, time);
                }
                Constraint::Hold { op, until } => {
                    let end = self.of(op).end;
                    if self.of(op).freed == end {
                        self.activities[op.index()].freed =
                            self.solver.variable(0, shop.horizon).plus(0);
                        self.solver.precede(Literal::TRUE, end, self.of(op).freed);
                    }
                    self.solver.precede(Literal::TRUE, self.of(until).start, self.of(op).freed);
                }
            }
            pace.spend(100).await;
        }
    }

    /// A time that is no earlier than an event.
    fn time_of(&mut self, Event { op, point }: Event) -> Term {
        let start = self.of(op).start;
        let time = match point {
            Point::Start => return start,
            Point::End => return self.of(op).end,
            Point::FirstPart(_) | Point::LastPart(_) => {
                self.solver.variable(0, self.shop.horizon).plus(0)
            }
        };
        self.solver.precede(Literal::TRUE, start, time);
        for (assignment, chosen) in self.of(op).choices.clone() {
            let (shop, work) = (Arc::clone(&self.shop), self.shop.work(assignment));
            self.solver.precede(chosen, start.plus(work.done_at(point)), time);
            if work.may_pause() {
                let reach = move |ready| work.time_of(&shop, point, work.run(&shop, ready));
                self.solver.trail_by(chosen, [start, time], reach);
            }
        }
        time
    }

    /// Requires an event to be no earlier than `time`. Only a later start can make it so.
    pub(super) fn reach(&mut self, Event { op, point }: Event, time: Term) {
        let (start, end) = (self.of(op).start, self.of(op).end);
        if point == Point::Start {
            return self.solver.precede(Literal::TRUE, time, start);
        }
        self.solver.precede(Literal::TRUE, time, end);
        for (assignment, chosen) in self.of(op).choices.clone() {
            let (shop, work) = (Arc::clone(&self.shop), self.shop.work(assignment));
            match work.may_pause() {
                true => self.solver.trail_by(chosen, [time, start], move |time| {
                    work.ready_for(&shop, point, time)
                }),
                false => self.solver.precede(chosen, time.plus(-work.done_at(point)), start),
            }
        }
    }
}
