//! `ateam check`.

use std::path::{Path, PathBuf};

use ateam_agents::Problem;
use ateam_agents::shop::Shop;

use super::Failure;
use super::input::InstanceArgs;
use super::terminal::print;
use crate::InputError;
use crate::input::Claim;
use crate::input::problems::Instance;
use crate::record::decimal::Decimal;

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
    let unit = instance.legend.unit;
    let objective = unit.objective(objective);
    // A result holds a float, which has only some sixteen digits.
    let differs = |claimed: Decimal, found: Decimal| claimed.to_f64() != found.to_f64();
    for (measure, value) in instance.problem.measures(&claim.schedule) {
        let value = unit.measure(measure, value);
        let is_wrong = |claim: &&(String, Decimal)| claim.0 == measure && differs(claim.1, value);
        if let Some((_, claimed)) = claim.measures.iter().find(is_wrong) {
            let message = format!("{origin}: `{measure}` is given as {claimed}, but it is {value}");
            return Err(Failure::Other(message));
        }
    }
    if let Some(claimed) = claim.objective.filter(|&claimed| differs(claimed, objective)) {
        let (name, mend) = match &instance.legend.objective {
            Some(sum) => (sum.as_str(), "; if the run had --objective, give the same here"),
            None => (name, ""),
        };
        return Err(Failure::Other(format!(
            "{origin}: the objective is given as {claimed}, but the {name} is {objective}{mend}"
        )));
    }
    print(&format!("feasible, {name} {objective}\n"))
}

/// A stored schedule, unless it is for another problem. Any other problem's may serve a shop, and the reverse.
pub(super) fn read_claim(path: &Path, instance: &Instance) -> Result<Claim, InputError> {
    let claim = Claim::read(path, &instance.legend)?;
    let name = instance.known.name;
    let is_other = |problem: &&String| *problem != name && ![problem, name].contains(&Shop::NAME);
    if let Some(problem) = claim.problem.as_ref().filter(is_other) {
        let message = format!("the result is for `{problem}`, but the instance is `{name}`");
        return Err(InputError::new(&path.display().to_string(), None, message));
    }
    Ok(claim)
}
