//! The jobs: which routing each follows, and the rows that say more of it.

use std::collections::{HashMap, HashSet};

use super::routings::Routing;
use crate::input::Result;
use crate::input::decode::sheet::{Cell, Row};
use crate::input::find::tables::{Column, Kind, Table, Tables, argument};
use crate::input::role::Role;
use crate::record::error::{some, suggest};

pub(super) struct Order<'t, 'a> {
    pub name: String,
    pub routing: &'t Routing<'a>,
    /// Its rows in the tables of orders.
    pub rows: Vec<(&'t Table<'a>, Row<'a>)>,
}

/// A cell, with all that is needed to read it or to blame it.
#[derive(Clone, Copy)]
pub(super) struct Entry<'t, 'a> {
    pub table: &'t Table<'a>,
    pub column: &'t Column<'a>,
    pub row: Row<'a>,
    pub cell: Cell<'a>,
}

impl<'t, 'a> Entry<'t, 'a> {
    /// What these rows of a table agree on.
    pub fn of(
        table: &'t Table<'a>,
        role: Role,
        rows: impl IntoIterator<Item = Row<'a>>,
    ) -> Result<Option<Self>> {
        let Some(column) = table.column(role) else { return Ok(None) };
        Ok(column.agreed(rows)?.map(|(row, cell)| Self { table, column, row, cell }))
    }
}

impl<'t, 'a> Order<'t, 'a> {
    /// The row that stands for it.
    pub fn row(&self) -> Row<'a> {
        self.rows.first().map_or(self.routing.rows[0], |first| first.1)
    }

    /// What the tables of orders say of it.
    pub fn listed(&self, role: Role) -> Result<Option<Entry<'t, 'a>>> {
        let mut entries = self.rows.iter().map(|&(table, row)| Entry::of(table, role, [row]));
        entries.try_fold(None, |known, entry| agree(known, entry?))
    }

    /// What they and its rows of work say.
    pub fn entry(&self, work: &'t Table<'a>, role: Role) -> Result<Option<Entry<'t, 'a>>> {
        agree(self.listed(role)?, Entry::of(work, role, self.routing.rows.iter().copied())?)
    }
}

pub(super) fn agree<'t, 'a>(
    one: Option<Entry<'t, 'a>>,
    other: Option<Entry<'t, 'a>>,
) -> Result<Option<Entry<'t, 'a>>> {
    match (one, other) {
        (Some(one), Some(other)) if one.cell.text != other.cell.text => Err(other.column.fault(
            other.row,
            format!(
                "`{}` contradicts `{}` in line {} of `{}`: give one value",
                other.cell.text,
                one.cell.text,
                one.row.line(),
                one.table.name()
            ),
        )),
        _ => Ok(one.or(other)),
    }
}

pub(super) fn read<'t, 'a>(
    tables: &'t Tables<'a>,
    routings: &'t [Routing<'a>],
    notes: &mut Vec<String>,
) -> Result<Vec<Order<'t, 'a>>> {
    let by_name: HashMap<&str, &Routing<'a>> =
        routings.iter().map(|routing| (&*routing.name, routing)).collect();
    if by_name.len() < routings.len() {
        return Err(tables
            .work
            .error("an order with its product has the name of another job: rename one"));
    }
    let matches = |table: &Table<'a>, role| {
        table.column(role).map_or(0, |column| {
            table
                .rows
                .iter()
                .filter(|row| by_name.contains_key(row.cell(column.index).text))
                .count()
        })
    };
    let is_by_product = !tables.work.has(Role::Job);
    let places_orders = |table: &&Table<'a>| match (table.has(Role::Job), table.has(Role::Product))
    {
        (true, true) => {
            matches(table, Role::Product) + usize::from(is_by_product) > matches(table, Role::Job)
        }
        _ => {
            is_by_product
                && table.has(Role::Product)
                && table.any(&[Role::Quantity, Role::Due]).is_some()
        }
    };
    let mut lists: Vec<&Table<'a>> = tables.of(&[Kind::Orders]).collect();
    lists.sort_by_key(|table| !table.has(Role::Job));
    let mut orders = Vec::new();
    let placing: Vec<_> =
        lists.extract_if(.., |table| places_orders(&&**table) && table.has(Role::Job)).collect();
    let placing = if placing.is_empty() {
        lists.extract_if(.., |table| places_orders(&&**table)).take(1).collect()
    } else {
        placing
    };
    if placing.is_empty() {
        orders.extend(routings.iter().map(|routing| Order {
            name: routing.name.clone(),
            routing,
            rows: Vec::new(),
        }));
    } else {
        orders = place(&placing, &by_name)?;
        let ordered: HashSet<&str> = orders.iter().map(|order| &*order.routing.name).collect();
        let idle: Vec<_> = routings
            .iter()
            .map(|routing| &routing.name)
            .filter(|name| !ordered.contains(name.as_str()))
            .collect();
        notes.extend((!idle.is_empty()).then(|| format!("no order asks for {}", some(idle, 5))));
    }
    lists
        .into_iter()
        .try_for_each(|table| join(table, &tables.work, &mut orders, routings, notes))?;
    Ok(orders)
}

