//! Writes a trace on a thread of its own, so that a reader who stops keeps no result from its files.

use std::io;
use std::thread::{self, JoinHandle};

use crossbeam_channel::Sender;

use super::Failure;
use crate::store::Log;

pub(super) struct Tracer {
    waiting: Sender<Vec<u8>>,
    thread: JoinHandle<io::Result<()>>,
}

impl Tracer {
    /// It empties the file, so it comes after all that can refuse the run.
    pub fn start(mut log: Log) -> io::Result<Self> {
        // Opening a pipe waits for its reader.
        if !log.is_stream() {
            log.write(&[])?;
        }
        let (waiting, batches) = crossbeam_channel::unbounded::<Vec<u8>>();
        let thread = thread::Builder::new().name("ateam-trace".into()).spawn(move || {
            let written = batches.iter().try_for_each(|lines| log.write(&lines));
            if let Err(cause) = &written {
                tracing::warn!(%cause, "cannot write the trace; the run goes on without it");
                batches.iter().for_each(drop);
            }
            written
        })?;
        Ok(Self { waiting, thread })
    }

    pub fn is_behind(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn add(&self, lines: Vec<u8>) {
        // The thread outlives the sender.
        let _ = self.waiting.send(lines);
    }

    /// Waits until all is written.
    pub fn finish(self) -> Result<(), Failure> {
        drop(self.waiting);
        let written = self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        written.map_err(|cause| Failure::Other(format!("the trace is cut short: {cause}")))
    }
}
