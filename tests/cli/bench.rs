use crate::support::*;

#[test]
fn a_bench_reports_gaps_and_goes_on_from_its_journal() {
    let folder = Folder::with_ta21();
    folder.write("best.csv", "instance,best,group\nta01,1231,=small\nta21,9999,large\nabsent,1,\n");
    let bench = "bench . --steps 20 --deterministic --journal runs.jsonl";
    let first = folder.json(&format!("{bench} --results kept"));
    let objective = first["instances"][0]["objective"].as_f64().unwrap();
    assert_eq!(first["instances"][0]["gap"], 100.0 * (objective - 1231.0) / 1231.0);
    assert_eq!((int(&first["all"]["runs"]), int(&first["all"]["beaten"])), (2, 1));
    assert!(folder.ok("check ta01.txt kept/ta01-1.json").ends_with(&format!(" {objective}\n")));

    // As if it had been killed in the middle of a line.
    let journal = folder.read("runs.jsonl");
    folder.write("runs.jsonl", format!("{journal}{{\"instance\":\"ta"));
    assert!(folder.ok(&format!("{bench} --seeds 2 -o all.csv")).contains("=small"));
    assert!(folder.read("runs.jsonl").starts_with(&journal));
    assert_eq!(folder.read("runs.jsonl").lines().count(), 5);
    assert!(folder.read("all.csv").contains("1,group,'=small,2,"));

    assert!(folder.fails(2, &format!("{bench} --time 5s")).contains("its runs had 20 steps"));
    assert!(folder.fails(2, &format!("{bench} --team jobshop-thesis")).contains("another team"));
    folder.write("notes", "mine\n");
    assert!(folder.fails(2, "bench . --journal notes").contains("not a journal"));
    assert!(folder.fails(2, "bench . --column bets").contains("`best`"));
    assert!(folder.fails(2, "bench . --only la*").contains("no file here"));
}

#[test]
fn a_journal_is_no_instance_in_a_folder_without_a_table() {
    let folder = Folder::with_ta21();
    let bench = "bench . --steps 20 --deterministic --journal runs.jsonl";
    assert_eq!(int(&folder.json(bench)["all"]["runs"]), 2);
    assert_eq!(int(&folder.json(&format!("{bench} --seeds 2"))["all"]["runs"]), 4);
}

#[test]
fn a_journal_of_format_1_gives_its_primal_integral() {
    let folder = Folder::new();
    folder.copy("tests/fixtures/bench-journal-1.jsonl", "runs.jsonl");
    folder.write("best.csv", "instance,best\nta01,1000\n");
    let all = folder.json("bench . --time 10s --threads 1 --journal runs.jsonl")["all"].take();
    // One second with no schedule, two at a gap of 1/2, and seven at 1/5.
    assert!((all["primal_integral"].as_f64().unwrap() - 3.4).abs() < 1e-9);
    assert_eq!((&all["gap"], &all["seconds_to_best"]), (&25.0.into(), &3.0.into()));
}
