//! `ateam report`.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::Failure;
use super::terminal::{print, save};
use crate::InputError;
use crate::input::problems::Known;
use crate::output::page::{self, History};
use crate::record::FORMAT;
use crate::record::error::too_new;
use crate::record::text::read_text;
use crate::store::{Claims, MAX_RESULT_BYTES, Output, trace};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  ateam solve shop.txt --output best.json --trace run.jsonl
  ateam report best.json run.jsonl --output report.html")]
pub(super) struct Args {
    /// A result, as --json or --output wrote it
    result: PathBuf,
    /// The same run's trace, for the data flow and the course over time
    #[arg(value_name = "TRACE")]
    trace_file: Option<PathBuf>,
    /// The trace, as an option
    #[arg(long, value_name = "FILE", conflicts_with = "trace_file")]
    trace: Option<PathBuf>,
    /// Write to this .html file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// What the page cannot do without. Its numbers are in the user's unit.
#[derive(Deserialize)]
#[expect(dead_code, reason = "some fields are only checked")]
struct Stored {
    format: u32,
    problem: String,
    instance: String,
    seed: u64,
    seconds: f64,
    objective: f64,
    lower_bound: f64,
    agents: Vec<crate::AgentReport>,
    schedule: Vec<Bar>,
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "the fields are only checked")]
struct Bar {
    job: usize,
    machine: usize,
    start: f64,
    end: f64,
}

pub(super) fn report(args: &Args) -> Result<(), Failure> {
    let output = args.output.as_deref().map(|path| Output::prepare(path, &["html"])).transpose()?;
    let (trace, mut claims) = (args.trace_file.as_ref().or(args.trace.as_ref()), Claims::default());
    claims.read(&args.result, "the result");
    trace.inspect(|path| claims.read(path, "the trace"));
    claims.print()?;
    args.output.iter().try_for_each(|path| claims.write(path, "--output"))?;
    let (origin, json) =
        (args.result.display().to_string(), read_text(&args.result, MAX_RESULT_BYTES)?);
    let result: Stored = serde_json::from_str(&json).map_err(|cause| {
        InputError::new(
            &origin,
            Some(cause.line().max(1)),
            format!("this is not a result as `--json` writes it: {cause}"),
        )
    })?;
    too_new(result.format, FORMAT).map_err(|message| InputError::new(&origin, None, message))?;
    let history = trace.map(|path| replay(path, &result)).transpose()?;
    let page = page::kept(
        &result.instance,
        &json,
        Known::objective_of(&result.problem),
        &history.unwrap_or_default(),
    );
    output.map_or_else(|| print(&page), |output| save(&output, &page))
}

/// A last line that was cut short is left out.
fn replay(path: &Path, result: &Stored) -> Result<History, InputError> {
    let (mut history, mut is_first, mut is_empty) = (History::default(), true, true);
    trace::read(path, |line| {
        let is_cut = !std::mem::take(&mut is_first) && !line.ends_with('\n');
        if line.trim().is_empty() || is_cut && serde_json::from_str::<IgnoredAny>(line).is_err() {
            return Ok(());
        }
        let malformed = |cause| format!("this is not an event as --trace writes it: {cause}");
        if !line.trim_start().starts_with('{') {
            return Err("this is not an event as --trace writes it".to_owned());
        }
        // Most lines of a long trace need not be parsed twice.
        if line.contains("run_started") {
            let event: serde_json::Value = serde_json::from_str(line).map_err(malformed)?;
            if event["event"] == "run_started" {
                too_new(u32::deserialize(&event["format"]).map_err(malformed)?, FORMAT)?;
                if event["seed"] != result.seed || event["instance"] != result.instance {
                    return Err(
                        "the trace is of another run than the result: give the two of one run"
                            .to_owned(),
                    );
                }
            }
        }
        is_empty = false;
        history.observe(line).map_err(malformed)
    })?;
    if is_empty {
        tracing::warn!(?path, "the trace has no events, so the page shows only the result");
    }
    Ok(history)
}
