//! What the frozen past does to the changeovers.
//!
//! No changeover begins in the past, unless the old plan had begun it. And where a machine has since run or
//! prepared for something else, its last frozen operation gets a family of its own, whose changeovers are
//! those from the machine's true state.

use std::collections::{BTreeSet, HashMap};
use std::convert::Infallible;
use std::sync::Arc;

use ateam_agents::shop::{self, Plant};
use ateam_agents::{Row, Time};

use super::edits::Shifts;
use super::state::{Origin, State};
use super::times::Times;
use super::{OldOperation, OldPlan};
use crate::record::Legend;
use crate::record::decimal::Decimal;
use crate::record::error::some;
use crate::record::history::{Families, History, Mark, Stage};
use crate::record::hours::Hours;

/// An operation whose fixed start lies in the past.
struct Frozen {
    job: usize,
    position: usize,
    family: usize,
    span: [Time; 2],
    /// Its changeover in the old plan.
    setup: Option<Time>,
}

/// One machine's past, and what may follow it.
#[derive(Default)]
struct Machine<'a> {
    hours: Hours,
    times: Times,
    /// Each in order of time.
    frozen: Vec<Frozen>,
    old: Vec<&'a OldOperation>,
    marks: Vec<Mark>,
    /// The families of the operations that it may still get.
    coming: BTreeSet<usize>,
}

pub(super) fn resume(
    plant: &mut Plant,
    old: &OldPlan<'_>,
    until: Time,
    legend: &mut Legend,
    notes: &mut Vec<String>,
) {
    let mut machines = machines(plant, old, until, legend);
    if !machines.iter().any(Machine::changes_over) {
        return;
    }
    legend.without_history = Some(Arc::new(plant.clone()));
    let families = &legend.setup_families;
    let mut names = families.names.clone();
    let (mut marks, mut guessed, mut begun) = (Vec::new(), Vec::new(), vec![None; machines.len()]);
    let ids: HashMap<&str, usize> = families.names.iter().map(String::as_str).zip(0..).collect();
    let origin = |mark: &Mark| {
        let family = mark.family.as_deref().and_then(|name| ids.get(name));
        family.map_or(Origin::Unknown, |&family| Origin::Family(family))
    };
    let mut is_changed = false;
    for (index, machine) in machines.iter_mut().enumerate().filter(|(_, one)| one.changes_over()) {
        if let Some(mark) = machine.begun(until, old.states_pauses, families) {
            begun[index] = Some((origin(&mark), mark.time.max(0)));
            machine.marks.push(mark);
        }
        let (setups, is_guess) = machine.true_setups(origin);
        is_changed |= setups.iter().any(|row| !row.is_empty());
        guessed.extend(is_guess.then(|| legend.machine(index)));
        machine.rewrite(setups, |family| {
            names.push(format!("{} ({})", names[family], names.len()));
            names.len() - 1
        });
        marks.append(&mut machine.marks);
    }
    if is_changed {
        renumber(plant, &machines, families);
    }
    let has_setups =
        Vec::from_iter(plant.machines.iter().map(|one| one.changeovers().next().is_some()));
    for (job, of_job) in plant.jobs.iter_mut().zip(&families.of_operations) {
        for (operation, &family) in job.operations.iter_mut().zip(of_job) {
            let is_coming = operation.start.is_none_or(|start| start >= until);
            for option in
                operation.options.iter_mut().filter(|one| is_coming && has_setups[one.machine])
            {
                let begun = begun[option.machine].filter(|begun| begun.0 == Origin::Family(family));
                option.setup_release = begun.map_or(until, |begun| begun.1);
            }
        }
    }
    notes.extend((!guessed.is_empty()).then(|| {
        format!("the next changeover counts as the longest there is on {}, as the old plan or the plant does not know the family that was last there; for its true time, keep that order in the plant until the machine has started another", some(guessed, 5))
    }));
    legend.history = Some(History { until, marks });
    if is_changed {
        legend.families = names;
    }
}

