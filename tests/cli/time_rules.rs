//! The shop's rules of time, through the command.

use serde_json::{Value, json};

use crate::support::*;

/// Two batches go through a tank and a filler. The tank stays full until the filler takes over.
fn dairy() -> Value {
    let batch = |name: &str| {
        json!({"name": name, "operations": [
            {"name": "ferment", "options": [{"machine": "tank", "duration": 60}], "blocking": true},
            {"name": "fill", "options": [{"machine": "filler", "duration": 120}]},
        ]})
    };
    json!({
        "format": 1,
        "problem": "shop",
        "machines": [{"name": "tank"}, {"name": "filler"}],
        "jobs": [batch("plain"), batch("cherry")],
    })
}

fn folder_with(shop: &Value) -> Folder {
    let folder = Folder::new();
    folder.write("shop.json", shop.to_string());
    folder
}

#[test]
fn the_tiny_cases_end_proven_and_their_plans_pass_the_check() {
    let folder = Folder::new();
    folder.copy("tests/fixtures/tiny/optima.csv", "optima.csv");
    for line in folder.read("optima.csv").lines().skip(1) {
        let (file, optimum) = line.split_once(',').unwrap();
        folder.copy(&format!("tests/fixtures/tiny/{file}"), "shop.json");
        let result = folder.json("solve shop.json --seed 1 --time 1m");
        let found =
            [&result["lower_bound"], &result["objective"]].map(|value| int(value).to_string());
        assert_eq!(found, [optimum; 2], "{file}");
        folder.write("own.json", result.to_string());
        folder.copy(
            &format!("tests/fixtures/tiny/{}", file.replace(".json", ".plan.json")),
            "given.json",
        );
        for plan in ["own.json", "given.json"] {
            let verdict = folder.ok(&format!("check shop.json {plan}"));
            assert_eq!(verdict.split_whitespace().last(), Some(optimum), "{file}: {verdict}");
        }
    }
}

#[test]
fn the_result_and_the_chart_show_a_hold_and_a_deadline() {
    let mut shop = dairy();
    shop["jobs"][0]["deadline"] = json!(180);
    shop["jobs"][1]["operations"][0]["deadline"] = json!(120);
    let folder = folder_with(&shop);
    folder.ok("solve shop.json -o plan.json -o plan.svg -o plan.csv");
    let plan: Value = serde_json::from_str(&folder.read("plan.json")).unwrap();
    let of =
        |key: &str| Value::from_iter(list(&plan["schedule"]).iter().map(|row| row[key].clone()));
    assert_eq!(of("held_until"), json!([null, null, 180, null]));
    assert_eq!(of("deadline"), json!([null, 180, 120, null]));
    let chart = folder.read("plan.svg");
    assert!(chart.contains("job cherry keeps the machine until 180"), "{chart}");
    assert!(chart.contains("job plain, operation fill must end by 180"), "{chart}");
    folder.ok("check shop.json plan.json");
    folder.ok("check shop.json plan.csv");
}

#[test]
fn a_shop_without_a_schedule_names_the_rules_that_clash() {
    let mut shop = dairy();
    for job in 0..2 {
        shop["jobs"][job]["deadline"] = json!(250);
    }
    let said = folder_with(&shop).fails(1, "solve shop.json --time 1m");
    let rules =
        "job 0 (`plain`) has its `deadline` at 250; job 1 (`cherry`) has its `deadline` at 250";
    assert!(said.contains("no schedule exists") && said.contains(rules), "{said}");
}

