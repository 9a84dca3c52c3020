//! `ateam study`.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use clap::value_parser;

use super::Failure;
use super::budget::BudgetArgs;
use super::ctl::setting;
use super::delivery::Delivery;
use super::input::{InstanceArgs, claim_team, find_team, instance_for};
use super::terminal::{self, Terminal};
use crate::input::{Instance, Source};
use crate::record::error::count;
use crate::store::{Claims, Output};
use crate::study::{Design, Lookup, MAX_SEEDS};
use crate::{Experiment, Options, Progress, Solver, Study, Suite, TeamFile};

#[derive(clap::Subcommand)]
#[command(after_help = "A run takes 1s on one thread unless you say otherwise.")]
pub(super) enum Command {
    /// Add the agents one after another
    Scale {
        #[command(flatten)]
        subject: OneTeam,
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
        subject: OneTeam,
        #[command(flatten)]
        common: Common,
    },
    /// Follow a memory's best and worst under each policy
    Policies {
        #[command(flatten)]
        subject: OneTeam,
        #[command(flatten)]
        common: Common,
        /// The memory [default: the first complete one that is not gated]
        #[arg(long, value_name = "NAME")]
        memory: Option<String>,
        /// The policies [default: all]
        #[arg(long, value_name = "NAMES", value_delimiter = ',')]
        policies: Vec<String>,
    },
    /// Give one parameter several values, or two in every combination
    Sweep {
        #[command(flatten)]
        subject: OneTeam,
        #[command(flatten)]
        common: Common,
        /// An agent's or a memory's key, such as gt-hybrid.delta or complete.policy.tolerance; or `shares` (once or twice)
        #[arg(long, value_name = "NAME.KEY", required = true)]
        param: Vec<String>,
        /// Its values, such as 0.1,0.2,0.5 (once for each --param)
        #[arg(long, value_name = "VALUES", required = true)]
        values: Vec<String>,
    },
    /// Compare whole teams with the first
    Teams {
        /// Team files, or built-in teams' names
        #[arg(value_name = "TEAM", num_args = 2.., required = true)]
        teams: Vec<PathBuf>,
        /// Instances, or folders of them; the default is the first team file's `instance`
        #[arg(long, value_name = "INSTANCE", num_args = 1..)]
        on: Vec<PathBuf>,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(clap::Args)]
pub(super) struct OneTeam {
    /// A team file, or a built-in team's name
    team: PathBuf,
    /// Instances, or folders of them; the default is the team file's `instance`
    instances: Vec<PathBuf>,
}

#[derive(clap::Args)]
#[command(
    mut_arg("time", |arg| arg.help("Stop each run after this long, such as 500ms, 10s or 2m [default: the team file's, or 1s without --steps or --stall]")),
    mut_arg("threads", |arg| arg.help("How many agents of a run work at once [default: 1]"))
)]
pub(super) struct Common {
    /// Keep only these agents of the team
    #[arg(long, value_name = "AGENTS", value_delimiter = ',')]
    only: Vec<String>,
    /// Change the team first (repeatable)
    #[arg(long, value_name = "NAME.KEY=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    /// A CSV table with the columns `instance` and `best` [default: best.csv in each instance's folder]
    #[arg(long, value_name = "FILE")]
    best: Option<PathBuf>,
    /// The table's column to compare with
    #[arg(long, value_name = "NAME", default_value = "best")]
    column: String,
    #[command(flatten)]
    budget: BudgetArgs,
    /// Time the runs to this gap above each instance's best, such as 2%; it stops no run
    #[arg(long, value_name = "PERCENT", value_parser = percent, conflicts_with = "target", allow_negative_numbers = true, help_heading = "Output")]
    target_gap: Option<f64>,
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
    /// Record each run in this file, and skip those that it has
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    journal: Option<PathBuf>,
    /// Print JSON, not a table
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write a .csv, .json, .tex, .svg or .html file (repeatable)
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
    /// Write a row for each run to this .csv file
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    runs_csv: Option<PathBuf>,
    /// Write the pooled table to this .csv file
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pooled_csv: Option<PathBuf>,
    /// Write the curves of quality over time to this .csv file
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    curves_csv: Option<PathBuf>,
    /// Write each run's trace and result into this folder, for `ateam report`
    #[arg(long, value_name = "FOLDER", help_heading = "Output")]
    trace: Option<PathBuf>,
    /// Add every acceptance, rejection and destruction to the traces
    #[arg(long, requires = "trace", help_heading = "Output")]
    trace_decisions: bool,
}

