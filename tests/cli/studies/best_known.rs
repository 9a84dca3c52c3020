//! The table of best-known values, in a study and in a bench.

use serde_json::json;

use super::*;

const STUDY: &str = "study sweep team.toml --param c.capacity --values 1 --steps 2 --seeds 1";
const BENCH: &str = "bench shops --team team.toml --steps 2 --threads 1";

/// What a command that succeeds says on standard error.
fn said(folder: &Folder, command: &str) -> String {
    let output = folder.command(command).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    stdout(output);
    said
}

#[test]
fn another_objective_takes_values_only_from_a_table_that_is_named() {
    let folder = with_shops(&["a", "unlisted"]);
    folder.write("team.toml", QUICK.replace("jobshop", "shop"));
    folder.write("shops/best.csv", "instance,best\na,99999\n");
    let study = format!("{STUDY} shops --objective flow_time");
    let bench = format!("{BENCH} --objective flow_time");
    for (command, rows) in [(&study, "rows"), (&bench, "instances")] {
        let best = |more| column(&folder.json(&format!("{command} {more}"))[rows], "/best_known");
        assert_eq!((best(""), best("--best shops/best.csv")), (json!([null]), json!([99999.0])));
    }
    for text in [folder.ok(&study), said(&folder, &bench)] {
        assert!(text.contains("best.csv are not used"), "{text}");
    }
}

#[test]
fn a_table_is_read_as_spreadsheets_save_it() {
    let folder = with_shops(&["a", "b"]);
    let study = format!("{STUDY} shops");
    for table in [
        "instance,best\na,1231.5\nb,1300\n",
        "\u{feff}Instance;Best\r\na;1231,5\r\nb;1300\r\n",
        "instance\tbest\na\t1231.5\nb\t1300\n",
    ] {
        folder.write("shops/best.csv", table);
        assert_eq!(column(&folder.json(&study)["rows"], "/best_known"), json!([1231.5, 1300.0]));
    }
    for table in ["instance;best\na;1.231\n", "instance,best\na,\"1,231\"\n"] {
        folder.write("shops/best.csv", table);
        assert!(folder.fails(2, &study).contains("not a plain number"), "{table}");
    }
}

#[test]
fn a_row_may_name_its_file_with_the_ending() {
    let folder = with_shops(&["a", "b"]);
    folder.write("shops/best.csv", "instance,best\na.txt,1231\nb,1300\n");
    let studies = ["shops", "shops/a.txt shops/b.txt"].map(|on| (format!("{STUDY} {on}"), "rows"));
    for (command, rows) in studies.into_iter().chain([(BENCH.to_owned(), "instances")]) {
        assert_eq!(column(&folder.json(&command)[rows], "/best_known"), json!([1231.0, 1300.0]));
    }
}

#[test]
fn a_row_that_is_longer_than_the_header_is_refused() {
    let folder = with_shops(&["a"]);
    folder.write("shops/best.csv", "instance,best\nb,5,,\na,1,231\n");
    assert!(folder.fails(2, BENCH).contains("line 3: this row has more cells"));
}

#[test]
fn a_value_below_the_proven_bound_is_told() {
    let folder = with_shops(&["a", "b"]);
    folder.write("shops/best.csv", "instance,best\na,1231\nb,123\n");
    for text in [folder.ok(&format!("{STUDY} shops")), said(&folder, BENCH)] {
        assert!(text.contains("value of `b` is below the lower bound"), "{text}");
    }
}

#[test]
fn rows_without_a_file_are_told() {
    let folder = with_shops(&["a", "b"]);
    folder.write("shops/best.csv", "instance,best\na.txt,1231\nb,\nc,5\nd,\n");
    let text = folder.ok(&format!("{STUDY} shops"));
    assert!(text.contains("no file for 2 rows") && text.contains("best.csv: c, d."), "{text}");
}
