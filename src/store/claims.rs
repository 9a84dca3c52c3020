//! The files that one command reads and writes, so that no output destroys an input or another output.

use std::collections::HashMap;
use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use super::destination::{Destination, folder_of};
use super::{Result, fault, is_table, system};

/// The same under every name of a file.
#[derive(PartialEq, Eq, Hash)]
struct Identity {
    /// The device and inode of the file or, if it is not there yet, of the nearest folder above it.
    node: Option<(u64, u64)>,
    /// The way from there. Where there are no inodes, the whole path.
    rest: PathBuf,
}

impl Identity {
    fn of(path: &Path) -> Self {
        let real = match Destination::of(path) {
            Destination::File(real) | Destination::Stream(real) => real,
        };
        let known = real.ancestors().find_map(|above| {
            let there = if above == Path::new("") { Path::new(".") } else { above };
            let node = system::node(&there.metadata().ok()?)?;
            Some(Self { node: Some(node), rest: real.strip_prefix(above).ok()?.to_owned() })
        });
        known.unwrap_or_else(|| Self { node: None, rest: real.canonicalize().unwrap_or(real) })
    }

    /// `None` unless the stream is redirected to a plain file.
    fn behind(stream: Option<File>) -> Option<Self> {
        let file = stream?.metadata().ok().filter(Metadata::is_file)?;
        Some(Self { node: Some(system::node(&file)?), rest: PathBuf::new() })
    }
}

/// What a file is to the command, in words.
#[derive(Clone, Copy)]
enum Claim {
    Input(&'static str),
    Output(&'static str),
    /// It is only added to, through a descriptor, so several outputs can share it.
    Stream(&'static str),
}

/// Give it the inputs first. Of a file's claims, the first counts.
#[derive(Default)]
pub(crate) struct Claims {
    files: HashMap<Identity, Claim>,
    /// Those that are read as an instance.
    folders: Vec<Identity>,
    /// Folders of instances, each with the test of whether a file in it is one.
    suites: Vec<(Identity, Test)>,
}

type Test = Box<dyn Fn(&Path) -> bool + Send + Sync>;

impl Claims {
    /// Adds an input: a file, a folder of tables, or `-` for standard input.
    pub fn read(&mut self, path: &Path, what: &'static str) {
        let identity = if path == Path::new("-") {
            Identity::behind(system::duplicate(io::stdin()))
        } else {
            path.is_file().then(|| Identity::of(path))
        };
        if let Some(identity) = identity {
            self.files.entry(identity).or_insert(Claim::Input(what));
        } else if let Ok(entries) = path.read_dir() {
            self.folders.push(Identity::of(path));
            let paths = entries.flatten().map(|entry| entry.path());
            for table in paths.filter(|path| is_table(path) && path.is_file()) {
                self.read(&table, "a table of the instance");
            }
        }
    }

    /// Adds a folder whose files are read if they pass a test, so that no output becomes one of them.
    pub fn read_suite(
        &mut self,
        folder: &Path,
        takes: impl Fn(&Path) -> bool + Send + Sync + 'static,
    ) {
        self.suites.push((Identity::of(folder), Box::new(takes)));
    }

    /// Adds the output of an option, unless the file has another use.
    pub fn write(&mut self, path: &Path, option: &'static str) -> Result<()> {
        self.renew(path, option, "").map(drop)
    }

    /// As [`write`](Self::write), but it may replace the input that was read as `input`. True if it does.
    pub fn renew(
        &mut self,
        path: &Path,
        option: &'static str,
        input: &'static str,
    ) -> Result<bool> {
        if path.metadata().is_ok_and(|file| !file.is_file()) {
            return Ok(false);
        }
        let claim = match Destination::of(path) {
            Destination::Stream(_) => Claim::Stream(option),
            Destination::File(real) => {
                let is_among_tables = |path: &Path| {
                    is_table(path) && self.folders.contains(&Identity::of(folder_of(path)))
                };
                if is_among_tables(path) || is_among_tables(&real) {
                    let message =
                        "it would be one of the instance's tables: write it outside their folder";
                    return Err(fault(path, message));
                }
                Claim::Output(option)
            }
        };
        let joins = |(folder, takes): &(Identity, Test)| {
            takes(path) && *folder == Identity::of(folder_of(path))
        };
        let clash = match (self.files.insert(Identity::of(path), claim), claim) {
            (None, Claim::Output(_)) if self.suites.iter().any(joins) => {
                let message = format!(
                    "the next command would read it with the instances: give {option} a place outside their folder"
                );
                return Err(fault(path, message));
            }
            (None, _) | (Some(Claim::Stream(_)), Claim::Stream(_)) => return Ok(false),
            (Some(Claim::Input(what)), Claim::Output(_)) if what == input => return Ok(true),
            (Some(Claim::Input(what)), _) => format!("an input, {what},"),
            (Some(Claim::Output(other) | Claim::Stream(other)), _) => {
                format!("written by {other} already,")
            }
        };
        Err(fault(
            path,
            format!("this is {clash} and {option} would destroy it: name another file"),
        ))
    }

    /// Refuses a standard output that is redirected to an input.
    pub fn print(&self) -> Result<()> {
        match Identity::behind(system::duplicate(io::stdout()))
            .and_then(|file| self.files.get(&file))
        {
            Some(Claim::Input(what)) => Err(fault(
                Path::new("standard output"),
                format!("it goes to a file that is an input, {what}: redirect it to another"),
            )),
            _ => Ok(()),
        }
    }
}