/// Each row is an order of a product. An order of several is a job for each.
fn place<'t, 'a>(
    lists: &[&'t Table<'a>],
    routings: &HashMap<&str, &'t Routing<'a>>,
) -> Result<Vec<Order<'t, 'a>>> {
    let (mut orders, mut seen) =
        (Vec::<Order<'t, 'a>>::new(), HashMap::<(&str, &str), usize>::new());
    for &table in lists {
        let product = table.require(Role::Product)?;
        let key = table.key().unwrap_or(product);
        for &row in &table.rows {
            let (name, made) = (key.required(row)?.text, product.required(row)?.text);
            let routing = routings.get(made).ok_or_else(|| {
                product.fault(
                    row,
                    format!("`{made}` has no routing; {}", suggest(made, routings.keys().copied())),
                )
            })?;
            let index = *seen.entry((name, made)).or_insert(orders.len());
            if index == orders.len() {
                orders.push(Order { name: name.to_owned(), routing, rows: Vec::new() });
            }
            add_row(&mut orders[index], table, row)?;
        }
    }
    let mut counts: HashMap<&str, usize> = HashMap::new();
    seen.keys().for_each(|key| *counts.entry(key.0).or_default() += 1);
    let mut names = HashSet::new();
    for order in &mut orders {
        if counts[&*order.name] > 1 {
            order.name = format!("{} {}", order.name, order.routing.name);
        }
        if !names.insert(order.name.clone()) {
            return Err(order
                .row()
                .place()
                .error(format!("two orders are called `{}`: rename one", order.name)));
        }
    }
    Ok(orders)
}

fn add_row<'t, 'a>(order: &mut Order<'t, 'a>, table: &'t Table<'a>, row: Row<'a>) -> Result<()> {
    if let Some((_, first)) = order.rows.iter().find(|known| std::ptr::eq(known.0, table)) {
        let (name, line) = (&order.name, first.line());
        return Err(row.place().error(format!(
            "`{name}` is in line {line} too: give each order one row, and a name of its own"
        )));
    }
    order.rows.push((table, row));
    Ok(())
}

/// Gives each row of a table to the jobs that it names: by their name, their order's, or their product's.
fn join<'t, 'a>(
    table: &'t Table<'a>,
    work: &Table<'a>,
    orders: &mut [Order<'t, 'a>],
    routings: &[Routing<'a>],
    notes: &mut Vec<String>,
) -> Result<()> {
    let key = table.key().map_or_else(|| table.require(Role::Job), Ok)?;
    let mut named: HashMap<String, Vec<usize>> =
        routings.iter().map(|routing| (routing.name.clone(), Vec::new())).collect();
    for (index, order) in orders.iter().enumerate() {
        let rows = order.rows.iter().copied().chain([(work, order.routing.rows[0])]);
        let names =
            rows.filter_map(|(table, row)| Some(row.cell(table.column(key.role?)?.index).text));
        names
            .chain([&*order.name])
            .collect::<HashSet<_>>()
            .into_iter()
            .for_each(|name| named.entry(name.to_owned()).or_default().push(index));
    }
    let has_rules =
        table.any(&[Role::Quantity, Role::Release, Role::Due, Role::Weight, Role::After]).is_some();
    let (mut strangers, mut is_listed) = (Vec::new(), vec![false; orders.len()]);
    for &row in &table.rows {
        let name = key.required(row)?.text;
        let with_product = table
            .column(Role::Product)
            .map(|product| format!("{name} {}", row.cell(product.index).text));
        match with_product.and_then(|full| named.get(&full)).or(named.get(name)) {
            Some(found) => found.iter().try_for_each(|&index| {
                is_listed[index] = true;
                add_row(&mut orders[index], table, row)
            })?,
            None if has_rules && key.role == Some(Role::Job) => {
                let (nearest, line) =
                    (suggest(name, named.keys().map(String::as_str)), argument(&row.name()));
                return Err(key.fault(
                    row,
                    format!("`{name}` has no operations: add them, or --ignore {line}; {nearest}"),
                ));
            }
            None => strangers.push(name),
        }
    }
    let title = table.name();
    let missing: Vec<_> = orders
        .iter()
        .zip(is_listed)
        .filter(|(_, is_listed)| !is_listed && has_rules)
        .map(|(order, _)| &order.name)
        .collect();
    notes.extend(
        (!missing.is_empty()).then(|| format!("`{title}` has no row for {}", some(missing, 5))),
    );
    notes
        .extend((!strangers.is_empty()).then(|| {
            format!("ignored rows of `{title}` that name no job: {}", some(strangers, 5))
        }));
    Ok(())
}
