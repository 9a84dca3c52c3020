//! Studies of whole teams, of two settings, and of processors.

use serde_json::json;

use super::*;

const BUDGET: &str = "--steps 6 --deterministic --seeds 2";

#[test]
fn teams_are_told_apart_and_share_one_budget() {
    let folder = with_shops(&[]);
    folder.write("shops/team.toml", format!("{QUICK}stop.target = 99999"));
    let study = folder
        .json(&format!("study teams team.toml shops/team.toml shop shop --on ta01.txt {BUDGET}"));
    let rows = |pointer| column(&study["rows"], pointer);
    assert_eq!(rows("/variant"), json!(["team.toml", "shops/team.toml", "shop", "shop (2)"]));
    assert_eq!(rows("/runs/0/steps")[1], 6, "its own stop rules do not hold");
    assert_eq!(rows("/comparison/verdict")[1], "equal");
    let alone = folder.json("run shop ta01.txt --steps 6 --deterministic --seed 2");
    assert_eq!(rows("/objectives/1")[2], alone["objective"]);
}

#[test]
fn teams_with_different_tasks_are_refused() {
    let folder = with_shops(&[]);
    folder.write("due.csv", "job,machine,duration,due\nA,M,1,2\nA,N,2,2\nB,N,3,4\nB,M,1,4\n");
    assert!(folder.fails(2, "study teams shop jobshop --on due.csv").contains("an easier task"));
    assert!(folder.fails(2, "study teams jobshop setups --on ta01.txt").contains("setups"));
    assert!(folder.fails(2, "study teams jobshop shop").contains("names no instance"));
}

#[test]
fn an_instance_among_the_teams_gets_a_hint() {
    assert!(
        Folder::new().fails(2, "study teams jobshop shop ta01.txt").contains("put --on before")
    );
}

#[test]
fn two_settings_make_a_grid() {
    let folder = with_shops(&[]);
    let sweep =
        format!("study sweep team.toml ta01.txt {BUDGET} --param a.kind --values random,mtpr");
    let study = folder.json(&format!("{sweep} --param c.capacity --values 1,2 -o a.svg -o a.tex"));
    let rows = |pointer| column(&study["rows"], pointer);
    assert_eq!(
        rows("/values"),
        json!([["random", "1"], ["random", "2"], ["mtpr", "1"], ["mtpr", "2"]])
    );
    assert_eq!(rows("/objectives")[2], folder.json(&sweep)["rows"][1]["objectives"]);
    let mean = format!("{:.1}", rows("/objective/mean")[3].as_f64().unwrap());
    assert!(folder.read("a.svg").contains(&mean));
    let latex = folder.read("a.tex");
    assert!(latex.lines().any(
        |line| line.starts_with("ta01 & a.kind = mtpr, c.capacity = 2") && line.contains(&mean)
    ));

    assert!(folder.fails(2, &format!("{sweep} --param c.capacity")).contains("one --values"));
    assert!(folder.fails(2, &format!("{sweep} --param a.kind --values si")).contains("twice"));
}

#[test]
fn processors_get_equal_time_and_so_more_steps() {
    let folder = with_shops(&[]);
    folder.write("team.toml", QUICK.replace("writes = 'c'", "writes = 'c', copies = 'threads'"));
    let (study, budget) = ("study processors team.toml ta01.txt", "--time 10ms --deterministic");
    let result = folder.json(&format!("{study} --values 4,1 {budget} --seeds 2"));
    let rows = |pointer| column(&result["rows"], pointer);
    assert_eq!(rows("/variant"), json!(["1 processor", "4 processors"]));
    assert!(int(&rows("/runs/0/steps")[1]) > 3 * int(&rows("/runs/0/steps")[0]));
    assert_eq!(rows("/flags"), json!([null, null]), "unequal processor time is its point");
    let alone = folder.json(&format!("run team.toml ta01.txt --processors 4 {budget} --seed 2"));
    assert_eq!(rows("/objectives/1")[1], alone["objective"]);

    let other =
        folder.json(&format!("study synergy team.toml ta01.txt --processors 4 {budget} --seeds 2"));
    assert_eq!(other["rows"][0]["objectives"], rows("/objectives")[1]);
    assert_eq!(other["budget"], "10ms on 4 simulated processors, 2 seeds");
    assert!(folder.fails(2, &format!("{study} --processors 2")).contains("--values"));
}

#[test]
fn a_study_says_how_long_it_can_take() {
    let folder = with_shops(&[]);
    let study =
        "study processors team.toml ta01.txt --values 1,64 --time 1m --target 99999 --parallel 1";
    let said = String::from_utf8(folder.command(study).output().unwrap().stderr).unwrap();
    assert!(said.starts_with("10 runs, 1 at a time, up to 5h 25m "), "{said}");
}

#[test]
fn a_form_whose_memory_nobody_makes_room_in_is_marked() {
    let folder = Folder::new();
    folder.copy("examples/destroyer.toml", "team.toml");
    let study = folder.json("study synergy team.toml ta01.txt --steps 6 --deterministic --seeds 1");
    let is_marked = |row: &&Value| row["flags"].to_string().contains("no agent destroys");
    let marked = list(&study["rows"]).iter().filter(is_marked).map(|row| row["variant"].clone());
    assert_eq!(Value::from_iter(marked), json!(["without destroyer"]));
}
