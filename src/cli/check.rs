//! `ateam check`.

use std::path::PathBuf;

use super::Failure;
use super::input::{InstanceArgs, spare};
use super::terminal::{Terminal, print};
use crate::input::{Plan, Source};
use crate::record::decimal::Decimal;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The instance's file or folder
    instance: PathBuf,
    /// A result, as JSON, CSV or xlsx
    result: PathBuf,
    #[command(flatten)]
    reading: InstanceArgs,
}

pub(super) fn check(args: &Args, terminal: &Terminal) -> Result<(), Failure> {
    spare([&args.instance, &args.result])?;
    let source = Source::Path(&args.instance);
    let claim = Plan::read(&args.result, &source.with_settings(args.reading.hints(None)))?;
    let freeze = Some(&claim).zip(claim.frozen_until);
    let instance = args.reading.read_beside(source, None, Some(&claim), freeze)?;
    terminal.remark(&instance);
    let (origin, name, rows) =
        (args.result.display(), instance.known.objective, instance.rows_of(&claim)?);
    let objective = instance.check(&rows).map_err(|fault| {
        Failure::Other(format!("{origin}: {}", claim.infeasible(fault, &instance.legend)))
    })?;
    for note in claim.compare(&rows, &instance)? {
        terminal.say(&format!("note: {note}"));
    }
    let unit = instance.legend.unit;
    let objective = unit.objective(objective);
    // A result holds a float, which has only some sixteen digits.
    let differs = |claimed: Decimal, found: Decimal| claimed.to_f64() != found.to_f64();
    for (measure, value) in instance.problem.measures(&rows) {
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
