//! `ateam ctl`.

use std::net::SocketAddr;

use super::Failure;
use super::terminal::{Terminal, print};
use crate::config::{Action, Section};
use crate::control::{Client, ClientError, parse_address};
use crate::input::problems::Known;
use crate::output::text;
use crate::{Change, Status};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ateam ctl add tabu                    an agent of that kind, on the first memories that fit
  ateam ctl add slow kind=annealing reads=complete writes=complete cooling=0.99
  ateam ctl add memory.elite holds=complete capacity=10
  ateam ctl set complete policy=d1 capacity=20
  ateam ctl set slow cooling=           back to the default

The token is found by itself for your own runs. For another's, set ATEAM_TOKEN.")]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
    /// The run's address; needed only if several are listening
    #[arg(long, global = true, value_name = "ADDRESS", value_parser = parse_address)]
    address: Option<SocketAddr>,
    /// Print JSON
    #[arg(long, global = true)]
    json: bool,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Show the agents and the memories
    Status,
    /// Add an agent, or a memory as memory.NAME
    Add {
        name: String,
        /// Keys of a team file
        #[arg(value_name = "KEY=VALUE", value_parser = setting)]
        settings: Vec<(String, String)>,
    },
    /// Remove agents, or memories that no agent uses
    Remove(Names),
    /// Undo a removal: bring agents or memories back with the settings that they had
    Restore(Names),
    /// Give agents, or single copies such as 'tabu#2', no more turns; they keep their state
    Pause(Names),
    /// Undo a pause
    Resume(Names),
    /// Change an agent or a memory
    Set {
        /// Its name; memory.NAME if an agent has the same
        name: String,
        /// Keys of a team file
        #[arg(value_name = "KEY=VALUE", value_parser = setting, required = true)]
        settings: Vec<(String, String)>,
    },
    /// Print the result so far; --json has the schedule
    Best,
    /// Print the team as it is now, as a team file
    Team,
    /// End the run, which then gives its result
    Stop,
}

#[derive(clap::Args)]
struct Names {
    #[arg(value_name = "NAME", required = true)]
    names: Vec<String>,
}

pub(super) fn setting(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}

impl From<ClientError> for Failure {
    fn from(error: ClientError) -> Self {
        match error {
            ClientError::Refused(reason) => Self::Usage(reason),
            ClientError::Failed(reason) => Self::Other(reason),
        }
    }
}

pub(super) fn ctl(args: &Args, terminal: &Terminal) -> Result<(), Failure> {
    let client = Client::find(
        args.address,
        std::env::var("ATEAM_TOKEN").ok().filter(|token| !token.is_empty()),
    )?;
    let change = |action, names: &[String], settings: &[(String, String)]| {
        let status = client.status()?.value;
        let change = |name: &String| {
            let (section, name) = resolve(action, name, &status);
            let with =
                |change: Change, (key, value): &(String, String)| change.with_typed(key, value);
            settings.iter().fold(Change::new(action, section, name), with)
        };
        client.apply(&names.iter().map(change).collect::<Vec<_>>())
    };
    let status = match &args.command {
        Command::Status => client.status()?,
        Command::Add { name, settings } => {
            change(Action::Add, std::slice::from_ref(name), settings)?
        }
        Command::Set { name, settings } => {
            change(Action::Set, std::slice::from_ref(name), settings)?
        }
        Command::Remove(Names { names }) => change(Action::Remove, names, &[])?,
        Command::Restore(Names { names }) => change(Action::Restore, names, &[])?,
        Command::Pause(Names { names }) => change(Action::Pause, names, &[])?,
        Command::Resume(Names { names }) => change(Action::Resume, names, &[])?,
        Command::Stop => client.stop()?,
        Command::Team => return print(&client.team()?),
        Command::Best => {
            let best = client.best()?;
            let name = Known::objective_of(&best.value.problem);
            return print(&if args.json {
                best.json
            } else {
                text::summary(&best.value, name, best.unit, "")
            });
        }
    };
    let name = Known::objective_of(&status.value.problem);
    print(&if args.json { status.json } else { text::status(&status.value, name, status.unit) })?;
    if !matches!(args.command, Command::Stop) {
        warn(&status.value, terminal);
    }
    Ok(())
}

/// Tells what keeps a team from working.
pub(super) fn warn(status: &Status, terminal: &Terminal) {
    status.warnings.iter().for_each(|warning| terminal.say(&format!("warning: {warning}")));
}

pub(super) fn resolve<'a>(action: Action, target: &'a str, status: &Status) -> (Section, &'a str) {
    if action == Action::Restore {
        let [agents, memories] = [&status.removed_agents, &status.removed_memories]
            .map(|names| Vec::from_iter(names.iter().map(String::as_str)));
        return Section::resolve(target, &agents, &memories);
    }
    let present = status.agents.iter().map(|agent| agent.credit.name.as_str());
    let agents: Vec<&str> =
        present.chain(status.absent.iter().map(|agent| agent.name.as_str())).collect();
    let memories =
        status.memories.iter().map(|memory| memory.name.as_str()).filter(|_| action != Action::Add);
    Section::resolve(target, &agents, &memories.collect::<Vec<_>>())
}
