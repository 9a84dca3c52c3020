//! Small files that are easy to misread, each with its right result.

use serde_json::Value;

use crate::support::*;

/// Whether solving `file` gives one of the results in `right`, and else what it gave.
fn verify(folder: &Folder, file: &str, options: &str, right: &str) -> Result<(), String> {
    let args = format!("solve {file} {options} --steps 3000 --deterministic --seed 1 --json");
    let output = folder.command(&args).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    let result: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
    let holds = |claim: &str| match claim.split_once('=').unwrap() {
        ("error", words) => output.status.code() == Some(2) && said.contains(words),
        _ if !output.status.success() => false,
        ("name", name) => list(&result["schedule"]).iter().any(|row| row["job_name"] == name),
        ("note", words) => result["notes"].to_string().contains(words) && said.contains(words),
        ("objective", value) => result["objective"].as_f64() == value.parse().ok(),
        (measure, value) => {
            let found = result["measures"].get(measure).unwrap_or(&result["objective"]);
            found.as_f64() == value.parse().ok()
        }
    };
    match right.split('|').any(|claims| claims.split(" & ").all(holds)) {
        true => Ok(()),
        false => Err(format!("wanted {right}, got {}\n{said}", result["objective"])),
    }
}

#[test]
fn every_file_gives_its_expected_result() {
    let (folder, mut faults) = (Folder::new(), Vec::new());
    for cases in ["tests/fixtures/cases", "tests/fixtures/cases/misread"] {
        let mut expected = csv::Reader::from_path(format!("{ROOT}/{cases}/expected.csv")).unwrap();
        for case in expected.deserialize() {
            let [file, options, right]: [String; 3] = case.unwrap();
            folder.copy(&format!("{cases}/{file}"), &file);
            let fault = verify(&folder, &file, &options, &right).err();
            faults.extend(fault.map(|fault| format!("{file}: {fault}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn other_files_of_the_same_kinds_are_read_rightly_or_refused() {
    let fault = |case: &str| {
        let (head, body) = case.split_once('\n').unwrap();
        let [name, options, right] = head.split(" : ").collect::<Vec<_>>()[..] else { panic!() };
        let folder = Folder::new();
        let body = body.replace(
            "@work\n",
            "Job,Step,Machine,Time (min)\nA,1,Saw,30\nA,2,Mill,60\nB,1,Mill,20\n",
        );
        match body.strip_prefix("-- ") {
            None => folder.write("plant", body),
            Some(sheets) => {
                std::fs::create_dir(folder.path("plant")).unwrap();
                for (name, text) in sheets.split("\n-- ").filter_map(|it| it.split_once('\n')) {
                    folder.write(&format!("plant/{name}.csv"), text);
                }
            }
        }
        let options = options.replace("@start", "--plan-start 2027-01-07T06:00");
        verify(&folder, "plant", &options, right).err().map(|fault| format!("{name}: {fault}"))
    };
    let cases = include_str!("../fixtures/tables.txt").split("\n== ").skip(1);
    let faults: Vec<_> = cases.filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
