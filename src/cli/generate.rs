//! `ateam generate`.

use std::path::PathBuf;

use ateam_agents::jobshop::JobShop;
use ateam_agents::{InvalidInstance, Rng};
use rand::{RngExt, SeedableRng};

use super::Failure;
use super::terminal::{print, save};
use crate::formats::{self, Output};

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
}

pub(super) fn generate(args: &Args) -> Result<(), Failure> {
    let output = args.output.as_deref().map(|path| Output::prepare(path, &[])).transpose()?;
    let text = make(&args.recipe).map_err(|fault| Failure::Usage(fault.message))?;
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
            Ok(formats::jobshop::write(&JobShop::taillard(
                shape.jobs,
                shape.machines,
                times,
                routes,
            )?))
        }
    }
}