impl Command {
    /// Its teams, its instances and its other options.
    fn parts(&self) -> (&[PathBuf], &[PathBuf], &Common) {
        match self {
            Self::Scale { subject, common, .. }
            | Self::Synergy { subject, common }
            | Self::Policies { subject, common, .. }
            | Self::Sweep { subject, common, .. } => {
                (std::slice::from_ref(&subject.team), &subject.instances, common)
            }
            Self::Teams { teams, on, common } => (teams, on, common),
        }
    }

    fn experiment(&self) -> Result<Experiment, Failure> {
        let mut experiment = Experiment::of(match self {
            Self::Scale { order, live, .. } => Design::Scale { order: order.clone(), live: *live },
            Self::Synergy { .. } => Design::Synergy,
            Self::Policies { memory, policies, .. } => {
                Design::Policies { memory: memory.clone(), policies: policies.clone() }
            }
            Self::Sweep { param, values, .. } => Design::Sweep(settings(param, values)?),
            Self::Teams { teams, .. } => Design::Teams(
                teams[1..].iter().map(|team| find_team(team)).collect::<Result<_, _>>()?,
            ),
        });
        let common = self.parts().2;
        (experiment.seeds, experiment.parallel) = (common.seeds, common.parallel.map(usize::from));
        (experiment.only, experiment.set) = (common.only.clone(), common.set.clone());
        (experiment.trace, experiment.trace_decisions) =
            (common.trace.clone(), common.trace_decisions);
        experiment.journal.clone_from(&common.journal);
        experiment.target_gap = common.target_gap;
        Ok(experiment)
    }
}

/// A further CSV file: its path, its option, and its content.
type Sheet<'a> = (&'a Path, &'static str, fn(&Study) -> String);

impl Common {
    fn sheets(&self) -> Vec<Sheet<'_>> {
        let all: [(_, _, fn(&Study) -> String); 3] = [
            (&self.runs_csv, "--runs-csv", Study::runs_csv),
            (&self.pooled_csv, "--pooled-csv", Study::pooled_csv),
            (&self.curves_csv, "--curves-csv", Study::curves_csv),
        ];
        all.into_iter()
            .filter_map(|(path, option, csv)| Some((path.as_deref()?, option, csv)))
            .collect()
    }

    /// The instances, each as the problem of each team.
    fn suite(
        &self,
        solver: &Solver,
        teams: &[&TeamFile],
        paths: &[PathBuf],
    ) -> Result<Suite, Failure> {
        let first = instance_for(solver, teams[0], paths.first().map(|path| Source::Path(path)))?;
        let paths = first.path().into_iter().chain(paths.iter().skip(1).map(PathBuf::as_path));
        let is_new = |&(place, team): &(usize, &&TeamFile)| {
            teams[..place].iter().all(|other| other.problem() != team.problem())
        };
        let hints =
            teams.iter().enumerate().filter(is_new).map(|(_, team)| self.reading.hints(Some(team)));
        let lookup = Lookup { table: self.best.as_deref(), column: &self.column };
        Ok(Suite::read_with(&Vec::from_iter(paths), &Vec::from_iter(hints), lookup)?)
    }
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or("give a number of per cent, such as 2 or 0.5%")
}

/// Each `--param` with its `--values`.
fn settings(params: &[String], lists: &[String]) -> Result<Vec<(String, Vec<String>)>, Failure> {
    let setting =
        |key: &String, list: &str| (key.clone(), list.split(',').map(String::from).collect());
    match (params, lists) {
        ([key], _) => Ok(vec![setting(key, &lists.join(","))]),
        ([first, second], [ones, others]) => {
            Ok(vec![setting(first, ones), setting(second, others)])
        }
        _ => Err(Failure::Usage(
            "a sweep takes one or two settings: give each one --param and one --values".to_owned(),
        )),
    }
}

