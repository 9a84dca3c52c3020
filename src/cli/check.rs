//! `ateam check`.

use std::path::PathBuf;

use super::Failure;
use super::input::InstanceArgs;
use super::terminal::print;
use crate::InputError;
use crate::formats::Claim;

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
