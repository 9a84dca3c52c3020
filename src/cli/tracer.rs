//! Writes a trace on a thread of its own, so that a reader who stops keeps no result from its files.

use std::thread::{self, JoinHandle};

use crossbeam_channel::Sender;

use super::Failure;
use crate::store::Log;

pub(super) struct Tracer {
    waiting: Sender<Vec<u8>>,
    thread: JoinHandle<Result<(), Failure>>,
}

impl Tracer {
    /// It empties the file, so it comes after all that can refuse the run.
    pub fn start(mut log: Log) -> Result<Self, Failure> {
        let name = log.path.display().to_string();
        let cannot_start =
            |cause| Failure::Other(format!("cannot write the trace to {name}: {cause}"));
        // Opening a pipe waits for its reader.
        if !log.is_stream() {
            log.write(&[]).map_err(cannot_start)?;
        }
        let (waiting, batches) = crossbeam_channel::unbounded::<Vec<u8>>();
        let thread = thread::Builder::new().name("ateam-trace".into()).spawn(move || {
            let written = batches.iter().try_for_each(|lines| log.write(&lines));
            written.map_err(|cause| {
                let path = &log.path;
                tracing::warn!(?path, %cause, "cannot write the trace; the run goes on without it");
                batches.iter().for_each(drop);
                Failure::Other(format!("the trace is cut short in {}: {cause}", path.display()))
            })
        });
        Ok(Self { waiting, thread: thread.map_err(cannot_start)? })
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
        self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
