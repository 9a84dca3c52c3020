//! The parallel-machine problems through the command.

use crate::support::*;

const PROBLEMS: [(&str, &str); 3] =
    [("unrelated", "unrelated-mutat"), ("setups", "setups-aia"), ("resources", "resources-grasp")];

fn generate(folder: &Folder, problem: &str, jobs: usize, machines: usize) {
    folder.ok(&format!("generate {problem} --jobs {jobs} --machines {machines} -o shop.txt"));
}

#[test]
fn each_problem_is_recognised_solved_and_checked() {
    let folder = Folder::new();
    for (problem, _) in PROBLEMS {
        generate(&folder, problem, 30, 4);
        let result = folder.json("solve shop.txt --steps 60 -o result.json");
        let row = &result["schedule"][1];
        assert_eq!((&result["problem"], list(&result["schedule"]).len()), (&problem.into(), 30));
        assert_eq!(
            (row["setup"].is_i64(), row["resources"].is_i64()),
            (problem != "unrelated", problem == "resources")
        );
        assert!(
            folder
                .ok("check shop.txt result.json")
                .ends_with(&format!(" {}\n", result["objective"]))
        );
        assert!(folder.fails(2, "check ta01.txt result.json").contains(problem));
    }
}

#[test]
fn odd_shapes_solve_to_their_optima_with_every_team() {
    let folder = Folder::new();
    for (problem, paper) in PROBLEMS {
        folder.write("everyone.toml", team_of_everyone(&folder, problem));
        for (jobs, machines) in [(3, 7), (6, 1), (1, 3), (1, 1)] {
            generate(&folder, problem, jobs, machines);
            for team in [problem, paper, "everyone.toml"] {
                let result = folder
                    .json(&format!("run {team} shop.txt --steps 5000 --deterministic --seed 1"));
                assert_eq!(result["stop"], "optimal", "{team} on {jobs} × {machines}");
            }
        }
    }
}

#[test]
fn runs_repeat_and_can_be_traced_changed_and_studied() {
    let folder = Folder::new();
    for (problem, paper) in PROBLEMS {
        folder.ok(&format!(
            "generate {problem} --jobs 40 --machines 6 {} -o shop.txt",
            if problem == "unrelated" { "--most 100000" } else { "" }
        ));
        let run = || {
            folder.json(&format!(
                "run {problem} shop.txt --steps 80 --deterministic --seed 3 --trace trace.jsonl"
            ))["schedule"]
                .take()
        };
        assert_eq!(run(), run());
        assert!(folder.read("trace.jsonl").contains("diversity"));
        assert!(
            folder
                .ok(&format!("study synergy {problem} shop.txt --steps 20 --seeds 2"))
                .contains("whole team")
        );

        let _run = folder.start(&format!("run {paper} shop.txt --time 2m --threads 1 --listen"));
        assert!(folder.ok("ctl add greedy-insertion").contains("greedy-insertion"));
        assert!(folder.fails(2, "ctl add tabu").contains("`tabu` is an agent of `jobshop`"));
    }
}

#[test]
fn adaptive_agents_log_their_probabilities() {
    let folder = Folder::new();
    for (problem, paper) in &PROBLEMS[1..] {
        generate(&folder, problem, 20, 3);
        let log = folder
            .command(&format!("run {paper} shop.txt --steps 100 -vv"))
            .output()
            .unwrap()
            .stderr;
        assert!(String::from_utf8(log).unwrap().contains("probabilities=[0."), "{paper}");
    }
}

#[test]
fn a_bad_matrix_gets_its_section_and_line() {
    let folder = Folder::new();
    let times = "2 2 1\n2\n0 1 1 2\n1 4 0 3\n";
    let section = |name: &str, entry: u32| {
        format!("{name}\nM0\n0 {entry}\n{entry} 0\nM1\n0 {entry}\n{entry} 0\n")
    };
    let ranges = |most| {
        [("SETUP_MIN", 5), ("SETUP_MAX", 9), ("RESOURCES_MIN", 2), ("RESOURCES_MAX", most)]
            .map(|(name, entry)| section(name, entry))
    };
    let faults = [
        ("2 2 1\n2\n0 1 1 2\n".to_owned(), 3, "after 1 of the 2 jobs"),
        ("2 2 1\n2\n0 1 1 2\n0 4 0 3\n".to_owned(), 4, "comes twice"),
        ("2 2 1\n2\n0 1 1 -2\n0 4 1 3\n".to_owned(), 3, "negative"),
        ("2000000000 2000000000 1\n2000000000\n0 1\n".to_owned(), 3, "a (machine, time) pair"),
        (format!("{times}SSD\nM0\n0 1\n1 0\n"), 8, "the matrix M1 of SSD is missing"),
        (format!("{times}SSD\nM0\n0 1\nM1\n0 1\n1 0\n"), 8, "M0 of SSD ends after 1 of its 2 rows"),
        (format!("{times}SSD\nM0\n0 1\n1\n"), 8, "this row of the matrix M0 of SSD has 1"),
        (format!("{times}SSD\nM0\n0 -1\n"), 7, "negative"),
        (format!("{times}{}", ranges(3)[..3].concat()), 25, "RESOURCES_MAX is missing"),
        (
            format!("{times}{}", ranges(1).concat()),
            28,
            "M0 of RESOURCES_MAX, 1 in column 2 is below its minimum, 2",
        ),
        (format!("{times}{}WEIGHTS 5\n", ranges(3).concat()), 33, "two whole numbers"),
    ];
    for (text, line, fault) in faults {
        folder.refuses_instance(text, line, fault);
    }
    folder.write("good.txt", format!("{times}{}WEIGHTS 7 3\n", ranges(3).concat()));
    assert_eq!(folder.json("solve good.txt")["objective"], 3 * (2 + 3));
}

#[test]
fn a_team_or_an_agent_of_another_problem_is_refused_by_name() {
    let folder = Folder::new();
    generate(&folder, "setups", 5, 2);
    folder.write("team.toml", "problem = 'setups'\nmemory.c.holds = 'complete'\nagent.a = { kind = 'mutat', writes = 'c' }");
    assert!(
        folder
            .fails(2, "run team.toml shop.txt")
            .contains("line 3: `mutat` is an agent of `unrelated`, not of `setups`")
    );
    assert!(
        folder
            .fails(2, "run jobshop shop.txt")
            .contains("the team is for `jobshop`, but the problem is `setups`")
    );
}
