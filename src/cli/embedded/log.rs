//! The warnings of embedded runs, which wait here until their program takes them.

use std::io::Write;

use parking_lot::Mutex;

/// The bytes of the log that wait to be taken. Later ones are dropped.
const MAX_LOG: usize = 1 << 20;

static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());

struct Log;

impl Write for Log {
    fn write(&mut self, line: &[u8]) -> std::io::Result<usize> {
        let mut log = LOG.lock();
        if log.len() < MAX_LOG {
            log.extend(line);
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// The warnings of all sessions since the last call, a line each.
pub fn take_log() -> String {
    String::from_utf8_lossy(&std::mem::take(&mut *LOG.lock())).into_owned()
}

/// Starts the log. Only the first call takes effect.
pub(super) fn start() {
    let log = tracing_subscriber::fmt().with_max_level(tracing::Level::WARN).with_writer(|| Log);
    let _ = log.with_ansi(false).without_time().with_level(false).with_target(false).try_init();
}