#[test]
fn a_large_shop_without_a_schedule_names_the_rules_that_clash() {
    let folder = Folder::new();
    folder.ok("generate shop --jobs 600 --machines 40 -o large.json");
    let mut shop: Value = serde_json::from_str(&folder.read("large.json")).unwrap();
    let names = [100, 500].map(|job| shop["jobs"][job]["name"].clone());
    let link =
        |[from, to]: [usize; 2]| json!({"from": [names[from], 0], "to": [names[to], 0], "min": 5});
    shop["links"] = json!([link([0, 1]), link([1, 0])]);
    let said = folder_with(&shop).fails(1, "solve shop.json --time 5m");
    for words in
        ["no schedule exists", "link", names[0].as_str().unwrap(), names[1].as_str().unwrap()]
    {
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn a_run_that_finds_no_schedule_names_what_its_nearest_attempt_breaks() {
    let mut shop = dairy();
    for job in 0..2 {
        shop["jobs"][job]["deadline"] = json!(250);
    }
    let folder = folder_with(&shop);
    folder.write("team.toml", "problem = 'shop'\n[memory.all]\nholds = 'complete'\ncapacity = 1\n[agent.search]\nkind = 'ruin-recreate'\nwrites = 'all'\n");
    let said = folder.fails(1, "run team.toml shop.json --steps 50");
    assert!(!said.contains("no schedule exists"), "{said}");
    assert!(
        said.contains("nearest") && said.contains("deadline") && said.contains("300"),
        "{said}"
    );
}

#[test]
fn a_key_on_the_wrong_operation_gets_a_note() {
    for (position, key) in [(0, "max_lag"), (1, "lots"), (1, "early_weight")] {
        let mut shop = dairy();
        shop["jobs"][0]["operations"][position][key] = json!(2);
        let said = folder_with(&shop).ok("solve shop.json");
        assert!(said.lines().any(|line| line.starts_with("note") && line.contains(key)), "{said}");
    }
    let mut shop = dairy();
    (0..2).for_each(|position| shop["jobs"][0]["operations"][position]["max_lag"] = json!(0));
    assert!(!folder_with(&shop).ok("solve shop.json").contains("max_lag"));
}

#[test]
fn no_plant_is_generated_with_earliness_but_without_due_dates() {
    let command = "generate shop --jobs 5 --machines 4 --with earliness --without dates";
    assert!(Folder::new().fails(2, command).contains("due dates"));
}

#[test]
fn a_stored_checkpoint_keeps_the_starts_of_a_plan_that_waits() {
    let folder = Folder::new();
    for name in ["waiting-1.json", "waiting-checkpoint-1"] {
        folder.copy(&format!("tests/fixtures/{name}"), name);
    }
    let resumed =
        folder.json("run shop-thesis waiting-1.json --resume waiting-checkpoint-1 --steps 1");
    let starts = list(&resumed["schedule"]).iter().map(|row| int(&row["start"]));
    assert_eq!(Vec::from_iter(starts), [820, 880, 1820, 1880]);
}

#[test]
fn a_plan_that_waits_keeps_its_times_as_a_start() {
    let mut shop = dairy();
    shop["objective"] = json!({"earliness": 1, "tardiness": 1});
    for (job, due) in [1000, 2000].into_iter().enumerate() {
        shop["jobs"][job]["due"] = json!(due);
    }
    let folder = folder_with(&shop);
    folder.ok("solve shop.json -o plan.json");
    folder.write("team.toml", "problem = 'shop'\n[memory.all]\nholds = 'complete'\ncapacity = 1\n[agent.random]\nkind = 'random'\nwrites = 'all'\npaused = true\n");
    assert_eq!(
        folder.json("run team.toml shop.json --start-from plan.json --time 1m")["objective"],
        0
    );
}

#[test]
fn a_plan_that_was_frozen_between_two_units_passes_the_check() {
    let mut shop = dairy();
    for (lots, makespan) in [(None, "300.5"), (Some(7), "250")] {
        for job in 0..2 {
            shop["jobs"][job]["operations"][0]["lots"] = json!(lots);
            shop["jobs"][job]["operations"][0]["blocking"] = json!(false);
        }
        let folder = folder_with(&shop);
        let first = if lots.is_none() { 60 } else { 9 };
        let late = [[0, 60], [first + 5, first + 125], [60, 120], [first + 125, first + 245]];
        let row = |(index, [start, end]): (usize, [i64; 2])| json!({"job": index / 2, "operation": index % 2, "machine": index % 2, "start": start, "end": end});
        let rows = Vec::from_iter(late.into_iter().enumerate().map(row));
        folder.write("old.json", json!({"schedule": rows}).to_string());
        folder.ok(&format!(
            "solve shop.json --start-from old.json --freeze-until {first}.5 -o new.csv"
        ));
        let verdict = folder.ok("check shop.json new.csv");
        assert_eq!(verdict.split_whitespace().last(), Some(makespan), "{verdict}");
    }
}

#[test]
fn a_clash_with_the_frozen_past_names_the_freeze() {
    let mut shop = dairy();
    let folder = folder_with(&shop);
    folder.ok("solve shop.json -o old.json");
    let rush = json!({"name": "rush", "deadline": 200, "operations": [{"machine": "filler", "duration": 30}]});
    shop["jobs"].as_array_mut().unwrap().push(rush);
    folder.write("shop.json", shop.to_string());
    let said = folder.fails(1, "solve shop.json --start-from old.json --freeze-until 100");
    for words in ["`deadline` at 200", "is frozen at 60", "cannot start before the freeze at 100"] {
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn a_misplaced_key_is_told_where_it_belongs() {
    for (key, mend) in
        [("maxlag", "`max_lag`, in the operation"), ("lots", "`lots` in the operation")]
    {
        let mut shop = dairy();
        shop["jobs"][0][key] = json!(2);
        let said = folder_with(&shop).fails(2, "solve shop.json");
        assert!(said.contains(mend) && !said.contains("lacks"), "{said}");
    }
}

#[test]
fn the_tables_show_holds_and_late_operations_and_their_edits_are_told() {
    let mut shop = dairy();
    shop["jobs"][0]["deadline"] = json!(180);
    shop["jobs"][1]["operations"][0]["due"] = json!(100);
    let folder = folder_with(&shop);
    let said = folder.ok("solve shop.json -o plan.csv -o plan.xlsx -o plan.svg");
    assert!(said.contains("the latest is step ferment of cherry, by 20"), "{said}");
    assert!(folder.read("plan.svg").contains("operation ferment is late by 20"));
    let table = folder.read("plan.csv");
    assert!(
        table.contains(",operation_due,deadline,held_until,") && table.contains(",100,,180,"),
        "{table}"
    );
    for plan in ["plan.csv", "plan.xlsx"] {
        let checked = folder.command(&format!("check shop.json {plan}")).output().unwrap();
        assert!(checked.status.success() && checked.stderr.is_empty(), "{checked:?}");
    }
    folder.write("edited.csv", table.replace(",100,,180,", ",90,,170,"));
    let notes =
        String::from_utf8(folder.command("check shop.json edited.csv").output().unwrap().stderr)
            .unwrap();
    assert!(notes.contains("Operation due") && notes.contains("Held until"), "{notes}");
    shop["jobs"][0].as_object_mut().unwrap().remove("deadline");
    folder.write("shop.json", shop.to_string());
    assert!(folder.fails(2, "check shop.json plan.csv").contains("--ignore 'Plan!Deadline'"));
    folder.ok("check shop.json plan.csv --ignore Plan!Deadline");
}

#[test]
fn a_blocked_machine_counts_as_busy() {
    let mut shop = dairy();
    shop["jobs"][0]["operations"][0]["start"] = json!(0);
    shop["jobs"][0]["operations"][1]["release"] = json!(700);
    let bottleneck = &folder_with(&shop).json("solve shop.json")["bottleneck"];
    assert_eq!(bottleneck["machine_name"], "tank");
    assert!(bottleneck["load"].as_f64().unwrap() > 0.8, "{bottleneck}");
}
