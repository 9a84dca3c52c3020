//! The time and memory that `ateam` needs to read large tables. It needs GNU `time`.

use std::path::Path;
use std::process::Command;

use rust_xlsxwriter::{Format, Workbook, XlsxError};

const ATEAM: &str = env!("CARGO_BIN_EXE_ateam");

const ORDERS: u32 = 5000;
const STEPS: u32 = 10;
const MACHINES: u32 = 50;

/// Monday, 4 January 2027, as a spreadsheet counts days.
const START: f64 = 46_391.0;

/// Each order has its own routing, and each machine a row for its shift on every day of a year.
fn plant(path: &Path) -> Result<(), XlsxError> {
    let mut book = Workbook::new();
    let [day, hour] = ["yyyy-mm-dd", "hh:mm"].map(|code| Format::new().set_num_format(code));
    let sheet = book.add_worksheet().set_name("Orders")?;
    sheet.write_row(0, 0, ["Order", "Product", "Customer", "Quantity", "Due"])?;
    for order in 1..=ORDERS {
        sheet.write_row(
            order,
            0,
            [format!("SO-{order}"), format!("P{order}"), "Spares".to_owned()],
        )?;
        sheet.write(order, 3, 1 + order % 20)?;
        sheet.write_with_format(order, 4, START + f64::from(order % 300), &day)?;
    }
    let sheet = book.add_worksheet().set_name("Routings")?;
    sheet.write_row(0, 0, ["Product", "Work center", "Step", "Setup (min)", "Run (min/pc)"])?;
    for row in 0..ORDERS * STEPS {
        let (product, centre) = (1 + row / STEPS, row * 7 % (MACHINES / 2));
        sheet.write_row(row + 1, 0, [format!("P{product}"), format!("W{centre}")])?;
        sheet.write_row(row + 1, 2, [10 * (1 + row % STEPS), 5 + row % 11, 1 + row % 7])?;
    }
    let sheet = book.add_worksheet().set_name("Machines")?;
    sheet.write_row(0, 0, ["Machine", "Work center"])?;
    for machine in 0..MACHINES {
        sheet.write_row(machine + 1, 0, [format!("M{machine}"), format!("W{}", machine / 2)])?;
    }
    let sheet = book.add_worksheet().set_name("Shifts")?;
    sheet.write_row(0, 0, ["Machine", "Date", "From", "To"])?;
    for row in 0..365 * MACHINES {
        sheet.write(row + 1, 0, format!("M{}", row % MACHINES))?;
        sheet.write_with_format(row + 1, 1, START + f64::from(row / MACHINES), &day)?;
        sheet.write_row_with_format(row + 1, 2, [6.0 / 24.0, 22.0 / 24.0], &hour)?;
    }
    book.save(path)
}

/// Prints the median of five runs.
fn measure(verb: &str, path: &Path, options: &[&str]) {
    let run = |_| {
        let mut command = Command::new("time");
        command.args(["-f", "%e %M", ATEAM, verb]).arg(path).args(options);
        let output = command.output().expect("GNU time");
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{said}");
        let figures = said.lines().last().and_then(|line| line.split_once(' ')).expect("figures");
        [figures.0, figures.1].map(|figure| figure.parse::<f64>().expect("a number"))
    };
    let mut runs: Vec<_> = (0..5).map(run).collect();
    runs.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let [seconds, kilobytes] = runs[2];
    println!("{verb} {}: {seconds:.2} s, {:.0} MB", path.display(), kilobytes / 1000.0);
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (workbook, padded) = (folder.join("plant.xlsx"), folder.join("padded.csv"));
    plant(&workbook)?;
    measure("inspect", &workbook, &["--plan-start", "2027-01-04T06:00"]);

    let header = format!("job,machine,duration{}\n", ",".repeat(16_381));
    let rows = (0..10_000).map(|row| format!("J{},M{},{}\n", row / 10, row % 10, 1 + row % 97));
    std::fs::write(&padded, header + &rows.collect::<String>())?;
    measure("inspect", &padded, &[]);

    // The umlaut makes the detector of encodings look at every byte.
    let (orders, plan) = (folder.join("orders.csv"), folder.join("plan.xlsx"));
    let row = |row: u32| {
        let (order, machine, time) = (row / STEPS, row * 7 % MACHINES, 5 + row % 83);
        format!(
            "SO-{order},{},Machine {machine},{time},2027-06-01,Müller {},Deburr\n",
            row % STEPS,
            order % 99
        )
    };
    let rows: String = (0..180_000).map(row).collect();
    std::fs::write(&orders, format!("Order,Step,Machine,Time (min),Due,Customer,Remark\n{rows}"))?;
    let start = "--plan-start=2027-01-04T06:00";
    measure("inspect", &orders, &[start]);
    let mut solve = Command::new(ATEAM);
    solve.arg("solve").arg(&orders).args([start, "--time=5s", "-o"]).arg(&plan);
    assert!(solve.output()?.status.success());
    measure("check", &orders, &[&plan.to_string_lossy(), start]);
    Ok(())
}
