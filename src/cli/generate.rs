//! `ateam generate`.

use std::path::PathBuf;

use ateam_agents::jobshop::JobShop;
use ateam_agents::resources::{Ranges, Resources};
use ateam_agents::setups::Setups;
use ateam_agents::shop::{self, Plant};
use ateam_agents::tardiness::Tardiness;
use ateam_agents::unrelated::{Family, Unrelated};
use ateam_agents::{InvalidInstance, Rng};
use rand::{RngExt, SeedableRng};

use super::Failure;
use super::terminal::{print, save};
use crate::input::{MAX_INSTANCE_BYTES, native};
use crate::record::json_layout;
use crate::store::Output;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    recipe: Recipe,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
}

#[derive(clap::Args)]
struct Shape {
    /// The number of jobs
    #[arg(long, value_name = "N")]
    jobs: usize,
    /// The number of machines
    #[arg(long, value_name = "M")]
    machines: usize,
    /// The same seed gives the same instance
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

#[derive(clap::Subcommand)]
enum Recipe {
    /// A job shop by Taillard's (1993) generator
    #[command(visible_alias = "jobshop")]
    Taillard {
        #[command(flatten)]
        shape: Shape,
        /// Taillard's seed for the times, in place of --seed
        #[arg(long, value_name = "N", requires = "machine_seed", conflicts_with = "seed")]
        time_seed: Option<u32>,
        /// Taillard's seed for the routes
        #[arg(long, value_name = "N", requires = "time_seed")]
        machine_seed: Option<u32>,
    },
    /// A job shop that is cut from a schedule without idle time, so that its optimum is known
    Planted {
        /// The number of machines
        #[arg(long, value_name = "M")]
        machines: usize,
        /// The number of operations
        #[arg(long, value_name = "N")]
        operations: usize,
        /// How long a job may wait between operations, as a part of the makespan: 0 gives long jobs, 1 short ones
        #[arg(long, value_name = "PART", default_value_t = 1.0)]
        wait: f64,
        /// The optimum
        #[arg(long, value_name = "N", default_value_t = 600_000)]
        makespan: u32,
        /// The same seed gives the same instance
        #[arg(long, value_name = "N", default_value_t = 1)]
        seed: u64,
    },
    /// Unrelated, uniform or identical machines
    Unrelated {
        #[command(flatten)]
        shape: Shape,
        /// How the times are drawn
        #[arg(long, value_enum, default_value_t = TimesFamily::Tp1)]
        family: TimesFamily,
        /// The least time, or base of a time
        #[arg(long, value_name = "N", default_value_t = 1)]
        least: u32,
        /// The greatest time, or base of a time
        #[arg(long, value_name = "N", default_value_t = 100)]
        most: u32,
    },
    /// Machines with setups, by Vallada and Ruiz's (2011) recipe
    Setups {
        #[command(flatten)]
        shape: Shape,
        /// The longest setup; the published sets have 9, 49, 99 and 124
        #[arg(long, value_name = "N", default_value_t = 99)]
        longest_setup: u32,
    },
    /// Machines whose setups use resources, by Ruiz and Andrés's (2006) recipe
    Resources {
        #[command(flatten)]
        shape: Shape,
        /// The setups' least and greatest times: 1-50 and 50-100, or 50-100 and 100-150
        #[arg(long, value_enum, default_value_t = Level::Low)]
        setups: Level,
        /// Their least and greatest resources: 1-3 and 3-5, or 1-5 and 5-10
        #[arg(long, value_enum, default_value_t = Level::Low)]
        resources: Level,
    },
    /// Weighted tardiness, by OR-Library's recipe
    Tardiness {
        #[command(flatten)]
        shape: Shape,
        /// The tardiness factor; the published sets have 0.2, 0.4, 0.6, 0.8 and 1
        #[arg(long, value_name = "TF", default_value_t = 0.6)]
        tightness: f64,
        /// The relative range of the due dates, likewise
        #[arg(long, value_name = "RDD", default_value_t = 0.6)]
        range: f64,
    },
    /// A plant with work centres, shifts, setups, workers, assemblies and due dates, as JSON
    Shop {
        #[command(flatten)]
        shape: Shape,
        /// Rules to leave out
        #[arg(long, value_name = "RULES", value_enum, value_delimiter = ',')]
        without: Vec<Rule>,
        /// Rules of time to add. They are fitted to a schedule, so that the plant has one
        #[arg(long, value_name = "RULES", value_enum, value_delimiter = ',')]
        with: Vec<TimeRule>,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TimesFamily {
    /// Each time on its own; --least and --most give the uniform families
    Tp1,
    /// Correlated jobs: 1 to 20 above each job's base
    Tp2,
    /// Correlated machines: 1 to 20 above each machine's base
    Tp3,
    /// One time for each job
    Identical,
    /// Uniform machines: each job's size times each machine's slowness
    Related,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rule {
    /// Releases, due dates and weights
    Dates,
    /// Closed time, and operations that may not pause
    Shifts,
    /// Changeovers between products
    Setups,
    /// People that one work centre needs
    Workers,
    /// Jobs that follow others, parallel operations, and lags
    Assemblies,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TimeRule {
    /// Longest waits between operations
    Waits,
    /// Operations that keep their machines until their jobs go on
    Blocking,
    /// Pieces that go on in lots
    Lots,
    /// Deadlines and earliest ends
    Deadlines,
    /// Limits on the time between two jobs' starts
    Links,
    /// An objective that counts earliness
    Earliness,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Level {
    Low,
    High,
}

pub(super) fn generate(args: &Args) -> Result<(), Failure> {
    let output = args.output.as_deref().map(|path| Output::prepare(path, &[])).transpose()?;
    let text = make(&args.recipe).map_err(|fault| Failure::Usage(fault.message))?;
    if text.len() as u64 > MAX_INSTANCE_BYTES {
        return Err(Failure::Usage(format!(
            "the instance is too large: a file has at most {} MiB",
            MAX_INSTANCE_BYTES >> 20
        )));
    }
    match output {
        Some(output) => save(&output, &text),
        None => print(&text),
    }
}

fn make(recipe: &Recipe) -> Result<String, InvalidInstance> {
    match recipe {
        Recipe::Taillard { shape, time_seed, machine_seed } => {
            let mut rng = Rng::seed_from_u64(shape.seed);
            let [times, routes] = [time_seed, machine_seed]
                .map(|seed| seed.unwrap_or_else(|| rng.random_range(1..i32::MAX as u32)));
            Ok(native::jobshop(&JobShop::taillard(shape.jobs, shape.machines, times, routes)?))
        }
        Recipe::Planted { machines, operations, wait, makespan, seed } => {
            Ok(native::jobshop(&JobShop::planted(*machines, *operations, *makespan, *wait, *seed)?))
        }
        Recipe::Unrelated { shape, family, least, most } => {
            let family = match family {
                TimesFamily::Tp1 => Family::Uncorrelated,
                TimesFamily::Tp2 => Family::CorrelatedJobs,
                TimesFamily::Tp3 => Family::CorrelatedMachines,
                TimesFamily::Identical => Family::Identical,
                TimesFamily::Related => Family::Related,
            };
            Ok(native::unrelated(&Unrelated::generate(
                family,
                shape.jobs,
                shape.machines,
                [*least, *most],
                shape.seed,
            )?))
        }
        Recipe::Tardiness { shape, tightness, range } => Ok(native::tardiness(
            &Tardiness::generate(shape.jobs, shape.machines, *tightness, *range, shape.seed)?,
        )),
        Recipe::Setups { shape, longest_setup } => Ok(native::setups(&Setups::generate(
            shape.jobs,
            shape.machines,
            *longest_setup,
            shape.seed,
        )?)),
        Recipe::Shop { shape, without, with } => {
            let mut rules = shop::Recipe::default();
            for rule in without {
                *match rule {
                    Rule::Dates => &mut rules.dates,
                    Rule::Shifts => &mut rules.shifts,
                    Rule::Setups => &mut rules.setups,
                    Rule::Workers => &mut rules.workers,
                    Rule::Assemblies => &mut rules.assemblies,
                } = false;
            }
            for rule in with {
                *match rule {
                    TimeRule::Waits => &mut rules.waits,
                    TimeRule::Blocking => &mut rules.blocking,
                    TimeRule::Lots => &mut rules.lots,
                    TimeRule::Deadlines => &mut rules.deadlines,
                    TimeRule::Links => &mut rules.links,
                    TimeRule::Earliness => &mut rules.earliness,
                } = true;
            }
            Ok(json_layout::shop::write(&Plant::generate(
                shape.jobs,
                shape.machines,
                rules,
                shape.seed,
            )?))
        }
        Recipe::Resources { shape, setups, resources } => {
            let [setups, resources] = [setups, resources].map(|level| match level {
                Level::Low => Ranges::Low,
                Level::High => Ranges::High,
            });
            Ok(native::resources(&Resources::generate(
                shape.jobs,
                shape.machines,
                setups,
                resources,
                shape.seed,
            )?))
        }
    }
}
