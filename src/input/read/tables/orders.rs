//! The jobs: which routing each follows, and the rows that say more of it.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::routings::Routing;
use super::ways::{UNMATCHED, unmatched};
use crate::input::decode::sheet::Row;
use crate::input::fields::Kind;
use crate::input::fields::Role::{self, *};
use crate::input::find::tables::{Entry, Table, Tables};
use crate::record::error::{some, suggest};
use crate::record::question::Code;

pub(super) struct Order<'a> {
    pub name: String,
    pub routing: Rc<Routing<'a>>,
    /// Its rows in the tables of orders.
    pub rows: Vec<(&'a Table<'a>, Row<'a>)>,
}

impl<'a> Order<'a> {
    fn new(name: &str, routing: &Rc<Routing<'a>>) -> Self {
        Self { name: name.to_owned(), routing: Rc::clone(routing), rows: Vec::new() }
    }

    /// The row that stands for it.
    pub fn row(&self) -> Row<'a> {
        self.rows.first().map_or(self.routing.rows[0], |first| first.1)
    }

    /// What the tables of orders say of it.
    pub fn listed(&self, role: Role) -> Option<Entry<'a>> {
        self.rows.iter().filter_map(|&(table, row)| table.get(role, row)).reduce(Entry::agree)
    }

    /// What they and its rows of work say.
    pub fn entry(&self, work: &'a Table<'a>, role: Role) -> Option<Entry<'a>> {
        let own = work.agreed(role, self.routing.rows.iter().copied());
        self.listed(role).into_iter().chain(own).reduce(Entry::agree)
    }

    fn add_row(&mut self, table: &'a Table<'a>, row: Row<'a>) {
        let Some(first) = self.row_in(table) else { return self.rows.push((table, row)) };
        let (name, line) = (&self.name, first.line());
        let message = format!(
            "`{name}` is in line {line} too: give each order one row, and a name of its own"
        );
        table.inquiry.fault(row.place(), message);
    }

    fn row_in(&self, table: &Table<'a>) -> Option<Row<'a>> {
        self.rows.iter().find(|known| std::ptr::eq(known.0, table)).map(|known| known.1)
    }
}

pub(super) fn read<'a>(tables: &'a Tables<'a>, routings: &[Rc<Routing<'a>>]) -> Vec<Order<'a>> {
    let (work, is_by_product) = (tables.work(), !tables.work().has(Job));
    let by_name: HashMap<_, _> = routings.iter().map(|routing| (&*routing.name, routing)).collect();
    if by_name.len() < routings.len() {
        let message = "an order with its product has the name of another job: rename one";
        work.inquiry.fault(work.header.place(), message);
    }
    let has_both = |table: &mut &Table<'a>| {
        let matches = |it| table.cells(it).filter(|cell| by_name.contains_key(cell.text)).count();
        let counts = table.column(Job).map(matches).zip(table.column(Product).map(matches));
        counts.is_some_and(|(jobs, products)| products + usize::from(is_by_product) > jobs)
    };
    let has_demand = |table: &mut &Table<'a>| {
        is_by_product && table.has(Product) && table.any(&[Quantity, Due]).is_some()
    };
    let mut lists: Vec<&Table<'a>> = tables.of(&[Kind::Orders]).collect();
    let mut placing: Vec<_> = lists.extract_if(.., has_both).collect();
    let count = usize::from(placing.is_empty());
    placing.extend(lists.extract_if(.., has_demand).take(count));
    let mut orders = match placing.is_empty() {
        true => routings.iter().map(|routing| Order::new(&routing.name, routing)).collect(),
        false => place(&placing, &by_name),
    };
    let ordered: HashSet<&str> = orders.iter().map(|order| &*order.routing.name).collect();
    let idle = routings.iter().map(|routing| &*routing.name).filter(|name| !ordered.contains(name));
    if ordered.len() < by_name.len() {
        work.inquiry.note(format!("no order asks for {}", some(idle, 5)));
    }
    lists.into_iter().for_each(|table| join(table, work, &mut orders, routings));
    orders
}

