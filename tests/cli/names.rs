//! Every plan that ateam writes is read back, whatever the things in it are called.

use ateam_agents::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::support::*;

/// Names that a table's reader could take for something else, between bars.
const WORDS: &str = "Sum|Total|Grand total|Summe|合计|job|Job|machine|start|end|format|Plan start|About|\
    Plan|Orders|History|0|1|2|007|1.0|1,5|1.234|-1|1e3|NaN|true|2027-01-07|13/1/2027|1/13/2027|7:30|2 h|\
    # note|// note|#N/A|#REF!|=1+1|'=1+1|''=1+1|+A|@A|-|—|'|\"|\"A\"|\"\"|\"A \"|A|a|é|e\u{301}|a,b|a;b|\
    a\tb|a b|a\nb|a\r\nb|a\rb|a\nb,1,2,3|\0|\u{1a}|\u{feff}|\u{ffff}|_x0041_|_x000D_|<b>&amp;|{|[a]:*?/\\|\
    x;job;step;machine;worker;start;end;setup;due;release;weight;family;quantity;x|🙂||any|none";

const BLANKS: [&str; 8] = ["", "", "", "", " ", "  ", "\u{a0}", "\n"];

/// Different names, of which several differ only in the blanks around them.
fn names(count: usize, rng: &mut Rng) -> Vec<String> {
    let words: Vec<_> = WORDS.split('|').collect();
    let (mut names, mut next) = (Vec::new(), rng.random_range(0..words.len()));
    while names.len() < count {
        // Neighbours in the list are most alike.
        next += [0, 1, 1, rng.random_range(0..words.len())].choose(rng).unwrap();
        let [before, after] = [(); 2].map(|()| BLANKS.choose(rng).unwrap());
        let name = format!("{before}{}{after}", words[next % words.len()]);
        names.extend((!names.contains(&name)).then_some(name));
    }
    names.shuffle(rng);
    names
}

/// The times differ, so a row that is taken for another job's or machine's is infeasible.
fn instance(problem: &str, jobs: &[String], machines: &[String], rng: &mut Rng) -> Value {
    let workers = names(4, rng);
    let mut job = |(index, name): (usize, &String)| {
        let time = |machine: usize| 1.5 + (index * machines.len() + machine) as f64;
        let steps = names(machines.len(), rng);
        let operation = |machine: usize| {
            let mut operation = json!({ "machine": machines[machine], "duration": time(machine) });
            if problem == "shop" {
                operation["name"] = json!(steps[machine]);
                operation["worker"] = json!(workers[(index + machine) % workers.len()]);
            }
            operation
        };
        let all = 0..machines.len();
        match problem {
            "shop" | "jobshop" => {
                json!({ "name": name, "operations": Vec::from_iter(all.map(operation)) })
            }
            "tardiness" => json!({ "name": name, "duration": time(0), "due": index }),
            _ => json!({ "name": name, "duration": Vec::from_iter(all.map(time)) }),
        }
    };
    let listed = Vec::from_iter(jobs.iter().enumerate().map(&mut job));
    let mut instance = json!({ "problem": problem, "machines": machines, "jobs": listed });
    let all = |value: u8| json!(vec![vec![vec![value; jobs.len()]; jobs.len()]; machines.len()]);
    match problem {
        "shop" => instance["workers"] = json!(workers),
        "setups" => instance["setups"] = all(2),
        "resources" => {
            (instance["setup_min"], instance["setup_max"]) = (all(1), all(9));
            (instance["resources_min"], instance["resources_max"]) = (all(1), all(3));
        }
        _ => {}
    }
    instance
}

/// Where and when each operation runs.
fn places(result: &Value) -> Vec<String> {
    let place = |row: &Value| {
        let numbers = ["job", "operation", "machine", "worker", "start", "end"];
        format!("{:?}", numbers.map(|key| row[key].as_f64()))
    };
    let mut places: Vec<_> = list(&result["schedule"]).iter().map(place).collect();
    places.sort();
    places
}

