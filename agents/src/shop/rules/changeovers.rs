//! `setups`: between two operations, a machine needs a time that depends on their families.
//!
//! The machines that share a table share one matrix. A machine has a row of its own only for a family from
//! which it has a setup of its own.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::lowering::{operations, within_limit};
use super::{Lowered, Lowering};
use crate::shop::{Changeover, CommonSetups, Plant};
use crate::{InvalidInstance, Time};

#[derive(Clone, Debug, Default)]
pub(in crate::shop) struct SetupTimes {
    /// A setup is at the sum of a mode's row and the next mode's column. Each row begins with a 0, for the
    /// families into which there is no setup.
    pub times: Vec<Time>,
    /// By machine: the row before its first operation, its longest setup, and whether it can need any.
    pub first_rows: Vec<u32>,
    pub longest: Vec<Time>,
    pub changes_over: Vec<bool>,
}

/// A machine's families, each with its row and its column.
type Places = HashMap<usize, [u32; 2]>;

pub(super) fn lower(plant: &Plant, shop: &mut Lowering) -> Lowered {
    let count = plant.machines.len();
    let mut places = vec![Places::new(); count];
    // Machines with the same table, or else each by itself.
    let mut groups = BTreeMap::<usize, Vec<usize>>::new();
    let mut firsts = HashMap::new();
    for (index, machine) in plant.machines.iter().enumerate() {
        let table = &machine.common_setups.table;
        let first =
            if table.is_empty() { index } else { *firsts.entry(table.identity()).or_insert(index) };
        validate(index, &machine.setups)?;
        validate(index, if first == index { table } else { &[] })?;
        if !machine.setups.is_empty() || !table.is_empty() {
            groups.entry(first).or_default().push(index);
        }
    }
    let mut has_table = vec![false; count];
    groups.values().flatten().for_each(|&machine| has_table[machine] = true);
    for (op, operation) in operations(plant) {
        let earliest = plant.jobs[shop.ops[op.index()].job.index()].release;
        let earliest = earliest.max(operation.release).max(operation.start.unwrap_or(0));
        for option in &operation.options {
            if !(0..=earliest.max(0)).contains(&option.setup_release) {
                return shop.refuse(op, "has a setup that is released after the operation itself, or before time zero: correct it");
            }
            if has_table[option.machine] {
                places[option.machine].insert(operation.family, [0, 0]);
            }
        }
    }
    let (first_rows, longest, changes_over) = (vec![0; count], vec![0; count], vec![false; count]);
    shop.setups = SetupTimes { times: vec![0], first_rows, longest, changes_over };
    for machines in groups.values() {
        shop.setups.add(plant, machines, &mut places)?;
    }
    let families =
        operations(plant).flat_map(|(_, one)| std::iter::repeat_n(one.family, one.options.len()));
    for (mode, family) in shop.modes.iter_mut().zip(families) {
        if shop.setups.changes_over[mode.machine.index()] {
            [mode.setup_row, mode.setup_column] = places[mode.machine.index()][&family];
        }
    }
    Ok(())
}

fn validate(machine: usize, setups: &[Changeover]) -> Lowered {
    let mut seen = HashSet::new();
    match setups.iter().all(|setup| setup.time >= 0 && seen.insert((setup.from, setup.to))) {
        true => Ok(()),
        false => Err(InvalidInstance::new(format!(
            "machine {machine} has a setup that is negative or listed twice: correct it"
        ))),
    }
}

impl SetupTimes {
    /// Adds the matrix of machines that have one common table, or none, and fills in their places.
    fn add(&mut self, plant: &Plant, machines: &[usize], places: &mut [Places]) -> Lowered {
        let runs: HashSet<usize> =
            machines.iter().flat_map(|&one| places[one].keys().copied()).collect();
        let occurs = |setup: &&Changeover| {
            runs.contains(&setup.to) && setup.from.is_none_or(|from| runs.contains(&from))
        };
        let table = &plant.machines[machines[0]].common_setups.table;
        let common: Vec<_> = table.iter().filter(|setup| setup.time > 0).filter(occurs).collect();
        let own = |machine: usize| plant.machines[machine].setups.iter().filter(occurs);
        let mut columns = HashMap::new();
        for setup in machines.iter().flat_map(|&one| own(one)).chain(common.iter().copied()) {
            let next = columns.len() as u32 + 1;
            columns.entry(setup.to).or_insert(next);
        }
        let width = columns.len() + 1;
        let blank = self.add_row(None, width)?;
        let common_rows = self.write(common.iter().copied(), &columns, |_| blank)?;
        let common_row = |from| common_rows.get(&from).copied().unwrap_or(blank);
        let named: HashSet<usize> =
            common.iter().flat_map(|one| one.from.into_iter().chain([one.to])).collect();
        for &machine in machines {
            let CommonSetups { families, .. } = &plant.machines[machine].common_setups;
            let places = &mut places[machine];
            if places.keys().any(|one| named.contains(one) && families.binary_search(one).is_err())
            {
                return Err(InvalidInstance::new(format!(
                    "machine {machine} can run a family that its common setups leave out: list it there"
                )));
            }
            let own_rows = self.write(own(machine), &columns, common_row)?;
            let row = |from| own_rows.get(&from).copied().unwrap_or_else(|| common_row(from));
            for (family, place) in places.iter_mut() {
                *place = [row(Some(*family)), columns.get(family).copied().unwrap_or(0)];
            }
            let distinct =
                |side: usize| HashSet::<u32>::from_iter(places.values().map(|place| place[side]));
            let (mut rows, columns) = (distinct(0), Vec::from_iter(distinct(1)));
            rows.insert(row(None));
            let times = rows.iter().flat_map(|row| columns.iter().map(move |column| row + column));
            let longest = times.map(|entry| self.times[entry as usize]).fold(0, Time::max);
            (self.longest[machine], self.changes_over[machine]) = (longest, longest > 0);
            self.first_rows[machine] = if longest > 0 { row(None) } else { 0 };
        }
        Ok(())
    }

    /// Gives each family from which there is one of these setups a new row, which begins as a copy of its `base`.
    fn write<'a>(
        &mut self,
        setups: impl Iterator<Item = &'a Changeover>,
        columns: &HashMap<usize, u32>,
        base: impl Fn(Option<usize>) -> u32,
    ) -> Result<HashMap<Option<usize>, u32>, InvalidInstance> {
        let mut rows = HashMap::new();
        for setup in setups {
            let row = match rows.get(&setup.from) {
                Some(&row) => row,
                None => self.add_row(Some(base(setup.from)), columns.len() + 1)?,
            };
            rows.insert(setup.from, row);
            self.times[(row + columns[&setup.to]) as usize] = setup.time;
        }
        Ok(rows)
    }

    fn add_row(&mut self, base: Option<u32>, width: usize) -> Result<u32, InvalidInstance> {
        let row = self.times.len();
        within_limit("pairs of families with setups", row + width)?;
        match base {
            Some(base) => self.times.extend_from_within(base as usize..base as usize + width),
            None => self.times.resize(row + width, 0),
        }
        Ok(row as u32)
    }
}
