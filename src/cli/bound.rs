//! `ateam bound`.

use std::path::PathBuf;
use std::time::Instant;

use ateam_agents::Role;
use serde_json::json;

use super::Failure;
use super::budget::BudgetArgs;
use super::input::{InstanceArgs, spare};
use super::progress::{Progress, follow};
use super::terminal::{Terminal, json, print};
use crate::input::Instance;
use crate::record::FORMAT;
use crate::{Change, Options, Report, Solver, TeamFile};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The instance's file
    instance: PathBuf,
    /// Solve the relaxation alone, without separating cuts
    #[arg(long)]
    no_cuts: bool,
    #[command(flatten)]
    budget: BudgetArgs,
    /// The seed; the default is a fresh one
    #[arg(long, value_name = "N", help_heading = "Running")]
    seed: Option<u64>,
    #[command(flatten)]
    reading: InstanceArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn bound(
    args: &Args,
    solver: &Solver,
    started: Instant,
    terminal: &Terminal,
) -> Result<(), Failure> {
    spare([&args.instance])?;
    let instance = args.reading.read(&args.instance)?;
    terminal.remark(&instance);
    let report = instance
        .known
        .bounding_team
        .map(|team| raise(team, &instance, args, solver, started, terminal))
        .transpose()?;
    let bound =
        report.as_ref().map_or_else(|| instance.problem.lower_bound(), |report| report.lower_bound);
    let unit = instance.legend.unit;
    let print = |text: &str| terminal.signals.unless_ended(|| print(text), || {});
    if args.json {
        let mut result = json!({ "format": FORMAT, "problem": instance.known.name, "instance": instance.name, "lower_bound": bound });
        if let Some(report) = report {
            (result["upper_bound"], result["stop"], result["seconds"]) =
                (json!(report.objective), json!(report.stop), json!(report.seconds));
        }
        let notes = instance.remarks();
        if !notes.is_empty() {
            result["notes"] = json!(notes);
        }
        return print(&json(&unit.present(&result)));
    }
    let bound = unit.objective(bound);
    print(&match report {
        Some(report) if report.optimal => format!("lower bound {bound}, which a schedule meets\n"),
        Some(report) => {
            format!(
                "lower bound {bound}; the best schedule seen has {}\n",
                unit.objective(report.objective)
            )
        }
        None => format!("lower bound {bound}\n"),
    })
}

/// Runs the team that raises a problem's bound.
fn raise(
    team: &str,
    instance: &Instance,
    args: &Args,
    solver: &Solver,
    started: Instant,
    terminal: &Terminal,
) -> Result<Report, Failure> {
    let (file, vocabulary) = (TeamFile::built_in(team)?, solver.vocabulary(instance.known));
    let separates = |name| {
        vocabulary.kinds.iter().any(|kind| kind.name == name && kind.role == Role::Separator)
    };
    let unwanted = file
        .validate(&vocabulary)?
        .agents
        .into_iter()
        .filter(|agent| args.no_cuts && separates(agent.kind));
    let (file, _) = file.changed(
        &unwanted.map(|agent| Change::remove_agent(&agent.name)).collect::<Vec<_>>(),
        &vocabulary,
    )?;

    let interrupted = terminal.signals.catch()?;
    let (sender, events) = std::sync::mpsc::channel();
    let options = Options {
        seed: args.seed,
        started: Some(started),
        events: Some(sender),
        ..args.budget.options(instance)
    };
    let run = solver.start(&file, instance, options)?;
    follow(&run.handle(), &events, &interrupted, Progress::new(terminal, instance), |_| {});
    Ok(run.wait()?)
}
