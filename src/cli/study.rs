//! `ateam study`.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

use clap::value_parser;

use super::Failure;
use super::budget::{self, BudgetArgs};
use super::ctl::setting;
use super::input::{InstanceArgs, find_team, instance_for};
use super::progress::catch_signals;
use super::terminal::{self, Terminal};
use crate::input::Instance;
use crate::store::Output;
use crate::study::{Design, MAX_SEEDS, Plan, Study, Subject, Tracing, Trial, run_all};
use crate::{Options, StopRules};

/// The time of a run, if neither a flag nor the team file says when to stop.
const DEFAULT_TIME: Duration = Duration::from_secs(1);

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

impl Common {
    /// A file such as `02-ta01-d2-seed1.jsonl`. Its number is its row's, which keeps like names apart.
    fn tracing(
        &self,
        row: usize,
        instance: &Instance,
        variant: &str,
        seed: u64,
    ) -> Option<Tracing> {
        let label = format!("{} {variant}", instance.name);
        let words = label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let name: String = words.collect::<Vec<_>>().join("-").chars().take(50).collect();
        let trace = self.trace.as_ref()?.join(format!("{row:02}-{name}-seed{seed}.jsonl"));
        Some(Tracing { trace, has_decisions: self.trace_decisions })
    }
}

pub(super) fn study(command: &Command, terminal: &Terminal) -> Result<(), Failure> {
    let (name, common) = match command {
        Command::Scale { common, live, .. } => (if *live { "live scale" } else { "scale" }, common),
        Command::Synergy { common } => ("synergy", common),
        Command::Policies { common, .. } => ("policies", common),
        Command::Sweep { common, .. } => ("sweep", common),
    };
    let outputs =
        common.output.iter().map(|path| Output::prepare(path, &["csv", "json", "svg", "html"]));
    let outputs = outputs.collect::<Result<Vec<_>, _>>()?;
    let file = find_team(&common.team)?;
    let read = |path| -> Result<Instance, Failure> {
        let instance =
            Instance::read(instance_for(&file, path)?, &common.reading.hints(Some(&file)), None)?;
        terminal.remark(&instance);
        Ok(instance)
    };
    let instances = match &common.instances[..] {
        [] => vec![read(None)?],
        paths => paths.iter().map(|path| read(Some(path))).collect::<Result<_, _>>()?,
    };

    let (mut plans, mut notes) = (Vec::new(), Vec::new());
    for instance in &instances {
        let subject = Subject::new(
            &file,
            (instance.known.vocabulary)(),
            instance.problem.profile(),
            &common.only,
            &common.set,
        )?;
        let options = common.budget.options(instance);
        let options = run_options(options, subject.stop_rules(), command, common.trace.is_some());
        match subject.plan(&design(command, &options)?)? {
            Plan::Gated(reason) => notes.push(format!("{} is left out: {reason}", instance.name)),
            Plan::Run(variants) => {
                let gated = subject.gated().join(", ");
                notes.extend(
                    (!gated.is_empty()).then(|| format!("Gated on {}: {gated}", instance.name)),
                );
                plans.push((instance, variants, options));
            }
        }
    }
    if plans.is_empty() {
        return Err(Failure::Usage(format!(
            "there is nothing to compare. {}. Use another instance, or lift a gate as in `--set NAME.if_at_least=`",
            notes.join(". ")
        )));
    }
    if let Some(folder) = &common.trace {
        std::fs::create_dir_all(folder).map_err(|cause| {
            Failure::Usage(format!(
                "cannot make the folder {} for the traces: {cause}",
                folder.display()
            ))
        })?;
    }
    // Seed by seed, so that an interrupted study is still a fair one.
    let mut trials = Vec::new();
    for seed in (0..common.seeds).map(|index| common.seed.wrapping_add(index)) {
        let mut rows = 1..;
        for (instance, variants, options) in &plans {
            trials.extend(variants.iter().zip(&mut rows).map(|(variant, row)| Trial {
                instance,
                variant,
                options: Options { seed: Some(seed), ..options.clone() },
                tracing: common.tracing(row, instance, &variant.label, seed),
            }));
        }
    }

    let options = &plans[0].2;
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let parallel =
        common.parallel.map_or((cores / options.threads.unwrap_or(1)).max(1), usize::from);
    let budget = describe(options, common.seeds);
    terminal.note(&format!(
        "{} runs, {parallel} at a time: {budget}; Ctrl-C gives those that are done",
        trials.len()
    ));
    let interrupted = catch_signals()?;
    let (outcomes, failure) = run_all(&trials, parallel, &interrupted, |done, trial| {
        terminal.count(
            done,
            trials.len(),
            &format!("{}, {}", trial.instance.name, trial.variant.label),
        );
    });
    terminal.clear_status();
    if interrupted.load(Ordering::Relaxed) {
        terminal.say(&format!("interrupted after {} of {} runs", outcomes.len(), trials.len()));
    }
    let failure = failure.map(Failure::from);
    if outcomes.is_empty() {
        return Err(failure.unwrap_or(Failure::Other("no run was complete".to_owned())));
    }
    let study =
        Study::new(name, file.name(), instances[0].known.objective, budget, &outcomes, notes);
    let delivered = deliver(&study, common.json, &outputs);
    failure.map_or(delivered, Err)
}

