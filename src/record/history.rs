//! What a plan must say for the next one to know how each machine is set up.

use ateam_agents::{Row, Time};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Legend;
use super::changeovers::Tables;

/// A plant's families by name, whichever problem it is solved as.
#[derive(Clone, Default)]
pub(crate) struct Families {
    /// With those that no order has. Empty if nothing needs them.
    pub names: Vec<String>,
    /// By job and operation.
    pub of_operations: Vec<Vec<usize>>,
    /// Whether the plant lists changeovers, so that a plan names each operation's family.
    pub are_shown: bool,
    /// Only planning again has them.
    pub changeovers: Tables,
}

impl Families {
    /// The name of a row's family, if plans show it.
    pub fn name_of(&self, row: &Row) -> Option<&str> {
        let of_job = self.of_operations.get(row.job).filter(|_| self.are_shown)?;
        Some(&self.names[*of_job.get(row.operation)?])
    }
}

/// How far a machine got with a family.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Stage {
    /// It was in the middle of the changeover to it.
    Changing,
    /// It had finished that changeover.
    Changed,
    /// It ran an operation that is no longer in the plant.
    Ran,
}

/// Something that a machine did in the frozen past, which no row of the new plan shows.
#[derive(Clone)]
pub(crate) struct Mark {
    pub machine: usize,
    /// When it began.
    pub time: Time,
    /// `None` if the old plan does not tell.
    pub family: Option<String>,
    pub stage: Stage,
    /// The least that a changeover from it counts as, if the plant has none for the family.
    pub setup: Time,
}

/// The marks that still bear on a changeover, by machine and time.
#[derive(Clone)]
pub(crate) struct History {
    /// The time until which the plan was frozen.
    pub until: Time,
    pub marks: Vec<Mark>,
}

/// The history as JSON, in at most this many parts. It has none if the rows tell it all.
pub(crate) fn parts(
    rows: &[Row],
    legend: &Legend,
    most: usize,
    time: impl Fn(Time) -> Value,
) -> Vec<Value> {
    let Some(History { until, marks }) = &legend.history else { return Vec::new() };
    let mut firsts: Vec<Option<&Row>> = vec![None; legend.closed.len()];
    for row in rows.iter().filter(|row| row.start >= *until) {
        let first = firsts[row.machine].get_or_insert(row);
        *first = if (row.start, row.end) < (first.start, first.end) { row } else { first };
    }
    let goes_on = |mark: &Mark| {
        firsts[mark.machine].is_some_and(|row| {
            let begins = row.setup_start.unwrap_or(row.start - row.setup.unwrap_or(0));
            let family = &legend.setup_families;
            let name = &family.names[family.of_operations[row.job][row.operation]];
            mark.stage != Stage::Ran && begins == mark.time && mark.family.as_ref() == Some(name)
        })
    };
    let write = |mark: &Mark| {
        let mut fields =
            json!({ "machine": mark.machine, "time": time(mark.time), "stage": mark.stage });
        legend.machines.get(mark.machine).inspect(|name| fields["machine_name"] = json!(name));
        mark.family.as_ref().inspect(|name| fields["family"] = json!(name));
        if mark.setup > 0 {
            fields["setup"] = json!(legend.unit.time(mark.setup));
        }
        fields
    };
    let marks: Vec<Value> = marks.iter().filter(|mark| !goes_on(mark)).map(write).collect();
    let chunks = marks.chunks(marks.len().div_ceil(most.max(1)).max(1));
    chunks.map(|marks| json!({ "until": time(*until), "marks": marks })).collect()
}
