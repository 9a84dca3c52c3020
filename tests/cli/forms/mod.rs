//! Seeded properties of the tables: every form of a plant means the same, and no rule is lost.

mod plant;
mod write;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::support::*;
use plant::{DAY, MACHINES, Plant, START, canonical, operations};
use write::{Cell, Container, Shape, Style, save, tables, text};

const SHAPES: [Shape; 4] = [Shape::Linked, Shape::Listed, Shape::Alternatives, Shape::Wide];
const CONTAINERS: [Container; 3] = [Container::Blocks, Container::Folder, Container::Workbook];
const STYLES: [Style; 3] = [Style::Plain, Style::German, Style::American];

/// Each combination comes once in 72 seeds.
fn form(seed: u64) -> (Shape, Container, Style, bool) {
    let seed = seed as usize;
    (SHAPES[seed % 4], CONTAINERS[seed / 4 % 3], STYLES[seed / 12 % 3], seed / 36 % 2 == 1)
}

/// The shop that is read, or the refusal.
fn inspect(folder: &Folder, options: &str) -> Result<Value, String> {
    let output = folder.command(&format!("inspect plant --json {options}")).output().unwrap();
    match output.status.code() {
        Some(2) => Err(String::from_utf8(output.stderr).unwrap()),
        _ => Ok(serde_json::from_str::<Value>(&stdout(output)).unwrap()["shop"].take()),
    }
}

#[test]
fn every_form_of_a_plant_is_the_same_instance() {
    for seed in 0..216 {
        let (plant, (shape, container, style, has_matrix)) = (Plant::random(seed), form(seed));
        let (mut tables, mut rng) =
            (tables(&plant, shape, has_matrix), StdRng::seed_from_u64(seed));
        tables.iter_mut().filter(|_| seed >= 72).for_each(|table| table.shuffle(&mut rng));
        let folder = save(&tables, container, style);
        let shop = inspect(&folder, &format!("{START} {}", style.options()));
        let read = shop.as_ref().map(canonical);
        assert_eq!(read, Ok(plant.meaning()), "seed {seed}: {:?}", form(seed));

        folder.write("plant.json", shop.unwrap().to_string());
        assert_eq!(canonical(&folder.json("inspect plant.json")["shop"]), plant.meaning());
    }
}

#[test]
fn every_form_of_a_job_shop_is_the_same_instance() {
    for seed in 0..20 {
        let mut rng = StdRng::seed_from_u64(seed);
        let mut job = || [0, 1, 2].map(|machine| (MACHINES[machine], rng.random_range(1..99)));
        let jobs = [("A", job()), ("B", job()), ("C", job()), ("D", job())];
        let mut forms = [
            "Job,Machine,Time\n",
            "Job,Machine 1,Time 1,Machine 2,Time 2,Machine 3,Time 3\n",
            "Job,Machines,Times\n",
            "Job,Saw,Mill 1,Mill 2\n",
            ",Saw,Mill 1,Mill 2\n",
        ]
        .map(str::to_owned);
        for (name, [(a, x), (b, y), (c, z)]) in jobs {
            forms[0] += &format!("{name},{a},{x}\n{name},{b},{y}\n{name},{c},{z}\n");
            forms[1] += &format!("{name},{a},{x},{b},{y},{c},{z}\n");
            forms[2] += &format!("{name},\"{a}, {b}, {c}\",\"{x}, {y}, {z}\"\n");
            forms[3..].iter_mut().for_each(|form| *form += &format!("{name},{x},{y},{z}\n"));
        }
        let meant =
            jobs.map(|(_, steps)| json!(steps.map(|(machine, time)| json!({ machine: time }))));
        for form in forms {
            let folder = Folder::new();
            folder.write("plant", &form);
            let read = inspect(&folder, "--problem jobshop")
                .map(|shop| list(&shop["jobs"]).iter().map(operations).collect::<Vec<_>>());
            assert_eq!(read, Ok(meant.to_vec()), "{form}");
        }
    }
}

/// Headings of a rule, the known and the unknown, and its cell for an order's number.
type Rule = (&'static str, fn(i64) -> Cell);

const RULES: [Rule; 9] = [
    ("Quantity|Stk.|Adet|Batch qty|Кол-во|n", |order| Cell::Number(2 + order)),
    ("Amount|Umfang|Miktar", |order| text(format!("{} Stk", 2 + order))),
    ("Setup@|Prep|Hazırlık|Teardown|Vorlauf", |order| Cell::Length(15 + 15 * order)),
    ("Not before|Material in|Sevk|Promised|納期", |order| Cell::Day((9 + order) * DAY)),
    ("Wanted|Teslim", |order| text(format!("{} Ocak", 20 + order))),
    ("Predecessors|Needs|Öncül|Follows", |order| text(if order == 0 { "" } else { "SO-101" })),
    ("Wait after@|Cool down|Bekleme|Lag@", |order| Cell::Length(30 + 30 * order)),
    ("Operator|Crew|Tool|Assigned to", |_| text("Fitter")),
    ("Backup|Yedek|Only on", |_| text("Oven")),
];

#[test]
fn a_further_rule_changes_the_instance_or_is_named_in_a_refusal() {
    let rules = RULES.iter().flat_map(|(all, cell)| all.split('|').map(move |one| (one, cell)));
    for (seed, (heading, cell)) in (0..).zip(rules.cycle().take(185)) {
        let (shape, container, ..) = form(seed);
        let (mut tables, options) =
            (tables(&Plant::random(seed), shape, false), format!("{START} --time-unit min"));
        if tables[0].headings.iter().any(|old| old.split('=').next() == Some(heading)) {
            continue;
        }
        let before = inspect(&save(&tables, container, Style::Plain), &options).unwrap();
        tables[0].headings.push(heading);
        for row in &mut tables[0].rows {
            let Cell::Text(order) = &row[0] else { unreachable!() };
            row.push(cell(order[3..].parse::<i64>().unwrap() - 101));
        }
        let name = heading.trim_end_matches('@');
        match inspect(&save(&tables, container, Style::Plain), &options) {
            Ok(after) => assert!(after != before, "seed {seed}: `{name}` is dropped"),
            Err(refusal) => assert!(refusal.contains(name), "seed {seed}, `{name}`: {refusal}"),
        }
    }
}
