//! A run ends when its schedule is proven optimal.

use crate::support::*;

#[test]
fn the_small_examples_end_proven() {
    let folder = Folder::new();
    for (path, name) in [("jobshop/workshop.csv", "shop.csv"), ("shop/pumps.json", "shop.json")] {
        folder.copy(&format!("instances/{path}"), name);
        let result = folder.json(&format!("solve {name} --time 1m"));
        assert_eq!(result["stop"], "optimal", "{name}");
        assert_eq!(result["lower_bound"], result["objective"]);
        assert_ne!(folder.json(&format!("bound {name}"))["lower_bound"], result["objective"]);
    }
}

#[test]
fn a_deterministic_proof_repeats_as_a_job_shop_and_holds_as_a_shop() {
    let folder = Folder::new();
    let solve = |more: &str| {
        let result =
            folder.json(&format!("solve ta01.txt --deterministic --seed 1 --steps 100000{more}"));
        assert_eq!((int(&result["objective"]), &result["optimal"]), (1231, &true.into()));
        (result["steps"].clone(), result["schedule"].clone())
    };
    assert_eq!(solve(""), solve(""));
    solve(" --problem shop");
}

#[test]
fn fixed_starts_that_leave_no_schedule_are_told_from_a_lack_of_time() {
    let folder = Folder::new();
    let job = |start| {
        format!(
            r#"{{"operations": [{{"machine": "M", "duration": 3}}, {{"machine": "N", "duration": 1, "start": {start}}}]}}"#
        )
    };
    let jobs = [job(4), job(5)].join(", ");
    folder.write(
        "shop.json",
        format!(r#"{{"format": 1, "problem": "shop", "machines": ["M", "N"], "jobs": [{jobs}]}}"#),
    );
    // A run that is steered has no limit, so only the proof can end it.
    for options in ["--deterministic --steps 200", "--listen", "--threads 1 --time 1h"] {
        let error = folder.fails(1, &format!("solve shop.json {options} --trace trace.jsonl"));
        assert!(error.contains("no schedule exists") && !error.contains("more time"), "{error}");
        assert_eq!(events(&folder).last().unwrap()["stop"], "infeasible");
    }
    let error = folder.fails(1, "run shop-thesis shop.json --steps 50");
    assert!(error.contains("allow more time") && !error.contains("exists"), "{error}");
}
