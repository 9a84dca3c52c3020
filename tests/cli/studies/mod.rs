mod best_known;
mod courses;
mod designs;
mod folders;
mod forms;
mod journal;

use serde_json::Value;

use crate::support::*;

/// A team whose runs take next to no time.
const QUICK: &str = "problem = 'jobshop'\nmemory.c.holds = 'complete'\nagent.a = { kind = 'random', writes = 'c' }\n";

/// With `team.toml`, and a copy of one shop in `shops/` under each of these names.
fn with_shops(names: &[&str]) -> Folder {
    let folder = Folder::new();
    folder.write("team.toml", QUICK);
    std::fs::create_dir(folder.path("shops")).unwrap();
    for name in names {
        folder.copy("instances/jobshop/ta01.txt", &format!("shops/{name}.txt"));
    }
    folder
}

/// One field of each row.
fn column(rows: &Value, pointer: &str) -> Value {
    list(rows).iter().map(|row| row.pointer(pointer).cloned().unwrap_or_default()).collect()
}

#[track_caller]
fn assert_close(found: &Value, expected: &[f64]) {
    let numbers: Vec<f64> = list(found).iter().filter_map(Value::as_f64).collect();
    let is_close = numbers.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6);
    assert!(is_close && numbers.len() == expected.len(), "{found} is not {expected:?}");
}

/// Makes the study's runs, and then gives it with results of the test's choosing, by way of its journal.
/// `course` has the new bests of an instance, a form's place and a seed. A run without any made no schedule.
fn staged(
    folder: &Folder,
    study: &str,
    course: impl Fn(&str, usize, usize) -> Vec<(f64, i64)>,
) -> Value {
    let study = format!("study {study} --journal staged.jsonl --parallel 1");
    folder.ok(&study);
    let mut lines: Vec<Value> =
        folder.read("staged.jsonl").lines().map(|line| line.parse().unwrap()).collect();
    let mut forms = Vec::new();
    for line in &mut lines[1..] {
        let run = line["run"].clone();
        forms.extend((!forms.contains(&run["variant"])).then(|| run["variant"].clone()));
        let form = forms.iter().position(|form| *form == run["variant"]).unwrap();
        let course = course(run["instance"].as_str().unwrap(), form, int(&run["seed"]) as usize);
        let event = |&(t, objective): &(f64, i64)| serde_json::json!({ "t": t, "event": "new_best", "agent": "a", "objective": objective });
        line["events"] = course.iter().map(event).collect();
        let Some(&(_, best)) = course.last() else {
            line["report"] = serde_json::json!({ "Err": "staged" });
            continue;
        };
        let report = &mut line["report"]["Ok"];
        (report["objective"], report["seconds"], report["stop"]) =
            (best.into(), 10.into(), "time".into());
    }
    folder.write("staged.jsonl", String::from_iter(lines.iter().map(|line| format!("{line}\n"))));
    folder.json(&study)
}
