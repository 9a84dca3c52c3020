//! The `ateam` command.

mod bench;
mod bound;
mod budget;
mod caller;
mod check;
mod cluster;
mod continuing;
mod ctl;
mod delivery;
pub mod embedded;
mod generate;
mod input;
mod inspect;
mod listing;
mod output;
mod progress;
mod report;
mod serving;
mod signals;
mod solve;
mod study;
mod terminal;
mod tracer;
mod tune;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};

use self::caller::Caller;
use crate::input::Source;
use crate::{InputError, RunError, Solver};

/// Scheduling by an asynchronous team of heuristics.
#[derive(Parser)]
#[command(name = "ateam", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log the run's story; -vv adds memory snapshots, -vvv every decision (RUST_LOG also works)
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "Logging")]
    verbose: u8,
    /// Show no progress
    #[arg(short, long, global = true, help_heading = "Logging")]
    quiet: bool,
}

const EXAMPLES: &str = "\
Examples:
  ateam template plant.xlsx && ateam solve plant.xlsx --output plan.xlsx
  ateam generate taillard --jobs 15 --machines 15 --seed 1 > shop.txt
  ateam solve shop.txt --time 5s --output best.json
  ateam check shop.txt best.json
  ateam teams jobshop-thesis > mine.toml && ateam run mine.toml shop.txt";

#[derive(Subcommand)]
enum Command {
    /// Solve an instance with the built-in team for its problem
    #[command(after_help = "\
Examples:
  ateam solve plant.xlsx --plan-start 2027-01-07T06:00 --output plan.xlsx --output plan.svg
  ateam solve plant.xlsx --start-from plan.xlsx --freeze-until 2027-01-08T06:00 --output next.xlsx
  ateam solve jobshop1.txt --pick ft10 --time 2s --json
  ateam solve shop.txt --time 1h --checkpoint shop.ckpt
  ateam solve shop.txt --time 1h --resume shop.ckpt")]
    Solve {
        /// The instance's file, a folder of tables, or - for standard input
        instance: PathBuf,
        #[command(flatten)]
        args: solve::Args,
    },
    /// Run a team
    #[command(after_help = "\
Examples:
  ateam run jobshop-thesis shop.txt --time 5s --trace run.jsonl
  ateam run mine.toml shop.txt --watch --listen")]
    Run {
        /// A team file, or a built-in team's name
        team: PathBuf,
        /// The instance's file; the default is the team file's `instance`
        instance: Option<PathBuf>,
        #[command(flatten)]
        args: solve::Args,
    },
    /// Recompute a result's feasibility and objective
    #[command(after_help = "\
Examples:
  ateam check shop.txt best.json
  ateam check orders.xlsx plan.csv")]
    Check(check::Args),
    /// Show what is read of an instance and what is not, without solving it
    #[command(after_help = "\
Examples:
  ateam inspect plant.xlsx --plan-start 2027-01-07T06:00
  ateam inspect orders.csv --ignore Priority --json")]
    Inspect(inspect::Args),
    /// Write a filled workbook to start from
    #[command(after_help = "Example:\n  ateam template plant.xlsx")]
    Template {
        /// The .xlsx file to make
        file: PathBuf,
    },
    /// Prove a lower bound
    #[command(after_help = "\
Examples:
  ateam bound shop.txt
  ateam bound wt40.txt --pick 1 --machines 1 --time 30s --json")]
    Bound(bound::Args),
    /// List the kinds of agent and the policies, with their parameters
    Agents(listing::AgentsArgs),
    /// List the built-in teams, or print one
    Teams {
        /// The team to print, as a file to edit
        name: Option<String>,
    },
    /// Draw a team's data flow
    Graph(listing::GraphArgs),
    /// Steer a run that was started with --listen
    Ctl(ctl::Args),
    /// Compare forms of a team over several seeds
    #[command(subcommand)]
    Study(study::Command),
    /// Search for a team's best settings, by racing them on instances
    Tune(tune::Args),
    /// Measure a team on a folder of instances, against their best-known values
    Bench(bench::Args),
    /// Write the page of a past run as one HTML file
    Report(report::Args),
    /// Make an instance
    #[command(after_help = "\
Examples:
  ateam generate taillard --jobs 15 --machines 15 > shop.txt
  ateam generate setups --jobs 50 --machines 10 --seed 2 -o setups.txt")]
    Generate(generate::Args),
    /// Print a script that completes commands and options in a shell
    #[command(
        after_help = "Example:\n  ateam completions bash > ~/.local/share/bash-completion/completions/ateam"
    )]
    Completions { shell: clap_complete::Shell },
}

/// Why a command failed, which decides its exit code.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Failure {
    /// A fault in a file.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A fault in the options.
    #[error("{0}")]
    Usage(String),
    /// Nothing that the user gave is at fault.
    #[error("{0}")]
    Other(String),
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        match error {
            RunError::Input(error) => Self::Input(error),
            other => Self::Other(other.to_string()),
        }
    }
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    Solver::default().main()
}

impl Solver {
    /// Runs the `ateam` command with the process's arguments, and with these agents and policies in it.
    pub fn main(&self) -> ExitCode {
        run(self, std::env::args_os()).into()
    }
}

/// Runs a command line, whose first word is the program, and gives the exit code.
pub fn run(solver: &Solver, line: impl IntoIterator<Item = OsString>) -> u8 {
    let started = Instant::now();
    let cli = match Cli::try_parse_from(line) {
        Ok(cli) => cli,
        Err(error) => {
            // With its stream closed, there is nowhere to complain.
            let _ = error.print();
            return error.exit_code() as u8;
        }
    };
    let terminal = terminal::Terminal::new(cli.verbose, cli.quiet);
    let host = solve::Host { solver, terminal: &terminal, started, owner: None };
    let outcome = match cli.command {
        _ if let Some(problem) = solver.unreadable_problem() => Err(Failure::Usage(format!(
            "the command reads no files of the problem `{problem}`: leave its catalogue out of the `Solver`, and run it with a `Team`"
        ))),
        Command::Solve { instance, args } => {
            solve::solve(Source::Path(&instance), &args, &host).map(drop)
        }
        Command::Run { team, instance, args } => {
            solve::run(&team, instance.as_deref().map(Source::Path), &args, &host).map(drop)
        }
        Command::Check(args) => check::check(&args, &terminal),
        Command::Inspect(args) => inspect::inspect(&args),
        Command::Template { file } => inspect::template(&file, &terminal),
        Command::Bound(args) => bound::bound(&args, solver, started, &terminal),
        Command::Agents(args) => listing::agents(&args, solver),
        Command::Teams { name } => listing::teams(name.as_deref()),
        Command::Graph(args) => listing::graph(&args, solver),
        Command::Ctl(args) => ctl::ctl(&args, &terminal),
        Command::Study(command) => study::study(&command, solver, &terminal, &Caller::default()),
        Command::Tune(args) => tune::tune(&args, solver, started, &terminal, &Caller::default()),
        Command::Bench(args) => bench::bench(&args, solver, &terminal),
        Command::Report(args) => report::report(&args),
        Command::Generate(args) => generate::generate(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "ateam", &mut script);
            terminal::print(&String::from_utf8_lossy(&script))
        }
    };
    let Err(failure) = outcome else { return 0 };
    // A file's questions take several lines, in which its own control characters are already spelt out.
    let text = format!("error: {failure}");
    text.split(|c| c == '\n' && matches!(failure, Failure::Input(_)))
        .for_each(|line| terminal.say(line));
    if matches!(failure, Failure::Other(_)) { 1 } else { 2 }
}