fn machines<'a>(
    plant: &Plant,
    old: &'a OldPlan<'_>,
    until: Time,
    legend: &Legend,
) -> Vec<Machine<'a>> {
    let families = &legend.setup_families;
    let mut listed = vec![shop::Machine::default(); plant.machines.len()];
    let whole =
        |time: Decimal| Ok::<_, Infallible>(time.exactly(legend.unit.time).unwrap_or(Time::MAX));
    let Ok(()) = families.changeovers.equip(&mut listed, families.names.len(), whole);
    // A plant that gives matrices has only its own, and its families are its jobs.
    let times =
        Times::of_all(if families.changeovers.is_empty() { &plant.machines } else { &listed });
    let all = times.into_iter().zip(Shifts::of(plant).machines);
    let mut machines: Vec<_> =
        all.map(|(times, hours)| Machine { hours, times, ..Machine::default() }).collect();
    let rows: HashMap<_, (usize, &Row)> =
        old.kept().map(|one| ((one.row.job, one.row.operation), (one.line, &one.row))).collect();
    for (job, of_job) in plant.jobs.iter().enumerate() {
        for (position, operation) in of_job.operations.iter().enumerate() {
            let (family, row) = (families.of_operations[job][position], rows.get(&(job, position)));
            for option in &operation.options {
                let machine = &mut machines[option.machine];
                match operation.start.filter(|&start| start < until) {
                    Some(start) => {
                        let row = row.map(|row| row.1).filter(|row| row.start == start);
                        let span = [start, row.map_or(start + option.duration, |row| row.end)];
                        machine.frozen.push(Frozen {
                            job,
                            position,
                            family,
                            span,
                            setup: row.and_then(|row| row.setup),
                        });
                    }
                    None => _ = machine.coming.insert(family),
                }
            }
        }
    }
    for mark in old.marks.iter().filter(|mark| mark.time < until) {
        machines.get_mut(mark.machine).into_iter().for_each(|one| one.marks.push(mark.clone()));
    }
    for one in &old.operations {
        machines.get_mut(one.row.machine).into_iter().for_each(|machine| machine.old.push(one));
    }
    for machine in &mut machines {
        machine
            .frozen
            .sort_by_key(|one| (one.span, rows.get(&(one.job, one.position)).map(|row| row.0)));
        machine.old.sort_by_key(|one| (one.row.start, one.row.end));
        let gone = machine.old.iter().filter(|one| one.is_gone && one.row.start < until);
        machine.marks.extend(gone.map(|OldOperation { row, family, .. }| Mark {
            machine: row.machine,
            time: row.start,
            family: family.clone(),
            stage: Stage::Ran,
            setup: 0,
        }));
        machine.marks.sort_by_key(|mark| mark.time);
    }
    machines
}

