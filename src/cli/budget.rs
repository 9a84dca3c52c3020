//! The options that say how long and how wide a run is.

use std::time::Duration;

use clap::value_parser;

use crate::config::parse_duration;
use crate::input::Instance;
use crate::record::Unit;
use crate::record::decimal::{Decimal, Notation};
use crate::{Options, StopRules};

#[derive(clap::Args)]
pub(super) struct BudgetArgs {
    /// Stop after this long, such as 500ms, 10s or 2m [default: 10s, without --steps or --stall]
    #[arg(long, value_name = "DURATION", value_parser = parse_duration, help_heading = "Stopping")]
    time: Option<Duration>,
    /// Stop after this many steps of all agents together
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..), help_heading = "Stopping")]
    steps: Option<u64>,
    /// Stop when the best has not improved for this long
    #[arg(long, value_name = "DURATION", value_parser = parse_duration, help_heading = "Stopping")]
    stall: Option<Duration>,
    /// Stop at this objective or better
    #[arg(long, value_name = "V", value_parser = |text: &str| Decimal::parse(text, Notation::default()), help_heading = "Stopping")]
    target: Option<Decimal>,
    /// How many agents work at once [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), help_heading = "Running")]
    threads: Option<u16>,
    /// Run as if on N processors, in simulated time; a second of that takes up to N on one core
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), help_heading = "Running")]
    processors: Option<u16>,
    /// Count work in place of time, so that the same --seed repeats the run exactly
    #[arg(long, help_heading = "Running")]
    deterministic: bool,
    /// Let the team's `external` agents run their programs, with all your rights
    #[arg(long, help_heading = "Running")]
    pub allow_commands: bool,
}

impl BudgetArgs {
    fn rules(&self, unit: Unit) -> StopRules {
        StopRules {
            time: self.time,
            steps: self.steps,
            stall: self.stall,
            target: self.target.map(|target| unit.target(target)),
        }
    }

    pub fn describe(&self, other_rule: Option<String>) -> String {
        self.options_in(Unit::default()).describe(other_rule)
    }

    pub fn options(&self, instance: &Instance) -> Options {
        self.options_in(instance.legend.unit)
    }

    fn options_in(&self, unit: Unit) -> Options {
        Options {
            stop: self.rules(unit),
            allow_commands: self.allow_commands,
            threads: self.threads.map(usize::from),
            processors: self.processors.map(usize::from),
            deterministic: self.deterministic,
            ..Options::default()
        }
    }
}
