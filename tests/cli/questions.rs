//! What is not understood is asked about: all of it in one run, with answers that may stand in Settings.

use calamine::{Reader, Xlsx};

use crate::support::*;

const DOUBTFUL: &str = "\
Order,Step,Machine,Qty,Time,Colour,Status,Due
A,1,Saw,2,1.5 h,red,Open,1/7/2027
A,2,Mill,2,30,red,Open,1/7/2027
B,1,Saw,3,20,blue,On hold,2/7/2027

Tools
Drawer,Count of things
Top,4
";

/// The last line of a refusal.
fn options(said: &str) -> &str {
    said.lines().last().unwrap()
}

fn solve(folder: &Folder, file: &str, options: &str) -> serde_json::Value {
    let line = format!("$ATEAM solve {file} --steps 200 --seed 1 --json {options}");
    serde_json::from_str(&stdout(folder.shell(&line).output().unwrap())).unwrap()
}

#[test]
fn one_run_asks_everything_and_its_last_line_answers_it() {
    let folder = Folder::new();
    folder.write("plant.csv", DOUBTFUL);
    let said = folder.fails(2, "solve plant.csv");
    let line = options(&said);
    for option in [
        "--ignore Tools",
        "--ignore Colour",
        "--ignore 'Status=On hold'",
        "--columns per_piece=Time",
        "--time-unit min",
        "--date-order dmy",
        "--plan-start ",
    ] {
        assert!(line.contains(option), "{option}: {said}");
    }
    assert_eq!(solve(&folder, "plant.csv", line)["measures"]["makespan"], 240);

    // The same answers, pasted as they are or a row each.
    let rows = "Ignore,Tools,Colour\nignore,Status=On hold\nColumns,per_piece=Time\nPlan start,4/1/2027 6:00\nTime unit,Minutes\nDate order,DMY";
    for settings in [line, rows] {
        folder.write("plant.csv", format!("{DOUBTFUL}\nSettings\n{settings}\n"));
        assert_eq!(solve(&folder, "plant.csv", "")["measures"]["makespan"], 240, "{settings}");
    }
    // The command line comes first.
    assert_eq!(solve(&folder, "plant.csv", "--time-unit h")["measures"]["makespan"], 3780);
}

#[test]
fn a_program_gets_the_questions_as_data() {
    let folder = Folder::new();
    folder.write("plant.csv", "Job,Machine,Time,Priority\nA,Saw,3,1\nB,Saw,soon,2\n");
    let read = |options: &[&str]| {
        ateam::Instance::read(folder.path("plant.csv"), &ateam::Hints::parse(options).unwrap())
    };
    let error = read(&[]).err().unwrap();
    let [rule, fault] = &error.questions()[..] else { panic!("{error}") };
    assert_eq!(
        (rule.code, rule.line, &*rule.about),
        (ateam::Code::MissingRule, Some(1), "Priority")
    );
    assert_eq!((rule.answers[0].option, &*rule.answers[0].value), ("ignore", "Priority"));
    assert_eq!((fault.code, fault.line, fault.answers.len()), (ateam::Code::Fault, Some(3), 0));
    assert_eq!(error.options(), "--ignore Priority");
    assert!(read(&["--ignore", "Priority,line 3"]).is_ok());
}

#[test]
fn no_answer_turns_a_meaning_round() {
    let folder = Folder::new();
    for (heading, is_known) in [
        ("Priority", true),
        ("Priorität", true),
        ("Max wait (min)", true),
        ("Crew size", true),
        ("Öncelik", false),
        ("Azami bekleme", false),
    ] {
        folder.write(
            "plant.csv",
            format!("Job,Step,Machine,Time,Due,{heading}\nA,1,Saw,3,9,2\nA,2,Mill,3,9,2\n"),
        );
        let said = folder.fails(2, "solve plant.csv");
        let answers: String = said.lines().filter(|line| line.starts_with("    --")).collect();
        assert!(
            !answers.replace(heading, "").contains("wait") && !answers.contains("weight"),
            "{said}"
        );
        assert_eq!(said.contains("a rule that ateam lacks"), is_known, "{said}");
    }
}

#[test]
fn a_rule_that_a_plan_cannot_keep_stops_the_run() {
    let (folder, cases) = (Folder::new(), "tests/fixtures/cases/rules");
    let mut expected = csv::Reader::from_path(format!("{ROOT}/{cases}/expected.csv")).unwrap();
    for case in expected.deserialize() {
        let [file, options, _]: [String; 3] = case.unwrap();
        folder.copy(&format!("{cases}/{file}"), &file);
        let said = folder.fails(2, &format!("solve {file} {options}"));
        assert!(
            ["ateam lacks", "only one worker", "without a limit"]
                .iter()
                .any(|it| said.contains(it)),
            "{said}"
        );
    }
}

