//! Starting a program, and signalling it.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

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
