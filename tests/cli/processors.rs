//! `--processors` and `--deterministic` through the command, with the built-in teams.

use crate::support::*;

#[test]
fn a_deterministic_run_repeats_its_result_and_its_trace_whole() {
    let folder = Folder::with_ta21();
    folder.copy("instances/shop/pumps.json", "pumps.json");
    let adaptive =
        folder.ok("teams jobshop-thesis").replacen("problem", "shares = 'adaptive'\nproblem", 1);
    folder.write("adaptive.toml", adaptive);
    for run in [
        "solve ta21.txt --processors 8 --time 20ms",
        "run adaptive.toml ta21.txt --processors 3 --time 15ms",
        "solve pumps.json --time 40ms",
    ] {
        let run = format!("{run} --deterministic --seed 2");
        let traced = format!("{run} --trace trace.jsonl --trace-decisions --snapshot-every 1ms");
        let [first, second] = [(); 2].map(|()| (folder.json(&traced), folder.read("trace.jsonl")));
        assert!(first == second, "{run}");
        assert_eq!(first.0, folder.json(&run), "the trace alters {run}");
        assert_eq!(
            (&first.0["deterministic"], &first.0["simulated"]),
            (&true.into(), &true.into())
        );
        let times: Vec<_> =
            events(&folder).iter().map(|line| line["t"].as_f64().unwrap()).collect();
        assert!(times.is_sorted() && times[0] == 0.0, "{run}");
        assert!((times[times.len() - 1] - first.0["seconds"].as_f64().unwrap()).abs() < 1e-6);
    }
}

#[test]
fn the_copies_follow_the_processors_and_the_summary_says_that_they_are_simulated() {
    let folder = Folder::with_ta21();
    let summary = folder.ok("solve ta21.txt --processors 6 --threads 1 --time 20ms -o result.json");
    assert!(summary.contains("on 6 simulated processors"), "{summary}");
    let result: serde_json::Value = serde_json::from_str(&folder.read("result.json")).unwrap();
    let is_copy = |agent: &&serde_json::Value| agent["name"].as_str().unwrap().starts_with("start");
    assert_eq!(
        (int(&result["threads"]), list(&result["agents"]).iter().filter(is_copy).count()),
        (6, 6)
    );
    folder.ok("check ta21.txt result.json");
}

#[test]
fn a_node_of_a_cluster_cannot_be_simulated() {
    let folder = Folder::with_ta21();
    let error = folder.fails(2, "solve ta21.txt --processors 4 --cluster no-address");
    assert!(error.contains("--processors") && error.contains("--cluster"), "{error}");
}