/// Every text and number that a command writes about this plant.
fn all_outputs(folder: &Folder, plant: &str) -> String {
    let solve = format!(
        "solve {plant} --steps 50 --seed 1 -o out.json -o out.csv -o out.xlsx -o out.svg --trace out.jsonl"
    );
    let mut all = String::new();
    for command in [&solve, &format!("inspect {plant} --json"), "report out.json out.jsonl"] {
        let output = folder.command(command).output().unwrap();
        all += &String::from_utf8_lossy(&output.stderr);
        all += &stdout(output);
    }
    all.extend(["json", "csv", "svg", "jsonl"].map(|kind| folder.read(&format!("out.{kind}"))));
    let mut book: Xlsx<_> = calamine::open_workbook(folder.path("out.xlsx")).unwrap();
    for (_, sheet) in book.worksheets() {
        all.extend(sheet.used_cells().map(|cell| format!("{} ", cell.2)));
    }
    all
}

#[test]
fn a_hidden_or_ignored_column_is_in_no_output() {
    let folder = Folder::new();
    for is_hidden in [true, false] {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["Job", "Machine", "Time", "Customer", "Revenue"]).unwrap();
        sheet.write_row(1, 0, ["A", "Saw", "3", "Rack plant", "secret"]).unwrap();
        if is_hidden {
            sheet.set_column_hidden(4).unwrap();
        }
        folder.write("plant.xlsx", book.save_to_buffer().unwrap());
        for options in ["", "--ignore Revenue"] {
            let all = all_outputs(&folder, &format!("plant.xlsx {options}"));
            let is_shown = !is_hidden && options.is_empty();
            assert!(all.contains("Rack plant"));
            assert_eq!([all.contains("secret"), all.contains("Revenue")], [is_shown, !is_hidden]);
        }
    }
}

/// The ods and the xls are the xlsx as LibreOffice saves it. SheetJS wrote the xlsb, and keeps no fonts.
#[test]
fn every_format_of_workbook_means_what_it_shows() {
    let folder = Folder::new();
    for file in ["plant.xlsx", "plant.ods", "plant.xls", "plant.xlsb"] {
        folder.copy(&format!("tests/fixtures/shown/{file}"), file);
        let said = folder.fails(2, &format!("solve {file}"));
        let mut asked = vec!["the sheet is hidden", "line 5: this row is hidden", "#DIV/0!"];
        if file != "plant.xlsb" {
            asked
                .extend(["line 6: the row `Struck`", "line 7: under `Time`, `2045 min` is struck"]);
        }
        assert!(asked.iter().all(|words| said.contains(words)) && !said.contains("4711"), "{said}");
        // A takes 2 h, and then 30 min at 50%, and is due at 8:30. The hidden row has 10 h after B's 1:30.
        for (hidden, makespan, tardiness) in [("keep", 750, 90), ("ignore", 180, 30)] {
            let options = format!(
                "--{hidden} 'Shifts,hidden rows' --ignore 'Work!line 6,Work!line 7,Work!line 8'"
            );
            let measures = &solve(&folder, file, &options)["measures"];
            assert_eq!(
                [&measures["makespan"], &measures["tardiness"]],
                [makespan, tardiness],
                "{file}"
            );
        }
    }
}

#[test]
fn settings_hold_for_the_plants_plans_too() {
    let folder = Folder::new();
    let plant = "Job,Machine,Time\nA,Saw,3\n";
    folder.write("plant.csv", plant);
    folder.write("plan.csv", "Job,Machine,Start,End,Picked,Packed\nA,Saw,0,3,x,x\n");
    let said = folder.fails(2, "check plant.csv plan.csv");
    folder.write("plant.csv", format!("{plant}\nSettings\n{}\n", options(&said)));
    assert!(folder.ok("check plant.csv plan.csv").contains("feasible"));
}

#[test]
fn the_template_counts_setup_time() {
    let folder = Folder::new();
    folder.ok("template plant.xlsx");
    let result = solve(&folder, "plant.xlsx", "");
    let [tardiness, makespan, setups] = ["tardiness", "makespan", "setup_time"]
        .map(|name| result["measures"][name].as_i64().unwrap());
    assert!(setups > 0);
    assert_eq!(result["objective"], 100 * tardiness + makespan + setups);
}
