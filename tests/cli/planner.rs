//! A planner's way: a template, a dated plan, its check, and planning again.

use calamine::{Data, DataType, Reader, Xlsx, open_workbook};
use serde_json::{Value, json};

use crate::support::*;

const QUICK: &str = "--steps 300 --deterministic --seed 1";
const START: &str = "--plan-start 2027-01-07T06:00";

/// The cells under a heading of `plan.xlsx`.
fn column(folder: &Folder, sheet: &str, heading: &str) -> Vec<Data> {
    let mut book: Xlsx<_> = open_workbook(folder.path("plan.xlsx")).unwrap();
    assert!(book.worksheet_formula(sheet).unwrap().used_cells().next().is_none());
    let cells = book.worksheet_range(sheet).unwrap();
    let index = cells.headers().unwrap().iter().position(|one| one == heading).expect(heading);
    cells.rows().skip(1).map(|row| row[index].clone()).collect()
}

/// `check` and `--start-from` agree with the result, for each kind of plan.
fn solve_and_read_back(folder: &Folder, instance: &str) -> Value {
    let result = folder.json(&format!(
        "solve {instance} {QUICK} -o plan.xlsx -o plan.csv -o plan.json -o plan.svg"
    ));
    for plan in ["plan.xlsx", "plan.csv", "plan.json"] {
        let verdict = folder.ok(&format!("check {instance} {plan}"));
        assert!(verdict.contains(&format!(" {}\n", result["objective"])), "{plan}: {verdict}");
        let again = folder.json(&format!("solve {instance} --start-from {plan} --steps 1"));
        assert!(again["objective"].as_f64() <= result["objective"].as_f64(), "{plan}");
    }
    result
}

#[test]
fn the_template_gives_a_plan_and_is_never_overwritten() {
    let folder = Folder::new();
    folder.ok("template plant.xlsx");
    assert!(folder.fails(2, "template plant.xlsx").contains("there already"));
    let reading = folder.ok("inspect plant.xlsx");
    assert!(reading.contains("6 orders in `Orders`") && reading.contains("`Customer`"));
    let result = solve_and_read_back(&folder, "plant.xlsx");
    assert_eq!(result["plan_start"], "2027-01-04T07:00");
    assert_eq!(column(&folder, "Press brake", "Job").len(), 6);
    assert_eq!(column(&folder, "Orders", "Customer")[0], "Door plant");
}

/// The saw works from 6:00 to 8:00. Lid is late whatever is done, and Base because Lid weighs more.
const SMALL: &str = "\
Order,Machine,Time (min),Due,Weight,Customer
Lid,Saw,90,2027-01-07 07:00,9,=1+1
Base,Saw,60,2027-01-07 07:30,1,<b>
Pin,Drill,10,2027-01-07,1,

Shifts
Days,From,To
Mon-Fri,06:00,08:00
";

#[test]
fn a_plan_has_dates_and_says_who_is_late_and_why() {
    let folder = Folder::new();
    folder.write("plant.csv", SMALL);
    let result = solve_and_read_back(&folder, &format!("plant.csv {START}"));
    let base = &result["schedule"][1];
    assert_eq!([&base["start_time"], &base["end_time"]], ["2027-01-07T07:30", "2027-01-08T06:30"]);
    let late = |job: &Value| json!([job["job_name"], job["late_by"], job["late_alone"]]);
    let late: Vec<_> = list(&result["late"]).iter().map(late).collect();
    assert_eq!(late, [json!(["Base", 1380, false]), json!(["Lid", 30, true])]);
    assert_eq!(result["bottleneck"], json!({ "machine": 0, "machine_name": "Saw", "load": 1.0 }));

    let Data::DateTime(end) = column(&folder, "Orders", "End")[0] else { panic!("not a date") };
    assert!((end.as_f64() - (46_394.0 + 7.5 / 24.0)).abs() < 1e-9);
    assert_eq!(column(&folder, "Orders", "Late by (min)")[1].as_f64(), Some(1380.0));
    assert_eq!(column(&folder, "Saw", "Customer"), ["=1+1", "<b>"]);
    assert_eq!(column(&folder, "Machines", "Work (min)")[0].as_f64(), Some(150.0));
    assert!(folder.read("plan.csv").contains("2027-01-07T07:30,2027-01-08T06:30"));
    assert!(folder.read("plan.svg").contains("01-08"));
    let text = folder.ok(&format!("solve plant.csv {START} {QUICK}"));
    assert!(
        text.contains("late even alone") && text.contains("ignored by the search: `Customer`"),
        "{text}"
    );
}

