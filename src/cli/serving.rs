//! Starts a run's server, and keeps it until the open pages have the run's end.

use std::time::{Duration, Instant};

use super::Failure;
use super::terminal::Terminal;
use crate::control::{Listener, Served, Server};

/// How long a page has to fetch the end, however the run has ended.
const BRIEF: Duration = Duration::from_secs(2);

/// How much longer it has if nobody is in a hurry, so that it can outlast a dropped connection.
const LINGER: Duration = Duration::from_secs(15);

/// How often the wait looks for a signal.
const POLL: Duration = Duration::from_millis(50);

pub(super) fn serve(
    listener: Listener,
    run: Served,
    terminal: &Terminal,
) -> Result<Server, Failure> {
    terminal.say(&format!("watch and steer the run with `ateam ctl`, or at {}", listener.url));
    if !listener.address.ip().is_loopback() {
        tracing::warn!("the API is open to the network, and its token travels unencrypted");
    }
    listener.serve(run).map_err(|cause| Failure::Other(format!("cannot serve the API: {cause}")))
}

/// Closes the server of a run that has ended, once no page needs it. It returns at once if none is open.
pub(super) fn close(server: Server, was_interrupted: bool, terminal: &Terminal) {
    if server.await_pages(BRIEF) || was_interrupted || terminal.signals.has_come() {
        return;
    }
    terminal.note(&format!(
        "waiting up to {LINGER:?} for a page that has not fetched the end; Ctrl-C ends the wait"
    ));
    let limit = Instant::now() + LINGER;
    while !server.await_pages(POLL) && !terminal.signals.has_come() && Instant::now() < limit {}
}
