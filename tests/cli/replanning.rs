//! Planning again keeps the past: which changeovers had begun, and what each machine is set up for.

use ateam_agents::Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::support::*;

const QUICK: &str = "--steps 300 --deterministic --seed 1";
const KINDS: [&str; 3] = ["json", "csv", "xlsx"];

/// Red to blue takes 30, and the other changeovers differ from it and from each other.
const CHANGEOVERS: [(&str, &str, i64); 6] = [
    ("red", "blue", 30),
    ("blue", "red", 40),
    ("red", "green", 7),
    ("green", "red", 9),
    ("blue", "green", 22),
    ("green", "blue", 50),
];

/// Orders of ten minutes in one booth, each with its family and its release, in the order of their urgency.
fn booth(orders: &[(&str, &str, i64)]) -> Value {
    let setups =
        CHANGEOVERS.map(|(from, to, time)| json!({ "from": from, "to": to, "time": time }));
    let job = |(&(name, family, release), rank): (&(&str, &str, i64), u32)| {
        let operations = json!([{ "machine": "Booth", "duration": 10 }]);
        json!({ "name": name, "family": family, "release": release, "weight": 10_000 / 20i64.pow(rank), "operations": operations })
    };
    let jobs = Vec::from_iter(orders.iter().zip(0..).map(job));
    json!({ "problem": "shop", "objective": { "flow_time": 1 }, "machines": [{ "name": "Booth", "setups": setups }, "Kiln"], "jobs": jobs })
}

/// Solves the plant, writes each kind of plan as `stem`, and checks those.
fn plan(folder: &Folder, plant: &str, options: &str, stem: &str) -> Value {
    let outputs = KINDS.map(|kind| format!("-o {stem}.{kind}")).join(" ");
    let result = folder.json(&format!("solve {plant} {QUICK} {options} {outputs}"));
    for kind in KINDS {
        let verdict = folder.ok(&format!("check {plant} {stem}.{kind}"));
        assert!(verdict.ends_with(&format!(" {}\n", result["objective"])), "{kind}: {verdict}");
    }
    result
}

/// Plans again from each kind of the plan `old`, which must all give the same.
fn again(folder: &Folder, plant: &str, old: &str, until: i64, stem: &str) -> Value {
    let results = KINDS.map(|kind| {
        plan(folder, plant, &format!("--start-from {old}.{kind} --freeze-until {until}"), stem)
    });
    assert!(results.iter().all(|one| one["schedule"] == results[0]["schedule"]), "{results:?}");
    results[0].clone()
}

/// A job's first start, and the changeover before it.
fn start(result: &Value, job: &str) -> [i64; 2] {
    let row = list(&result["schedule"]).iter().find(|row| row["job_name"] == job).unwrap();
    [int(&row["start"]), row["setup"].as_i64().unwrap_or(0)]
}

fn replan(old: &Value, new: &Value, until: i64) -> Value {
    let folder = Folder::new();
    folder.write("plant.json", old.to_string());
    plan(&folder, "plant.json", "", "old");
    folder.write("plant.json", new.to_string());
    again(&folder, "plant.json", "old", until, "new")
}

const A: (&str, &str, i64) = ("A", "red", 0);
const B: (&str, &str, i64) = ("B", "blue", 0);

#[test]
fn a_changeover_that_had_not_begun_starts_at_the_freeze() {
    let result = replan(&booth(&[A]), &booth(&[A, B]), 100);
    assert_eq!(start(&result, "B"), [130, 30]);
    assert!(result.get("history").is_none());

    // The old plan would have changed over from 170 on.
    let result = replan(&booth(&[A, ("B", "blue", 200)]), &booth(&[A, B]), 100);
    assert_eq!(start(&result, "B"), [130, 30]);

    let mut plants = [booth(&[("A", "red", 500)]), booth(&[A])];
    plants
        .iter_mut()
        .for_each(|plant| plant["machines"][0]["setups"] = json!([{ "to": "red", "time": 15 }]));
    assert_eq!(start(&replan(&plants[0], &plants[1], 100), "A"), [115, 15]);
    assert_eq!(start(&replan(&plants[1], &plants[1], 5), "A"), [15, 15]);
}

