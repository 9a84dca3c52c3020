//! The files that people have.

use serde_json::Value;

use crate::support::*;

fn solve(text: impl AsRef<[u8]>, options: &str) -> Value {
    let folder = Folder::new();
    folder.write("shop", text);
    let result = folder.json(&format!(
        "solve shop {options} --steps 300 --deterministic --seed 1 -o plan.csv -o plan.json"
    ));
    for stored in ["plan.csv", "plan.json"] {
        assert!(
            folder
                .ok(&format!("check shop {stored} {options}"))
                .ends_with(&format!(" {}\n", result["objective"]))
        );
    }
    result
}

fn refusal(text: impl AsRef<[u8]>, options: &str) -> String {
    let folder = Folder::new();
    folder.write("shop", text);
    folder.fails(2, &format!("solve shop {options}"))
}

/// A takes 1.5 on X and then 2 on Y; B takes 3 on Y and then 4 on X. B alone takes 7, and A fits beside it.
#[test]
fn one_job_shop_in_many_layouts() {
    let layouts = [
        "2 2\n0 1.5 1 2\n1 3 0 4\n",
        "My shop\n2 2\n1 1,5 2 2\n2 3 1 4\n",
        "2 2\n1.5 2\n3 4\n1 2\n2 1\n",
        "job,machine,duration\nA,X,1.5\nA,Y,2\nB,Y,3\nB,X,4\n",
        "\u{feff}Plan;;\r\n\r\nTIME (h);Note;Work Center;Op No.;Job ID\r\n2;;Y;20;A\r\n4;x;X;100;B\r\n;;;;\r\n1,5;;X;10;A\r\n3;;Y;20;B\r\n",
        "job,machine,duration\né,X,1.5\ne\u{301},Y,2\nB,Y,3\nB,X,4\n",
        "Order\tTask\tMachine\tProcessing_Time\nA\tOp2\tY\t2\nA\tOp1\tX\t1.5\nB\tOp1\tY\t3\nB\tOp10\tX\t4\n",
        r#"{"problem": "jobshop", "jobs": [{"operations": [{"machine": "X", "duration": 1.5}, {"machine": "Y", "duration": 2}]},
            {"operations": [{"machine": "Y", "duration": 3}, {"machine": "X", "duration": 4}]}]}"#,
    ];
    for layout in layouts {
        let result = solve(layout, "");
        let length = |row: &Value| row["end"].as_f64().unwrap() - row["start"].as_f64().unwrap();
        assert_eq!(
            list(&result["schedule"]).iter().map(length).collect::<Vec<_>>(),
            [1.5, 2.0, 3.0, 4.0],
            "{layout}"
        );
        assert!(result["objective"] == 7 && result["optimal"] == true, "{layout}");
    }
}

#[test]
fn each_parallel_problem_has_a_table_and_json() {
    let cases = [
        ("unrelated", 2.5, "job,X,Y\nA,1,9\nB,9,2.5\n", "--problem unrelated"),
        (
            "unrelated",
            2.5,
            "job,machine,time\nA,X,1\nB,Y,2.5\nA,Y,9\nB,X,9\n",
            "--problem unrelated",
        ),
        ("unrelated", 5.0, "job,time\nA,2\nB,3\nC,4\n", "--machines 2"),
        (
            "unrelated",
            2.5,
            r#"{"problem": "unrelated", "jobs": [{"duration": [1, 9]}, {"duration": [9, 2.5]}]}"#,
            "",
        ),
        ("setups", 3.75, "job,X\nA,1\nB,2\n\nfrom,to,setup\nA,B,5\nB,A,0.5\n,B,0.25\n", ""),
        (
            "setups",
            3.75,
            r#"{"problem": "setups", "jobs": [{"duration": [1]}, {"duration": 2}], "setups": [[[0, 5], [0.5, 0.25]]]}"#,
            "",
        ),
        // A then B, with one resource: 50 + 1.5 + (1.5 + 9 + 2).
        (
            "resources",
            64.0,
            "job,X\nA,1.5\nB,2\nfrom,to,setup min,setup max,resources min,resources max\nA,B,1,9,1,2\nB,A,1,9,1,2\n",
            "",
        ),
        // B is late by 0.5 at weight 3, and A by 3 at weight 0.25.
        (
            "tardiness",
            2.25,
            "job,duration,weight,due date\nA,2,0.25,1\nB,2,3,1.5\n",
            "--machines 1",
        ),
        (
            "tardiness",
            2.25,
            r#"{"problem": "tardiness", "machines": ["X"], "jobs": [{"duration": 2, "weight": 0.25, "due": 1}, {"duration": 2, "weight": 3, "due": 1.5}]}"#,
            "",
        ),
    ];
    for (problem, objective, text, options) in cases {
        let result = solve(text, options);
        assert_eq!(
            (result["problem"].as_str(), result["objective"].as_f64()),
            (Some(problem), Some(objective)),
            "{text}"
        );
    }
}

