//! A `nats-server` on loopback, which ends with its test.

use std::fs::File;
use std::process::{Child, Command};

use super::probe::Probe;
use super::with_builder;
use crate::support::*;

/// Small enough that a schedule of 50 × 50 is an object of several chunks.
pub const SMALL_MESSAGES: &str = "max_payload: 4096\n";

pub struct Server {
    process: Option<Child>,
    pub port: u16,
    folder: Folder,
}

/// Settings for an account with these limits. Nodes have these permissions, and a probe has all.
pub fn account(limits: &str, permissions: &str) -> String {
    format!(
        "accounts {{ A {{ jetstream {{ {limits} }}, users: [
            {{ user: node, password: p, permissions {{ {permissions} }} }},
            {{ user: probe, password: p }}
        ] }} }}\nno_auth_user: node\n"
    )
}

impl Server {
    pub fn new(settings: &str) -> Self {
        let mut server = Self { process: None, port: free_port(), folder: Folder::new() };
        server.configure(settings);
        server.start("store");
        server
    }

    /// Three servers that are a cluster. They do not tell a client of each other.
    pub fn trio(settings: &str) -> [Self; 3] {
        let ports = [(); 3].map(|()| free_port());
        let routes = ports.map(|port| format!("nats://127.0.0.1:{port}"));
        let servers = ports.map(|port| {
            Self::new(&format!(
                "{settings}\nserver_name: s{port}\ncluster {{ name: trio, listen: \"127.0.0.1:{port}\", routes: {routes:?}, no_advertise: true }}"
            ))
        });
        eventually("leader", || servers.iter().any(|one| one.log().contains("metadata leader")));
        servers
    }

    /// A server that takes leaves on this port.
    pub fn hub(settings: &str, port: u16) -> Self {
        Self::new(&format!("{settings}\nleafnodes {{ listen: \"127.0.0.1:{port}\" }}"))
    }

    /// A leaf of the hub at this port. With `account`, the link has a probe's rights.
    pub fn leaf(settings: &str, port: u16) -> Self {
        let remote = match settings.contains("accounts") {
            true => format!("url: \"nats://probe:p@127.0.0.1:{port}\", account: A"),
            false => format!("url: \"nats://127.0.0.1:{port}\""),
        };
        Self::new(&format!("{settings}\nleafnodes {{ remotes: [{{ {remote} }}] }}"))
    }

    /// Returns once messages pass between them.
    pub fn hub_and_leaf(hub: &str, leaf: &str) -> [Self; 2] {
        let port = free_port();
        let (hub, leaf) = (Self::hub(hub, port), Self::leaf(leaf, port));
        hub.probe().request("$JS.API.STREAM.CREATE.link", r#"{"name":"link"}"#);
        eventually("link", || !leaf.probe().request("link", "").is_null());
        [hub, leaf]
    }

    /// For the next start.
    pub fn configure(&self, settings: &str) {
        self.folder.write("nats.conf", settings);
    }

    pub fn start(&mut self, store: &str) {
        let mut args = format!("-a 127.0.0.1 -p {} -c nats.conf", self.port);
        if !self.folder.read("nats.conf").contains("jetstream: disabled") {
            args += &format!(" -js -sd {store}");
        }
        let process = Command::new("nats-server")
            .args(args.split(' '))
            .current_dir(self.folder.path(""))
            .stderr(File::create(self.folder.path("log")).unwrap())
            .spawn();
        self.process = Some(process.expect("nats-server"));
        eventually("server", || {
            let has_ended = self.process.as_mut().unwrap().try_wait().unwrap().is_some();
            assert!(!has_ended, "{}", self.log());
            self.log().contains("Server is ready")
        });
    }

    pub fn kill(&mut self) {
        if let Some(mut process) = self.process.take() {
            let _ = process.kill().and_then(|()| process.wait());
        }
    }

    pub fn log(&self) -> String {
        self.folder.read("log")
    }

    pub fn probe(&self) -> Probe {
        Probe::connect(self.port).unwrap()
    }

    pub fn options(&self, node: &str) -> String {
        options(node, &[self.port])
    }

    /// A node that runs until it is stopped, with its trace.
    pub fn node(&self, name: &str, command: &str) -> (Folder, Running) {
        let folder = with_builder();
        let run = folder.start(&format!(
            "{command} --listen --json --trace trace.jsonl {}",
            self.options(name)
        ));
        (folder, run)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.kill();
    }
}

/// The options of a node of the cluster `shop` on these ports.
pub fn options(node: &str, ports: &[u16]) -> String {
    let servers: Vec<_> = ports.iter().map(|port| format!("nats://127.0.0.1:{port}")).collect();
    format!("--threads 1 --node {node} --cluster {}/shop", servers.join(","))
}
