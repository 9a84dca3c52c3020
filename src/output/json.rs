//! A result as JSON.

use serde::Serialize;
use serde_json::{Value, json};

use super::findings::{Findings, JobSpan, Load};
use crate::record::{Legend, Report, clock, history};

/// With a line for each row of its schedule, each late job, each job's families, and each machine's closed periods.
pub(crate) fn result(report: &Report, legend: &Legend) -> String {
    let findings = Findings::of(&report.schedule, legend);
    let mut head = legend.unit.present(&Report { schedule: Vec::new(), ..report.clone() });
    let (share, worker) =
        (|load: &Load| (load.share() * 1e4).round() / 1e4, findings.bottleneck_worker());
    let bottleneck = findings.busiest_machine().map(|(machine, load)| {
        without_nulls(json!({
            "machine": machine,
            "machine_name": legend.machines.get(machine),
            "load": share(load),
            "worker": worker.map(|(worker, _)| worker),
            "worker_name": worker.and_then(|(worker, _)| legend.workers.get(worker)),
            "worker_load": worker.map(|(_, load)| share(load)),
        }))
    });
    head["plan_start"] = json!(legend.start.map(clock::iso));
    head["time_unit"] = json!(legend.time_unit.map(|unit| unit.symbol()));
    head["bottleneck"] = json!(bottleneck);
    head["moved"] = json!(findings.moved.map(|[moved, _]| moved));
    let time = |time| json!(legend.unit.time(time));
    head["history"] = json!(history::parts(&report.schedule, legend, 1, time).pop());
    let head = format!("{:#}\n", without_nulls(head));
    // No text can hold this, as its line break and quotes would be escaped.
    let (before, after) = head.split_once("\n  \"schedule\": []").expect("a result has a schedule");

    let mut text = before.as_bytes().to_vec();
    list(&mut text, "schedule", report.schedule.iter().map(|row| legend.show(row)));
    if findings.jobs.iter().any(|job| job.due.is_some()) {
        text.push(b',');
        list(
            &mut text,
            "late",
            findings.late().into_iter().map(|(index, job)| late(index, job, legend)),
        );
    }
    let families = &legend.setup_families;
    if families.are_shown {
        let names = |job: &Vec<usize>| Vec::from_iter(job.iter().map(|&one| &families.names[one]));
        text.push(b',');
        list(&mut text, "families", families.of_operations.iter().map(names));
    }
    // So that a chart needs only the result.
    if legend.closed.iter().any(|periods| !periods.is_empty()) {
        let periods = |machine| -> Vec<_> {
            legend
                .closed_before(machine, findings.end)
                .map(|one| one.map(|time| legend.unit.time(time)))
                .collect()
        };
        text.push(b',');
        list(&mut text, "closed", (0..legend.closed.len()).map(periods));
    }
    String::from_utf8(text).expect("JSON is text") + after
}

fn late(index: usize, job: &JobSpan, legend: &Legend) -> Value {
    let late_by = legend.unit.time(job.late());
    without_nulls(
        json!({ "job": index, "job_name": legend.jobs.get(index), "late_by": late_by, "late_alone": job.is_late_alone }),
    )
}

fn without_nulls(mut object: Value) -> Value {
    object
        .as_object_mut()
        .into_iter()
        .for_each(|fields| fields.retain(|_, value| !value.is_null()));
    object
}

fn list(text: &mut Vec<u8>, key: &str, items: impl Iterator<Item = impl Serialize>) {
    text.extend(format!("\n  \"{key}\": [").bytes());
    for (index, item) in items.enumerate() {
        text.extend(if index == 0 { &b"\n    "[..] } else { b",\n    " });
        serde_json::to_writer(&mut *text, &item).expect("memory takes any write");
    }
    text.extend(b"\n  ]");
}
