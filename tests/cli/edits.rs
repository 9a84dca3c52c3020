//! What a planner edits in a plan, or adds to it, is used or refused.

use calamine::{Data, Reader, Xlsx, open_workbook};
use rust_xlsxwriter::{Format, Workbook};
use serde_json::{Value, json};

use crate::support::*;

/// A runs from 0 to 10, B from 40 to 50 after a changeover, and C from 200 to 210.
const PLANT: &str = "\
Order,Family,Machine,Time,Release,Due,Customer
A,red,Booth,10,0,10,Door plant
B,blue,Booth,10,0,45,Spares
C,blue,Booth,10,200,900,Spares
D,red,Kiln,5,0,900,Spares

Changeovers
From,To,Setup
red,blue,30
blue,red,40
";

const START: &str = "--plan-start 2027-01-07T06:00";

fn planned(options: &str) -> Folder {
    let folder = Folder::new();
    folder.write("plant.csv", PLANT);
    folder.ok(&format!("solve plant.csv {options} -o plan.csv -o plan.json -o plan.xlsx"));
    folder
}

/// The three commands that read a plan. The last freezes A and B.
fn commands(plan: &str, options: &str) -> [String; 3] {
    let start = format!("solve plant.csv --steps 20 --start-from {plan} {options}");
    [format!("check plant.csv {plan} {options}"), start.clone(), start + " --freeze-until 45"]
}

fn all_take(folder: &Folder, plan: &str, options: &str) {
    commands(plan, options).iter().for_each(|command| drop(folder.ok(command)));
}

/// `check` exits with 1 where the plan breaks a rule, and every other refusal with 2.
fn all_refuse(folder: &Folder, plan: &str, options: &str, words: &[&str]) {
    for command in commands(plan, options) {
        let output = folder.command(&command).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        let error = said.split_once("error: ").map_or("", |parts| parts.1);
        assert!(matches!(output.status.code(), Some(1 | 2)), "{command}: {said}");
        assert!(words.iter().any(|word| error.contains(word)), "{command}: {said}");
    }
}

/// Saves a workbook as `edited.xlsx`, with a job's cell in a column of some sheets replaced or added.
fn edit_workbook(
    folder: &Folder,
    from: &str,
    sheets: &[&str],
    job: &str,
    heading: &str,
    value: Data,
) {
    let (mut old, mut new): (Xlsx<_>, _) =
        (open_workbook(folder.path(from)).unwrap(), Workbook::new());
    for (name, cells) in old.worksheets() {
        let mut rows: Vec<Vec<Data>> = cells.rows().map(<[Data]>::to_vec).collect();
        if sheets.contains(&&*name) {
            let column = rows[0].iter().position(|one| one == heading).unwrap_or(rows[0].len());
            rows.iter_mut().for_each(|row| row.push(Data::Empty));
            rows[0][column] = Data::String(heading.to_owned());
            rows.iter_mut().find(|row| row[0] == job).unwrap()[column] = value.clone();
        }
        let (sheet, date) = (
            new.add_worksheet().set_name(name).unwrap(),
            Format::new().set_num_format("yyyy-mm-dd hh:mm"),
        );
        for (line, row) in (0..).zip(rows) {
            for (column, cell) in (0..).zip(row) {
                match cell {
                    Data::Empty => continue,
                    Data::Float(number) => sheet.write(line, column, number),
                    Data::DateTime(time) => {
                        sheet.write_with_format(line, column, time.as_f64(), &date)
                    }
                    other => sheet.write(line, column, other.to_string()),
                }
                .unwrap();
            }
        }
    }
    folder.write("edited.xlsx", new.save_to_buffer().unwrap());
}

/// Likewise as `edited.csv` and `edited.json`.
fn edit_others(folder: &Folder, job: &str, key: &str, value: Value) {
    let text = folder.read("plan.csv");
    let mut rows: Vec<Vec<String>> =
        text.lines().map(|line| line.split(',').map(String::from).collect()).collect();
    if !rows[0].iter().any(|one| one == key) {
        rows.iter_mut().enumerate().for_each(|(line, row)| {
            row.push(if line == 0 { key.to_owned() } else { String::new() })
        });
    }
    let column = rows[0].iter().position(|one| one == key).unwrap();
    rows.iter_mut().find(|row| row[0] == job).unwrap()[column] = value.to_string().replace('"', "");
    folder.write("edited.csv", Vec::from_iter(rows.iter().map(|row| row.join(","))).join("\n"));

    let mut result: Value = folder.read("plan.json").parse().unwrap();
    let mut rows = result["schedule"].as_array_mut().unwrap().iter_mut();
    rows.find(|row| row["job_name"] == job).unwrap()[key] = value;
    folder.write("edited.json", result.to_string());
}

const EDITED: [&str; 3] = ["edited.csv", "edited.json", "edited.xlsx"];

