//! Changeovers as a file lists them: each table once, however many machines it is for.

use ateam_agents::Time;
use ateam_agents::shop::{self, CommonSetups, Machine, Shared};

use super::decimal::Decimal;

/// Between two families, or before a machine's first operation.
#[derive(Clone, Copy)]
pub(crate) struct Changeover {
    pub from: Option<usize>,
    pub to: usize,
    pub time: Decimal,
}

#[derive(Clone, Default)]
pub(crate) struct Table {
    pub machines: Vec<usize>,
    pub rows: Vec<Changeover>,
}

#[derive(Clone, Default)]
pub(crate) struct Tables {
    pub tables: Vec<Table>,
    /// By machine and family, whether the machine has the rows that name it. If this is empty, all have all.
    pub runs: Vec<Vec<bool>>,
}

impl Tables {
    pub fn is_empty(&self) -> bool {
        self.rows().next().is_none()
    }

    pub fn rows(&self) -> impl Iterator<Item = &Changeover> {
        self.tables.iter().flat_map(|table| &table.rows)
    }

    /// Whether a machine has a row of one of its tables.
    #[inline]
    pub fn counts(&self, machine: usize, row: &Changeover) -> bool {
        self.runs
            .get(machine)
            .is_none_or(|runs| runs[row.to] && row.from.is_none_or(|from| runs[from]))
    }

    /// Every changeover of every machine.
    pub fn each(&self) -> impl Iterator<Item = (usize, &Changeover)> {
        let lists = self
            .tables
            .iter()
            .flat_map(|table| table.machines.iter().map(move |&one| (one, &table.rows)));
        lists.flat_map(move |(machine, rows)| {
            rows.iter().filter(move |row| self.counts(machine, row)).map(move |row| (machine, row))
        })
    }

    /// Gives each machine its largest shared table as its common one, and the rest as its own.
    /// `families` is the number of those.
    pub fn equip<E>(
        &self,
        machines: &mut [Machine],
        families: usize,
        whole: impl Fn(Decimal) -> Result<Time, E>,
    ) -> Result<(), E> {
        let mut tables = Vec::from_iter(&self.tables);
        tables.sort_by_key(|table| std::cmp::Reverse(table.rows.len()));
        let mut is_merged = vec![false; machines.len()];
        for Table { machines: users, rows } in tables {
            let timed = rows
                .iter()
                .map(|row| Ok(shop::Changeover::new(row.from, row.to, whole(row.time)?)));
            let table: Shared<_> = timed.collect::<Result<_, E>>()?;
            for &index in users {
                let machine = &mut machines[index];
                if users.len() > 1 && machine.common_setups.table.is_empty() {
                    let families = (0..families)
                        .filter(|&one| self.runs.get(index).is_none_or(|runs| runs[one]));
                    machine.common_setups =
                        CommonSetups { table: table.clone(), families: families.collect() };
                } else {
                    is_merged[index] |= !machine.setups.is_empty();
                    let own = table.iter().zip(rows).filter(|(_, row)| self.counts(index, row));
                    machine.setups.extend(own.map(|(setup, _)| *setup));
                }
            }
        }
        for (machine, _) in machines.iter_mut().zip(is_merged).filter(|one| one.1) {
            machine.setups.sort_unstable_by_key(|setup| (setup.from, setup.to));
        }
        Ok(())
    }
}
