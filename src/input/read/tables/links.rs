//! Predecessors: the steps of its own job that a step follows, and the jobs that a job follows.

use std::collections::HashMap;

use super::orders::{Entry, Order};
use crate::input::Result;
use crate::input::decode::words::{is_in, plain};
use crate::input::find::tables::Table;
use crate::input::role::Role;
use crate::record::error::suggest;

/// What one job follows.
#[derive(Default)]
pub(super) struct Links {
    pub jobs: Vec<usize>,
    /// For each step. Empty if each follows the one before it.
    pub steps: Vec<Vec<usize>>,
}

impl Links {
    pub fn before(&self, step: usize) -> Vec<usize> {
        self.steps.get(step).cloned().unwrap_or_else(|| Vec::from_iter(step.checked_sub(1)))
    }
}

/// The jobs, by every name that a cell can give them. `None` for a name that several have.
pub(super) struct Directory<'o>(HashMap<&'o str, Option<usize>>);

const OTHER_NAMES: [Role; 3] = [Role::Step, Role::Operation, Role::Id];

impl<'o> Directory<'o> {
    pub fn new<'a: 'o>(work: &Table<'a>, orders: &'o [Order<'_, 'a>]) -> Self {
        let mut names = HashMap::new();
        if let Some(id) = work.column(Role::Id) {
            for (index, order) in
                orders.iter().enumerate().filter(|(_, order)| order.routing.steps.len() == 1)
            {
                names
                    .entry(order.routing.rows[0].cell(id.index).text)
                    .and_modify(|known| *known = None)
                    .or_insert(Some(index));
            }
        }
        names.extend(orders.iter().zip(0..).map(|(order, index)| (&*order.name, Some(index))));
        Self(names)
    }

    fn job(&self, name: &str) -> Option<usize> {
        self.0.get(name).copied().flatten()
    }

    pub fn links<'a>(&self, work: &Table<'a>, order: &Order<'_, 'a>) -> Result<Links> {
        let (mut links, steps) = (Links::default(), &order.routing.steps);
        let unknown = |entry: Entry<'_, '_>, name: &str| {
            let nearest = suggest(name, self.0.keys().copied());
            entry
                .column
                .fault(entry.row, format!("`{name}` is no job, and no step of this one; {nearest}"))
        };
        if let Some(entry) = order.listed(Role::After)? {
            for name in names(entry.cell.text, &|name| self.job(name).is_some()) {
                links.jobs.push(self.job(name).ok_or_else(|| unknown(entry, name))?);
            }
        }
        if !work.has(Role::After) {
            return Ok(links);
        }
        let mut own = HashMap::new();
        for column in OTHER_NAMES
            .iter()
            .rev()
            .filter_map(|&role| work.column(role))
            .filter(|_| steps.len() > 1)
        {
            own.extend(
                steps
                    .iter()
                    .zip(0..)
                    .map(|(step, position)| (step.row().cell(column.index).text, position)),
            );
        }
        let mut later = Vec::new();
        for (position, step) in steps.iter().enumerate() {
            let before = links.steps.push_mut(Vec::new());
            let Some(entry) = Entry::of(work, Role::After, step.rows())? else { continue };
            for name in
                names(entry.cell.text, &|name| own.contains_key(name) || self.job(name).is_some())
            {
                match (own.get(name).filter(|&&other| other != position), self.job(name)) {
                    (Some(&other), Some(_)) if other > position => {
                        return Err(entry.column.fault(
                            entry.row,
                            format!(
                                "`{name}` could be a job, or a step of this one: rename one of them"
                            ),
                        ));
                    }
                    (Some(&other), _) => before.push(other),
                    (None, Some(job)) if position == 0 => links.jobs.push(job),
                    (None, Some(job)) => later.push((job, entry)),
                    (None, None) => return Err(unknown(entry, name)),
                }
            }
        }
        if let Some((_, entry)) = later.iter().find(|(job, _)| !links.jobs.contains(job)) {
            return Err(entry.column.fault(entry.row, "only a whole job can wait for another: name that on its first step, or make the steps from here on a job of their own"));
        }
        if links.steps.iter().all(Vec::is_empty) {
            links.steps.clear();
        }
        Ok(links)
    }
}

fn names<'a>(cell: &'a str, is_name: &dyn Fn(&str) -> bool) -> Vec<&'a str> {
    if is_name(cell) {
        return vec![cell];
    }
    let parts = cell
        .trim_matches(['[', ']'])
        .split([',', ';', '|', '\n'])
        .map(|part| part.trim_matches([' ', '\'', '"']));
    let words = |part: &'a str| {
        let words =
            part.split([' ', '+', '&', '/']).filter(|word| !word.is_empty() && *word != "and");
        if !is_name(part) && words.clone().all(is_name) { words.collect() } else { vec![part] }
    };
    parts
        .flat_map(words)
        .filter(|name| is_name(name) || !is_in("none na keine 0", &plain(name)))
        .collect()
}
