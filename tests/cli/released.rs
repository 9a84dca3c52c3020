//! What earlier releases stored opens whole. Each folder's `write.sh` says how it was written.

use serde_json::Value;

use crate::support::*;

/// Commit a3ab8d5 wrote the files of the special problems, and 139d9e5 those of the shop.
const FOLDERS: [&str; 2] = ["tests/fixtures/released", "tests/fixtures/released/139d9e5"];
const INSTANCES: [&str; 9] = [
    "jobshop.txt",
    "unrelated.txt",
    "setups.txt",
    "resources.txt",
    "tardiness.txt",
    "named.json",
    "shop.json",
    "decimals.json",
    "template.xlsx",
];

fn files(pattern: &str) -> Vec<std::path::PathBuf> {
    let paths =
        FOLDERS.iter().flat_map(|from| glob::glob(&format!("{ROOT}/{from}/{pattern}")).unwrap());
    paths.flatten().filter(|path| path.is_file()).collect()
}

fn stored() -> Folder {
    let folder = Folder::new();
    for path in files("*") {
        std::fs::copy(&path, folder.path("").join(path.file_name().unwrap())).unwrap();
    }
    folder
}

/// Each instance with the stem of its files, and its stored result.
fn runs(folder: &Folder) -> [(&'static str, &'static str, Value); 9] {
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
        let workbook = Some(format!("{name}-plan.xlsx")).filter(|_| result["problem"] == "shop");
        for plan in
            [format!("{name}-result.json"), format!("{name}-plan.csv")].into_iter().chain(workbook)
        {
            let checked = folder.ok(&format!("check {instance} {plan}"));
            assert!(checked.contains(&result["objective"].to_string()), "{plan}: {checked}");
            let next = folder.json(&format!("solve {instance} --start-from {plan} --steps 1"));
            assert!(next["objective"].as_f64() <= result["objective"].as_f64(), "{plan}");
        }
    }
}

#[test]
fn its_workbooks_are_planned_again_with_the_frozen_work_in_place() {
    let folder = stored();
    let old: Value = serde_json::from_str(&folder.read("template-result.json")).unwrap();
    let place = |row: &Value| {
        ["job", "operation", "machine", "worker", "start"].map(|key| row[key].clone())
    };
    let frozen = |result: &Value| {
        let rows = list(&result["schedule"]).iter();
        Vec::from_iter(
            rows.filter(|row| row["start_time"].as_str() < Some("2027-01-05T10:00")).map(place),
        )
    };
    assert!(!frozen(&old).is_empty());
    for plan in ["template-plan.xlsx", "template-next.xlsx"] {
        let next = folder.json(&format!(
            "solve template.xlsx --start-from {plan} --freeze-until 2027-01-05T10:00 --steps 20"
        ));
        assert_eq!(frozen(&next), frozen(&old), "{plan}");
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
        assert!(!page.contains("\"cut_at\""), "{name}");
    }
}

#[test]
fn its_study_opens_whole() {
    let folder = stored();
    let study: ateam::Study = serde_json::from_str(&folder.read("study.json")).unwrap();
    study.save(folder.path("new.json")).unwrap();
    study.save(folder.path("new.csv")).unwrap();
    assert_eq!(folder.read("new.json"), folder.read("study.json"));
    // Later columns are added at the end of each line.
    let (new, old) = (folder.read("new.csv"), folder.read("study.csv"));
    assert_eq!(new.lines().count(), old.lines().count());
    assert!(new.lines().zip(old.lines()).all(|(new, old)| new.starts_with(old)), "{new}");
}

#[test]
fn every_option_of_its_docs_still_exists() {
    let folder = stored();
    let (options, today) = (folder.read("options.txt"), folder.ok("completions bash"));
    let words: Vec<_> = today.split([' ', '"']).collect();
    let gone: Vec<_> = options.lines().filter(|option| !words.contains(option)).collect();
    assert!(options.contains("--freeze-until") && gone.is_empty(), "{gone:?}");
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
    let teams = files("teams/*.toml");
    assert_eq!(teams.len(), 10 + 12);
    for team in teams {
        let problem = team.file_stem().unwrap().to_str().unwrap().split('-').next().unwrap();
        folder.write("team.toml", std::fs::read(&team).unwrap());
        let instance = INSTANCES.iter().find(|instance| instance.starts_with(problem)).unwrap();
        let result = folder.json(&format!("run team.toml {instance} --steps 30"));
        assert!(list(&result["agents"]).iter().all(|agent| agent["failure"].is_null()), "{team:?}");
    }
}
