//! The signals that end a run.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};

use super::Failure;

/// A flag that Ctrl-C, SIGTERM and a closed terminal raise in place of ending the process.
pub(super) fn catch_signals() -> Result<Arc<AtomicBool>, Failure> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM].into_iter().chain(fatal_hangup()) {
        signal_hook::flag::register(signal, Arc::clone(&flag))
            .map_err(|cause| Failure::Other(format!("cannot catch signals: {cause}")))?;
    }
    Ok(flag)
}

/// SIGHUP, if Linux shows that it is not ignored. A handler would undo `nohup`.
fn fatal_hangup() -> Option<i32> {
    const SIGHUP: i32 = 1;
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    (u128::from_str_radix(ignored.trim(), 16).ok()? & 1 << (SIGHUP - 1) == 0).then_some(SIGHUP)
}
