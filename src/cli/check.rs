//! `ateam check` and `ateam bound`: what can be said of an instance without a search.

use std::path::PathBuf;

use serde_json::json;

use super::Failure;
use super::input::InstanceArgs;
use super::terminal::{json, print};
use crate::InputError;
use crate::formats::Claim;
use crate::report::FORMAT;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The instance's file
    instance: PathBuf,
    /// A result, as --json or --output wrote it
    result: PathBuf,
    #[command(flatten)]
    reading: InstanceArgs,
}

pub(super) fn check(args: &Args) -> Result<(), Failure> {
    let instance = args.reading.read(&args.instance)?;
    let claim = Claim::read(&args.result)?;
    let (origin, name) = (args.result.display().to_string(), instance.known.objective);
    if let Some(problem) = claim.problem.filter(|problem| problem != instance.known.name) {
        let message =
            format!("the result is for `{problem}`, but the instance is `{}`", instance.known.name);
        return Err(InputError::new(&origin, None, message).into());
    }
    let objective = instance.problem.check(&claim.schedule).map_err(|violation| {
        Failure::Other(format!("{origin}: the schedule is infeasible: {violation}"))
    })?;
    match claim.objective {
        Some(claimed) if claimed != objective => Err(Failure::Other(format!(
            "{origin}: the objective is given as {claimed}, but the {name} is {objective}"
        ))),
        _ => print(&format!("feasible, {name} {objective}\n")),
    }
}

#[derive(clap::Args)]
pub(super) struct BoundArgs {
    /// The instance's file
    instance: PathBuf,
    #[command(flatten)]
    reading: InstanceArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn bound(args: &BoundArgs) -> Result<(), Failure> {
    let instance = args.reading.read(&args.instance)?;
    let bound = instance.problem.lower_bound();
    print(&if args.json {
        json(
            &json!({ "format": FORMAT, "problem": instance.known.name, "instance": instance.name, "lower_bound": bound }),
        )
    } else {
        format!("lower bound {bound}\n")
    })
}
