//! Each order with its routing, as a job of the description.

use std::collections::HashMap;

use super::links::Links;
use super::orders::{Entry, Order};
use super::roster::{Roster, is_nobody};
use super::routings::{Step, Way};
use super::times::{Fine, SECOND, Times};
use crate::input::Result;
use crate::input::decode::sheet::Row;
use crate::input::decode::spans::flag;
use crate::input::description::{Description, On, Rules};
use crate::input::find::heading::Per;
use crate::input::find::tables::timing::scale_of;
use crate::input::find::tables::{Kind, Table, Tables};
use crate::input::limits;
use crate::input::role::Role;
use crate::record::decimal::Decimal;

pub(super) struct Filler<'t, 'a> {
    pub tables: &'t Tables<'a>,
    pub machines: &'t Roster,
    pub workers: &'t Roster,
    pub times: &'t Times,
    /// A row whose wait has no step on its other side.
    pub idle_wait: Option<usize>,
}

impl<'t, 'a> Filler<'t, 'a> {
    fn work(&self) -> &'t Table<'a> {
        &self.tables.work
    }

    fn instant(&self, entry: Option<Entry<'_, '_>>, is_end: bool) -> Result<Option<Decimal>> {
        let read = |Entry { table, column, row, cell }| {
            self.times.decimal(self.times.instant(table, column, row, cell, is_end)?, row.place())
        };
        entry.map(read).transpose()
    }

    /// What is released before the plan starts is ready at once.
    fn release(&self, entry: Option<Entry<'_, '_>>) -> Result<Decimal> {
        Ok(self.instant(entry, false)?.filter(|time| time.rank() > 0).unwrap_or_default())
    }

    fn length(&self, entry: Option<Entry<'_, '_>>) -> Result<Fine> {
        entry.map_or(Ok(0), |Entry { table, column, row, cell }| {
            self.times.length(table, column, row, cell)
        })
    }

    fn amount(&self, Entry { table, column, row, cell }: Entry<'_, '_>) -> Result<Decimal> {
        self.times.amount(table, column, row, cell)
    }

    pub fn add(
        &mut self,
        order: &Order<'t, 'a>,
        links: &Links,
        plant: &mut Description<'a>,
    ) -> Result<()> {
        let (work, steps) = (self.work(), &order.routing.steps);
        let own_release =
            |step: &Step<'a>| self.release(Entry::of(work, Role::Release, step.rows())?);
        let releases = steps.iter().map(own_release).collect::<Result<Vec<_>>>()?;
        let firsts = (0..steps.len()).filter(|&position| links.before(position).is_empty());
        let of_steps = firsts
            .map(|position| releases[position])
            .min_by_key(|time| time.rank())
            .unwrap_or_default();
        let job = plant.add_job(order.row().place());
        job.release =
            std::cmp::max_by_key(of_steps, self.release(order.listed(Role::Release)?)?, |time| {
                time.rank()
            });
        job.due = self.instant(order.entry(work, Role::Due)?, true)?;
        job.weight = order
            .entry(work, Role::Weight)?
            .map_or(Ok(Decimal::ONE), |entry| self.amount(entry))?;
        job.after.clone_from(&links.jobs);
        let release = job.release;

        for (position, step) in steps.iter().enumerate() {
            let on = self.options(order, step, plant)?;
            plant.add_operation(on);
            let before = links.before(position);
            let entry = |role| Entry::of(work, role, step.rows());
            let pauses = |Entry { column, row, cell, .. }| {
                flag(cell.text).ok_or_else(|| column.fault(row, "write yes or no"))
            };
            let start = self.instant(entry(Role::Fixed)?, false)?;
            if start.is_some_and(|start| start.rank() < 0) {
                return Err(step.row().place().error("this start is fixed before the plan's: give an earlier --plan-start, or remove the step if it is done"));
            }
            plant.add_rules(Rules {
                family: None,
                lag: self.times.decimal(self.lag(steps, position, &before)?, step.row().place())?,
                after: Some(before)
                    .filter(|before| before[..] != *position.checked_sub(1).as_slice()),
                release: Some(releases[position])
                    .filter(|own| own.rank() > release.rank())
                    .unwrap_or_default(),
                is_unbroken: !entry(Role::Pausable)?.map_or(Ok(true), pauses)?,
                start,
            });
        }
        if let Some(last) = steps.last().filter(|_| links.steps.is_empty())
            && self.length(Entry::of(work, Role::WaitAfter, last.rows())?)? > 0
        {
            self.idle_wait.get_or_insert(last.row().line());
        }
        Ok(())
    }

