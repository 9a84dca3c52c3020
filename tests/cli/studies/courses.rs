//! Quality over time, and the time to a target.

use serde_json::json;

use super::*;

#[test]
fn a_target_gives_each_run_its_time_and_each_form_its_success() {
    let folder = with_shops(&["a"]);
    folder.write("shops/best.csv", "instance,best\na,100\n");
    let study = "sweep team.toml shops --param c.capacity --values 1,2 --steps 2 --seeds 3 --target-gap 15 \
        --runs-csv runs.csv --curves-csv curves.csv -o a.svg";
    let study = staged(&folder, study, |_, form, seed| match (form, seed) {
        (0, 1 | 2) | (1, 1) => vec![(0.5, 200), (seed as f64 * 2.0, 115)],
        _ => vec![(0.5, 230), (9.0, 116)],
    });
    let rows = |pointer| column(&study["rows"], pointer);
    assert_eq!(rows("/target/seconds"), json!([[2.0, 4.0, null], [2.0, null, null]]));
    assert_close(&rows("/target/success_rate"), &[2.0 / 3.0, 1.0 / 3.0]);
    assert_eq!(rows("/target/median_seconds"), json!([4.0, null]));

    let curves = folder.read("curves.csv");
    assert!(curves.contains("\n1,a,c.capacity = 1,objective,1,210,"), "{curves}");
    assert!(curves.contains("\n1,a,c.capacity = 1,objective,10,115.333333,"), "{curves}");
    let runs = folder.read("runs.csv");
    let second = runs.lines().nth(2).unwrap();
    assert!(
        second.starts_with("1,a,c.capacity = 1,2,115,100,,15,") && second.ends_with(",115,4,1,"),
        "{runs}"
    );
    assert_eq!(runs.lines().count(), 7);
    assert!(folder.read("a.svg").contains("Runs that have reached a gap of 15%"));
}

#[test]
fn an_objective_as_the_target_stops_the_runs_in_the_files_unit() {
    let folder = with_shops(&[]);
    folder.write("half.csv", "job,machine,duration\nA,M,1.5\nA,N,2.5\nB,M,3.5\nB,N,0.5\n");
    folder.write("team.toml", format!("{QUICK}stop.target = 9"));
    let study =
        folder.json("study synergy team.toml half.csv --steps 50 --deterministic --seeds 1");
    assert!(study["budget"].as_str().unwrap().contains("a target of 9 "), "{study}");
    let row = &study["rows"][0];
    assert_eq!((&row["target"]["objective"], &row["runs"][0]["steps"]), (&json!(9.0), &json!(1)));
}

#[test]
fn the_speed_up_is_to_what_most_runs_on_the_fewest_processors_reach() {
    let folder = with_shops(&["a"]);
    let study = "processors team.toml shops --values 2,4,8 --steps 8 --seeds 3 -o a.svg";
    let study = staged(&folder, study, |_, form, seed| match form {
        0 => vec![(2.0 * seed as f64 + 2.0, 100 + seed as i64)],
        1 => vec![(seed as f64, 102)],
        _ => vec![(0.1, if seed == 1 { 90 } else { 103 })],
    });
    let rows = |pointer| column(&study["rows"], pointer);
    assert_eq!(rows("/target/objective"), json!([102.0, 102.0, 102.0]));
    assert_eq!(rows("/speedup/factor"), json!([1.0, 3.0, null]), "one lucky run is no speed-up");
    assert_eq!(rows("/speedup/efficiency"), json!([1.0, 1.5, null]));
    assert!(folder.read("a.svg").contains("missed"));
    assert!(study["notes"].to_string().contains("do not run for equal time"));
}

#[test]
fn a_median_time_has_three_significant_digits() {
    let folder = with_shops(&["a"]);
    let study =
        "sweep team.toml shops --param c.capacity --values 1,2 --steps 2 --seeds 1 --target-gap 0";
    staged(&folder, study, |_, form, _| vec![([0.000_412_3, 7.126][form], 2000)]);
    let text = folder.ok(&format!("study {study} --journal staged.jsonl"));
    assert!(text.contains(" 0.000412 ") && text.contains(" 7.13 "), "{text}");
}
