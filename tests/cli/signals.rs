//! Signals, hang-ups, and readers that stop reading.

use std::io::{PipeReader, PipeWriter, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

use rustix::fs::{OFlags, fcntl_setfl};
use rustix::process::{Pid, Signal, kill_process};

use crate::support::*;

const SOLVE: &str = "solve ta21.txt --time 10m --threads 1";

/// The command with every signal at its default, however the tests were started.
fn fresh(folder: &Folder, args: &str) -> Command {
    folder.shell(&format!("exec env --default-signal \"$ATEAM\" {args}"))
}

fn send(id: u32, signal: Signal) {
    kill_process(Pid::from_raw(id as i32).unwrap(), signal).unwrap();
}

/// A pipe that takes nothing more, as long as its reader lives.
fn full_pipe() -> (PipeReader, PipeWriter) {
    let (reader, mut writer) = std::io::pipe().unwrap();
    fcntl_setfl(&writer, OFlags::NONBLOCK).unwrap();
    while writer.write(&[b'\n'; 4096]).is_ok() {}
    fcntl_setfl(&writer, OFlags::empty()).unwrap();
    (reader, writer)
}

/// A process that is killed if a test fails.
struct Job(Child);

impl Job {
    /// Returns once it catches signals.
    fn start(command: &mut Command) -> Self {
        let job = Self(command.spawn().unwrap());
        let threads = format!("/proc/{}/task/*/comm", job.0.id());
        let is_it = |path| std::fs::read(path).is_ok_and(|name| name == b"ateam-signals\n");
        eventually("handler", || glob::glob(&threads).unwrap().flatten().any(is_it));
        job
    }

    fn end(&mut self) -> ExitStatus {
        eventually("end", || self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap()
    }

    /// Sends one signal that is not taken for the echo of an earlier one.
    fn insist(&mut self) -> ExitStatus {
        std::thread::sleep(Duration::from_secs(1));
        send(self.0.id(), Signal::TERM);
        self.end()
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn every_signal_that_ends_a_job_gives_the_result_even_if_it_comes_twice() {
    let folder = Folder::with_ta21();
    for signal in [Signal::HUP, Signal::INT, Signal::QUIT, Signal::TERM, Signal::XCPU] {
        let run = Running::of(fresh(&folder, &format!("{SOLVE} --json -o plan.json")));
        send(run.id(), signal);
        send(run.id(), signal);
        let result = run.result();
        assert_eq!(result["stop"], "interrupted");
        assert_eq!(folder.read("plan.json").parse::<serde_json::Value>().unwrap(), result);
    }
}

#[test]
fn under_nohup_a_hang_up_ends_nothing() {
    let folder = Folder::with_ta21();
    let run = Running::of(folder.shell(&format!("exec nohup \"$ATEAM\" {SOLVE} --json --listen")));
    send(run.id(), Signal::HUP);
    folder.ok("ctl status");
    folder.ok("ctl stop");
    assert_eq!(run.result()["stop"], "stopped");
}

#[test]
fn a_closed_terminal_loses_no_result() {
    for output in ["-o plan.json", ""] {
        let folder = Folder::with_ta21();
        let line = format!("exec env --default-signal \"$ATEAM\" {SOLVE} -v {output}");
        let mut script = folder.program("script");
        script.args(["-qfc", &line, "screen"]).env("SHELL", "/bin/sh").env("TERM", "xterm");
        let terminal = Job(script.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap());
        let screen = || std::fs::read_to_string(folder.path("screen")).unwrap_or_default();
        eventually("schedule", || screen().contains("new best"));
        drop(terminal);
        eventually("result", || {
            let name = folder.kept().pop().unwrap_or("plan.json".to_owned());
            folder.command(&format!("check ta21.txt {name}")).output().unwrap().status.success()
        });
    }
}

#[test]
fn the_files_come_before_any_pipe_and_a_second_signal_ends_the_wait() {
    let streams = [
        "--json",
        "--trace /dev/stdout --trace-decisions",
        "--trace fifo",
        "--checkpoint /dev/stdout",
        "-o fifo.csv",
    ];
    let case = |stream: &str| {
        let (folder, (_reader, pipe)) = (Folder::with_ta21(), full_pipe());
        stdout(folder.shell("mkfifo fifo fifo.csv").output().unwrap());
        let mut job =
            Job::start(fresh(&folder, &format!("{SOLVE} {stream} -o plan.json")).stdout(pipe));
        send(job.0.id(), Signal::INT);
        eventually(stream, || folder.path("plan.json").exists());
        assert_eq!(job.insist().signal(), Some(Signal::TERM.as_raw()), "{stream}");
        folder.ok("check ta21.txt plan.json");
        assert!(folder.kept().is_empty());
    };
    // Side by side, as they mostly wait.
    std::thread::scope(|scope| {
        for stream in streams {
            scope.spawn(move || case(stream));
        }
    });
}

#[test]
fn a_study_and_a_bench_write_their_files_before_they_print() {
    for args in [
        "study synergy jobshop-thesis ta01.txt --only random --steps 20 --seeds 1",
        "bench . --only ta01 --steps 20",
    ] {
        let (folder, (_reader, pipe)) = (Folder::new(), full_pipe());
        let mut job = Job::start(fresh(&folder, &format!("{args} -o all.csv")).stdout(pipe));
        eventually(args, || folder.path("all.csv").exists());
        assert_eq!(job.insist().signal(), Some(Signal::TERM.as_raw()), "{args}");
    }
}

#[test]
fn a_result_that_only_a_stuck_pipe_was_to_get_is_kept() {
    let (folder, (_reader, pipe)) = (Folder::with_ta21(), full_pipe());
    let mut job = Job::start(fresh(&folder, &format!("{SOLVE} --json 2> said")).stdout(pipe));
    send(job.0.id(), Signal::INT);
    assert_eq!(job.insist().signal(), Some(Signal::TERM.as_raw()));
    assert!(folder.read("said").contains(&folder.kept()[0]));
    folder.ok(&format!("check ta21.txt {}", folder.kept()[0]));
}

#[test]
fn a_result_whose_reader_died_of_the_same_ctrl_c_is_kept() {
    let folder = Folder::with_ta21();
    let mut job = Job::start(&mut fresh(&folder, &format!("{SOLVE} --json")));
    drop(job.0.stdout.take());
    send(job.0.id(), Signal::INT);
    assert!(job.end().success());
    folder.ok(&format!("check ta21.txt {}", folder.kept()[0]));
}

#[test]
fn a_log_that_nobody_reads_keeps_no_result_from_its_file() {
    let (folder, (_reader, pipe)) = (Folder::with_ta21(), full_pipe());
    let mut job = Job::start(fresh(&folder, &format!("{SOLVE} -vvv -o plan.json")).stderr(pipe));
    send(job.0.id(), Signal::TERM);
    assert!(job.end().success());
    folder.ok("check ta21.txt plan.json");
}
