//! The arguments of `ateam study`.

use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser as Between;
use clap::value_parser;

use crate::cli::Failure;
use crate::cli::budget::BudgetArgs;
use crate::cli::caller::Caller;
use crate::cli::ctl::setting;
use crate::cli::input::{InstanceArgs, instance_for};
use crate::input::Source;
use crate::study::{Design, Lookup, MAX_PROCESSORS, MAX_SEEDS};
use crate::{Experiment, Solver, Study, Suite, TeamFile};

#[derive(clap::Subcommand)]
#[command(after_help = "A run takes 1s on one thread unless you say otherwise.")]
pub(in crate::cli) enum Command {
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
    /// Run the team on more and more simulated processors, for the same time
    #[command(mut_arg("processors", |arg| arg.hide(true)), mut_arg("threads", |arg| arg.hide(true)))]
    Processors {
        #[command(flatten)]
        subject: OneTeam,
        #[command(flatten)]
        common: Common,
        /// The numbers of processors
        #[arg(long, value_name = "NUMBERS", value_delimiter = ',', default_value = "1,4,16,64", value_parser = Between::<usize>::new().range(1..=MAX_PROCESSORS.into()))]
        values: Vec<usize>,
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
pub(in crate::cli) struct OneTeam {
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
pub(in crate::cli) struct Common {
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
    pub budget: BudgetArgs,
    /// Time the runs to this gap above each instance's best, such as 2%; it stops no run
    #[arg(long, value_name = "PERCENT", value_parser = percent, conflicts_with = "target", allow_negative_numbers = true, help_heading = "Output")]
    target_gap: Option<f64>,
    /// The runs of each variant
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u64).range(1..=MAX_SEEDS), help_heading = "Running")]
    seeds: u64,
    /// The first seed
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Running")]
    pub seed: u64,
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
    pub json: bool,
    /// Write a .csv, .json, .tex, .svg or .html file (repeatable)
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Vec<PathBuf>,
    /// Write a row for each run to this .csv file
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    runs_csv: Option<PathBuf>,
    /// Write the pooled table to this .csv file
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub pooled_csv: Option<PathBuf>,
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
    pub(super) fn parts(&self) -> (&[PathBuf], &[PathBuf], &Common) {
        match self {
            Self::Scale { subject, common, .. }
            | Self::Synergy { subject, common }
            | Self::Policies { subject, common, .. }
            | Self::Processors { subject, common, .. }
            | Self::Sweep { subject, common, .. } => {
                (std::slice::from_ref(&subject.team), &subject.instances, common)
            }
            Self::Teams { teams, on, common } => (teams, on, common),
        }
    }

    pub(super) fn experiment(&self, caller: &Caller) -> Result<Experiment, Failure> {
        let mut experiment = Experiment::of(match self {
            Self::Scale { order, live, .. } => Design::Scale { order: order.clone(), live: *live },
            Self::Synergy { .. } => Design::Synergy,
            Self::Policies { memory, policies, .. } => {
                Design::Policies { memory: memory.clone(), policies: policies.clone() }
            }
            Self::Sweep { param, values, .. } => Design::Sweep(settings(param, values)?),
            Self::Processors { values, .. } => Design::processors(values),
            Self::Teams { teams, on, .. } => {
                let team = |path: &PathBuf| {
                    caller.team(path).map_err(|mut error| {
                        if on.is_empty()
                            && path.exists()
                            && path.extension() != Some("toml".as_ref())
                        {
                            error.message += ". If this is an instance, put --on before it";
                        }
                        error
                    })
                };
                Design::Teams(teams[1..].iter().map(team).collect::<Result<_, _>>()?)
            }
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
type Sheet<'a> = (&'a Path, &'static str, Csv);

type Csv = fn(&Study) -> String;

impl Common {
    pub fn sheets(&self) -> Vec<Sheet<'_>> {
        let all: [(_, _, Csv); 3] = [
            (&self.runs_csv, "--runs-csv", Study::runs_csv),
            (&self.pooled_csv, "--pooled-csv", Study::pooled_csv),
            (&self.curves_csv, "--curves-csv", Study::curves_csv),
        ];
        all.into_iter()
            .filter_map(|(path, option, csv)| Some((path.as_deref()?, option, csv)))
            .collect()
    }

    /// The instances, each as the problem of each team.
    pub fn suite(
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
