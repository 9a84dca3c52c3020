//! Hands over the result of a search, which must not be lost: first to files, then to whatever can wait
//! for a reader.

use std::borrow::Cow;
use std::io::{self, ErrorKind};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use parking_lot::Mutex;

use super::Failure;
use super::terminal::{Terminal, write_stdout};
use crate::store::{Output, rescue};

pub(super) struct Delivery<'a> {
    terminal: &'a Terminal,
    /// The whole result, which is what is kept if nothing else is.
    json: &'a (dyn Fn() -> &'a str + Sync),
    /// Whether some file or reader has it.
    is_safe: AtomicBool,
    faults: Mutex<Vec<String>>,
}

impl<'a> Delivery<'a> {
    pub fn new(terminal: &'a Terminal, json: &'a (dyn Fn() -> &'a str + Sync)) -> Self {
        Self { terminal, json, is_safe: false.into(), faults: Mutex::default() }
    }

    /// Tries every destination. `finish` ends the run's other streams, and `text` is for standard output.
    pub fn send<'c>(
        self,
        outputs: &[Output],
        content: impl Fn(&Output) -> io::Result<Cow<'c, [u8]>>,
        finish: impl FnOnce() -> Result<(), Failure>,
        text: Option<&str>,
    ) -> Result<(), Failure> {
        let (files, streams): (Vec<_>, Vec<_>) =
            outputs.iter().partition(|output| output.file().is_some());
        files.into_iter().for_each(|file| self.write(file, content(file)));
        let write_rest = || {
            let finished = finish();
            self.faults.lock().extend(finished.err().map(|failure| failure.to_string()));
            streams.into_iter().for_each(|stream| self.write(stream, content(stream)));
            // With no room in any folder, standard output is the last place for it.
            let is_homeless = !outputs.is_empty() && !self.is_safe.load(SeqCst);
            text.inspect(|text| self.print(if is_homeless { (self.json)() } else { text }));
        };
        self.terminal.signals.unless_ended(write_rest, || {
            let fault = format!("ended by a signal while waiting for a reader{}", self.secure());
            let faults = [self.faults.lock().clone(), vec![fault]].concat();
            self.terminal.say(&format!("error: {}", faults.join("; ")));
        });
        let faults = self.faults.into_inner();
        if faults.is_empty() { Ok(()) } else { Err(Failure::Other(faults.join("; "))) }
    }

    fn write(&self, output: &Output, content: io::Result<Cow<'_, [u8]>>) {
        let (cause, kept) = match content.map(|content| (output.write(&content), content)) {
            Ok((Ok(()), _)) => return self.is_safe.store(true, SeqCst),
            Ok((Err(cause), content)) => (cause, self.keep(output.extension, &content)),
            Err(cause) => (cause, self.secure()),
        };
        self.faults.lock().push(format!("cannot write {}: {cause}{kept}", output.path.display()));
    }

    fn print(&self, text: &str) {
        let Err(cause) = write_stdout(text) else { return };
        let is_closed = cause.kind() == ErrorKind::BrokenPipe;
        // `head` has seen enough, but the rest of a pipeline dies of Ctrl-C before it has seen anything.
        if is_closed && !self.terminal.signals.has_come() {
            return;
        }
        let kept = self.secure();
        if !is_closed && !self.terminal.has_hung_up() {
            self.faults.lock().push(format!("cannot write to standard output: {cause}{kept}"));
        } else if !kept.is_empty() {
            self.terminal.say(&format!("note: standard output is closed{kept}"));
        }
    }

    /// Keeps the result if nothing has it yet. Gives the end of a message.
    fn secure(&self) -> String {
        if self.is_safe.load(SeqCst) {
            return String::new();
        }
        self.keep("json", (self.json)().as_bytes())
    }

    fn keep(&self, extension: &str, content: &[u8]) -> String {
        let Some(path) = rescue(extension, content) else {
            return "; no other folder has room for it either".to_owned();
        };
        self.is_safe.store(true, SeqCst);
        format!("; the result is kept as {}", path.display())
    }
}