#[test]
fn an_added_column_is_refused_until_it_is_ignored() {
    let folder = planned("");
    for heading in ["Locked", "Status", "Actual_end", "Erledigt", "完成", "Worker", "Duration"] {
        edit_others(&folder, "C", heading, json!("x"));
        edit_workbook(&folder, "plan.xlsx", &["Plan"], "C", heading, Data::String("x".into()));
        for plan in EDITED {
            all_refuse(&folder, plan, "", &[&format!("--ignore 'Plan!{heading}'")]);
            all_take(&folder, plan, &format!("--ignore Plan!{heading}"));
        }
    }
    all_take(&folder, "edited.xlsx", "--ignore Duration");
    for heading in ["Note", "Remarks", "Kommentar"] {
        edit_others(&folder, "C", heading, json!("call them"));
        edit_workbook(
            &folder,
            "plan.xlsx",
            &["Plan"],
            "C",
            heading,
            Data::String("call them".into()),
        );
        EDITED.iter().for_each(|plan| all_take(&folder, plan, ""));
    }
    for sheets in [&["Booth"][..], &["Orders"], &["Plan", "Booth"]] {
        edit_workbook(&folder, "plan.xlsx", sheets, "A", "Done", Data::Float(1.0));
        all_refuse(&folder, "edited.xlsx", "", &["`Done`"]);
    }
}

#[test]
fn another_solvers_plan_may_have_lengths_but_no_rules() {
    let folder = planned("");
    let plan = "Job,Machine,Start,End,Duration\nA,Booth,0,10,10\nB,Booth,40,50,10\nC,Booth,200,210,10\nD,Kiln,0,5,5\n";
    folder.write("other.csv", plan);
    all_take(&folder, "other.csv", "");
    folder.write("other.csv", plan.replace("Duration", "Locked"));
    all_refuse(&folder, "other.csv", "", &["other.csv, line 2: ateam does not read `Locked`"]);
}

#[test]
fn an_edited_end_is_refused_unless_the_plant_agrees() {
    let folder = planned("");
    for end in [48, 70] {
        edit_others(&folder, "B", "end", json!(end));
        edit_workbook(&folder, "plan.xlsx", &["Plan"], "B", "End", Data::Float(end.into()));
        for plan in EDITED {
            all_refuse(&folder, plan, "", &["but takes 10", "Plan!End"]);
            let result = folder.json(&commands(plan, "--ignore Plan!End")[2]);
            assert_eq!(result["schedule"][1]["end"], 50);
        }
    }
    // A workbook shows the edit even of an operation that has not started, and in a work list.
    for sheet in ["Plan", "Booth"] {
        edit_workbook(&folder, "plan.xlsx", &[sheet], "C", "End", Data::Float(230.0));
        all_refuse(&folder, "edited.xlsx", "", &["but takes 10", "Plan!End"]);
    }
    folder.write("plant.csv", PLANT.replace("B,blue,Booth,10", "B,blue,Booth,30"));
    assert_eq!(folder.json(&commands("edited.csv", "")[2])["schedule"][1]["end"], 70);
}

#[test]
fn the_other_cells_that_follow_from_the_plant_cannot_be_edited() {
    let folder = planned("");
    for (key, heading, value) in [("due", "Due", 20), ("setup", "Changeover", 33)] {
        edit_others(&folder, "B", key, json!(value));
        edit_workbook(&folder, "plan.xlsx", &["Plan"], "B", heading, Data::Float(value.into()));
        for plan in ["edited.csv", "edited.xlsx"] {
            all_refuse(&folder, plan, "", &[&format!("Plan!{heading}")]);
            all_take(&folder, plan, &format!("--ignore Plan!{heading}"));
        }
    }
    all_refuse(&folder, "edited.json", "", &["Plan!Changeover"]);
    edit_workbook(&folder, "plan.xlsx", &["Orders"], "C", "Due", Data::Float(205.0));
    all_refuse(&folder, "edited.xlsx", "", &["Plan!Due"]);
    edit_others(&folder, "C", "machine_name", json!("Kiln"));
    all_refuse(&folder, "edited.json", "", &["`machine` and `machine_name`"]);

    let folder = planned(START);
    for (key, date) in [
        ("end_time", "2027-01-07T07:30"),
        ("start_time", "tomorrow"),
        ("due_time", "2027-01-09T06:00"),
    ] {
        edit_others(&folder, "B", key, json!(date));
        for plan in &EDITED[..2] {
            all_refuse(&folder, plan, START, &[key, "write it as"]);
        }
    }
}

#[test]
fn a_changed_plant_and_a_move_by_hand_are_no_edits() {
    let folder = planned("");
    // C takes longer and is due sooner, the changeover is quicker, and the booth breaks down during B.
    let changed = PLANT.replace("10,200,900", "25,200,220").replace("blue,30", "blue,25");
    folder.write("plant.csv", changed + "\nDowntime\nMachine,From,To\nBooth,46,60\n");
    for plan in ["plan.csv", "plan.json", "plan.xlsx"] {
        let result = folder.json(&commands(plan, "")[2]);
        assert_eq!([&result["schedule"][1]["end"], &result["schedule"][2]["end"]], [64, 225]);
        assert!(result["notes"].to_string().contains("the plan's Due is not what the plant gives"));
    }

    // B goes behind C, so that the changeover is C's.
    folder.write("plant.csv", PLANT);
    edit_workbook(&folder, "plan.xlsx", &["Plan"], "B", "Start", Data::Float(210.0));
    edit_workbook(&folder, "edited.xlsx", &["Plan"], "B", "End", Data::Float(220.0));
    all_take(&folder, "edited.xlsx", "");
}

#[test]
fn a_released_workbook_opens_with_the_hidden_column_that_it_carried() {
    let folder = Folder::new();
    folder.copy("tests/fixtures/replanning/margin-plan.xlsx", "plan.xlsx");
    folder.write("plant.csv", "Order,Machine,Time\nA,Saw,3\nB,Saw,4\n");
    all_take(&folder, "plan.xlsx", "");
}