#[test]
fn a_workbook_gives_what_its_csv_gives() {
    let read = |path: &str| std::fs::read(format!("{ROOT}/{path}")).unwrap();
    let [book, text] = ["tests/fixtures/workshop.xlsx", "instances/jobshop/workshop.csv"]
        .map(|path| solve(read(path), "")["schedule"].take());
    assert_eq!(book, text);
    assert_eq!(
        (&book[1]["job_name"], &book[1]["operation_name"], &book[1]["machine_name"]),
        (&"Bracket".into(), &"20".into(), &"Mill".into())
    );
    assert_eq!(solve(read("tests/fixtures/two-sheets.xlsx"), "")["schedule"][0]["end"], 0.3);
}

#[test]
fn a_doubt_or_a_fault_gets_its_line_and_its_mend() {
    let cases = [
        ("job,X,Y\nA,1,2\n", "line 1", "--problem unrelated"),
        ("job,time\nA,1\n", "line 1", "--machines"),
        ("job;machine;time\nA;X;1.500\n", "line 2", "--decimal-mark"),
        ("job,machine,minutes,hours\nA,X,60,1\n", "line 1", "--columns duration="),
        ("job,machine,time\n\n\nA,X,2,5\n", "line 4", "more cells"),
        ("job,machine,time\nA,X,1\n\nA,,2\n", "line 4", "`machine` is empty"),
        ("job,time,due\nA,1,2\nTotal,1,2\n", "line 3", "totals"),
        ("job,machine,time\nA,X,1:3\n", "line 2", "not a number"),
        ("job,step,machine,time\nA,1,X,1\nA,1,X,2\n", "line 3", "in line 2 too"),
        ("job,X\nA,1\nfrom,to,setup\nA,a,1\n", "line 4", "did you mean `A`?"),
        ("Lot no,Cell,Takes\nA,X,1\n", "line 1", "--columns"),
        (
            "{\"problem\": \"unrelated\", \"jobs\": [\n{\"duration\": [1]},\n{\"duraton\": 1}]}",
            "line 3",
            "did you mean `duration`?",
        ),
        ("{\"problem\": \"unrelated\", \"jobs\": [\n{\"duration\": [-1]}]}", "line 2", "negative"),
    ];
    for (text, line, mend) in cases {
        let error = refusal(text, "");
        assert!(
            error.contains(&format!("shop, {line}: ")) && error.contains(mend),
            "{text}: {error}"
        );
    }
    assert_eq!(solve("job;machine;time\nA;X;1.500\n", "--decimal-mark comma")["objective"], 1500);
    assert_eq!(
        solve("Lot no,Cell,Takes\nA,X,1\n", "--columns machine=cell,duration=Takes")["objective"],
        1
    );
    assert!(refusal("1 1\n0 1\n", "--pick 2").contains("one instance"));
}

#[test]
fn what_passes_a_limit_is_refused() {
    assert!(refusal(format!("{{\"jobs\": {}", "[".repeat(100_000)), "").contains("nested"));
    assert!(refusal("p p_cmax 2 2000000000\n1 2 0\n", "").contains("too many"));
    assert!(refusal("2000000000 2000000000\nTimes\n1 2\n", "").contains("give 2000000000"));
    let folder = Folder::new();
    std::fs::File::create(folder.path("huge")).unwrap().set_len(1 << 32).unwrap();
    assert!(folder.fails(2, "solve huge").contains("64 MiB"));
}

#[test]
#[ignore = "needs the published files"]
fn the_published_layouts_give_their_optima() {
    let read = |name: &str| std::fs::read(format!("{ROOT}/../shared/formats/{name}")).expect(name);
    let ft06 = "standard_comments_ft06 standard_tabs_ft06.txt taillard_aries_ft06.jsp json_job_shop_lib_ft06.json json_scheduleopt_ft06.json json_seq_ptimes_ft06.json minizinc_ft06.dzn";
    for name in ft06.split(' ') {
        assert_eq!(solve(read(name), "")["objective"], 55, "{name}");
    }
    assert_eq!(solve(read("orlib_jobshop1.txt"), "--pick ft06")["objective"], 55);
    assert_eq!(solve(read("orlib_wt40.txt"), "--pick 1 --machines 1")["objective"], 913);
    assert_eq!(solve(read("pcmax_10x4.txt"), "")["objective"], 100);
    assert_eq!(solve(read("rabadi_20on4.dat"), "")["problem"], "setups");
    assert_eq!(list(&solve(read("csv_long_htwd.csv"), "")["schedule"]).len(), 1520);
    assert_eq!(list(&solve(read("spreadsheet_JSP_dataset.xlsx"), "")["schedule"]).len(), 100);
    let ta01 = solve(Folder::new().read("ta01.txt"), "")["objective"].take();
    assert_eq!(solve(read("taillard_bare_ta01.txt"), "")["objective"], ta01);
    assert_eq!(solve(read("taillard_original_tai15_15.txt"), "--pick 1")["objective"], ta01);
    assert!(refusal(read("orlib_jobshop1.txt"), "").contains("82 instances"));
    assert_eq!(solve(read("flexible_1based_mk01.txt"), "")["objective"], 40);
}