    /// The wait after the steps before this one, and its own.
    fn lag(&mut self, steps: &[Step<'a>], position: usize, before: &[usize]) -> Result<Fine> {
        let wait = |role, position: usize| {
            self.length(Entry::of(self.work(), role, steps[position].rows())?)
        };
        let own = wait(Role::WaitBefore, position)?;
        let waits =
            before.iter().map(|&other| wait(Role::WaitAfter, other)).collect::<Result<Vec<_>>>()?;
        let Some(&first) = waits.first() else {
            self.idle_wait = self.idle_wait.or((own > 0).then(|| steps[position].row().line()));
            return Ok(0);
        };
        if waits.iter().any(|&other| other != first) {
            return Err(steps[position].row().place().error("the steps before this one have different waits, and it can have only one: make them equal"));
        }
        Ok(first + own)
    }

    /// Adds their times.
    fn options(
        &self,
        order: &Order<'t, 'a>,
        step: &Step<'a>,
        plant: &mut Description<'a>,
    ) -> Result<On> {
        let (mut options, mut rows) = (Vec::new(), HashMap::new());
        for way in &step.ways {
            let place = way.row.place();
            let time = self.times.decimal(self.duration(order, way)?, place)?;
            let workers = Entry::of(self.work(), Role::Worker, [way.row])?
                .filter(|entry| !is_nobody(entry.cell.text))
                .map(|entry| place.blame(self.workers.choice(entry.cell.text)));
            let workers: Vec<_> =
                workers.transpose()?.map_or(vec![None], |all| all.into_iter().map(Some).collect());
            if way.machines.is_none() && workers == [None] && step.ways.len() == 1 {
                return place.blame(plant.times.push(time)).map(|()| On::Any);
            }
            let machines = way.machines.map_or_else(
                || Ok((0..plant.machines).collect()),
                |cell| place.blame(self.machines.choice(cell)),
            )?;
            place.blame(
                limits::entries(&[machines.len(), workers.len()])
                    .and(limits::entries(&[plant.times.values.len()])),
            )?;
            for option in machines
                .iter()
                .flat_map(|&machine| workers.iter().map(move |&worker| (machine, worker)))
            {
                if let Some(line) =
                    (step.ways.len() > 1).then(|| rows.insert(option, way.row.line())).flatten()
                {
                    let (job, machine) = (&order.name, plant.legend.machine(option.0));
                    return Err(place.error(format!("job `{job}` has this step on `{machine}` in line {line} too: remove one, or number its steps apart")));
                }
                place.blame(plant.times.push(time))?;
                options.push(option);
            }
        }
        Ok(On::of(options))
    }

    /// Its setup, and its run time for each piece.
    fn duration(&self, order: &Order<'t, 'a>, way: &Way<'a>) -> Result<Fine> {
        let (work, row) = (self.work(), way.row);
        let column = &work.columns[way.column];
        let run = self.times.length(work, column, row, way.time)?;
        let of_row =
            work.column(Role::Unit).and_then(|units| scale_of(row, units)).map(|scale| scale.per);
        let pieces =
            match of_row.filter(|&per| per != Per::Unsaid).unwrap_or(column.heading.scale.per) {
                Per::Piece => self.quantity(order, row)?,
                _ => Decimal::ONE,
            };
        let all = if pieces == Decimal::ONE {
            Some(run)
        } else {
            run.checked_mul(pieces.rank()).map(|product| product / SECOND)
        };
        let all = all.ok_or_else(|| {
            column.fault(row, "the time for all pieces would overflow: use a larger unit")
        })?;
        Ok(all + self.length(Entry::of(work, Role::Setup, [row])?)?)
    }

    /// The row's own, which scrap can make differ from step to step, or else its job's.
    fn quantity(&self, order: &Order<'t, 'a>, row: Row<'a>) -> Result<Decimal> {
        let own = Entry::of(self.work(), Role::Quantity, [row])?;
        let entry = if own.is_some() {
            super::orders::agree(order.listed(Role::Quantity)?, own)?
        } else {
            order.entry(self.work(), Role::Quantity)?
        };
        let is_counted = || {
            self.tables
                .of(&[Kind::Orders])
                .chain([self.work()])
                .any(|table| table.has(Role::Quantity))
        };
        match entry {
            Some(entry) => self.amount(entry),
            None if is_counted() => Err(order
                .row()
                .place()
                .error(format!("`{}` has no quantity: give it one", order.name))),
            None => Ok(Decimal::ONE),
        }
    }
}
