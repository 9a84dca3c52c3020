//! The ways in which a row of the work can be done, in any of the table's shapes.

use std::collections::{HashMap, HashSet};

use crate::input::decode::sheet::{Cell, Row};
use crate::input::fields::Role::{self, *};
use crate::input::find::tables::shape::{Shape, entries};
use crate::input::find::tables::wide::is_absent;
use crate::input::find::tables::{Entry, LINKS, Table, Tables};
use crate::record::question::{Answer, Code};

/// What `--ignore` calls the orders and the times that have no operations.
pub(super) const UNMATCHED: &str = "unmatched rows";

pub(super) fn unmatched() -> Answer {
    Answer::new("ignore", UNMATCHED, "plans without the orders and times that have no operations")
}

/// One, a work centre or a list, and where that stands. `None` is any.
type Machines<'a> = Option<(Entry<'a>, &'a str)>;

#[derive(Clone, Copy)]
pub(super) struct Way<'a> {
    /// In the table of work. The time may stand in another.
    pub row: Row<'a>,
    pub machines: Machines<'a>,
    pub time: Entry<'a>,
}

impl<'a> Way<'a> {
    /// What stands beside its time, or else in its row of the work.
    pub fn get(self, work: &'a Table<'a>, role: Role) -> Option<Entry<'a>> {
        self.time.table.get(role, self.time.row).or_else(|| work.get(role, self.row))
    }
}

pub(super) struct Ways<'a> {
    tables: &'a Tables<'a>,
    /// If the times are in a table of their own: the roles that both tables have, and its rows by their cells.
    links: Vec<Role>,
    linked: HashMap<Vec<&'a str>, Vec<Row<'a>>>,
}

impl<'a> Ways<'a> {
    pub fn new(tables: &'a Tables<'a>) -> Self {
        let (work, timed) = (tables.work(), tables.timed());
        let mut ways = Self { tables, links: Vec::new(), linked: HashMap::new() };
        if std::ptr::eq(work, timed) {
            return ways;
        }
        let roles = [Job, Product].into_iter().chain(LINKS);
        ways.links = roles.filter(|&role| work.has(role) && timed.has(role)).collect();
        let rows = work.each_row().chain(work.skipped.iter().copied());
        let listed: HashSet<_> = rows.map(|row| ways.link(work, row)).collect();
        for row in timed.each_row() {
            let link = ways.link(timed, row);
            if !listed.contains(&link) && work.inquiry.hints.ignores(UNMATCHED) {
                work.inquiry.note(format!(
                    "`{}` has times for no operation, which are ignored",
                    timed.name()
                ));
            } else if !listed.contains(&link) {
                let message = format!("`{}` has no operation `{}`", work.name(), link.join(" "));
                work.inquiry.ask(row.place(), Code::UnknownRow, "", message, &[unmatched()]);
            }
            ways.linked.entry(link).or_default().push(row);
        }
        ways
    }

    pub fn are_linked(&self) -> bool {
        !self.links.is_empty()
    }

    fn link(&self, table: &'a Table<'a>, row: Row<'a>) -> Vec<&'a str> {
        let entries = self.links.iter().filter_map(|&it| table.required(table.column(it)?, row));
        entries.map(Entry::text).collect()
    }

    pub fn of(&self, row: Row<'a>) -> Vec<Way<'a>> {
        let (work, own) = (self.tables.work(), vec![row]);
        let rows =
            if self.are_linked() { self.linked.get(&self.link(work, row)) } else { Some(&own) };
        let found = rows.into_iter().flatten().map(|&timed| self.times(timed));
        let Some(mut found) = found.collect::<Option<Vec<_>>>().map(|all| all.concat()) else {
            return Vec::new();
        };
        // The times may be known on more machines than the operation is given.
        if let Some(given) = work.get(Machine, row).filter(|_| self.are_linked()) {
            let is_given = |name| name == given.text() || entries(given.text()).contains(&name);
            found.retain(|(machines, _)| machines.is_none_or(|machines| is_given(machines.1)));
        }
        if found.is_empty() {
            let message = "this row has no time on any machine: give it one, or remove it";
            work.inquiry.fault(row.place(), message);
        }
        let listed = || self.are_linked().then(|| machine(work, row))?;
        let way = |(machines, time): (Machines<'a>, _)| Way {
            row,
            machines: machines.or_else(listed),
            time,
        };
        found.into_iter().map(way).collect()
    }

    /// Those in a row of the table with the times. `None` if it has a fault.
    fn times(&self, row: Row<'a>) -> Option<Vec<(Machines<'a>, Entry<'a>)>> {
        let (table, is_choice) = (self.tables.timed(), self.tables.is_choice);
        let is_zero = |time: &Entry<'_>| time.text() == "0";
        match &self.tables.shape {
            Shape::Wide => {
                let columns = table.filled(row).filter(|one| one.role == Some(MachineTime));
                let columns = columns.filter(|column| !is_absent(column.cell(row)));
                let times: Vec<_> = columns.map(|it| table.at(it, row)).collect::<Option<_>>()?;
                if let Some(zero) = times.iter().find(|time| is_choice && is_zero(time))
                    && !times.iter().all(is_zero)
                {
                    let never = zero.means("-", "takes it that the job cannot run there");
                    let message = "0 could mean no time, or that the job cannot run there";
                    zero.ask(
                        Code::Ambiguous,
                        message,
                        &[never, zero.means("0.0", "takes it for no time")],
                    );
                }
                Some(times.into_iter().map(|time| (Some((time, time.column.text)), time)).collect())
            }
            Shape::Pairs(pairs) => {
                let mut ways = Vec::new();
                for [machine, time] in pairs.iter().map(|pair| pair.map(|at| &table.columns[at])) {
                    let has_time = table.at(time, row).is_some_and(|time| !is_zero(&time));
                    if has_time || !machine.cell(row).is_blank() {
                        let machine = table.required(machine, row)?;
                        ways.push((Some((machine, machine.text())), table.required(time, row)?));
                    }
                }
                Some(ways)
            }
            shape => {
                let machines = machine(table, row);
                let time = table.required(table.column(Duration)?, row)?;
                let listed = machines.filter(|_| matches!(shape, Shape::Lists));
                let lists =
                    listed.map(|(entry, text)| (entry, entries(text), entries(time.text())));
                match lists
                    .filter(|(_, names, times)| names.len() > 1 && (times.len() > 1 || !is_choice))
                {
                    None => Some(vec![(machines, time)]),
                    Some((entry, names, times)) if names.len() == times.len() => {
                        let way = |(name, text)| {
                            (Some((entry, name)), Entry { cell: Cell::of(text), ..time })
                        };
                        Some(names.into_iter().zip(times).map(way).collect())
                    }
                    Some((_, names, times)) => {
                        let (names, times) = (names.len(), times.len());
                        time.check(Err(format!(
                            "this row has {times} times: give one for each of its {names} machines"
                        )))
                    }
                }
            }
        }
    }
}

/// Its machine, or else its work centre.
fn machine<'a>(table: &'a Table<'a>, row: Row<'a>) -> Machines<'a> {
    let centre = || table.required(table.any(&[Group, Machine])?, row);
    table.get(Machine, row).or_else(centre).map(|entry| (entry, entry.text()))
}
