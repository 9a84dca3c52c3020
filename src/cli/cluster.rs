//! The options that make a run a node of a cluster.

use super::Failure;
use crate::cluster::{Address, ClusterError, Connection, Settings, parse_name};
use crate::input::Instance;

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
}

fn parse_rate(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&rate| rate == 0.0 || (0.001..=500.0).contains(&rate))
        .ok_or("give 0, or a number from 0.001 to 500")
}

impl ClusterArgs {
    pub fn connect(&self, instance: &Instance) -> Result<Option<Connection>, Failure> {
        let Some(url) = &self.cluster else { return Ok(None) };
        let size = instance.problem.size();
        let settings = Settings {
            address: Address::parse(url).map_err(Failure::Usage)?,
            node: self
                .node
                .clone()
                .unwrap_or_else(|| format!("node-{:08x}", rand::random::<u32>())),
            rate: self.cluster_rate,
            instance: instance.name.clone(),
            fingerprint: instance.fingerprint().to_owned(),
            numbers: size.operations + size.machines,
        };
        Connection::open(settings).map(Some).map_err(|error| match error {
            ClusterError::Refused(reason) => Failure::Usage(reason),
            ClusterError::Failed(reason) => Failure::Other(reason),
        })
    }
}