/// The old plan changes from red to blue between 10 and 40.
#[test]
fn a_changeover_that_had_begun_goes_on_and_any_other_undoes_it() {
    let old = booth(&[A, B]);
    let same = replan(&old, &old, 25);
    assert!(start(&same, "B") == [40, 30] && same["moved"] == 0 && same.get("history").is_none());
    assert_eq!(start(&replan(&old, &booth(&[A, ("C", "blue", 0)]), 25), "C"), [40, 30]);
    // Half way, the booth is neither red nor blue. At 40 it is blue.
    for (family, until, expected) in [
        ("green", 25, [47, 22]),
        ("red", 25, [65, 40]),
        ("red", 40, [80, 40]),
        ("red", 10, [10, 0]),
    ] {
        let result = replan(&old, &booth(&[("Rush", family, 0), A, ("B", "blue", 900)]), until);
        assert_eq!(start(&result, "Rush"), expected, "{family} at {until}");
    }
}

#[test]
fn a_changeover_that_pauses_goes_on_but_new_downtime_begins_none() {
    let closed = |mut plant: Value, period| {
        plant["machines"][0]["closed"] = json!([period]);
        plant
    };
    let old = closed(booth(&[A, B]), [20, 100]);
    assert_eq!(start(&replan(&old, &old, 50), "B"), [120, 30]);

    // The old plan changes over from 70 to 100, and then the booth is closed for a part of that.
    let late = booth(&[A, ("B", "blue", 100)]);
    assert_eq!(start(&replan(&late, &closed(late.clone(), [70, 95]), 65), "B"), [120, 30]);
}

#[test]
fn a_machine_remembers_an_order_that_has_gone_through_plan_after_plan() {
    let folder = Folder::new();
    let write = |orders: &[(&str, &str, i64)]| {
        let mut plant = booth(orders);
        let fired = json!({ "name": "Pot", "operations": [{ "machine": "Kiln", "duration": 5 }] });
        plant["jobs"].as_array_mut().unwrap().push(fired);
        folder.write("plant.json", plant.to_string());
    };
    write(&[A, B]);
    plan(&folder, "plant.json", "", "first");
    // The booth has no row in the second plan, nor in the third.
    write(&[]);
    again(&folder, "plant.json", "first", 100, "second");
    again(&folder, "plant.json", "second", 150, "third");
    write(&[("C", "green", 0)]);
    assert_eq!(start(&again(&folder, "plant.json", "third", 200, "fourth"), "C"), [222, 22]);
    assert_eq!(start(&again(&folder, "plant.json", "fourth", 210, "fifth"), "C"), [222, 22]);
    write(&[("C", "green", 0), ("D", "red", 0)]);
    let last = again(&folder, "plant.json", "fifth", 300, "sixth");
    assert_eq!([start(&last, "C"), start(&last, "D")], [[222, 22], [309, 9]]);

    // Neither a plain start nor `check` forgets it.
    write(&[("C", "green", 0)]);
    assert_eq!(
        start(&plan(&folder, "plant.json", "--start-from fourth.csv", "plain"), "C"),
        [222, 22]
    );
    folder.write("early.csv", folder.read("fourth.csv").replace(",222,232,22,", ",200,210,0,"));
    assert!(folder.fails(1, "check plant.json early.csv").contains("needs a setup of 22"));
}

#[test]
fn an_order_that_has_gone_from_between_two_frozen_ones_leaves_them_as_they_were() {
    // Green to blue would take 50, and only 49 lie between the two.
    let (first, last) = (("G", "green", 0), ("B", "blue", 50));
    let result = replan(&booth(&[first, ("A", "red", 10), last]), &booth(&[first, last]), 100);
    assert_eq!(start(&result, "B"), [59, 30]);
}

