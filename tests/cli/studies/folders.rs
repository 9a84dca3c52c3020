//! Studies of several instances.

use serde_json::json;

use super::*;

const SWEEP: &str =
    "sweep team.toml shops --param c.capacity --values 1,2,3 --steps 2 --deterministic --seeds 2";

/// By instance, form and seed.
const OBJECTIVES: [[[i64; 2]; 3]; 5] = [
    [[110, 112], [104, 108], [109, 115]],
    [[230, 226], [212, 220], [221, 225]],
    [[420, 428], [416, 412], [420, 428]],
    [[560, 570], [525, 535], [540, 544]],
    [[1090, 1070], [1060, 1050], [1050, 1040]],
];

fn five_shops() -> Folder {
    let folder = with_shops(&["0", "1", "2", "3", "4"]);
    folder.write("shops/best.csv", "instance,best\n0,100\n1,200\n2,400\n3,500\n4,1000\n");
    folder
}

fn objective(instance: &str, form: usize, seed: usize) -> Vec<(f64, i64)> {
    vec![(1.0, OBJECTIVES[instance.parse::<usize>().unwrap()][form][seed - 1])]
}

/// The figures are those of `ttest_rel` and `friedmanchisquare` in SciPy 1.17, on each instance's mean gaps.
#[test]
fn the_pooled_rows_pair_instances() {
    let folder = five_shops();
    let study = staged(&folder, &format!("{SWEEP} --pooled-csv pooled.csv"), objective);
    let pooled = |pointer| column(&study["pooled"], pointer);
    assert_close(&pooled("/gap/mean"), &[10.4, 5.8, 8.48]);
    assert_close(&pooled("/gap/ci95"), &[4.17391221, 1.9924742, 4.09504476]);
    assert_close(&pooled("/gap_ci95_over_seeds"), &[2.54124095, 10.16496379, 12.45208064]);
    assert_close(&pooled("/comparison/ci95"), &[2.53706929, 2.92701055]);
    assert_close(&pooled("/comparison/p"), &[0.00731279, 0.14267224]);
    assert_close(&pooled("/comparison/p_holm"), &[2.0 * 0.00731279, 0.14267224]);
    assert_eq!(pooled("/comparison/verdict"), json!([null, "better", "undecided"]));
    assert_close(&pooled("/mean_rank"), &[2.7, 1.2, 2.1]);
    assert_close(
        &json!([study["friedman"]["statistic"], study["friedman"]["p"]]),
        &[6.0, 0.04978707],
    );
    assert!(folder.read("pooled.csv").contains("\n1,c.capacity = 2,5,5.8,1.992474,"));
}

#[test]
fn a_form_cannot_lead_by_failing() {
    let fails = |instance: &str, form, seed| match (instance, form, seed) {
        ("3", 1, 2) => Vec::new(),
        _ => objective(instance, form, seed),
    };
    let second = staged(&five_shops(), SWEEP, fails)["pooled"][1].take();
    assert!(second["comparison"]["p_holm"].as_f64() < Some(0.05), "{second}");
    assert_eq!(second["comparison"]["verdict"], "undecided");
    assert_eq!(second["mean_rank"], 1.6, "it is last where it failed");
    assert!(second["flags"].to_string().contains("1 of 10 runs made no schedule"));
}

#[test]
fn every_gap_that_is_not_from_a_known_best_is_told() {
    let folder = with_shops(&["0", "1", "2", "unlisted"]);
    folder.write("shops/best.csv", "instance,best\n0,100\n1,\n2,0\nabsent,5\n");
    let study = staged(&folder, SWEEP, objective);
    let firsts = Value::from_iter(list(&study["rows"]).iter().step_by(3).cloned());
    assert_eq!(column(&firsts, "/best_found"), json!([null, 212.0, null]));
    assert_close(&column(&firsts, "/gap/mean"), &[11.0, 1600.0 / 212.0]);
    assert_eq!(
        (&study["pooled"][0]["instances"], &study["friedman"]["instances"]),
        (&json!(2), &json!(3))
    );
    for note in ["No best value is known for 1,", "is 0 on 2,", "has no row for them: unlisted"] {
        assert!(study["notes"].to_string().contains(note), "{note}: {}", study["notes"]);
    }
}