#[test]
fn stored_plans_with_dates_still_open() {
    let folder = Folder::new();
    folder.write("plant.csv", SMALL);
    for plan in ["dated-plan-1.xlsx", "dated-plan-1.csv", "dated-plan-1.json"] {
        folder.copy(&format!("tests/fixtures/{plan}"), plan);
        assert!(
            folder.ok(&format!("check plant.csv {plan} {START}")).contains(" 166470\n"),
            "{plan}"
        );
    }
}

#[test]
fn any_name_and_any_problem_survives_a_workbook() {
    let folder = Folder::new();
    let long = "A machine with a name longer than a sheet's";
    let rows = format!(
        "=A1,Plan,1.25\n007,orders,0\n007,a[1]:*?,2\nTotal 2,{long} x,3\n7,{long} y,1\n2027-01-07,'q',1\n"
    );
    folder.write("names.csv", format!("job,machine,time\n{rows}"));
    solve_and_read_back(&folder, "names.csv");
    solve_and_read_back(&folder, &format!("names.csv {START} --time-unit h"));
    solve_and_read_back(&folder, "ta01.txt");
    for problem in ["unrelated", "setups", "resources", "tardiness", "shop"] {
        folder.ok(&format!("generate {problem} --jobs 6 --machines 2 --seed 1 -o {problem}.json"));
        solve_and_read_back(&folder, &format!("{problem}.json"));
    }
}

#[test]
fn planning_again_keeps_what_has_started() {
    let folder = Folder::new();
    folder.write("plant.csv", SMALL);
    solve_and_read_back(&folder, &format!("plant.csv {START}"));
    // Pin is gone, and Rush would go first if it could.
    let rush = SMALL.replace("Pin,Drill,10,2027-01-07,1,\n", "");
    folder.write("plant.csv", rush.replacen("Lid", "Rush,Saw,20,2027-01-07 06:30,99,\nLid", 1));
    for plan in ["plan.xlsx", "plan.csv", "plan.json"] {
        let again = |until| {
            format!("solve plant.csv {START} {QUICK} --start-from {plan} --freeze-until {until}")
        };
        let starts = |result: &Value| {
            Vec::from_iter(list(&result["schedule"]).iter().map(|row| int(&row["start"])))
        };
        let result = folder.json(&again("2027-01-07T06:10"));
        assert_eq!((starts(&result), int(&result["moved"])), (vec![90, 0, 110], 1), "{plan}");
        assert!(
            result["notes"]
                .to_string()
                .contains("gone since the old plan, whole or in part: `Pin`")
        );
        let result = folder.json(&again("2000"));
        assert_eq!((starts(&result), int(&result["moved"])), (vec![5760, 0, 90], 0), "{plan}");
    }
    folder.write("plant.csv", SMALL.replace("Lid,Saw", "Lid,Drill"));
    let refusal = folder
        .fails(2, &format!("solve plant.csv {START} --start-from plan.csv --freeze-until 10"));
    assert!(
        refusal.contains("plan.csv, line 2") && refusal.contains("frozen on `Saw`"),
        "{refusal}"
    );
}

#[test]
fn a_problem_that_cannot_express_a_rule_says_so() {
    let folder = Folder::new();
    folder.write("plant.csv", "job,machine,time,due\nA,Saw,3,1\nB,Saw,2,2\n");
    let result = folder.json(&format!("solve plant.csv --problem jobshop {QUICK}"));
    assert!(result["objective"] == 5 && result["notes"].to_string().contains("due"), "{result}");
    let text = folder.ok(&format!("solve plant.csv --problem jobshop {QUICK}"));
    assert!(text.contains("optimal") && text.contains("cannot express"), "{text}");
    assert_eq!(folder.json(&format!("run jobshop plant.csv {QUICK}"))["notes"], result["notes"]);
}

