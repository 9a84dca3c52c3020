//! The lines that a team and a program exchange, in the user's unit and names.

use ateam_agents::{Objective, Row};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Number, Value, json};

use crate::record::decimal::Decimal;
use crate::record::error::{some, suggest};
use crate::record::{Legend, Unit};

const PROTOCOL: u32 = 1;

/// A request with rows has why they cannot be read, if they cannot.
pub(super) enum Request {
    Pick,
    Best,
    Take,
    Members { waits: bool },
    Member(Action, Named),
    Submit(Result<Vec<Row>, String>),
    Send(Result<Vec<Row>, String>),
}

/// What a program can ask about one member.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    Schedule,
    Distances,
    Destroy,
}

/// A member, as a request names it.
pub(super) struct Named {
    pub solution: u64,
    pub memory: Option<String>,
}

const ASKS: [&str; 7] = ["pick", "best", "take", "members", "schedule", "distances", "destroy"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Wire<Rows> {
    ask: Option<String>,
    wait: Option<bool>,
    solution: Option<u64>,
    memory: Option<String>,
    submit: Option<Rows>,
    send: Option<Rows>,
}

/// A result's row has further fields, which follow from these.
#[derive(Deserialize)]
#[serde(
    expecting = "a row such as {\"job\": 0, \"operation\": 0, \"machine\": 2, \"start\": 0, \"end\": 5}"
)]
struct WireRow {
    job: usize,
    #[serde(default)]
    operation: usize,
    machine: usize,
    worker: Option<usize>,
    start: Number,
    end: Number,
    setup: Option<Number>,
    resources: Option<Number>,
}

impl Request {
    /// `Err` if the line is no request at all.
    pub fn parse(line: &[u8], legend: &Legend) -> Result<Self, String> {
        let shown = || some([String::from_utf8_lossy(line[..line.len().min(240)].trim_ascii())], 1);
        if !line.trim_ascii_start().starts_with(b"{") {
            return Err(format!(
                "it printed {}, which is no JSON object: print all but requests to standard error",
                shown()
            ));
        }
        let unknown = |why: &str| format!("it printed {}, which is no request: {why}", shown());
        let text = str::from_utf8(line).map_err(|_| unknown("write UTF-8"))?;
        let wire = match serde_json::from_str::<Wire<Vec<WireRow>>>(text) {
            Ok(wire) => wire.map(|rows| read_rows(rows, legend)),
            // Either the request is at fault, or only its rows.
            Err(fault) => serde_json::from_str::<Wire<IgnoredAny>>(text)
                .map_err(|cause| unknown(&explain(&cause, text)))?
                .map(|_| {
                    Err(format!("format: this is no list of rows: {}", explain(&fault, text)))
                }),
        };
        let Wire { ask, mut wait, mut solution, mut memory, submit, send } = wire;
        let mut about = |action| {
            let missing = || unknown("give the member's number as `solution`");
            let solution = solution.take().ok_or_else(missing)?;
            Ok::<_, String>(Self::Member(action, Named { solution, memory: memory.take() }))
        };
        let request = match (ask.as_deref(), submit, send) {
            (Some("pick"), None, None) => Self::Pick,
            (Some("best"), None, None) => Self::Best,
            (Some("take"), None, None) => Self::Take,
            (Some("members"), None, None) => Self::Members { waits: wait.take() == Some(true) },
            (Some("schedule"), None, None) => about(Action::Schedule)?,
            (Some("distances"), None, None) => about(Action::Distances)?,
            (Some("destroy"), None, None) => about(Action::Destroy)?,
            (Some(other), None, None) => return Err(unknown(&suggest(other, ASKS))),
            (None, Some(rows), None) => Self::Submit(rows),
            (None, None, Some(rows)) => Self::Send(rows),
            _ => return Err(unknown("give one of `ask`, `submit` and `send`")),
        };
        let unused = [wait.map(|_| "wait"), solution.map(|_| "solution"), memory.map(|_| "memory")];
        match unused.into_iter().flatten().next() {
            Some(key) => Err(unknown(&format!("it takes no `{key}`"))),
            None => Ok(request),
        }
    }
}