#[test]
fn a_family_that_the_plant_has_forgotten_gets_the_longest_changeover() {
    let mut new = booth(&[("B", "blue", 0), ("C", "blue", 900)]);
    let old = booth(&[A, ("B", "blue", 500)]);
    for (setups, expected) in
        [(json!([{ "from": "green", "to": "blue", "time": 50 }]), 50), (json!([]), 30)]
    {
        new["machines"][0]["setups"] = setups;
        let result = replan(&old, &new, 100);
        assert_eq!(start(&result, "B"), [100 + expected, expected]);
        assert!(result["notes"].to_string().contains("longest there is on `Booth`"));
    }
}

/// Whatever the tables are read as, and whether or not they still know the product by its routing.
#[test]
fn tables_remember_a_product_whose_last_order_has_gone() {
    let changeovers: String =
        CHANGEOVERS[..2].iter().map(|(from, to, time)| format!("{from},{to},{time}.5\n")).collect();
    let routings = "\nRoutings\nProduct,Machine,Time\nred,Booth,10\nblue,Booth,10\n";
    let plants = [
        ("Orders\nOrder,Product,Release\n", ["A,red,0\n", "B,blue,0\n", "Z,blue,900\n"], routings),
        ("Orders\nOrder,Product\n", ["A,red\n", "B,blue\n", ""], routings),
        ("Order,Family,Machine,Time\n", ["A,red,Booth,10\n", "B,blue,Booth,10\n", ""], ""),
    ];
    for (header, [a, b, z], rest) in plants {
        let folder = Folder::new();
        let write = |orders: &[&str]| {
            let [pot, clay] = if rest.is_empty() {
                ["Pot,clay,Kiln,5\n", ""]
            } else {
                ["Pot,clay\n", "clay,Kiln,5\n"]
            };
            let text = format!(
                "{header}{}{pot}{rest}{clay}\nChangeovers\nFrom,To,Setup\n{changeovers}",
                orders.concat()
            );
            folder.write("plant.csv", text);
        };
        write(&[a, z]);
        if rest.is_empty() {
            assert!(folder.fails(2, "solve plant.csv").contains("is called `blue`"));
            write(&[a, "Z,blue,Kiln,5\n"]);
        }
        plan(&folder, "plant.csv", "", "old");
        write(&[b, z]);
        let result = again(&folder, "plant.csv", "old", 100, "new");
        let row = list(&result["schedule"]).iter().find(|row| row["job_name"] == "B").unwrap();
        assert_eq!(row["start"], 130.5, "{header}");
    }
}

#[test]
fn parallel_machines_remember_too() {
    let folder = Folder::new();
    let write = |orders: &str| {
        let changeovers = "Changeovers\nFrom,To,Setup\nred,blue,30\nblue,red,40\n";
        folder.write("plant.csv", format!("Order,Family,Machine,Time\n{orders}\n{changeovers}"));
    };
    write("A,red,Booth,10\nB,blue,Booth,10\n");
    assert_eq!(plan(&folder, "plant.csv", "", "old")["problem"], "setups");
    write("A,red,Booth,10\nC,red,Booth,10\nD,blue,Booth,10\n");
    let result = again(&folder, "plant.csv", "old", 100, "new");
    assert_eq!([start(&result, "D"), start(&result, "C")], [[100, 0], [150, 40]]);
}

#[test]
fn what_the_release_stored_of_a_plant_with_changeovers_still_serves() {
    let folder = Folder::new();
    for name in
        ["booth.csv", "booth-plan.json", "booth-plan.csv", "booth-plan.xlsx", "booth-checkpoint"]
    {
        folder.copy(&format!("tests/fixtures/replanning/{name}"), name);
    }
    let solve = |plan: &str, until| {
        format!("solve booth.csv {QUICK} --start-from booth-plan.{plan} --freeze-until {until}")
    };
    for kind in KINDS {
        folder.ok(&format!("check booth.csv booth-plan.{kind}"));
        // The changeover to B pauses from 20 to 100.
        assert_eq!(start(&folder.json(&solve(kind, 50)), "B"), [120, 30], "{kind}");
    }
    let resumed = folder.json(&format!("{} --resume booth-checkpoint", solve("json", 50)));
    assert_eq!(resumed["lineage"][0]["agent"], "(checkpoint)");

    // Only the workbook shows that A was red. Otherwise it may have been green, which takes longer.
    folder.write("booth.csv", folder.read("booth.csv").replace("A,red,0,1\n", ""));
    for (kind, setup) in [("xlsx", 30), ("csv", 50), ("json", 50)] {
        assert_eq!(start(&folder.json(&solve(kind, 10)), "B"), [90 + setup, setup], "{kind}");
    }
}

