//! A program's three streams. Each is served by a thread, so that none can block an agent's turn.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};

use super::link::Link;
use crate::record::error::printable;

/// The bytes of a line of standard error that are logged.
const LOGGED_BYTES: usize = 500;

/// The lines that are logged at once, and the time that earns one more.
const LOGGED_LINES: u32 = 200;
const PER_LINE: Duration = Duration::from_millis(100);

/// The next line, or its first `most` bytes. `None` at the end.
fn next_line(stream: &mut impl BufRead, most: usize) -> Option<Vec<u8>> {
    let mut line = Vec::new();
    stream.take(most as u64).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
    Some(line)
}

/// Passes the requests on. It reads no further while one waits, so a flood fills only the pipe.
pub(super) fn read_requests(stdout: impl Read, requests: Sender<Vec<u8>>, link: &Link) {
    let (mut stdout, most) = (BufReader::with_capacity(1 << 16, stdout), link.longest_line);
    while let Some(line) = next_line(&mut stdout, most) {
        if line.len() == most && !line.ends_with(b"\n") {
            link.fail(format!(
                "it wrote a line of more than {} MiB: end each request with a line break",
                most >> 20
            ));
            break;
        }
        if !line.trim_ascii().is_empty() && requests.send(line).is_err() {
            break;
        }
        link.announce();
    }
    drop(requests);
    link.announce();
    // A program that is leaving should not die of a broken pipe.
    let _ = io::copy(&mut stdout, &mut io::sink());
}

/// Writes the greeting and then the answers. Their end closes the program's input.
pub(super) fn write_answers(
    mut stdin: impl Write,
    greeting: String,
    answers: Receiver<String>,
    link: &Link,
) {
    // A program may end without reading, and its exit status then tells whether that is a fault.
    let _ = stdin.write_all(greeting.as_bytes());
    drop(greeting);
    for answer in answers {
        let _ = stdin.write_all(answer.as_bytes());
        link.count_written(answer.len());
    }
}

/// Logs standard error, as far as it is no flood, and keeps its last line for a failure's message.
pub(super) fn log_errors(stderr: impl Read, agent: &str, link: &Link) {
    let (mut stderr, started) = (BufReader::with_capacity(1 << 16, stderr), Instant::now());
    let (mut logged, mut has_flooded) = (0, false);
    while let Some(line) = next_line(&mut stderr, LOGGED_BYTES) {
        let text = String::from_utf8_lossy(line.trim_ascii_end()).into_owned();
        if text.is_empty() {
        } else if PER_LINE * logged <= PER_LINE * LOGGED_LINES + started.elapsed() {
            logged += 1;
            tracing::warn!(agent, "{}", printable(&text));
        } else if !std::mem::replace(&mut has_flooded, true) {
            tracing::warn!(
                agent,
                "it floods its standard error, so only ten lines a second are logged"
            );
        }
        link.note_error(text);
        if !line.ends_with(b"\n") && stderr.skip_until(b'\n').is_err() {
            return;
        }
    }
}
