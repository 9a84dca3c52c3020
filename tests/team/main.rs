//! The runtime through the library, on a problem and with agents that the library does not know.

mod adaptive_shares;
mod data_flow;
mod failures;
mod files;
mod live_changes;
mod processors;
mod stopping;
mod team_files;
mod tiny_shops;
mod toy;
