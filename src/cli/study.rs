//! `ateam study`.

use std::path::PathBuf;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use clap::value_parser;

use super::Failure;
use super::budget::BudgetArgs;
use super::ctl::setting;
use super::delivery::Delivery;
use super::input::{InstanceArgs, claim_team, find_team, instance_for};
use super::terminal::{self, Terminal};
use crate::input::{Instance, Source};
use crate::store::{Claims, Output};
use crate::study::{Design, MAX_SEEDS};
use crate::{Experiment, Options, Solver, Study};

#[derive(clap::Subcommand)]
#[command(after_help = "A run takes 1s on one thread unless you say otherwise.")]
pub(super) enum Command {
    /// Add the agents one after another
    Scale {
        #[command(flatten)]
        common: Common,
        /// The agents to add, such as ite+gt-hybrid,dte,si [default: the file's order, each with those it needs]
        #[arg(long, value_name = "AGENTS", value_delimiter = ',')]
        order: Vec<String>,
        /// Add them to one run at equal intervals, not in separate runs
        #[arg(long)]
        live: bool,
    },
    /// Run each agent alone, the team without each agent, and the whole team
    Synergy {
        #[command(flatten)]
        common: Common,
    },
    /// Follow a memory's best and worst under each policy
    Policies {
        #[command(flatten)]
        common: Common,
        /// The memory [default: the first complete one that is not gated]
        #[arg(long, value_name = "NAME")]
        memory: Option<String>,
        /// The policies [default: all]
        #[arg(long, value_name = "NAMES", value_delimiter = ',')]
        policies: Vec<String>,
    },
    /// Give one parameter several values
    Sweep {
        #[command(flatten)]
        common: Common,
        /// An agent's or a memory's key, such as gt-hybrid.delta or complete.policy.tolerance; or `shares`
        #[arg(long, value_name = "NAME.KEY")]
        param: String,
        /// Its values, such as 0.1,0.2,0.5
        #[arg(long, value_name = "VALUES", value_delimiter = ',', required = true)]
        values: Vec<String>,
    },
}

#[derive(clap::Args)]
#[command(
    mut_arg("time", |arg| arg.help("Stop each run after this long, such as 500ms, 10s or 2m [default: the team file's, or 1s without --steps or --stall]")),
    mut_arg("threads", |arg| arg.help("How many agents of a run work at once [default: 1]"))
)]
pub(super) struct Common {
    /// A team file, or a built-in team's name
    team: PathBuf,
    /// The instances' files; the default is the team file's `instance`
    instances: Vec<PathBuf>,
    /// Keep only these agents of the team
    #[arg(long, value_name = "AGENTS", value_delimiter = ',')]
    only: Vec<String>,
    /// Change the team first (repeatable)
    #[arg(long, value_name = "NAME.KEY=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    #[command(flatten)]
    budget: BudgetArgs,
    /// The runs of each variant
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u64).range(1..=MAX_SEEDS), help_heading = "Running")]
    seeds: u64,
    /// The first seed
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Running")]
    seed: u64,
    /// How many runs go at once [default: as many as the cores allow]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), help_heading = "Running")]
    parallel: Option<u16>,
    #[command(flatten)]
    reading: InstanceArgs,
    /// Print JSON, not a table
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write a .csv, .json, .svg or .html file (repeatable)
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
    /// Write each run's trace and result into this folder, for `ateam report`
    #[arg(long, value_name = "FOLDER", help_heading = "Output")]
    trace: Option<PathBuf>,
    /// Add every acceptance, rejection and destruction to the traces
    #[arg(long, requires = "trace", help_heading = "Output")]
    trace_decisions: bool,
}

impl Command {
    fn experiment(&self) -> (Experiment, &Common) {
        let (design, common) = match self {
            Self::Scale { common, order, live } => {
                (Design::Scale { order: order.clone(), live: *live }, common)
            }
            Self::Synergy { common } => (Design::Synergy, common),
            Self::Policies { common, memory, policies } => {
                (Design::Policies { memory: memory.clone(), policies: policies.clone() }, common)
            }
            Self::Sweep { common, param, values } => {
                (Design::Sweep { key: param.clone(), values: values.clone() }, common)
            }
        };
        let mut experiment = Experiment::of(design);
        (experiment.seeds, experiment.parallel) = (common.seeds, common.parallel.map(usize::from));
        (experiment.only, experiment.set) = (common.only.clone(), common.set.clone());
        (experiment.trace, experiment.trace_decisions) =
            (common.trace.clone(), common.trace_decisions);
        (experiment, common)
    }
}

pub(super) fn study(
    command: &Command,
    solver: &Solver,
    terminal: &Terminal,
) -> Result<(), Failure> {
    let (experiment, common) = command.experiment();
    let outputs = common.output.iter().map(|path| Output::prepare(path, &Study::EXTENSIONS));
    let outputs = outputs.collect::<Result<Vec<_>, _>>()?;
    let file = find_team(&common.team)?;
    let read = |path| -> Result<Instance, Failure> {
        let source = instance_for(solver, &file, path)?;
        let instance = Instance::from_source(source, &common.reading.hints(Some(&file)), None)?;
        terminal.remark(&instance);
        Ok(instance)
    };
    let instances = match &common.instances[..] {
        [] => vec![read(None)?],
        paths => {
            paths.iter().map(|path| read(Some(Source::Path(path)))).collect::<Result<_, _>>()?
        }
    };
    let options = |instance: &Instance| Options {
        seed: Some(common.seed),
        ..common.budget.options(instance)
    };
    let prepared = experiment.prepare(solver, &file, &instances, options)?;
    let mut claims = Claims::default();
    instances.iter().for_each(|instance| instance.claim(&mut claims));
    claim_team(&common.team, &mut claims);
    claims.print()?;
    common.output.iter().try_for_each(|path| claims.write(path, "--output"))?;
    prepared.claim(&mut claims)?;

    let runs = prepared.runs();
    terminal.note(&format!(
        "{runs} runs, {} at a time: {}; Ctrl-C gives those that are done",
        prepared.parallel(),
        prepared.budget()
    ));
    let (interrupted, made) = (terminal.signals.catch()?, AtomicUsize::new(0));
    let (study, failure) = prepared.run(&interrupted, |done, latest| {
        made.store(done, Relaxed);
        terminal.count(done, runs, latest);
    });
    terminal.clear_status();
    let failure = failure.map(Failure::from);
    if interrupted.load(Relaxed) {
        let complete = made.into_inner() - usize::from(failure.is_some());
        terminal.say(&format!("interrupted after {complete} of {runs} runs"));
    }
    if study.rows.is_empty() {
        return Err(failure.unwrap_or(Failure::Other("no run was complete".to_owned())));
    }
    let (json, table) = (terminal::json(&study), study.table());
    let delivered = Delivery::new(terminal, &|| &json).send(
        &outputs,
        |output| Ok(study.content(output.extension)?.into_bytes().into()),
        || Ok(()),
        Some(if common.json { &json } else { &table }),
    );
    terminal.first_of(failure.map_or(Ok(()), Err), delivered)
}
