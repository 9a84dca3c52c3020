//! Among plans of equal objective, the result has few changeovers.

use serde_json::Value;

use crate::support::*;

fn changeovers(result: &Value) -> usize {
    list(&result["schedule"]).iter().filter(|row| row["setup"].as_i64() > Some(0)).count()
}

/// These rows, and ten minutes between any two of the families.
fn plant(rows: impl Iterator<Item = String>, headings: &str, families: usize) -> String {
    let pairs = (0..families).flat_map(|from| (0..families).map(move |to| (from, to)));
    let changes =
        pairs.filter(|(from, to)| from != to).map(|(from, to)| format!("F{from},F{to},10\n"));
    let (rows, changes): (String, String) = (rows.collect(), changes.collect());
    format!("{headings}\n{rows}\nChangeovers\nFrom,To,Setup\n{changes}")
}

/// One long order decides the makespan, so any order of the others is optimal.
fn paint_shop(orders: usize, families: usize) -> String {
    let row = |order| format!("O{order},F{},Booth,{}\n", order % families, 5 + order % 7);
    let rows = (0..orders).map(row).chain([format!("Long,F0,Kiln,{}\n", 30 * orders)]);
    plant(rows, "Order,Family,Machine,Time", families)
}

#[test]
fn a_shop_that_is_optimal_at_once_is_regrouped() {
    let folder = Folder::new();
    for (orders, families) in [(6, 2), (40, 4), (300, 6)] {
        folder.write("plant.csv", paint_shop(orders, families));
        let solve = "solve plant.csv --steps 5000 --deterministic --seed 1 -o plan.json";
        let result = folder.json(solve);
        assert!(result["problem"] == "shop" && result["stop"] == "optimal");
        assert_eq!(
            (int(&result["objective"]), changeovers(&result)),
            (30 * orders as i64, families - 1)
        );
        assert_eq!(folder.json(solve)["schedule"], result["schedule"]);
        folder.ok("check plant.csv plan.json");
    }
}

#[test]
fn a_given_plan_that_is_optimal_is_regrouped_too() {
    let folder = Folder::new();
    folder.write("plant.csv", paint_shop(6, 2));
    let row = |order| format!("O{order},Booth,{},{}\n", 20 * order, 21 * order + 5);
    let rows: String = (0..6).map(row).collect();
    folder.write("plan.csv", format!("job,machine,start,end\nLong,Kiln,0,180\n{rows}"));
    let result = folder.json("solve plant.csv --start-from plan.csv --steps 1 --deterministic");
    assert_eq!((int(&result["objective"]), changeovers(&result)), (180, 1));
    assert_eq!(list(&result["lineage"]).last().unwrap()["agent"], "regroup");
}

#[test]
fn parallel_machines_are_regrouped() {
    let folder = Folder::new();
    let rows = (0..24).map(|order| format!("O{order},F{},{}\n", order % 4, 5 + order % 7));
    let rows = rows.chain(["Long,F0,900\n".to_owned()]);
    folder.write("plant.csv", plant(rows, "Order,Family,Time", 4));
    let result = folder.json("solve plant.csv --machines 3 --steps 500 --deterministic --seed 1");
    assert!(result["problem"] == "setups" && result["objective"] == 900);
    // Four families share the two machines that are left.
    assert_eq!(changeovers(&result), 2);
}

#[test]
fn a_run_that_ends_at_its_limit_is_regrouped_and_no_worse() {
    let folder = Folder::new();
    folder.ok("generate shop --jobs 100 --machines 15 --seed 1 -o shop.json");
    let team = folder.ok("teams shop").replace("[agent.regroup]", "[agent.regroup]\npaused = true");
    folder.write("team.toml", team);
    let [plain, regrouped] = ["team.toml", "shop"].map(|team| {
        folder.json(&format!("run {team} shop.json --steps 300 --deterministic --seed 1"))
    });
    assert!(regrouped["steps"] == 300 && int(&regrouped["objective"]) <= int(&plain["objective"]));
    assert!(int(&regrouped["measures"]["setup_time"]) < int(&plain["measures"]["setup_time"]));
}
