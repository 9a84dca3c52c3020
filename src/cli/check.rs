//! `ateam check`.

use std::path::{Path, PathBuf};

use super::Failure;
use super::input::InstanceArgs;
use super::terminal::print;
use crate::InputError;
use crate::formats::Claim;
use crate::problems::Instance;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The instance's file
    instance: PathBuf,
    /// A result, as JSON or CSV
    result: PathBuf,
    #[command(flatten)]
    reading: InstanceArgs,
}

pub(super) fn check(args: &Args) -> Result<(), Failure> {
    let instance = args.reading.read(&args.instance)?;
    let claim = read_claim(&args.result, &instance)?;
    let (origin, name) = (args.result.display(), instance.known.objective);
    let objective = instance.problem.check(&claim.schedule).map_err(|violation| {
        Failure::Other(format!(
            "{origin}: the schedule is infeasible: {}",
            instance.legend.explain(&violation)
        ))
    })?;
    let objective = instance.legend.unit.objective(objective);
    match claim.objective {
        // A result holds a float, which has only some sixteen digits.
        Some(claimed) if claimed.to_f64() != objective.to_f64() => Err(Failure::Other(format!(
            "{origin}: the objective is given as {claimed}, but the {name} is {objective}"
        ))),
        _ => print(&format!("feasible, {name} {objective}\n")),
    }
}

/// A stored schedule, unless it is for another problem.
pub(super) fn read_claim(path: &Path, instance: &Instance) -> Result<Claim, InputError> {
    let claim = Claim::read(path, &instance.legend)?;
    if let Some(problem) = claim.problem.as_ref().filter(|problem| *problem != instance.known.name)
    {
        let message =
            format!("the result is for `{problem}`, but the instance is `{}`", instance.known.name);
        return Err(InputError::new(&path.display().to_string(), None, message));
    }
    Ok(claim)
}
