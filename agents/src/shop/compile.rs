//! Builds a shop's tables from a plant whose references are sound.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::calendar::{Calendar, merged};
use super::model::{CalendarId, Mode, Op, ResourceId};
use super::validate::within_limit;
use super::{Measures, Plant, Shop, precedence};
use crate::ids::OpId;
use crate::{InvalidInstance, JobId, Time};

pub(super) fn shop(plant: Plant, factors: Measures) -> Result<Shop, InvalidInstance> {
    let (mut calendars, setups) = (Calendars::new(&plant), Setups::new(&plant)?);
    let (mut ops, mut modes, mut job_starts) = (Vec::new(), Vec::new(), vec![0]);
    for (index, job) in plant.jobs.iter().enumerate() {
        for (position, operation) in job.operations.iter().enumerate() {
            let first = modes.len() as u32;
            for option in &operation.options {
                let machine = ResourceId::new(option.machine);
                let worker =
                    option.worker.map(|worker| ResourceId::new(plant.machines.len() + worker));
                let [setup_row, setup_column] = setups.place(option.machine, operation.family);
                modes.push(Mode {
                    time: option.duration,
                    op: OpId::new(ops.len()),
                    machine,
                    worker,
                    calendar: calendars.joint(machine, worker)?,
                    pausable: operation.pausable,
                    setup_row,
                    setup_column,
                    setup_release: option.setup_release,
                });
            }
            ops.push(Op {
                job: JobId::new(index),
                position,
                modes: first..modes.len() as u32,
                before: Vec::new(),
                after: Vec::new(),
                lag: operation.lag,
                release: job.release.max(operation.release).max(operation.start.unwrap_or(0)),
                fixed: operation.start,
                least: operation.options.iter().map(|option| option.duration).min().unwrap_or(0),
                work_left: 0,
                due: job.due,
                deadline: None,
            });
        }
        job_starts.push(ops.len());
    }
    let mut shop = Shop {
        plant,
        factors,
        ops,
        job_starts,
        modes,
        calendars: calendars.periods.iter().map(|closed| Calendar::new(closed)).collect(),
        resources: calendars.of_resource,
        first_rows: setups.first_rows,
        setups: setups.table,
        in_turn: Vec::new(),
        prices: OnceLock::new(),
    };
    precedence::link(&mut shop)?;
    Ok(shop)
}

/// The distinct calendars. A plant has many machines, and few patterns of shifts.
#[derive(Default)]
struct Calendars {
    periods: Vec<Vec<[Time; 2]>>,
    period_count: usize,
    ids: HashMap<Vec<[Time; 2]>, CalendarId>,
    of_resource: Vec<CalendarId>,
    of_pair: HashMap<[CalendarId; 2], CalendarId>,
}

impl Calendars {
    fn new(plant: &Plant) -> Self {
        let mut calendars = Self::default();
        let machines = plant.machines.iter().map(|machine| &machine.closed);
        for closed in machines.chain(plant.workers.iter().map(|worker| &worker.closed)) {
            let id = calendars.enter(closed.clone());
            calendars.of_resource.push(id);
        }
        calendars
    }

    fn enter(&mut self, closed: Vec<[Time; 2]>) -> CalendarId {
        *self.ids.entry(merged(closed)).or_insert_with_key(|closed| {
            self.period_count += closed.len();
            self.periods.push(closed.clone());
            CalendarId::new(self.periods.len() - 1)
        })
    }

    fn joint(
        &mut self,
        machine: ResourceId,
        worker: Option<ResourceId>,
    ) -> Result<CalendarId, InvalidInstance> {
        let pair = [machine, worker.unwrap_or(machine)].map(|one| self.of_resource[one.index()]);
        if pair[0] == pair[1] {
            return Ok(pair[0]);
        }
        if !self.of_pair.contains_key(&pair) {
            let id = self.enter(pair.map(|one| &self.periods[one.index()][..]).concat());
            self.of_pair.insert(pair, id);
            within_limit("closed periods", self.period_count)?;
        }
        Ok(self.of_pair[&pair])
    }
}

/// One matrix for each machine that has setups, over the families that both it and its setups have.
/// Row and column 0 are for all the others. The table starts with the one entry of a machine without any.
struct Setups {
    table: Vec<Time>,
    /// Each machine's families, with their row and their column.
    places: Vec<HashMap<usize, [u32; 2]>>,
    first_rows: Vec<u32>,
}

impl Setups {
    fn new(plant: &Plant) -> Result<Self, InvalidInstance> {
        let mut places = vec![HashMap::new(); plant.machines.len()];
        for operation in plant.jobs.iter().flat_map(|job| &job.operations) {
            for option in &operation.options {
                if !plant.machines[option.machine].setups.is_empty() {
                    places[option.machine].insert(operation.family, [0, 0]);
                }
            }
        }
        let (mut table, mut first_rows) = (vec![0], Vec::new());
        for (machine, places) in plant.machines.iter().zip(&mut places) {
            let runs = |family| places.contains_key(&family);
            let setups: Vec<_> = (machine.setups.iter())
                .filter(|setup| setup.time > 0 && runs(setup.to) && setup.from.is_none_or(runs))
                .collect();
            // Row 1 is the one before the first operation.
            let mut counts = [2, 1];
            for setup in &setups {
                for (side, family) in [setup.from, Some(setup.to)].into_iter().enumerate() {
                    let place = family.and_then(|family| places.get_mut(&family));
                    if let Some(place) = place.filter(|place| place[side] == 0) {
                        (place[side], counts[side]) = (counts[side], counts[side] + 1);
                    }
                }
            }
            let [origin, width] =
                if setups.is_empty() { [0, 0] } else { [table.len() as u32, counts[1]] };
            let size = table.len() + counts[0] as usize * width as usize;
            within_limit("pairs of families with setups", size)?;
            table.resize(size, 0);
            places.values_mut().for_each(|place| place[0] = origin + place[0] * width);
            for setup in setups {
                let row = setup.from.map_or(origin + width, |from| places[&from][0]);
                table[(row + places[&setup.to][1]) as usize] = setup.time;
            }
            first_rows.push(origin + width);
        }
        Ok(Self { table, places, first_rows })
    }

    fn place(&self, machine: usize, family: usize) -> [u32; 2] {
        self.places[machine].get(&family).copied().unwrap_or_default()
    }
}