#[test]
fn best_known_values_and_a_target_gap_change_no_run() {
    let folder = with_shops(&["ta10", "ta9"]);
    folder.write("shops/study.svg", "");
    let unaware = folder.json(&format!("study {SWEEP} shops/ta9.txt"));
    assert_eq!(column(&unaware["pooled"], "/instances"), json!([2, 2, 2]));
    assert_eq!(unaware["rows"][0]["instance"], "ta9");
    assert!(unaware["notes"].to_string().contains("from the best run of this study"));

    folder.write("shops/best.csv", "instance,best\nta9,9999\nta10,9999\n");
    let aware = folder.json(&format!("study {SWEEP} --target-gap 5%"));
    assert_eq!(column(&aware["rows"], "/objectives"), column(&unaware["rows"], "/objectives"));
    assert_eq!(aware["rows"][0]["runs"][0]["stop"], "steps");
    folder.refuses(folder.command(&format!("study {SWEEP} -o shops/best.csv")), "is an input");
}

#[test]
fn a_file_takes_its_gap_from_a_table_beside_it_if_that_serves() {
    let folder = with_shops(&[]);
    let study = "study synergy team.toml ta01.txt --steps 2 --seeds 1";
    folder.write("best.csv", "instance,best\nta01,1231\n");
    assert_eq!(folder.json(study)["rows"][0]["best_known"], 1231.0);
    folder.write("best.csv", "job,machine,start\n");
    assert!(folder.ok(study).contains("no gaps from best.csv"));
    assert!(folder.fails(2, &format!("{study} --best best.csv")).contains("no column `instance`"));
}

#[test]
fn a_folder_of_tables_is_still_one_instance() {
    let folder = with_shops(&[]);
    folder.copy("instances/jobshop/workshop.csv", "shops/operations.csv");
    let study = folder.json("study synergy team.toml shops --steps 2 --seeds 1");
    assert_eq!((&study["rows"][0]["instance"], &study["pooled"]), (&json!("shops"), &Value::Null));
}

#[test]
fn a_form_that_some_instances_lack_is_pooled_over_the_others() {
    let folder = with_shops(&["a", "b"]);
    folder.copy("instances/jobshop/ta21.txt", "shops/large.txt");
    let gated = "agent.big = { kind = 'random', writes = 'c', if_at_least.jobs = 20 }\n";
    let other = "agent.b = { kind = 'random', writes = 'c' }\n";
    folder.write("team.toml", [QUICK, gated, other].concat());
    let study = folder.json("study scale team.toml shops --steps 2 --deterministic --seeds 1");
    let pooled = |pointer| column(&study["pooled"], pointer);
    assert_eq!(pooled("/variant"), json!(["a", "+ big", "+ b"]));
    assert_eq!(pooled("/comparison/pairs"), json!([null, 1, 3]));
    assert_eq!(pooled("/comparison/against"), json!([null, "a", "the form before it"]));
    assert!(pooled("/flags")[1].to_string().contains("it ran on 1 of the 3 instances"));
    assert!(pooled("/mean_rank")[1].is_null() && study["friedman"]["instances"] == 3);
}

#[test]
fn no_output_becomes_an_instance_of_the_next_command() {
    let folder = with_shops(&["a", "b"]);
    let refused = |command: String| folder.refuses(folder.command(&command), "outside their");
    for output in ["--runs-csv shops/runs.csv", "-o shops/out.json", "--trace shops"] {
        refused(format!("study {SWEEP} {output}"));
    }
    refused("tune team.toml shops --runs 60 -o tuned.toml --journal shops/log".to_owned());
    folder.ok(&format!("study {SWEEP} --journal shops/runs.jsonl -o shops/out.svg"));

    folder.write("shops/best.csv", "instance,best\na,\nb,\n");
    refused(format!("study {SWEEP} -o shops/a.json"));
    folder.ok(&format!("study {SWEEP} --runs-csv shops/runs.csv"));
}

#[test]
fn few_instances_show_no_difference_of_ranks() {
    let names = ["a", "b", "c", "d", "e", "f"];
    for (wins, finding) in [(4, "exact p is at least 0.125"), (6, "the same on every instance")] {
        let (folder, sweep) = (with_shops(&names[..wins]), SWEEP.replace("1,2,3", "1,2"));
        let study = staged(&folder, &sweep, |_, form, _| vec![(1.0, 2000 + form as i64)]);
        assert!(study["friedman"]["p"].as_f64().unwrap() < 0.05);
        let text = folder.ok(&format!("study {sweep} --journal staged.jsonl"));
        assert!(text.contains(finding) && !text.contains("apart differ"), "{text}");
    }
}
