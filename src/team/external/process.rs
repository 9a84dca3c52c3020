//! A program's process, with all that it starts: how it is held, counted and killed.

use std::collections::HashMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// Starts a command in a process group of its own, where a terminal's Ctrl-C does not reach it. On
/// Linux it is killed when the calling thread ends, even if this process is killed.
pub(super) fn spawn(line: &[String], folder: &Path) -> Result<Child, String> {
    let name = &line[0];
    let program = if name.contains('/') { folder.join(name) } else { PathBuf::from(name) };
    if is_bare_script(&program, folder) {
        return Err(format!(
            "`{name}` is text without a `#!` line: add one, or put its interpreter first in `command`"
        ));
    }
    let mut command = Command::new(program);
    command.args(&line[1..]).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    #[cfg(target_os = "linux")]
    let child = ur_taking_me_with_you::spawn_dying_with_parent(command);
    #[cfg(not(target_os = "linux"))]
    let child = command.spawn();
    child.map_err(|cause| {
        let mend = match cause.kind() {
            io::ErrorKind::NotFound => {
                "; `command` is a program on the PATH or a path from the team file's folder, and then each argument apart"
            }
            io::ErrorKind::PermissionDenied => "; make it executable",
            _ => "",
        };
        format!("cannot start `{name}`: {cause}{mend}")
    })
}

/// The C library would hand such a file to a shell.
fn is_bare_script(program: &Path, folder: &Path) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let mut places = std::env::split_paths(&path).map(|place| folder.join(place).join(program));
    let mut start = Vec::new();
    let file = places.find(|file| file.is_file()).and_then(|file| std::fs::File::open(file).ok());
    file.is_some_and(|file| file.take(64).read_to_end(&mut start).is_ok())
        && !start.starts_with(b"#!")
        && !start.contains(&0)
}

#[derive(Clone, Copy)]
pub(super) enum Signal {
    Hold,
    Release,
    Kill,
}

/// Signals a process and the group that it leads. One that is gone already needs none.
#[cfg(unix)]
pub(super) fn signal(pid: u32, signal: Signal) {
    use rustix::process::{self, Pid};
    let signal = match signal {
        Signal::Hold => process::Signal::STOP,
        Signal::Release => process::Signal::CONT,
        Signal::Kill => process::Signal::KILL,
    };
    if let Some(pid) = Pid::from_raw(pid as i32) {
        let _ = process::kill_process_group(pid, signal)
            .or_else(|_| process::kill_process(pid, signal));
    }
}

#[cfg(not(unix))]
pub(super) fn signal(_: u32, _: Signal) {}

/// A process and its descendants, as Linux shows them. Elsewhere it sees nothing.
pub(super) struct Family {
    /// Each one's start, which tells it from a later process of the same number. One whose parent has
    /// ended stays in the family.
    members: HashMap<u32, u64>,
    ticks: u64,
}

impl Family {
    pub fn of(pid: u32) -> Self {
        Self { members: stat(pid).map(|(start, _)| (pid, start)).into_iter().collect(), ticks: 0 }
    }

    /// Finds new members, and gives the processor time of all since the last look.
    pub fn look(&mut self) -> Duration {
        let known = std::mem::take(&mut self.members);
        let mut waiting: Vec<_> = known.iter().map(|(&pid, &start)| (pid, Some(start))).collect();
        // Parents first: a child that is reaped meanwhile is then missed, and not counted twice.
        waiting.sort_by_key(|&(pid, start)| std::cmp::Reverse((start, pid)));
        let mut total = 0;
        while let Some((pid, known_start)) = waiting.pop() {
            let found = stat(pid).filter(|stat| known_start.is_none_or(|start| start == stat.0));
            if let Some((start, ticks)) = found {
                self.members.insert(pid, start);
                total += ticks;
                let is_new =
                    |pid: &u32| !known.contains_key(pid) && !self.members.contains_key(pid);
                waiting.extend(children(pid).into_iter().filter(is_new).map(|pid| (pid, None)));
            }
        }
        let new = total.saturating_sub(self.ticks);
        self.ticks += new;
        // `/proc` counts in hundredths of a second.
        Duration::from_millis(10 * new)
    }

    /// Also those that have left the process group.
    pub fn kill(&self) {
        for (&pid, &start) in &self.members {
            if stat(pid).is_some_and(|stat| stat.0 == start) {
                signal(pid, Signal::Kill);
            }
        }
    }
}

/// When a process started, and its processor time with that of the children that it has reaped.
fn stat(pid: u32) -> Option<(u64, u64)> {
    let text = std::fs::read(format!("/proc/{pid}/stat")).ok()?;
    let text = String::from_utf8_lossy(&text);
    let fields: Vec<&str> = text.rsplit_once(')')?.1.split_whitespace().collect();
    // Numbered as in proc(5), where the name is the second.
    let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
    Some((field(22)?, (14..=17).map(field).sum::<Option<u64>>()?))
}

fn children(pid: u32) -> Vec<u32> {
    let threads = std::fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
    let lists =
        threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("children")).ok());
    lists
        .collect::<Vec<_>>()
        .join(" ")
        .split_whitespace()
        .filter_map(|pid| pid.parse().ok())
        .collect()
}