/// One thread gives every variant the same processor time, however few agents it has.
fn run_options(
    mut options: Options,
    file_rules: StopRules,
    command: &Command,
    is_traced: bool,
) -> Options {
    options.threads = options.threads.filter(|_| !options.deterministic).or(Some(1));
    options.stop = options.stop.or(file_rules);
    if options.stop.steps.is_none() && options.stop.stall.is_none() {
        options.stop.time = options.stop.time.or(Some(DEFAULT_TIME));
    }
    options.snapshot_every = match command {
        Command::Policies { .. } => {
            options.stop.time.map_or(Duration::from_millis(5), |time| time / 200)
        }
        _ if is_traced => options.snapshot_every,
        _ => Duration::MAX,
    };
    options
}

fn design(command: &Command, options: &Options) -> Result<Design, Failure> {
    Ok(match command {
        Command::Scale { order, live, .. } => {
            // A repeatable run's timetable counts a step as a millisecond.
            let length = options
                .stop
                .steps
                .filter(|_| options.deterministic)
                .map(Duration::from_millis)
                .or(options.stop.time);
            if *live && length.is_none() {
                return Err(Failure::Usage(
                    "--live needs --time, or --steps with --deterministic".to_owned(),
                ));
            }
            Design::Scale { order: order.clone(), live: length.filter(|_| *live) }
        }
        Command::Synergy { .. } => Design::Synergy,
        Command::Policies { memory, policies, .. } => {
            Design::Policies { memory: memory.clone(), policies: policies.clone() }
        }
        Command::Sweep { param, values, .. } => {
            Design::Sweep { key: param.clone(), values: values.clone() }
        }
    })
}

fn describe(options: &Options, seeds: u64) -> String {
    let budget = budget::describe(options.stop, options.threads.unwrap_or(1), None);
    format!("{budget}, {seeds} seed{}", if seeds == 1 { "" } else { "s" })
}

fn deliver(study: &Study, as_json: bool, outputs: &[Output]) -> Result<(), Failure> {
    let mut delivered =
        terminal::print(&if as_json { terminal::json(study) } else { study.table() });
    let plot =
        || study.svg().map_err(|cause| Failure::Other(format!("cannot draw the plot: {cause}")));
    for output in outputs {
        let text = match output.extension {
            "csv" => Ok(study.csv()),
            "svg" => plot(),
            "html" => plot().map(|plot| study.html(&plot)),
            _ => Ok(terminal::json(study)),
        };
        delivered = delivered.and(text.and_then(|text| terminal::save(output, &text)));
    }
    delivered
}
