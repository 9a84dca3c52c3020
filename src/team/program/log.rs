//! A program's standard error, which goes to the log.

use std::io::{BufRead, BufReader, Read};
use std::time::{Duration, Instant};

use super::link::Link;
use crate::record::error::printable;

/// The bytes of a line of standard error that are logged.
const LOGGED_BYTES: usize = 500;

/// The lines that are logged at once, and the time that earns one more.
const LOGGED_LINES: u32 = 200;
const PER_LINE: Duration = Duration::from_millis(100);

/// An error is often followed by this many lines of its stack, or by a version number.
const TRAILING_LINES: u32 = 30;

/// The next line, or its first `most` bytes. `None` at the end.
fn next_line(stream: &mut impl BufRead, most: usize) -> Option<Vec<u8>> {
    let mut line = Vec::new();
    stream.take(most as u64).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
    Some(line)
}

/// Logs standard error, as far as it is no flood, and keeps a line for a failure's message: the last
/// that names an error, if that is recent, or else the very last.
pub(super) fn log_errors(stderr: impl Read, agent: &str, link: &Link) {
    let (mut stderr, started) = (BufReader::with_capacity(1 << 16, stderr), Instant::now());
    let (mut logged, mut has_flooded, mut trailing) = (0, false, 0u32);
    while let Some(line) = next_line(&mut stderr, LOGGED_BYTES) {
        let text = String::from_utf8_lossy(line.trim_ascii_end()).into_owned();
        if !text.is_empty() && PER_LINE * logged <= PER_LINE * LOGGED_LINES + started.elapsed() {
            logged += 1;
            tracing::warn!(agent, "{}", printable(&text));
        } else if !text.is_empty() && !std::mem::replace(&mut has_flooded, true) {
            tracing::warn!(
                agent,
                "it floods its standard error, so only ten lines a second are logged"
            );
        }
        let names_error = !text.starts_with([' ', '\t'])
            && ["Error", "error", "Exception", "panic"].iter().any(|word| text.contains(word));
        // Python's error comes last, whatever it is called.
        trailing = if text.starts_with("Traceback") { 0 } else { trailing.saturating_sub(1) };
        if !text.is_empty() && (trailing == 0 || names_error) {
            trailing = if names_error { TRAILING_LINES } else { 0 };
            link.note_error(text);
        }
        if !line.ends_with(b"\n") && stderr.skip_until(b'\n').is_err() {
            return;
        }
    }
}