#[test]
fn a_cells_format_says_what_its_number_does_not() {
    let late = |dues: [f64; 2], format: &str| {
        let mut book = rust_xlsxwriter::Workbook::new();
        let look = |code: &str| rust_xlsxwriter::Format::new().set_num_format(code);
        let sheet =
            book.add_worksheet().write_row(0, 0, ["Job", "Machine", "Time", "Due"]).unwrap();
        for ((line, name), due) in (1..).zip(["A", "B"]).zip(dues) {
            sheet.write_row(line, 0, [name, name]).unwrap();
            sheet.write_with_format(line, 2, 19.125, &look(r#"0.0 "h""#)).unwrap();
            sheet.write_with_format(line, 3, due, &look(format)).unwrap();
        }
        let folder = Folder::new();
        folder.write("plant.xlsx", book.save_to_buffer().unwrap());
        folder.json(&format!("solve plant.xlsx {START} {QUICK}"))["measures"]["tardiness"].as_f64()
    };
    // Both end on 8 January at 1:07:30.
    assert_eq!(late([46_395.0, 46_395.5], "dd.mm.yyyy hh:mm"), Some(67.5));
    assert_eq!(late([46_395.0, 46_395.5], "dd.mm.yyyy"), Some(0.0));
    assert_eq!(late([46_395.0, 46_395.0], "dd.mm.yyyy hh:mm"), Some(0.0));
}

#[test]
fn a_row_that_is_struck_through_is_not_planned_in_silence() {
    let (folder, mut book) = (Folder::new(), rust_xlsxwriter::Workbook::new());
    let struck = rust_xlsxwriter::Format::new().set_font_strikethrough();
    let sheet = book.add_worksheet().write_row(0, 0, ["Job", "Machine", "Time"]).unwrap();
    sheet.write_row(1, 0, ["A", "Saw", "3"]).unwrap();
    sheet.write_row_with_format(2, 0, ["B", "Saw", "4"], &struck).unwrap();
    folder.write("plant.xlsx", book.save_to_buffer().unwrap());
    let said = folder.fails(2, "solve plant.xlsx");
    assert!(said.contains("line 3: the row `B`, `Saw`, `4` is struck through"), "{said}");
    assert_eq!(folder.json("solve plant.xlsx --ignore line_3")["objective"], 3);
}

#[test]
fn planning_again_notices_another_unit_and_a_renamed_order() {
    let folder = Folder::new();
    let old = "Order,Product,Machine,Time\nA,Lid,Saw,2 h\nB,Lid,Saw,1 h\n";
    folder.write("plant.csv", old);
    solve_and_read_back(&folder, "plant.csv");
    for (row, fault) in [("C,Lid,Saw,20 min", "another unit"), ("A,Pin,Saw,1 h", "now `A Lid`")] {
        folder.write("plant.csv", format!("{old}{row}\n"));
        let refusal = folder.fails(2, "solve plant.csv --start-from plan.csv --freeze-until 2");
        assert!(refusal.contains(fault), "{refusal}");
    }
}

#[test]
fn the_bottleneck_may_be_a_worker_and_a_machine_that_waits_is_not_busy() {
    let folder = Folder::new();
    let job = |machine, worker: Option<&str>, duration| {
        let mut operation = json!({ "machine": machine, "duration": duration });
        worker.inspect(|worker| operation["worker"] = json!(worker));
        json!({ "operations": [operation] })
    };
    // Ann is away from 10 to 90, in the middle of a weld. The whole plant is closed from 100 to 200.
    let machine = |name| json!({ "name": name, "closed": [[100, 200]] });
    let mut plant = json!({
        "problem": "shop",
        "machines": [machine("Bay"), machine("Saw")],
        "workers": ["Bob", { "name": "Ann", "closed": [[10, 90]] }],
        "jobs": [job("Bay", Some("Ann"), 45), job("Saw", None, 100)],
    });
    folder.write("plant.json", plant.to_string());
    let result = solve_and_read_back(&folder, "plant.json");
    assert_eq!(result["objective"], 225);
    let both = json!({ "machine": 1, "machine_name": "Saw", "load": 0.8, "worker": 1, "worker_name": "Ann", "worker_load": 1.0 });
    assert_eq!(result["bottleneck"], both);
    assert!(folder.ok("solve plant.json").contains("bottleneck  Ann, busy for 100%"));
    assert_eq!(column(&folder, "Machines", "Work"), [45.0, 100.0]);
    assert_eq!(column(&folder, "Workers", "Open"), [225.0, 45.0]);
    assert_eq!(column(&folder, "Workers", "Bottleneck")[1], "yes");

    plant["jobs"] = json!([job("Bay", Some("Bob"), 45), job("Saw", None, 100)]);
    folder.write("plant.json", plant.to_string());
    let machine = json!({ "machine": 1, "machine_name": "Saw", "load": 1.0 });
    assert_eq!(folder.json("solve plant.json")["bottleneck"], machine);
}
