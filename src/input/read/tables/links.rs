//! Predecessors: the steps of its own job that a step follows, and the jobs that a job follows.

use std::collections::HashMap;

use super::orders::Order;
use crate::input::fields::Role;
use crate::input::find::tables::{Entry, LINKS, Table, Tables};
use crate::input::vocabulary::{DONE, NOT};
use crate::record::error::suggest;
use crate::record::question::Code;

/// What one job follows.
pub(super) struct Links {
    pub jobs: Vec<usize>,
    /// For each step.
    pub steps: Vec<Vec<usize>>,
}

/// The jobs, by every name that a cell can give them. `None` for a name that several have.
pub(super) struct Directory<'a>(HashMap<&'a str, Option<usize>>);

impl<'a> Directory<'a> {
    pub fn new(work: &Table<'a>, orders: &'a [Order<'a>]) -> Self {
        let mut names = HashMap::new();
        let singles = orders.iter().enumerate().filter(|(_, one)| one.routing.steps.len() == 1);
        for (id, (index, order)) in singles.filter_map(|one| Some((work.column(Role::Id)?, one))) {
            let entry = names.entry(id.cell(order.routing.rows[0]).text);
            entry.and_modify(|known| *known = None).or_insert(Some(index));
        }
        names.extend(orders.iter().zip(0..).map(|(order, index)| (&*order.name, Some(index))));
        Self(names)
    }

    fn job(&self, name: &str) -> Option<usize> {
        self.0.get(name).copied().flatten()
    }

    pub fn links(&self, tables: &'a Tables<'a>, order: &Order<'a>) -> Links {
        let work = tables.work();
        let (mut jobs, mut befores, steps) = (Vec::new(), Vec::new(), &order.routing.steps);
        let unknown = |entry: Entry<'_>, name: &str| {
            let mut skipped =
                tables.all.iter().flat_map(|it| it.skipped.iter().map(move |&row| (it, row)));
            let is_it = |&(table, row): &(&Table<'a>, _)| {
                table.key().is_some_and(|it| it.cell(row).text == name)
            };
            if let Some((_, row)) = skipped.find(is_it) {
                let is_done =
                    name == entry.text() && row.cells().any(|it| DONE.is_within(it.1.text));
                let answer =
                    is_done.then(|| entry.means("-", "takes it that nothing must be waited for"));
                let message = format!(
                    "`{name}` is left out of the plan: remove it here if it is done, and else leave this job out too"
                );
                return entry.ask(Code::Status, message, answer.as_slice());
            }
            let nearest = suggest(name, self.0.keys().copied());
            entry.fault(format!("`{name}` is no job, and no step of this one; {nearest}"));
        };
        if let Some(entry) = order.listed(Role::After) {
            for name in names(entry.text(), &|name| self.job(name).is_some()) {
                self.job(name).map_or_else(|| unknown(entry, name), |job| jobs.push(job));
            }
        }
        let (mut own, mut later) = (HashMap::new(), Vec::new());
        let columns = LINKS.iter().filter_map(|&role| work.column(role));
        for column in columns.filter(|_| steps.len() > 1 && work.has(Role::After)) {
            let mut named = HashMap::<_, Vec<usize>>::new();
            for (position, step) in steps.iter().enumerate() {
                named.entry(column.cell(step.rows[0]).text).or_default().push(position);
            }
            own.extend(named);
        }
        for (position, step) in steps.iter().enumerate() {
            let before = befores.push_mut(Vec::new());
            let Some(entry) = work.agreed(Role::After, step.rows.iter().copied()) else { continue };
            let is_name = |name: &str| own.contains_key(name) || self.job(name).is_some();
            for name in names(entry.text(), &is_name) {
                match (own.get(name).filter(|others| !others.contains(&position)), self.job(name)) {
                    (Some(others), Some(_)) if others[0] > position => entry.fault(format!(
                        "`{name}` could be a job, or a step of this one: rename one of them"
                    )),
                    (Some(others), _) => before.extend(others),
                    (None, Some(job)) if position == 0 => jobs.push(job),
                    (None, Some(job)) => later.push((job, entry)),
                    (None, None) => unknown(entry, name),
                }
            }
        }
        for (_, entry) in later.iter().filter(|(job, _)| !jobs.contains(job)) {
            entry.fault("only a whole job can wait for another: name that on its first step, or make the steps from here on a job of their own");
        }
        if befores.iter().all(Vec::is_empty) {
            befores = steps.iter().map(|step| step.follows.clone().collect()).collect();
        } else if befores.iter().skip(1).any(Vec::is_empty) {
            work.inquiry.note(
                "in a job whose steps name predecessors, a step that names none can start at once",
            );
        }
        Links { jobs, steps: befores }
    }
}

fn names<'a>(cell: &'a str, is_name: &dyn Fn(&str) -> bool) -> Vec<&'a str> {
    if is_name(cell) {
        return vec![cell];
    }
    let parts = cell.trim_matches(['[', ']']).split([',', ';', '|', '\n']);
    let words = |part: &'a str| {
        let part = part.trim_matches([' ', '\'', '"']);
        let words = part.split([' ', '+', '&', '/']).filter(|word| !matches!(*word, "" | "and"));
        if !is_name(part) && words.clone().all(is_name) { words.collect() } else { vec![part] }
    };
    let is_none = |name: &str| matches!(name, "" | "0") || NOT.has(name);
    parts.flat_map(words).filter(|name| is_name(name) || !is_none(name)).collect()
}