/// Writes a plan of each kind, and gives it to all that read one. `dates` is only for the first run.
fn read_back(folder: &Folder, instance: &str, dates: &str, case: &str) {
    let solve = format!("solve {instance} --steps 1 --deterministic --seed 1");
    let result = folder.json(&format!("{solve} {dates} -o plan.json -o plan.csv -o plan.xlsx"));
    let given = |args: String| {
        let output = folder.command(&args).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{case}: {args}: {said}");
        String::from_utf8(output.stdout).unwrap()
    };
    let verdict = given(format!("check {instance} plan.json"));
    for plan in ["plan.json", "plan.csv", "plan.xlsx"] {
        assert_eq!(given(format!("check {instance} {plan} {dates}")), verdict, "{case}: {plan}");
        // Planning again goes by names alone, but this problem cannot become a shop.
        let is_frozen = result["problem"] != "resources";
        let freeze = if is_frozen { "--freeze-until 1000000" } else { "" };
        let again = given(format!("{solve} {dates} --start-from {plan} {freeze} --json"));
        let again: Value = again.parse().unwrap();
        assert!(!is_frozen || places(&again) == places(&result), "{case}: {plan}");
    }
}

#[test]
fn a_plan_is_read_back_whatever_its_names() {
    let folder = Folder::new();
    let problems = ["shop", "jobshop", "unrelated", "shop", "setups", "resources", "tardiness"];
    for seed in 0..14 {
        let rng = &mut Rng::seed_from_u64(seed);
        let (jobs, machines) = (names(12, rng), names(4, rng));
        let problem = problems[seed as usize % problems.len()];
        folder.write("shop.json", instance(problem, &jobs, &machines, rng).to_string());
        let dates = if seed % 2 == 0 { "--plan-start 2027-01-07T06:00" } else { "" };
        read_back(&folder, "shop.json", dates, &format!("seed {seed}, {jobs:?}, {machines:?}"));
    }
}

#[test]
fn every_awkward_name_is_told_from_every_other() {
    let (folder, rng) = (Folder::new(), &mut Rng::seed_from_u64(1));
    let long = ["a", "b"].map(|last| "x".repeat(40_000) + last);
    let words: Vec<_> = WORDS.split('|').map(String::from).chain(long).collect();
    let two = ["Saw", "Drill"].map(String::from);
    for (jobs, machines) in [(&words[..], &two[..]), (&two, &words)] {
        folder.write("shop.json", instance("jobshop", jobs, machines, rng).to_string());
        read_back(&folder, "shop.json", "", "all names");
    }
}

#[test]
fn a_job_named_like_a_total_or_a_label_is_a_job() {
    let folder = Folder::new();
    for name in ["Sum", "Total", "Plan start"] {
        // It is the last to end, and as long as the others together.
        let table = format!("job,machine,minutes,release\n{name},X,6,6\nA,X,1,\nB,X,2,\nC,X,3,\n");
        folder.write("shop.csv", table);
        read_back(&folder, "shop.csv", "", name);
        read_back(&folder, "shop.csv", "--plan-start 2027-01-07T06:00", name);
    }
}

#[test]
fn the_columns_that_come_along_do_not_disturb_the_reading() {
    let folder = Folder::new();
    let table = "job,machine,time,Order,Hours,Release,Format,Worker\n\
        A,X,1,1,2,13/1/2027,9,Ann\nA,Y,2,1,3,1/13/2027,9,Bob\nB,X,3,1,4,\"1,5\",9,Ann\n";
    folder.write("shop.csv", table);
    read_back(&folder, "shop.csv --ignore Order,Hours,Release,Format,Worker", "", "ignored");
}

#[test]
fn a_plan_that_is_refused_gets_the_mend_that_helps() {
    let folder = Folder::new();
    folder.write("shop.csv", "job,machine,hours\nA,X,1\nB,X,2\n");
    folder.ok("solve shop.csv --steps 1 -o plan.csv");
    folder.write("summed.csv", folder.read("plan.csv") + "Total,0,,1,4,2\n");
    assert!(folder.fails(2, "check shop.csv summed.csv").contains("remove the row"));
    folder.write("nameless.csv", "machine,start,end\nX,0,1\n");
    assert!(folder.fails(2, "check shop.csv nameless.csv").ends_with("head one `job`\n"));

    folder.ok("solve shop.csv --steps 1 --plan-start 2027-01-07T06:00 -o dated.csv");
    assert!(folder.fails(1, "check shop.csv dated.csv").contains("--plan-start"));
    assert!(folder.fails(2, "solve shop.csv --start-from dated.csv").contains("--plan-start"));
}
