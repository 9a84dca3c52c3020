//! `ateam agents`, `ateam teams` and `ateam graph`.

use std::path::PathBuf;

use ateam_agents::{KindInfo, Param};
use serde::Serialize;

use super::Failure;
use super::input::{InstanceArgs, find_team, spare};
use super::terminal::{json, print};
use crate::config::BUILT_IN;
use crate::input::Instance;
use crate::input::problems::{Known, PROBLEMS};
use crate::output::{diagram, text};
use crate::{PolicyKind, Solver, TeamFile};

#[derive(clap::Args)]
pub(super) struct AgentsArgs {
    /// Only this problem's agents
    #[arg(long, value_name = "NAME", value_parser = Known::named)]
    problem: Option<&'static Known>,
    /// Print the agents as a JSON list
    #[arg(long)]
    json: bool,
}

pub(super) fn agents(args: &AgentsArgs, solver: &Solver) -> Result<(), Failure> {
    #[derive(Serialize)]
    struct Listed {
        problem: &'static str,
        #[serde(flatten)]
        kind: KindInfo,
    }

    let problems = args.problem.map_or(PROBLEMS, std::slice::from_ref);
    if args.json {
        let of_problem = |known: &'static Known| {
            let listed = |kind: &KindInfo| Listed { problem: known.name, kind: kind.clone() };
            solver.vocabulary(known).ready_kinds().map(listed).collect::<Vec<_>>()
        };
        return print(&json(&problems.iter().flat_map(of_problem).collect::<Vec<_>>()));
    }
    let (mut listing, mut policies) = (String::new(), Vec::<(PolicyKind, Vec<&str>)>::new());
    for known in problems {
        let vocabulary = solver.vocabulary(known);
        for policy in vocabulary.policies {
            match policies.iter_mut().find(|(other, _)| other.name == policy.name) {
                Some((_, users)) => users.push(known.name),
                None => policies.push((policy, vec![known.name])),
            }
        }
        listing += &format!("Agents for {}\n\n", known.name);
        for kind in vocabulary.kinds {
            let nothing = if kind.needs_input { "" } else { " or nothing" };
            let (reads, writes) = (kind.reads.join(" or "), kind.writes.join(" or "));
            let writes = if writes.is_empty() { "nothing" } else { &writes };
            let title =
                format!("{} ({}: {reads}{nothing} -> {writes})", kind.name, kind.role.name());
            listing += &entry(&title, kind.about, &kind.params);
        }
        listing.push('\n');
    }
    listing += "Policies of complete memories\n\n";
    for (policy, users) in policies {
        let only = (users.len() < problems.len()).then(|| format!(" (for {})", users.join(", ")));
        let title = format!("{}{}", policy.name, only.unwrap_or_default());
        listing += &entry(&title, policy.about, &policy.params);
    }
    print(&listing)
}

fn entry(title: &str, about: &str, params: &[Param]) -> String {
    let param = |param: &Param| {
        let default = param.default.map_or("\"auto\"".to_owned(), |default| default.to_string());
        format!("      {} = {default}: {}\n", param.name, param.about)
    };
    format!("  {title}\n      {about}.\n{}", params.iter().map(param).collect::<String>())
}

pub(super) fn teams(name: Option<&str>) -> Result<(), Failure> {
    if let Some(name) = name {
        return print(TeamFile::built_in(name)?.text());
    }
    // A built-in team's first line is a comment that sums it up.
    let row = |&(name, text): &(&str, &str)| {
        [name, text.lines().next().unwrap_or_default().trim_start_matches("# ")].map(String::from)
    };
    print(&text::table(&BUILT_IN.iter().map(row).collect::<Vec<_>>(), 2))
}

#[derive(clap::Args)]
pub(super) struct GraphArgs {
    /// A team file, or a built-in team's name
    team: PathBuf,
    /// An instance, to show which agents and memories its size and class leave out
    instance: Option<PathBuf>,
    /// The diagram's language
    #[arg(long, value_enum, default_value_t = Language::Mermaid)]
    format: Language,
    #[command(flatten)]
    reading: InstanceArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Language {
    Mermaid,
    Dot,
}

pub(super) fn graph(args: &GraphArgs, solver: &Solver) -> Result<(), Failure> {
    spare(args.instance.iter().chain([&args.team]))?;
    let file = find_team(&args.team)?;
    let graph = file.validate(&solver.vocabulary(Known::of_team(&file)?))?;
    let read = |path| Instance::read(path, &args.reading.hints(Some(&file)));
    let profile =
        args.instance.as_deref().map(read).transpose()?.map(|instance| instance.problem.profile());
    print(&match args.format {
        Language::Mermaid => diagram::mermaid(&graph, profile.as_ref()),
        Language::Dot => diagram::dot(&graph, profile.as_ref()),
    })
}
