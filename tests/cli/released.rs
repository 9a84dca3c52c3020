//! What the released commit stored opens whole. `fixtures/released/write.sh` says how it was written.

use serde_json::Value;

use crate::support::*;

const INSTANCES: [&str; 6] =
    ["jobshop.txt", "unrelated.txt", "setups.txt", "resources.txt", "tardiness.txt", "named.json"];

fn stored() -> Folder {
    let folder = Folder::new();
    for path in glob::glob(&format!("{ROOT}/tests/fixtures/released/*")).unwrap().flatten() {
        if path.is_file() {
            std::fs::copy(&path, folder.path("").join(path.file_name().unwrap())).unwrap();
        }
    }
    folder
}

/// Each instance with the stem of its files, and its stored result.
fn runs(folder: &Folder) -> [(&'static str, &'static str, Value); 6] {
    INSTANCES.map(|instance| {
        let name = instance.split('.').next().unwrap();
        let result = serde_json::from_str(&folder.read(&format!("{name}-result.json")));
        (instance, name, result.unwrap())
    })
}

#[test]
fn its_results_and_plans_check_and_start_a_run() {
    let folder = stored();
    for (instance, name, result) in runs(&folder) {
        for plan in [format!("{name}-result.json"), format!("{name}-plan.csv")] {
            let checked = folder.ok(&format!("check {instance} {plan}"));
            assert!(checked.contains(&result["objective"].to_string()), "{plan}: {checked}");
            let next = folder.json(&format!("solve {instance} --start-from {plan} --steps 1"));
            assert!(next["objective"].as_f64() <= result["objective"].as_f64(), "{plan}");
        }
    }
}

#[test]
fn its_checkpoints_give_back_every_member() {
    let folder = stored();
    for (instance, name, _) in runs(&folder) {
        let state = |file: &str| -> Value {
            serde_json::from_str(folder.read(file).lines().nth(1).unwrap()).unwrap()
        };
        let old = format!("{name}-checkpoint");
        folder.ok(&format!(
            "run {name}-team.toml {instance} --resume {old} --checkpoint {name}-new --steps 1 --seed 2"
        ));
        let (old, new) = (state(&old), state(&format!("{name}-new")));
        let (members, kept) = (list(&old["memories"]["elite"]), list(&new["memories"]["elite"]));
        assert!(!members.is_empty() && members.iter().all(|one| kept.contains(one)), "{name}");
        assert!(int(&new["lower_bound"]) >= int(&old["lower_bound"]), "{name}");
    }
}

#[test]
fn its_traces_make_reports() {
    let folder = stored();
    for (_, name, _) in runs(&folder) {
        let bare = folder.ok(&format!("report {name}-result.json"));
        let page = folder.ok(&format!("report {name}-result.json {name}-trace.jsonl"));
        assert!(page.contains("\"elite\"") && !bare.contains("\"elite\""), "{name}");
    }
}

#[test]
fn its_journal_spares_the_runs_that_it_has() {
    let folder = stored();
    let journal = folder.read("journal.jsonl");
    let bench = "bench . --only jobshop,setups --deterministic --steps 12 --journal journal.jsonl";
    assert_eq!(folder.json(bench)["all"]["runs"], 2);
    assert_eq!(folder.read("journal.jsonl"), journal);
}

#[test]
fn its_team_files_still_run() {
    let folder = stored();
    let teams = glob::glob(&format!("{ROOT}/tests/fixtures/released/teams/*.toml")).unwrap();
    let teams: Vec<_> = teams.flatten().collect();
    assert_eq!(teams.len(), 10);
    for team in teams {
        let problem = team.file_stem().unwrap().to_str().unwrap().split('-').next().unwrap();
        folder.write("team.toml", std::fs::read(&team).unwrap());
        let result = folder.json(&format!("run team.toml {problem}.txt --steps 30"));
        assert!(list(&result["agents"]).iter().all(|agent| agent["failure"].is_null()), "{team:?}");
    }
}
