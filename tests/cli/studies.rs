use serde_json::Value;

use crate::support::*;

const BUDGET: &str = "ta01.txt --steps 200 --deterministic --seeds 3";

fn variants(study: &Value) -> Vec<&str> {
    list(&study["rows"]).iter().map(|row| row["variant"].as_str().unwrap()).collect()
}

fn means(study: &Value) -> Vec<f64> {
    list(&study["rows"]).iter().map(|row| row["objective"]["mean"].as_f64().unwrap()).collect()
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
