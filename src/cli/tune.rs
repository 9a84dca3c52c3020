//! `ateam tune`.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use clap::value_parser;

use super::Failure;
use super::budget::BudgetArgs;
use super::caller::{Caller, Product};
use super::delivery::Delivery;
use super::input::{InstanceArgs, claim_team, instance_for};
use super::terminal::{self, Terminal};
use crate::config::parse_duration;
use crate::input::{Instance, Source};
use crate::record::error::count;
use crate::store::{Claims, Output};
use crate::{Options, Solver, Suite, Tuning, TuningProgress, TuningStage};

#[derive(clap::Args)]
#[command(
    mut_arg("time", |arg| arg.help("Stop each run after this long, such as 500ms, 10s or 2m [default: the team file's, or 1s without --steps or --stall]")),
    mut_arg("threads", |arg| arg.help("How many agents of a run work at once [default: 1]")),
    after_help = "\
Examples:
  ateam tune mine.toml shops/ --budget 1h -o tuned.toml
  ateam tune jobshop a.txt b.txt --param tabu --param relink.reach=0.2..0.8 --budget 10m -o tuned.toml
  ateam tune jobshop a.txt --list"
)]
pub(super) struct Args {
    /// A team file, or a built-in team's name
    team: PathBuf,
    /// The instances' files, or folders of them; the default is the team file's `instance`
    instances: Vec<PathBuf>,
    /// The wall time of the whole tuning, such as 20m or 1h
    #[arg(long = "budget", value_name = "DURATION", value_parser = parse_duration, required_unless_present_any = ["runs", "list"])]
    wall_time: Option<Duration>,
    /// The most runs of the whole tuning; with this alone and --deterministic, it repeats exactly
    #[arg(long, value_name = "N")]
    runs: Option<usize>,
    /// Tune only these keys, such as tabu, '*.share', tabu.tenure=2..20 or elite.policy=d1,d4 (repeatable) [default: '*']
    #[arg(long, value_name = "NAME.KEY[=VALUES]")]
    param: Vec<String>,
    /// Leave these keys as they are, such as prover or '*.paused' (repeatable)
    #[arg(long, value_name = "NAME.KEY")]
    fix: Vec<String>,
    /// Show the keys that would be tuned and their values, and run nothing
    #[arg(long, conflicts_with = "json")]
    list: bool,
    /// How many of the instances are kept for measuring the gain [default: a quarter]
    #[arg(long, value_name = "N")]
    hold_out: Option<usize>,
    #[command(flatten)]
    budget: BudgetArgs,
    /// The seed of the tuning and of its first run
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Running")]
    seed: u64,
    /// How many runs go at once [default: as many as the cores allow]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), help_heading = "Running")]
    parallel: Option<u16>,
    #[command(flatten)]
    reading: InstanceArgs,
    /// Write the tuned team to this .toml file
    #[arg(
        short,
        long,
        value_name = "FILE",
        required_unless_present = "list",
        help_heading = "Output"
    )]
    output: Option<PathBuf>,
    /// Record each run in this file, and go on from those that it has [default: NAME.journal.jsonl beside NAME.toml]
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    journal: Option<PathBuf>,
    /// Print the summary as JSON
    #[arg(long, help_heading = "Output")]
    json: bool,
}

pub(super) fn tune(
    args: &Args,
    solver: &Solver,
    started: Instant,
    terminal: &Terminal,
    caller: &Caller,
) -> Result<(), Failure> {
    let file = caller.team(&args.team)?;
    let source =
        instance_for(solver, &file, args.instances.first().map(|path| Source::Path(path)))?;
    let others = args.instances.iter().skip(1).map(PathBuf::as_path);
    let paths: Vec<_> = source.path().into_iter().chain(others).collect();
    let (suite, mut claims) =
        (Suite::read(&paths, &args.reading.hints(Some(&file)))?, Claims::default());
    suite.instances.iter().for_each(|instance| terminal.remark(instance));
    suite.notes.iter().for_each(|note| terminal.note(&format!("note: {note}")));
    suite.claim(&mut claims);
    claim_team(&args.team, &mut claims);
    if caller.reads_output() {
        claims.print()?;
    }

    let beside_output = args.output.as_ref().map(|path| path.with_extension("journal.jsonl"));
    let tuning = Tuning {
        budget: args.wall_time,
        runs: args.runs,
        parallel: args.parallel.map(usize::from),
        params: args.param.clone(),
        fixed: args.fix.clone(),
        hold_out: args.hold_out,
        journal: args.journal.clone().or(beside_output),
    };
    let options = |instance: &Instance| {
        let options = args.budget.options(instance);
        // A list runs no program.
        Options {
            seed: Some(args.seed),
            allow_commands: options.allow_commands || args.list,
            ..options
        }
    };
    let prepared = tuning.prepare(solver, &file, &suite.instances, options)?;
    if args.list {
        caller.keep(Product::Keys(prepared.list()));
        return if caller.reads_output() { terminal::print(&prepared.list()) } else { Ok(()) };
    }
    // Only a program may name no output.
    let output = args.output.as_ref().map(|path| Output::prepare(path, &["toml"])).transpose()?;
    args.output.iter().try_for_each(|path| claims.write(path, "--output"))?;
    tuning.journal.iter().try_for_each(|path| claims.write(path, "--journal"))?;
    let resumed = prepared.resume()?;

    terminal.note(&format!("{}; Ctrl-C gives the best team so far", prepared.describe()));
    if let Some(journal) = tuning.journal.as_ref().filter(|_| resumed.runs() > 0) {
        terminal.note(&format!(
            "going on after the {} in {}",
            count(resumed.runs(), "run"),
            journal.display()
        ));
    }
    let (interrupted, mut shown) = (terminal.signals.catch()?, None);
    let tuned = prepared.run(resumed, started, |progress| {
        show(progress, &mut shown, terminal);
        if interrupted.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    terminal.clear_status();
    let tuned = tuned?;
    if tuned.is_interrupted() {
        terminal.say(match tuning.journal {
            Some(_) => "interrupted; the same command goes on from here",
            None => "interrupted; without a journal, it cannot go on from here",
        });
    }
    if let Some(path) = args.output.as_ref().filter(|path| tuned.moves_programs(path)) {
        terminal.say(&format!(
            "note: the programs of {} run in its folder. Their commands are changed to suit, but not the paths that they open themselves",
            path.display()
        ));
    }
    let (json, table) = (terminal::json(&tuned), tuned.table());
    let content = |output: &Output| Ok(tuned.text_at(&output.path).into_bytes().into());
    let delivered = Delivery::new(terminal, &|| &json).send(
        output.as_slice(),
        content,
        || Ok(()),
        caller.reads_output().then_some(if args.json { &json } else { &table }),
    );
    caller.keep(Product::Tuned(tuned.into()));
    delivered
}

/// Without a status line, only the start of each race and of the validation. `shown` is the last of those.
fn show(progress: &TuningProgress, shown: &mut Option<usize>, terminal: &Terminal) {
    let step = match progress.stage {
        TuningStage::Starting => 0,
        TuningStage::Racing { race, .. } => race,
        TuningStage::Validating => usize::MAX,
    };
    if terminal.has_status() {
        terminal.set_status(&progress.to_string());
    } else if shown.replace(step) != Some(step) {
        terminal.note(&progress.to_string());
    }
}