/// Each row is an order of a product. An order of several is a job for each.
fn place<'a>(
    lists: &[&'a Table<'a>],
    routings: &HashMap<&str, &Rc<Routing<'a>>>,
) -> Vec<Order<'a>> {
    let (mut orders, mut seen) = (Vec::<Order<'a>>::new(), HashMap::<(&str, &str), usize>::new());
    let rows = lists.iter().flat_map(|&table| table.each_row().map(move |row| (table, row)));
    for (table, row) in rows {
        let entries = [table.key(), table.column(Product)].map(|it| table.required(it?, row));
        let [Some(name), Some(made)] = entries else { continue };
        let Some(routing) = routings.get(made.text()) else {
            let nearest = suggest(made.text(), routings.keys().copied());
            made.fault(format!("`{}` has no routing; {nearest}", made.text()));
            continue;
        };
        let index = *seen.entry((name.text(), made.text())).or_insert(orders.len());
        orders.extend((index == orders.len()).then(|| Order::new(name.text(), routing)));
        orders[index].add_row(table, row);
    }
    let (mut counts, mut names) = (HashMap::<&str, usize>::new(), HashSet::new());
    seen.keys().for_each(|key| *counts.entry(key.0).or_default() += 1);
    for order in &mut orders {
        if counts[&*order.name] > 1 {
            order.name = format!("{} {}", order.name, order.routing.name);
        }
        if !names.insert(order.name.clone()) {
            let message = format!("two orders are called `{}`: rename one", order.name);
            lists[0].inquiry.fault(order.row().place(), message);
        }
    }
    orders
}

/// Gives each row of a table to the jobs that it names: by their name, their order's, or their product's.
/// A row that is skipped takes its jobs out of the plan.
fn join<'a>(
    table: &'a Table<'a>,
    work: &'a Table<'a>,
    orders: &mut Vec<Order<'a>>,
    routings: &[Rc<Routing<'a>>],
) {
    let Some(key) = table.key() else { return };
    let mut named: HashMap<String, Vec<usize>> =
        routings.iter().map(|routing| (routing.name.clone(), Vec::new())).collect();
    for (index, order) in orders.iter().enumerate() {
        let rows = order.rows.iter().copied().chain([(work, order.routing.rows[0])]);
        let names = rows.filter_map(|(table, row)| Some(table.column(key.role?)?.cell(row).text));
        let names: HashSet<_> = names.chain([&*order.name]).collect();
        names.into_iter().for_each(|name| named.entry(name.to_owned()).or_default().push(index));
    }
    let find = |row: Row<'a>| {
        let (name, product) = (key.cell(row).text, table.column(Product));
        let whole = product.map(|product| format!("{name} {}", product.cell(row).text));
        whole.and_then(|whole| named.get(&whole)).or(named.get(name))
    };
    let has_rules = table.any(&[Quantity, Release, Due, Weight, After]).is_some();
    let mut strangers = Vec::new();
    for entry in table.each_row().filter_map(|row| table.required(key, row)) {
        match find(entry.row) {
            Some(found) => found.iter().for_each(|&at| orders[at].add_row(table, entry.row)),
            None => strangers.push(entry),
        }
    }
    let (name, inquiry) = (table.name(), table.inquiry);
    let names = some(strangers.iter().map(|entry| entry.text()), 5);
    match strangers.first() {
        Some(first) if has_rules && key.role == Some(Job) && !inquiry.hints.ignores(UNMATCHED) => {
            let nearest = suggest(first.text(), named.keys().map(String::as_str));
            let message = format!("there are no operations for {names}; {nearest}");
            first.ask(Code::UnknownRow, message, &[unmatched()]);
        }
        Some(_) => {
            inquiry.note(format!("`{name}` has rows that name no job, and are ignored: {names}"))
        }
        None => {}
    }
    let gone: HashSet<_> = table.skipped.iter().filter_map(|&row| find(row)).flatten().collect();
    let mut is_gone = (0..).map(|index| gone.contains(&index));
    orders.retain(|order| is_gone.next() == Some(false) || order.row_in(table).is_some());
    if orders.is_empty() && !gone.is_empty() {
        inquiry.fault(table.header.place(), "every order is left out: leave fewer out");
    }
    let missing = orders.iter().filter(|order| has_rules && order.row_in(table).is_none());
    if let missing @ [_, ..] = &Vec::from_iter(missing.map(|order| &*order.name))[..] {
        inquiry.note(format!("`{name}` has no row for {}", some(missing, 5)));
    }
}