/// Each day a booth does what that day's plan says, and then its orders come and go. Minute by minute, it must
/// never paint a family that it has not been changed to in full.
#[test]
fn a_booth_that_follows_plan_after_plan_is_always_set_up() {
    let needs = |from: &str, to: &str| {
        CHANGEOVERS.iter().find(|one| (one.0, one.1) == (from, to)).map_or(0, |one| one.2)
    };
    let mut painted = 0;
    for seed in 0..12 {
        let (folder, rng) = (Folder::new(), &mut Rng::seed_from_u64(seed));
        let is_open = |minute: i64| minute % 50 < 40;
        let (mut orders, mut now) = (Vec::new(), 0);
        // What the booth was last set up for, and the minutes that it has since spent on changing to another family.
        let (mut last, mut changing): (Option<String>, (String, i64)) = Default::default();
        for day in 0..6 {
            for number in 0..rng.random_range(0..3) {
                let operations =
                    json!([{ "machine": "Booth", "duration": rng.random_range(3..15) }]);
                let family = ["red", "blue", "green"][rng.random_range(0..3)];
                let (name, weight) = (format!("{day}-{number}"), rng.random_range(1..30));
                orders.push(json!({ "name": name, "family": family, "weight": weight, "release": now + rng.random_range(0..60), "operations": operations }));
            }
            let mut plant = booth(&[]);
            plant["machines"][0]["closed"] =
                json!(Vec::from_iter((0..40).map(|day| [50 * day + 40, 50 * day + 50])));
            let pot =
                json!({ "name": "Pot", "operations": [{ "machine": "Kiln", "duration": 5 }] });
            plant["jobs"] = json!([&orders[..], &[pot]].concat());
            folder.write("plant.json", plant.to_string());
            let old =
                format!("--start-from plan.{} --freeze-until {now}", KINDS[rng.random_range(0..3)]);
            let result = plan(&folder, "plant.json", if day == 0 { "" } else { &old }, "plan");

            let rows =
                Vec::from_iter(list(&result["schedule"]).iter().filter(|row| row["machine"] == 0));
            let until = now + rng.random_range(5..45);
            for (minute, row) in (now..until)
                .filter(|&minute| is_open(minute))
                .flat_map(|minute| rows.iter().map(move |row| (minute, row)))
            {
                let (family, start) = (
                    result["families"][int(&row["job"]) as usize][0].as_str().unwrap(),
                    int(&row["start"]),
                );
                let begins = row["setup_start"]
                    .as_i64()
                    .unwrap_or(start - row["setup"].as_i64().unwrap_or(0));
                if !(begins..=start).contains(&minute) {
                    continue;
                }
                if changing.0 != family {
                    let (target, done) = std::mem::replace(&mut changing, (family.to_owned(), 0));
                    let is_complete = |from: &String| done > 0 && done >= needs(from, &target);
                    last = if last.as_ref().is_some_and(is_complete) { Some(target) } else { last };
                }
                if minute < start {
                    changing.1 += 1;
                } else {
                    let least = last.map_or(0, |from| needs(&from, family));
                    assert!(changing.1 >= least, "seed {seed}, day {day}: {row}");
                    (last, changing, painted) =
                        (Some(family.to_owned()), Default::default(), painted + 1);
                }
            }
            now = until;
            let is_done = |order: &Value| {
                rows.iter().any(|row| row["job_name"] == order["name"] && int(&row["end"]) <= now)
            };
            orders.retain(|order| !is_done(order) || rng.random_bool(0.3));
        }
    }
    assert!(painted > 25, "{painted}");
}
