//! A program's input and output, on which nothing waits past a deadline.
//!
//! An agent serves them in its own turn. A thread for each would double the wake-ups of a request.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::process::{ChildStdin, ChildStdout};
use std::time::{Duration, Instant};

/// The answers that may wait beyond those in the pipe, and how many of the longest lines they may fill.
const MAX_UNREAD: usize = 1000;
const MAX_UNREAD_LINES: usize = 8;

const CHUNK: usize = 1 << 16;

/// What came of waiting for a line.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::team) enum Heard {
    Line,
    Nothing,
    End,
    /// A line that is longer than any request.
    Flood,
}

pub(in crate::team) struct Pipes {
    /// `None` once it is closed, by either side.
    stdin: Option<ChildStdin>,
    stdout: ChildStdout,
    /// The lines to write, their bytes, and how many of the first are written.
    outbox: VecDeque<String>,
    unread: usize,
    written: usize,
    /// What was read. The next line begins at `start`, and has no end before `searched`.
    inbox: Vec<u8>,
    start: usize,
    searched: usize,
    has_ended: bool,
    chunk: Box<[u8]>,
    longest_line: usize,
}

impl Pipes {
    pub fn new(
        stdin: ChildStdin,
        stdout: ChildStdout,
        greeting: String,
        longest_line: usize,
    ) -> io::Result<Self> {
        never_block(&stdin, &stdout)?;
        Ok(Self {
            stdin: Some(stdin),
            stdout,
            unread: greeting.len(),
            longest_line,
            outbox: [greeting].into(),
            written: 0,
            inbox: Vec::new(),
            start: 0,
            searched: 0,
            has_ended: false,
            chunk: vec![0; CHUNK].into(),
        })
    }

    /// Writes an answer, or keeps it until there is room. False if the program leaves too many unread.
    pub fn answer(&mut self, line: String) -> bool {
        // The first may be the greeting, which has no limit.
        let backlog = self.unread - self.outbox.front().map_or(0, String::len);
        if self.outbox.len() >= MAX_UNREAD || backlog > MAX_UNREAD_LINES * self.longest_line {
            return false;
        }
        self.unread += line.len();
        self.outbox.push_back(line);
        self.write();
        true
    }

    fn write(&mut self) {
        while let Some(line) = self.outbox.front() {
            let rest = &line.as_bytes()[self.written..];
            // A program may end without reading, and its exit status then tells whether that is a fault.
            match self.stdin.as_mut().map_or(Ok(rest.len()), |stdin| stdin.write(rest)) {
                Ok(count) => self.written += count,
                Err(cause) if is_transient(&cause) => return,
                Err(_) => self.stdin = None,
            }
            if self.written == line.len() {
                (self.unread, self.written) = (self.unread - line.len(), 0);
                self.outbox.pop_front();
            }
        }
    }

    /// Writes and reads until a line is there that is not blank. It reads no further, so a flood of
    /// requests fills only the pipe.
    pub fn listen(&mut self, deadline: Instant) -> Heard {
        let mut has_read = false;
        loop {
            self.write();
            let rest = self.inbox[self.start..].trim_ascii_start().len();
            self.start = self.inbox.len() - rest;
            self.searched = self.searched.max(self.start);
            let end = memchr::memchr(b'\n', &self.inbox[self.searched..]);
            self.searched = end.map_or(self.inbox.len(), |end| self.searched + end);
            let left = deadline.saturating_duration_since(Instant::now());
            match end {
                Some(_) => return Heard::Line,
                None if rest > self.longest_line => return Heard::Flood,
                None if self.has_ended => return if rest > 0 { Heard::Line } else { Heard::End },
                None if left.is_zero() && has_read => return Heard::Nothing,
                None => {}
            }
            wait(self.stdin.as_ref().filter(|_| !self.outbox.is_empty()), &self.stdout, left);
            self.read();
            has_read = true;
        }
    }

    fn read(&mut self) {
        self.inbox.drain(..self.start);
        (self.searched, self.start) = (self.searched - self.start, 0);
        match self.stdout.read(&mut self.chunk) {
            Ok(count @ 1..) => self.inbox.extend_from_slice(&self.chunk[..count]),
            Err(cause) if is_transient(&cause) => {}
            _ => self.has_ended = true,
        }
    }

    /// Takes the line that `listen` has found.
    pub fn take_line(&mut self) -> &[u8] {
        &self.inbox[std::mem::replace(&mut self.start, self.searched)..self.searched]
    }

    /// Ends the input once the last answer is written, and drops what the program still says, so that
    /// it does not stick on a full pipe while it leaves.
    pub fn wind_up(&mut self) {
        self.write();
        self.stdin.take_if(|_| self.outbox.is_empty());
        self.read();
        (self.start, self.searched) = (self.inbox.len(), self.inbox.len());
    }
}

fn is_transient(cause: &io::Error) -> bool {
    matches!(cause.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

#[cfg(unix)]
fn never_block(stdin: &ChildStdin, stdout: &ChildStdout) -> io::Result<()> {
    Ok(rustix::io::ioctl_fionbio(stdin, true).and(rustix::io::ioctl_fionbio(stdout, true))?)
}

/// Until there is room in `stdin`, or something in `stdout`. Whatever ends it, the caller looks again.
#[cfg(unix)]
fn wait(stdin: Option<&ChildStdin>, stdout: &ChildStdout, time: Duration) {
    use rustix::event::{PollFd, PollFlags, poll};
    let mut pipes = vec![PollFd::new(stdout, PollFlags::IN)];
    pipes.extend(stdin.map(|stdin| PollFd::new(stdin, PollFlags::OUT)));
    let _ = poll(&mut pipes, Some(&time.try_into().unwrap_or_default()));
}

#[cfg(not(unix))]
fn never_block(_: &ChildStdin, _: &ChildStdout) -> io::Result<()> {
    Err(io::Error::other("external agents need Unix"))
}

#[cfg(not(unix))]
fn wait(_: Option<&ChildStdin>, _: &ChildStdout, _: Duration) {}
