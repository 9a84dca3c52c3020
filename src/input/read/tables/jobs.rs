//! Each order with its routing, as a job of the description.

use std::collections::{HashMap, HashSet};

use ateam_agents::shop::Shared;

use super::cells::is_nobody;
use super::links::Links;
use super::orders::Order;
use super::roster::{Roster, efficiency};
use super::routings::Step;
use super::times::{Fine, SECOND, Times};
use super::ways::Way;
use crate::input::decode::sheet::Cell;
use crate::input::decode::spans::flag;
use crate::input::description::{Description, On, Rules};
use crate::input::fields::Role;
use crate::input::find::heading::Per;
use crate::input::find::tables::{Entry, Table, Tables};
use crate::input::{Result, limits};
use crate::record::decimal::Decimal;
use crate::record::question::{Answer, Code};

pub(super) struct Filler<'r, 'a> {
    pub tables: &'a Tables<'a>,
    pub machines: &'r Roster,
    pub workers: &'r Roster,
    pub times: Times<'a>,
}

impl<'a> Filler<'_, 'a> {
    fn work(&self) -> &'a Table<'a> {
        self.tables.work()
    }

    fn entry(&self, step: &Step<'a>, role: Role) -> Option<Entry<'a>> {
        self.work().agreed(role, step.rows.iter().copied())
    }

    fn instant(&self, entry: Option<Entry<'_>>, is_end: bool) -> Option<Decimal> {
        Some(self.times.decimal(self.times.instant(entry?, is_end)?, entry?.row.place()))
    }

    /// What is released before the plan starts is ready at once.
    fn release(&self, entry: Option<Entry<'_>>) -> Decimal {
        self.instant(entry, false).filter(|time| time.rank() > 0).unwrap_or_default()
    }

    fn length(&self, entry: Option<Entry<'_>>) -> Fine {
        entry.map_or(0, |entry| self.times.length(entry))
    }

    /// `is_awaited` is whether another job follows this one.
    pub fn add(
        &self,
        order: &Order<'a>,
        links: &Links,
        is_awaited: bool,
        plant: &mut Description<'a>,
    ) -> Result<()> {
        let (work, steps) = (self.work(), &order.routing.steps);
        let release = |step| self.release(self.entry(step, Role::Release));
        let releases: Vec<_> = steps.iter().map(release).collect();
        let firsts = (0..steps.len()).filter(|&position| links.steps[position].is_empty());
        let of_steps = firsts.map(|position| releases[position]).min_by_key(|time| time.rank());
        let of_order = self.release(order.listed(Role::Release));
        let release = of_steps.filter(|time| time.rank() > of_order.rank()).unwrap_or(of_order);
        let due = self.instant(order.entry(work, Role::Due), true);
        let weight = order.entry(work, Role::Weight).map(|entry| self.times.amount(entry));
        let job = plant.add_job(order.row().place());
        (job.release, job.due, job.weight) = (release, due, weight.unwrap_or(Decimal::ONE));
        job.after.clone_from(&links.jobs);
        let followed: HashSet<_> = links.steps.iter().flatten().collect();
        for (position, (step, before)) in steps.iter().zip(&links.steps).enumerate() {
            let on = self.options(order, step, plant)?;
            plant.add_operation(on);
            let fixed = self.entry(step, Role::Fixed);
            let start = self.instant(fixed, false);
            if let Some((entry, _)) = fixed.zip(start).filter(|(_, start)| start.rank() < 0) {
                entry.fault("this start is fixed before the plan's: give an earlier --plan-start, or remove the step if it is done");
            }
            let pauses =
                |entry: Entry<'_>| entry.check(flag(entry.text()).ok_or("write yes or no"));
            let (own, is_chained) =
                (releases[position], before == position.checked_sub(1).as_slice());
            plant.add_rules(Rules {
                keys: Vec::new(),
                family: None,
                lag: self.times.decimal(self.lag(steps, position, before), step.rows[0].place()),
                after: (!is_chained).then(|| before.clone()),
                release: if own.rank() > release.rank() { own } else { Decimal::ZERO },
                is_unbroken: self.entry(step, Role::Pausable).and_then(pauses) == Some(false),
                start,
            });
            if before.is_empty() {
                self.outer_wait(
                    step,
                    Role::WaitBefore,
                    !links.jobs.is_empty() || release.rank() > 0,
                );
            }
            if !followed.contains(&position) {
                self.outer_wait(step, Role::WaitAfter, is_awaited || due.is_some());
            }
        }
        Ok(())
    }

    /// A plan has waits only between the steps of a job. One outside them `matters` if it would hold something up.
    fn outer_wait(&self, step: &Step<'a>, role: Role, matters: bool) {
        let wait = self.entry(step, role).filter(|&entry| self.times.length(entry) > 0);
        let (Some(entry), inquiry) = (wait, self.times.inquiry) else { return };
        if matters && !inquiry.hints.ignores("outer waits") {
            let why = "is before a job's first step or after its last, where a plan cannot keep a wait: make it a step on a machine of its own";
            let answers = [Answer::new("ignore", "outer waits", "plans without such waits")];
            entry.ask(Code::MissingRule, format!("`{}` {why}", entry.text()), &answers);
        }
        inquiry.note("a wait does nothing before a job's first step or after its last");
    }

    /// The wait after the steps before this one, and its own.
    fn lag(&self, steps: &[Step<'a>], position: usize, before: &[usize]) -> Fine {
        let wait = |role, position: usize| self.length(self.entry(&steps[position], role));
        let Some(first) = before.first().map(|&first| wait(Role::WaitAfter, first)) else {
            return 0;
        };
        if before.iter().any(|&other| wait(Role::WaitAfter, other) != first) {
            self.times.inquiry.fault(steps[position].rows[0].place(), "the steps before this one have different waits, and it can have only one: make them equal");
        }
        first + wait(Role::WaitBefore, position)
    }

    /// Adds their times.
    fn options(
        &self,
        order: &Order<'a>,
        step: &Step<'a>,
        plant: &mut Description<'a>,
    ) -> Result<On> {
        let (times, efficiencies) = (self.times, &self.machines.efficiencies);
        let (mut options, mut lines, mut is_told) = (Vec::new(), HashMap::new(), false);
        for &way in &step.ways {
            let (place, run) = (way.time.row.place(), self.run(order, way));
            let setup = self.length(way.get(self.work(), Role::Setup));
            let workers = self.workers(way);
            let own = way.get(self.work(), Role::Efficiency).map(|entry| efficiency(entry, times));
            let run = own.map_or(run, |factor| times.scaled(run, SECOND, factor.rank()));
            let machines = match way.machines {
                Some((entry, text)) => entry.check(self.machines.choice(text)),
                None if workers.is_empty() && step.ways.len() == 1 && efficiencies.is_empty() => {
                    place.blame(plant.times.push(times.decimal(run + setup, place)))?;
                    return Ok(On::Any);
                }
                None => Some((0..plant.machines).collect()),
            };
            is_told |= machines.is_none();
            let machines = machines.unwrap_or_default();
            place.blame(limits::entries(&[plant.times.values.len() + machines.len()]))?;
            for machine in machines {
                let slowed = |factor: &Decimal| times.scaled(run, SECOND, factor.rank());
                let time =
                    times.decimal(efficiencies.get(&machine).map_or(run, slowed) + setup, place);
                let others: &mut Vec<(usize, Shared<usize>)> = lines.entry(machine).or_default();
                let is_same = |other: &Shared<usize>| {
                    *other == workers || other.iter().any(|one| workers.contains(one))
                };
                if let Some((line, _)) = others.iter().rfind(|other| is_same(&other.1)) {
                    let (job, machine) = (&order.name, plant.legend.machine(machine));
                    times.inquiry.fault(place, format!("job `{job}` has this step on `{machine}` in line {line} too: remove one, or number its steps apart"));
                }
                others.extend((step.ways.len() > 1).then(|| (place.line, workers.clone())));
                place.blame(plant.times.push(time))?;
                options.push((machine, workers.clone()));
            }
        }
        if options.is_empty() && !is_told && self.machines.leaves_out {
            let message =
                "every machine of this step is left out: give it another, or take its job out";
            times.inquiry.fault(step.rows[0].place(), message);
        }
        Ok(On::of(options))
    }

    /// Those to choose from, if it needs one.
    fn workers(&self, way: Way<'a>) -> Shared<usize> {
        let entry = way.get(self.work(), Role::Worker).filter(|&entry| !is_nobody(entry));
        entry
            .and_then(|entry| entry.check(self.workers.choice(entry.text())))
            .unwrap_or_default()
            .into()
    }

    /// Its time without its setup, on a machine of full efficiency.
    fn run(&self, order: &Order<'a>, way: Way<'a>) -> Fine {
        let (times, scale, work) = (self.times, way.time.scale(), self.work());
        // The row's own, which scrap can make differ from step to step, or else its job's.
        let quantity = || match work.get(Role::Quantity, way.row) {
            Some(own) => Some(order.listed(Role::Quantity).map_or(own, |listed| listed.agree(own))),
            None => order.entry(work, Role::Quantity),
        };
        let pieces = || {
            let entry = quantity();
            let cell =
                |&(table, row): &(&Table<'a>, _)| Some(table.column(Role::Quantity)?.cell(row));
            let mut cells = order.rows.iter().filter_map(cell).chain(cell(&(work, way.row)));
            let is_counted = self.tables.all.iter().any(|table| table.has(Role::Quantity));
            if entry.is_none() && is_counted && cells.all(Cell::is_blank) {
                let message = format!("`{}` has no quantity: give it one", order.name);
                times.inquiry.fault(order.row().place(), message);
            }
            let stem = |unit: &String| unit.trim_end_matches(['s', 'e']).to_owned();
            let counted = entry.and_then(|entry| entry.scale().measure);
            if counted.iter().zip(&scale.measure).any(|(one, other)| stem(one) != stem(other)) {
                way.time.fault("this and its quantity count in different units: give both in one");
            }
            entry.map_or(SECOND, |entry| times.amount(entry).rank())
        };
        match scale.per {
            Per::Rate => {
                let rate = Some(times.amount(way.time).rank()).filter(|&rate| rate > 0);
                let rate = way.time.check(rate.ok_or("a rate must be above 0"));
                times.scaled(times.unit(scale.unit) * SECOND, pieces(), rate.unwrap_or(SECOND))
            }
            Per::Pieces(count) => {
                times.scaled(times.length(way.time), pieces(), Fine::from(count.max(1)) * SECOND)
            }
            Per::Unsaid if quantity().is_some_and(|entry| entry.text() != "1") => {
                way.time.fault("this row does not say whether its time is for a piece or for the lot, as others do: fill that in");
                0
            }
            Per::Unsaid | Per::Run | Per::Job => times.length(way.time),
        }
    }
}
