//! `ateam report`.

use std::path::PathBuf;

use super::Failure;
use super::terminal::{print, save};
use crate::InputError;
use crate::input::problems::Known;
use crate::output::page::{self, StoredResult};
use crate::record::FORMAT;
use crate::record::error::too_new;
use crate::record::text::read_text;
use crate::store::{Claims, MAX_RESULT_BYTES, Output};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  ateam solve shop.txt --output best.json --trace run.jsonl
  ateam report best.json run.jsonl --output report.html")]
pub(super) struct Args {
    /// A result, as --json or --output wrote it
    result: PathBuf,
    /// The same run's trace, for the data flow and the course over time
    trace: Option<PathBuf>,
    /// Write to this .html file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn report(args: &Args) -> Result<(), Failure> {
    let output = args.output.as_deref().map(|path| Output::prepare(path, &["html"])).transpose()?;
    let (trace, mut claims) = (args.trace.as_ref(), Claims::default());
    claims.read(&args.result, "the result");
    trace.inspect(|path| claims.read(path, "the trace"));
    claims.print()?;
    args.output.iter().try_for_each(|path| claims.write(path, "--output"))?;
    let (origin, json) =
        (args.result.display().to_string(), read_text(&args.result, MAX_RESULT_BYTES)?);
    let result: StoredResult = serde_json::from_str(&json).map_err(|cause| {
        InputError::new(
            &origin,
            Some(cause.line().max(1)),
            format!("this is not a result as `--json` writes it: {cause}"),
        )
    })?;
    too_new(result.format, FORMAT).map_err(|message| InputError::new(&origin, None, message))?;
    let history = trace.map(|path| result.replay(path)).transpose()?;
    let page = page::kept(
        &result.instance,
        &json,
        Known::objective_of(&result.problem),
        &history.unwrap_or_default(),
    );
    output.map_or_else(|| print(&page), |output| save(&output, &page))
}
