//! The options that make a run a node of a cluster.

use std::time::Duration;

use super::Failure;
use super::budget::BudgetArgs;
use crate::cluster::{
    Address, ClusterError, Connection, Settings, parse_domain, parse_inbox_prefix, parse_name,
};
use crate::input::Instance;
use crate::{Solver, TeamFile};

/// What a run without a stop rule is taken to last.
const USUAL_TIME: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub(super) struct ClusterArgs {
    /// Join the team NAME through a NATS server, or any of several with commas between them
    // Kept as text, because clap's errors would repeat a password.
    #[arg(long, value_name = "nats://HOST:PORT/NAME", help_heading = "Cluster")]
    cluster: Option<String>,
    /// This node's name [default: a random one]
    #[arg(long, value_name = "NAME", value_parser = parse_name, requires = "cluster", help_heading = "Cluster")]
    node: Option<String>,
    /// The most solutions that this node sends in a second, besides a new best; 0 for none
    #[arg(long, value_name = "N", value_parser = parse_rate, default_value_t = 10.0, requires = "cluster", help_heading = "Cluster")]
    cluster_rate: f64,
    /// The JetStream domain that keeps the cluster, for nodes on a hub and its leaves [default: the server's own]
    #[arg(long, value_name = "DOMAIN", value_parser = parse_domain, requires = "cluster", help_heading = "Cluster")]
    cluster_domain: Option<String>,
    /// The start of the subjects on which this node gets the server's answers [default: _INBOX.ateam-NAME]
    #[arg(long, value_name = "PREFIX", value_parser = parse_inbox_prefix, requires = "cluster", help_heading = "Cluster")]
    inbox_prefix: Option<String>,
}

fn parse_rate(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&rate| rate == 0.0 || (0.001..=500.0).contains(&rate))
        .ok_or("give 0, or a number from 0.001 to 500")
}

impl ClusterArgs {
    pub fn connect(
        &self,
        instance: &Instance,
        budget: &BudgetArgs,
        team: &TeamFile,
        solver: &Solver,
    ) -> Result<Option<Connection>, Failure> {
        let Some(url) = &self.cluster else { return Ok(None) };
        let size = instance.problem.size();
        let graph = team.validate(&solver.vocabulary(instance.known))?;
        let stop = budget.options(instance).stop.or(graph.stop);
        let time = stop.time.into_iter().chain(stop.stall).min();
        let settings = Settings {
            address: Address::parse(url).map_err(Failure::Usage)?,
            domain: self.cluster_domain.clone(),
            inbox_prefix: self.inbox_prefix.clone(),
            node: self
                .node
                .clone()
                .unwrap_or_else(|| format!("node-{:08x}", rand::random::<u32>())),
            rate: self.cluster_rate,
            instance: instance.name.clone(),
            fingerprint: instance.fingerprint().to_owned(),
            numbers: size.operations + size.machines,
            time: time.or(stop.steps.is_none().then_some(USUAL_TIME)),
        };
        Connection::open(settings).map(Some).map_err(|error| match error {
            ClusterError::Refused(reason) => Failure::Usage(reason),
            ClusterError::Failed(reason) => Failure::Other(reason),
        })
    }
}
