//! The lines of a trace, on their way from a run to whoever keeps them.

use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};
use serde::Serialize;

use super::{Event, EventKind, RunClock, Unit};

/// With this many bytes waiting, agents get no further until they are taken. So a slow disk slows
/// the run, and loses nothing.
const BACKLOG: usize = 16 << 20;

/// The clock is read under its lock, so times never go back.
#[derive(Debug)]
pub(crate) struct Spool {
    pub clock: Arc<RunClock>,
    /// Whether the memories' decisions are wanted.
    pub has_decisions: bool,
    unit: Unit,
    waiting: Mutex<Waiting>,
    taken: Condvar,
}

#[derive(Debug, Default)]
struct Waiting {
    lines: Vec<u8>,
    has_ended: bool,
}

impl Spool {
    pub fn new(started: Instant, unit: Unit, has_decisions: bool) -> Self {
        let clock = RunClock::new(started).into();
        Self { clock, has_decisions, unit, waiting: Mutex::default(), taken: Condvar::new() }
    }

    /// Adds an event, and gives it back with its time.
    pub fn add_event(&self, kind: EventKind) -> Event {
        let mut waiting = self.waiting.lock();
        let event = Event::at(self.clock.elapsed(), kind);
        if !waiting.has_ended {
            write_json(&mut waiting.lines, &self.unit.present(&event));
            waiting.lines.push(b'\n');
        }
        waiting.has_ended |= matches!(event.kind, EventKind::RunEnded { .. });
        event
    }

    /// Adds lines that all have the same time, with nothing between them.
    pub fn add_lines(&self, write: impl FnOnce(&mut Lines<'_>)) {
        let mut waiting = self.waiting.lock();
        if !waiting.has_ended {
            let micros = self.clock.elapsed().as_micros() as u64;
            write(&mut Lines { text: &mut waiting.lines, micros, unit: self.unit });
        }
    }

    /// Replaces the content of `lines` with the whole lines that wait.
    pub fn take(&self, lines: &mut Vec<u8>) {
        lines.clear();
        std::mem::swap(&mut self.waiting.lock().lines, lines);
        self.taken.notify_all();
    }

    /// Waits a moment if too much is waiting. False if that did not help.
    pub fn await_room(&self) -> bool {
        let is_full = |waiting: &mut Waiting| waiting.lines.len() > BACKLOG;
        let mut waiting = self.waiting.lock();
        !self.taken.wait_while_for(&mut waiting, is_full, Duration::from_millis(10)).timed_out()
    }
}

/// Writes JSON lines field by field. Decisions come by the hundred thousand a second, which is too
/// many to build an [`Event`] for each.
pub(crate) struct Lines<'a> {
    text: &'a mut Vec<u8>,
    micros: u64,
    unit: Unit,
}

impl Lines<'_> {
    /// Starts a line. `event` and every key must need no escaping.
    #[inline]
    pub fn start(&mut self, event: &str) -> &mut Self {
        self.text.extend_from_slice(b"{\"t\":");
        write_json(self.text, &(self.micros / 1_000_000));
        // The leading 1 keeps the zeros after it, and then becomes the point.
        let point = self.text.len();
        write_json(self.text, &(1_000_000 + self.micros % 1_000_000));
        self.text[point] = b'.';
        self.text.extend_from_slice(b",\"event\":\"");
        self.text.extend_from_slice(event.as_bytes());
        self.text.push(b'"');
        self
    }

    #[inline]
    pub fn field(&mut self, key: &str, value: impl Serialize) -> &mut Self {
        self.text.extend_from_slice(b",\"");
        self.text.extend_from_slice(key.as_bytes());
        self.text.extend_from_slice(b"\":");
        write_json(self.text, &value);
        self
    }

    /// A field that is left out if it has no value.
    #[inline]
    pub fn optional(&mut self, key: &str, value: Option<impl Serialize>) -> &mut Self {
        match value {
            Some(value) => self.field(key, value),
            None => self,
        }
    }

    #[inline]
    pub fn end(&mut self) {
        if !self.unit.is_whole() {
            self.field("decimals", self.unit);
        }
        self.text.extend_from_slice(b"}\n");
    }
}

fn write_json(text: &mut impl Write, value: &impl Serialize) {
    serde_json::to_writer(text, value).expect("memory takes any write");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_json_with_its_time_in_seconds() {
        let mut text = Vec::new();
        let mut lines = Lines { text: &mut text, micros: 12_000_340, unit: Unit::default() };
        lines.start("rejected").field("agent", "\"\n").optional("via", None::<u8>).end();
        let line: serde_json::Value = serde_json::from_slice(&text).unwrap();
        assert_eq!(
            line,
            serde_json::json!({ "t": 12.00034, "event": "rejected", "agent": "\"\n" })
        );
    }

    #[test]
    fn a_backlog_holds_writers_up_and_loses_nothing() {
        let spool = Spool::new(Instant::now(), Unit::default(), true);
        let (filling, mut written) = ("x".repeat(1 << 20), 0);
        while spool.await_room() {
            spool.add_lines(|lines| lines.start("accepted").field("agent", &filling).end());
            written += 1;
        }
        let mut lines = Vec::new();
        spool.take(&mut lines);
        assert_eq!((written, lines.iter().filter(|&&byte| byte == b'\n').count()), (16, 16));
        assert!(spool.await_room());
    }
}
