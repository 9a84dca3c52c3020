//! The forms of one team, on one instance.

use serde_json::{Value, json};

use crate::support::*;

const BUDGET: &str = "ta01.txt --steps 200 --deterministic --seeds 3";

fn variants(study: &Value) -> Vec<&str> {
    list(&study["rows"]).iter().map(|row| row["variant"].as_str().unwrap()).collect()
}

fn means(study: &Value) -> Vec<f64> {
    let mean = |row: &Value| row["objective"]["mean"].as_f64().unwrap_or(f64::INFINITY);
    list(&study["rows"]).iter().map(mean).collect()
}

#[test]
fn scale_adds_agents_in_the_given_order_in_separate_runs_or_in_one() {
    let folder = Folder::new();
    for live in ["", "--live"] {
        let study = folder
            .json(&format!("study scale jobshop-thesis {BUDGET} --order ite+gt-hybrid,si {live}"));
        assert_eq!(variants(&study), ["random", "+ ite, gt-hybrid", "+ si"]);
        let means = means(&study);
        assert!(means[1] < means[0] && (live.is_empty() || means[2] <= means[1]), "{means:?}");
    }
}

#[test]
fn a_live_stage_is_judged_against_a_run_that_it_never_joins() {
    let folder = Folder::with_ta21();
    let useless =
        |name| format!("agent.{name} = {{ kind = 'ite', reads = 'c', writes = 'void' }}\n");
    let team = "problem = 'jobshop'\nmemory.c.holds = 'complete'\n\
        memory.void = { holds = 'partial', drop_oldest = true }\n\
        agent.start = { kind = 'random', fills = 'c' }\n\
        agent.si = { kind = 'si', reads = 'c', writes = 'c' }\n";
    folder.write("team.toml", team.to_owned() + &["x", "y", "z"].map(useless).concat());
    let study = folder.json("study scale team.toml ta21.txt --live --order si,x,y,z --steps 1000 --deterministic --seeds 8 -o a.svg");
    let (rows, means) = (list(&study["rows"]), means(&study));
    assert_eq!(rows[1]["comparison"]["verdict"], "better");
    for stage in 2..5 {
        let comparison = &rows[stage]["comparison"];
        assert!(means[stage] < means[stage - 1], "the team goes on improving: {means:?}");
        assert!(comparison["verdict"] != "better" && comparison["pairs"] == 8, "{comparison}");
        let from_control = means[stage] - rows[stage]["control"]["mean"].as_f64().unwrap();
        assert!((comparison["mean"].as_f64().unwrap() - from_control).abs() < 1e-9);
    }
    assert!(folder.read("a.svg").contains("is the control"));
}

/// A step of the tabu search does hundreds of times the work of one random schedule.
#[test]
fn every_output_tells_of_unequal_processor_time() {
    let folder = Folder::with_ta21();
    folder.write("team.toml", "problem = 'jobshop'\nmemory.c.holds = 'complete'\nagent.a = { kind = 'random', writes = 'c' }");
    let table = folder.ok("study sweep team.toml ta21.txt --param a.kind --values random,tabu --steps 100 --deterministic --seeds 2 -o a.json -o a.csv -o a.svg -o a.html");
    let flag = "times the processor time of `a.kind = random`";
    let [json, csv, svg, html] =
        ["a.json", "a.csv", "a.svg", "a.html"].map(|name| folder.read(name));
    assert!([&table, &json, &csv, &html].iter().all(|text| text.contains(flag)), "{table}");
    assert!(
        [&table, &json, &svg, &html].iter().all(|text| text.contains("unequal processor time"))
    );

    folder
        .ok("study policies jobshop-thesis ta01.txt --policies d1 --steps 300 --seeds 1 -o a.csv");
    assert!(folder.read("a.csv").lines().next().unwrap().ends_with(",cpu_seconds,flags"));
}

