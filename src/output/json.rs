//! A result as JSON.

use crate::record::{Legend, Report};

/// The result as JSON, with a line for each row of its schedule.
pub(crate) fn result(report: &Report, legend: &Legend) -> String {
    let head = legend.unit.present(&Report { schedule: Vec::new(), ..report.clone() });
    let head = format!("{head:#}\n");
    // No text can hold this, as its line break and quotes would be escaped.
    let (before, after) = head.split_once("\n  \"schedule\": []").expect("a result has a schedule");
    let mut text = format!("{before}\n  \"schedule\": [").into_bytes();
    for (index, row) in report.schedule.iter().enumerate() {
        text.extend(if index == 0 { &b"\n    "[..] } else { b",\n    " });
        serde_json::to_writer(&mut text, &legend.show(row)).expect("memory takes any write");
    }
    String::from_utf8(text).expect("JSON is text") + "\n  ]" + &closed(report, legend) + after
}

/// The field `closed`, with a line for each machine, so that a chart needs only the result.
fn closed(report: &Report, legend: &Legend) -> String {
    if legend.closed.iter().all(Vec::is_empty) {
        return String::new();
    }
    let end = report.schedule.iter().map(|row| row.end).max().unwrap_or(0);
    let line = |machine| {
        let periods = legend.closed_before(machine, end);
        let periods: Vec<_> = periods.map(|one| one.map(|time| legend.unit.time(time))).collect();
        format!("\n    {}", serde_json::json!(periods))
    };
    let lines: Vec<_> = (0..legend.closed.len()).map(line).collect();
    format!(",\n  \"closed\": [{}\n  ]", lines.join(","))
}
