//! A study that goes on from its journal.

use super::*;

const STUDY: &str = "study sweep team.toml ta01.txt --param c.capacity --values 1,2 --deterministic --journal runs.jsonl";

fn runs(folder: &Folder) -> usize {
    folder.read("runs.jsonl").lines().count() - 1
}

#[test]
fn a_killed_study_ends_as_one_that_never_was() {
    let folder = with_shops(&[]);
    let study = format!("{STUDY} --steps 100 --seeds 10");
    let mut child = folder.command(&format!("{study} --parallel 1")).spawn().unwrap();
    eventually("a first run", || {
        folder.path("runs.jsonl").exists() && folder.read("runs.jsonl").lines().count() > 2
    });
    child.kill().and_then(|()| child.wait()).unwrap();
    let kept = folder.read("runs.jsonl");
    let kept = &kept[..=kept.rfind('\n').unwrap()];
    // The cut may even fall within a character.
    folder.write("runs.jsonl", [kept.as_bytes(), b"{\"run\":{\"instance\":\"\xc3"].concat());

    let resumed = folder.json(&study);
    assert!(folder.read("runs.jsonl").starts_with(kept) && runs(&folder) == 20);
    let whole = folder.json(&study.replace("--journal runs.jsonl", ""));
    for field in ["/objectives", "/progress"] {
        assert_eq!(column(&resumed["rows"], field), column(&whole["rows"], field));
    }
    assert_eq!(folder.json(&study), resumed);
}

#[test]
fn only_the_same_run_is_taken_from_a_journal() {
    let folder = with_shops(&[]);
    let mut before = 0;
    let mut made = |options: &str| {
        folder.ok(&format!("{STUDY} {options}"));
        runs(&folder) - std::mem::replace(&mut before, runs(&folder))
    };
    assert_eq!(made("--steps 2 --seeds 1"), 2);
    assert_eq!(
        made("--steps 2 --seeds 2 --values 3"),
        4,
        "more seeds and values keep the old runs"
    );
    assert_eq!(made("--steps 3 --seeds 1"), 2);
    assert_eq!(made("--steps 2 --seeds 1 --processors 1"), 2);
    assert_eq!(made("--steps 2 --seeds 1 --set a.share=2"), 2);
    folder.copy("instances/jobshop/ta21.txt", "ta01.txt");
    assert_eq!(made("--steps 2 --seeds 1"), 2);
    folder
        .write("runs.jsonl", folder.read("runs.jsonl").replace(env!("CARGO_PKG_VERSION"), "0.0.0"));
    assert_eq!(made("--steps 2 --seeds 1"), 2);
}

#[test]
fn another_file_is_not_taken_for_a_journal() {
    let folder = with_shops(&[]);
    for (content, fault) in [
        ("my notes", "not a journal"),
        (include_str!("../../fixtures/bench-journal-1.jsonl"), "not a journal"),
        ("{\"format\":2,\"journal\":\"study\"}\n", "upgrade it"),
        ("{\"format\":1,\"journal\":\"study\"}\n{}\n", "line 2: this line is damaged"),
    ] {
        folder.write("runs.jsonl", content);
        folder.refuses(folder.command(STUDY), fault);
    }
    folder.refuses(folder.command(&STUDY.replace("runs.jsonl", "team.toml")), "is an input");
}

/// The two fixtures are of one study.
#[test]
fn a_journal_of_format_1_gives_its_study() {
    let folder = with_shops(&["a", "b"]);
    folder.write("shops/best.csv", "instance,best\na,1231\nb,\n");
    let journal = include_str!("../../fixtures/study-journal-1.jsonl").replace(
        "\"version\":\"0.1.0\"",
        concat!("\"version\":\"", env!("CARGO_PKG_VERSION"), "\""),
    );
    folder.write("runs.jsonl", &journal);
    let study = folder.json(
        "study processors team.toml shops --values 1,2 --time 2ms --deterministic --seeds 2 --journal runs.jsonl",
    );
    assert_eq!(folder.read("runs.jsonl"), journal, "it made no run");

    let stored = include_str!("../../fixtures/study-pooled-1.json");
    let opened: ateam::Study = serde_json::from_str(stored).unwrap();
    let stored: Value = stored.parse().unwrap();
    assert_eq!(serde_json::to_value(opened).unwrap(), stored);
    for field in ["/objectives", "/runs", "/speedup"] {
        assert_eq!(column(&study["rows"], field), column(&stored["rows"], field));
    }
}