#[test]
fn synergy_runs_each_agent_alone_and_the_team_without_it() {
    let folder = Folder::new();
    let study =
        folder.json(&format!("study synergy jobshop-thesis {BUDGET} --only random,ite,mtpr"));
    assert_eq!(
        variants(&study),
        [
            "whole team",
            "random alone",
            "mtpr alone",
            "without random",
            "without ite",
            "without mtpr"
        ]
    );
    assert_eq!(study["rows"][3]["objective"], Value::Null, "nothing can start without the filler");
    let flags = study["rows"][3]["flags"].to_string();
    assert!(
        flags.contains("3 of 3 runs made no schedule") && flags.contains("`ite` waits for input"),
        "{flags}"
    );
    assert_eq!(study["rows"][0]["agents"], json!(["random", "ite", "mtpr"]));
}

#[test]
fn no_search_helps_an_agent_that_is_alone() {
    let study =
        Folder::new().json(&format!("study synergy jobshop {BUDGET} --only start,relink,tabu"));
    let row = variants(&study).iter().position(|&label| label == "relink alone").unwrap();
    assert_eq!(study["rows"][row]["agents"], json!(["relink"]));
    assert!(means(&study)[row] > 1.1 * means(&study)[0]);
    let difference = &study["rows"][row]["comparison"];
    assert!(difference["mean"].as_f64() > difference["ci95"].as_f64());
}

#[test]
fn the_default_order_makes_a_working_team_of_every_step_of_every_built_in_team() {
    let folder = Folder::new();
    for (team, instance) in [
        ("jobshop-thesis", "jobshop/ta21.txt"),
        ("jobshop", "jobshop/ta21.txt"),
        ("shop", "jobshop/ta21.txt"),
        ("shop-thesis", "jobshop/ta21.txt"),
        ("setups", "setups/30x4.txt"),
        ("unrelated", "unrelated/tp2-100x10.txt"),
        ("resources", "resources/15x3.txt"),
        ("tardiness", "tardiness/40x2.txt"),
        ("tardiness-cuts", "tardiness/40x2.txt"),
    ] {
        folder.copy(&format!("instances/{instance}"), "shop.txt");
        let study = folder
            .json(&format!("study scale {team} shop.txt --steps 150 --deterministic --seeds 1"));
        assert!(list(&study["rows"])[1..].iter().all(|row| faults(row).is_empty()), "{study}");
        if team == "jobshop-thesis" {
            assert_eq!(variants(&study)[..4], ["random", "+ si", "+ ite, gt-active", "+ dte"]);
        }
    }
}

#[test]
fn no_agent_of_the_team_for_shops_works_in_vain_on_a_small_or_a_large_plant() {
    let folder = Folder::new();
    for jobs in [20, 120] {
        folder.ok(&format!("generate shop --jobs {jobs} --machines 10 -o {jobs}.json"));
    }
    let study = folder.json(
        "study teams shop shop-thesis --on 20.json 120.json --steps 30 --deterministic --seeds 1",
    );
    let rows = list(&study["rows"]).iter().filter(|row| row["variant"] == "shop");
    assert_eq!(rows.map(|row| faults(row).len()).collect::<Vec<_>>(), [0, 0], "{study}");
}

#[test]
fn a_form_that_cannot_use_its_budget_is_flagged_with_the_reason() {
    let table = Folder::new().ok(&format!("study scale jobshop-thesis {BUDGET} --order ite,mtpr"));
    for part in [
        "! ta01, + ite: `ite` writes to `partial`, which nobody reads",
        "! ta01, + ite: 3 of 3 runs could not use the budget",
        "`ite` waits for room in `partial`",
        "Gated on ta01: `large-start` (only from 2000 operations)",
    ] {
        assert!(table.contains(part), "{part}: {table}");
    }
    assert!(!table.contains("! ta01, + mtpr: `") && !table.contains("mtpr: 3 of"), "{table}");
}