impl Machine<'_> {
    fn changes_over(&self) -> bool {
        !self.times.is_empty() || self.longest_planned() > 0
    }

    fn time(&self, from: Option<usize>, to: usize) -> Time {
        self.times.get(from, to)
    }

    fn longest_planned(&self) -> Time {
        let planned = self.old.iter().filter_map(|one| one.row.setup);
        planned.chain(self.marks.iter().map(|mark| mark.setup)).max().unwrap_or(0)
    }

    /// The changeover that the old plan had begun for an operation that had not started.
    fn begun(&self, until: Time, states_pauses: bool, families: &Families) -> Option<Mark> {
        let (past, coming) =
            self.old.split_at(self.old.partition_point(|one| one.row.start < until));
        let OldOperation { row, is_gone, family, .. } = coming.first()?;
        let own = (!is_gone).then(|| families.of_operations[row.job][row.operation]);
        let usual = || Some(self.time(self.frozen.last().map(|last| last.family), own?));
        let setup = row.setup.or_else(usual).filter(|&setup| setup > 0)?;
        // Closed time that is new since the old plan must not move its changeover into the past.
        let (unpaused, by_hours) = (row.start - setup, self.hours.latest_start(row.start, setup));
        let is_open = self.hours.open(row.start, row.start + 1) > 0;
        let stated = match row.setup_start {
            Some(start) if start <= unpaused => start,
            None if states_pauses || !is_open => unpaused,
            _ => by_hours,
        };
        let time = past.last().map_or(Time::MIN, |last| last.row.end).max(stated).max(by_hours);
        let stage =
            if self.hours.open(time, until) >= setup { Stage::Changed } else { Stage::Changing };
        let family = own.map(|own| families.names[own].clone()).or_else(|| family.clone());
        (time < until).then_some(Mark { machine: row.machine, time, family, stage, setup: 0 })
    }

    /// Gives the changeovers that are not the plant's: from the machine's beginning, and then from each frozen
    /// operation. Also tells whether one had to be guessed, and keeps only the marks that still matter.
    fn true_setups(&mut self, origin: impl Fn(&Mark) -> Origin) -> (Vec<Vec<(usize, Time)>>, bool) {
        // A longer changeover in the old plan shows that the plant has lost some of its changeovers.
        let listed = self.times.longest();
        let least = Some(self.longest_planned()).filter(|&planned| planned > listed).unwrap_or(0);
        let mut gaps = vec![Vec::new(); self.frozen.len() + 1];
        for mark in std::mem::take(&mut self.marks) {
            let is_earlier = |one: &Frozen| one.span[0] < mark.time || one.span[1] <= mark.time;
            let gap = &mut gaps[self.frozen.partition_point(is_earlier)];
            gap.retain(|_| mark.stage != Stage::Ran);
            gap.push(Mark {
                setup: if origin(&mark) == Origin::Unknown { least } else { 0 },
                ..mark
            });
        }
        let (mut setups, mut is_guess) = (vec![Vec::new(); gaps.len()], false);
        for (index, gap) in gaps.into_iter().enumerate().filter(|(_, gap)| !gap.is_empty()) {
            let last = self.frozen[..index].last();
            let (from, row) = (last.map(|last| last.family), &mut setups[index]);
            if let Some(next) = self.frozen.get(index) {
                // That changeover is over, and took what the old plan gave it.
                let room = self.hours.open(last.map_or(0, |last| last.span[1]), next.span[0]);
                row.extend(next.setup.map(|setup| (next.family, setup.min(room).max(0))));
            } else {
                let mut state = State::new(from.map_or(Origin::Fresh, Origin::Family));
                gap.iter().for_each(|mark| state.advance(origin(mark), mark.stage));
                let longest = self.times.longest_into();
                for &to in &self.coming {
                    let time = |origin| match origin {
                        Origin::Fresh => self.time(None, to),
                        Origin::Family(from) => self.time(Some(from), to),
                        Origin::Unknown => {
                            let time = longest.get(&to).map_or(least, |&time| least.max(time));
                            is_guess |= time > 0;
                            time
                        }
                    };
                    row.push((
                        to,
                        state.origins(Some(to)).into_iter().map(time).max().unwrap_or(0),
                    ));
                }
            }
            if row.iter().all(|&(to, time)| time == self.time(from, to)) {
                row.clear();
            }
            if !row.is_empty() || index == self.frozen.len() {
                self.marks.extend(gap);
            }
        }
        (setups, is_guess)
    }

    /// Gives each frozen operation with [`true_setups`](Self::true_setups) of its own a `copy` of its family.
    fn rewrite(&mut self, setups: Vec<Vec<(usize, Time)>>, mut copy: impl FnMut(usize) -> usize) {
        let mut from = None;
        for (index, row) in setups.iter().enumerate() {
            self.times.own.extend(row.iter().map(|&(to, time)| ((from, to), time)));
            let Some(&Frozen { family, .. }) = self.frozen.get(index) else { break };
            if !setups[index + 1].is_empty() {
                self.frozen[index].family = copy(family);
                let time = self.time(from, family);
                self.times.own.insert((from, self.frozen[index].family), time);
            }
            from = Some(self.frozen[index].family);
        }
    }
}

/// Gives the plant the machines' changeovers and families, in place of those of the problem that it was read as.
fn renumber(plant: &mut Plant, machines: &[Machine<'_>], families: &Families) {
    for (job, of_job) in plant.jobs.iter_mut().zip(&families.of_operations) {
        job.operations.iter_mut().zip(of_job).for_each(|(one, &family)| one.family = family);
    }
    for (of, machine) in plant.machines.iter_mut().zip(machines) {
        machine
            .frozen
            .iter()
            .for_each(|one| plant.jobs[one.job].operations[one.position].family = one.family);
        machine.times.give_to(of);
    }
}