pub(super) fn study(
    command: &Command,
    solver: &Solver,
    terminal: &Terminal,
) -> Result<(), Failure> {
    let (team_paths, paths, common) = command.parts();
    let outputs = common.output.iter().map(|path| Output::prepare(path, &Study::EXTENSIONS));
    let sheets = common.sheets();
    let outputs = outputs.chain(sheets.iter().map(|sheet| Output::prepare(sheet.0, &["csv"])));
    let outputs = outputs.collect::<Result<Vec<_>, _>>()?;
    let (file, mut experiment) = (find_team(&team_paths[0])?, command.experiment()?);
    let suite = common.suite(solver, &experiment.teams_from(&file), paths)?;
    suite.instances.iter().for_each(|instance| terminal.remark(instance));
    if common.pooled_csv.is_some()
        && suite.instances.iter().all(|one| one.name == suite.instances[0].name)
    {
        return Err(Failure::Usage(
            "--pooled-csv needs several instances: name more, or a folder".to_owned(),
        ));
    }
    experiment.best_known.clone_from(&suite.best_known);
    let options = |instance: &Instance| Options {
        seed: Some(common.seed),
        ..common.budget.options(instance)
    };
    let prepared = experiment.prepare(solver, &file, &suite.instances, options)?;
    let mut claims = Claims::default();
    suite.claim(&mut claims);
    team_paths.iter().for_each(|team| claim_team(team, &mut claims));
    claims.print()?;
    common.output.iter().try_for_each(|path| claims.write(path, "--output"))?;
    sheets.iter().try_for_each(|(path, option, _)| claims.write(path, option))?;
    prepared.claim(&mut claims)?;

    let interrupted = terminal.signals.catch()?;
    let (total, made) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let (mut study, failure) = prepared.run(&interrupted, |progress| match progress {
        Progress::Started { runs, reused, unused, parallel, budget, time } => {
            total.store(runs, Relaxed);
            made.store(reused, Relaxed);
            if unused > 0 {
                terminal.say(&format!(
                    "note: {} of the journal will not be used, for another team, instance, budget, seed or version of ateam",
                    count(unused, "run")
                ));
            }
            let left = runs - reused;
            let work = if reused == 0 { count(runs, "run") } else { format!("{left} of {runs} runs to make") };
            let time = time.map_or(String::new(), |time| format!(", about {} in all", rounded(time)));
            terminal.note(&match left {
                0 => format!("the journal has all {}", count(runs, "run")),
                _ => format!("{work}, {parallel} at a time{time}: {budget}; Ctrl-C gives those that are done"),
            });
        }
        Progress::Ran { done, runs, instance, variant } => {
            made.store(done, Relaxed);
            terminal.count(done, runs, &format!("{instance}, {variant}"));
        }
    })?;
    terminal.clear_status();
    study.notes.extend_from_slice(&suite.notes);
    let failure = failure.map(Failure::from);
    let (made, total) = (made.into_inner(), total.into_inner());
    if made < total {
        terminal.say(&format!("interrupted after {made} of {total} runs"));
    }
    if study.rows.is_empty() {
        return Err(failure.unwrap_or(Failure::Other("no run was complete".to_owned())));
    }
    let (json, table) = (terminal::json(&study), study.table());
    let content = |output: &Output| match sheets.iter().find(|sheet| sheet.0 == output.path) {
        Some((_, _, csv)) => Ok(csv(&study)),
        None => study.content(output.extension),
    };
    let delivered = Delivery::new(terminal, &|| &json).send(
        &outputs,
        |output| Ok(content(output)?.into_bytes().into()),
        || Ok(()),
        Some(if common.json { &json } else { &table }),
    );
    terminal.first_of(failure.map_or(Ok(()), Err), delivered)
}

/// In whole seconds, or from ten minutes on in whole minutes.
fn rounded(time: Duration) -> humantime::FormattedDuration {
    let seconds = time.as_secs_f64().ceil() as u64;
    humantime::format_duration(Duration::from_secs(
        seconds - if seconds < 600 { 0 } else { seconds % 60 },
    ))
}