#[test]
fn a_difference_is_taken_seed_by_seed() {
    let folder = Folder::new();
    let sweep =
        format!("study sweep jobshop-thesis {BUDGET} --param gt-hybrid.delta --values 0.1,0.10,1");
    let study = folder.json(&format!("{sweep} -o a.csv"));
    assert_eq!(study["rows"][1]["comparison"]["verdict"], "equal");
    let runs =
        |row: usize| list(&study["rows"][row]["objectives"]).iter().map(|run| int(run) as f64);
    let differences: Vec<f64> = runs(2).zip(runs(0)).map(|(own, first)| own - first).collect();
    let mean = differences.iter().sum::<f64>() / 3.0;
    let variance = differences.iter().map(|one| (one - mean).powi(2)).sum::<f64>() / 2.0;
    let comparison = &study["rows"][2]["comparison"];
    assert!((comparison["mean"].as_f64().unwrap() - mean).abs() < 1e-9);
    assert!(
        (comparison["ci95"].as_f64().unwrap() - 4.30265273 * (variance / 3.0).sqrt()).abs() < 1e-6
    );
    assert_eq!(comparison["verdict"], "undecided");
    assert!(
        folder
            .ok(&sweep)
            .contains(&format!("undecided: about {} seeds", comparison["seeds_needed"]))
    );
    assert!(folder.read("a.csv").contains(",undecided,"));
}

#[test]
fn the_help_gives_a_studys_own_defaults() {
    let help =
        Folder::new().ok("study scale --help").split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        help.contains("or 1s without --steps") && help.contains("at once [default: 1]"),
        "{help}"
    );
    assert!(!help.contains("default: 10s") && !help.contains("all cores"), "{help}");
}

#[test]
fn a_studys_runs_are_ordinary_runs() {
    let folder = Folder::new();
    let study = folder.json(&format!(
        "study sweep jobshop-thesis {BUDGET} --param complete.policy.tolerance --values 0.1,0"
    ));
    let alone = |seed| {
        folder
            .json(&format!("run jobshop-thesis ta01.txt --steps 200 --deterministic --seed {seed}"))
            ["objective"]
            .take()
    };
    assert_eq!(study["rows"][0]["objectives"], Value::from([1, 2, 3].map(alone).to_vec()));
    assert_eq!(variants(&study)[1], "complete.policy.tolerance = 0");
}

#[test]
fn policies_gives_a_table_curves_and_a_plot() {
    let folder = Folder::new();
    let table = folder.ok("study policies jobshop-thesis ta01.txt --steps 3000 --deterministic --seeds 2 --policies d1,d2 -o a.json -o a.csv -o a.svg");
    assert!(table.contains("± 95%") && table.contains("mean makespan"), "{table}");
    let study: Value = serde_json::from_str(&folder.read("a.json")).unwrap();
    let last_worst = |row: usize| {
        list(&study["rows"][row]["curve"]).last().unwrap()["worst"]["mean"].as_f64().unwrap()
    };
    assert!(last_worst(0) < last_worst(1), "d1 keeps only the good; d2 keeps anything");
    assert!(folder.read("a.csv").starts_with("format,instance,variant,t,best,"));
    assert!(folder.read("a.svg").contains("d2 on ta01"));
    assert!(folder.read("a.svg").contains("diversity on ta01"));
}

#[test]
fn names_stay_text_in_a_sheet_and_a_plot() {
    let folder = Folder::new();
    folder.write("odd.toml", "problem = 'jobshop'\nmemory.c.holds = 'complete'\nagent.'=<b>' = { kind = 'random', writes = 'c' }");
    folder.ok(&format!("study synergy odd.toml {BUDGET} -o a.csv -o a.svg"));
    assert!(folder.read("a.csv").contains(",'=<b> alone,"));
    assert!(folder.read("a.svg").contains("=&lt;b&gt; alone"));
}

#[test]
fn a_bad_design_is_refused_before_any_run() {
    let folder = Folder::new();
    let faults = [
        ("scale --order ite,mptr", "did you mean `mtpr`?"),
        ("scale --order ite,ite", "twice"),
        ("policies --memory partial", "no complete memory"),
        ("policies --policies d1,d9", "unknown policy `d9`"),
        ("sweep --param gt-hybrid.delta --values 0.1,7", "from 0 to 1"),
        ("sweep --param delta --values 0.1", "a dot and a key"),
    ];
    for (args, fault) in faults {
        let error = folder.fails(2, &format!("study {args} jobshop-thesis ta01.txt --time 1h"));
        assert!(error.contains(fault), "{args}: {error}");
    }
}