impl<Rows> Wire<Rows> {
    fn map<Read>(self, read: impl Fn(Rows) -> Read) -> Wire<Read> {
        let Self { ask, wait, solution, memory, submit, send } = self;
        Wire { ask, wait, solution, memory, submit: submit.map(&read), send: send.map(&read) }
    }
}

/// With the text before the fault, as a column says little in a line of thousands. The parser's own
/// message can quote the whole line.
fn explain(cause: &serde_json::Error, text: &str) -> String {
    let message =
        cause.to_string().replace("u64", "usize").replace("usize", "a whole number from 0");
    let message: String =
        message.split(" at line ").take(1).flat_map(str::chars).take(200).collect();
    let end = text.ceil_char_boundary(cause.column());
    format!(
        "{message}, at the end of `{}`",
        &text[text.floor_char_boundary(end.saturating_sub(60))..end]
    )
}

fn read_rows(rows: Vec<WireRow>, legend: &Legend) -> Result<Vec<Row>, String> {
    let row = |wire: WireRow| {
        let whole = |number: &Number, places: u8| {
            // A program that adds floats may well say 0.30000000000000004.
            let decimal = match number.as_i64() {
                Some(units) if places == 0 => return Ok(units),
                Some(units) => Some(Decimal::new(units, 0)),
                None => number.as_f64().and_then(Decimal::from_float),
            };
            decimal.and_then(|decimal| decimal.exactly(places)).ok_or_else(|| {
                format!(
                    "format: job {} operation {} has {number}, which is too large or has more than the {places} decimals that the instance allows",
                    wire.job, wire.operation
                )
            })
        };
        let time = |number| whole(number, legend.unit.time);
        let mut row =
            Row::new(wire.job, wire.operation, wire.machine, time(&wire.start)?, time(&wire.end)?);
        row.worker = wire.worker;
        row.setup = wire.setup.as_ref().map(time).transpose()?;
        row.resources = wire.resources.as_ref().map(|amount| whole(amount, 0)).transpose()?;
        Ok(row)
    };
    rows.into_iter().map(row).collect()
}

/// What the team says first, but for the instance.
#[derive(Serialize)]
pub(super) struct Greeting {
    pub agent: String,
    pub params: Value,
    pub seed: u32,
    /// What its memories hold.
    pub reads: Vec<&'static str>,
    pub writes: Vec<&'static str>,
}

impl Greeting {
    /// `instance` is JSON.
    pub fn line(&self, instance: &str, legend: &Legend) -> String {
        #[derive(Serialize)]
        struct First<'a> {
            protocol: u32,
            instance: &'a RawValue,
            #[serde(flatten)]
            greeting: &'a Greeting,
            #[serde(skip_serializing_if = "Option::is_none")]
            decimals: Option<Unit>,
        }
        let instance = serde_json::from_str(instance).expect("the instance is JSON");
        let decimals = Some(legend.unit).filter(|unit| !unit.is_whole());
        line(&First { protocol: PROTOCOL, instance, greeting: self, decimals })
    }
}

pub(super) fn line(message: &impl Serialize) -> String {
    serde_json::to_string(message).expect("messages have only text keys") + "\n"
}

/// An answer with rows, which are too many to make a tree of values for.
#[derive(Serialize)]
#[serde(untagged)]
enum WithRows<Shown> {
    Complete { objective: Decimal, schedule: Vec<Shown> },
    Partial { partial: Vec<Shown> },
}

pub(super) fn schedule(rows: &[Row], objective: Objective, legend: &Legend) -> String {
    let schedule = rows.iter().map(|row| legend.show(row)).collect();
    line(&WithRows::Complete { objective: legend.unit.objective(objective), schedule })
}

pub(super) fn partial(rows: &[Row], legend: &Legend) -> String {
    line(&WithRows::Partial { partial: rows.iter().map(|row| legend.show(row)).collect() })
}

pub(super) fn verdict(is_accepted: bool, objective: Objective, legend: &Legend) -> String {
    line(&json!({ "accepted": is_accepted, "objective": legend.unit.objective(objective) }))
}

pub(super) fn sent() -> String {
    line(&json!({ "accepted": true }))
}

pub(super) fn error(why: &str) -> String {
    line(&json!({ "error": why }))
}
