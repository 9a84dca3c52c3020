//! Steering a run from outside its process: the HTTP API, its client, and the team file's watcher.

mod client;
mod connections;
mod ending;
mod guard;
mod registry;
mod routes;
mod server;
mod watch;

pub(crate) use client::{Client, ClientError};
pub(crate) use routes::Served;
pub(crate) use server::{Listener, Server, parse_address};
pub(crate) use watch::Watcher;
