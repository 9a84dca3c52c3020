use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A folder to run the command in. It starts with `ta01.txt`.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.copy("instances/jobshop/ta01.txt", "ta01.txt");
        folder
    }

    /// With `ta21.txt` too, which no prover settles while a test runs.
    pub fn with_ta21() -> Self {
        let folder = Self::new();
        folder.copy("instances/jobshop/ta21.txt", "ta21.txt");
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Copies a file from the project's root.
    pub fn copy(&self, from: &str, name: &str) {
        self.write(name, std::fs::read(format!("{ROOT}/{from}")).expect(from));
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, args: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_ateam"));
        command.args(args.split_whitespace());
        command
    }

    /// A line for the shell, which knows the command as `$ATEAM`.
    pub fn shell(&self, line: &str) -> Command {
        let mut command = self.program("sh");
        command.args(["-c", line]);
        command
    }

    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("RUST_LOG");
        command.env("ATEAM", env!("CARGO_BIN_EXE_ateam"));
        command.env("ATEAM_RUNTIME_DIR", self.path("runs")).env_remove("ATEAM_TOKEN");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Standard output of a command that must succeed.
    pub fn ok(&self, args: &str) -> String {
        stdout(self.command(args).output().unwrap())
    }

    pub fn json(&self, args: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{args} --json"))).unwrap()
    }

    /// Asserts that an instance with this text is refused at this line, for this fault.
    pub fn refuses_instance(&self, text: impl AsRef<[u8]>, line: usize, fault: &str) {
        self.write("bad.txt", text);
        let error = self.fails(2, "solve bad.txt");
        let start = format!("error: bad.txt, line {line}: ");
        assert!(error.starts_with(&start) && error.contains(fault), "{error}");
    }

    /// Standard error of a command that must exit with this code, and print no result.
    pub fn fails(&self, code: i32, args: &str) -> String {
        let output = self.command(args).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(code), "{args}: {stderr}");
        assert!(output.stdout.is_empty() && !stderr.contains("panicked"), "{args}: {stderr}");
        stderr
    }

    /// Asserts that a command is refused in these words, and that nothing in the folder has changed.
    pub fn refuses(&self, mut command: Command, words: &str) {
        let contents = || -> BTreeMap<_, _> {
            let paths = glob::glob(self.path("**/*").to_str().unwrap()).unwrap().flatten();
            paths.map(|path| (path.clone(), std::fs::read(path).ok())).collect()
        };
        let (before, output) = (contents(), command.output().unwrap());
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(words), "{command:?}: {said}");
        assert!(!said.contains("Ctrl-C") && contents() == before, "{command:?}: {said}");
    }

    /// The names of the results that were kept in place of others.
    pub fn kept(&self) -> Vec<String> {
        let paths = glob::glob(self.path("ateam-kept-*").to_str().unwrap()).unwrap().flatten();
        paths.map(|path| path.file_name().unwrap().to_str().unwrap().to_owned()).collect()
    }

    /// Starts a command, and returns once it has shown a first schedule.
    pub fn start(&self, args: &str) -> Running {
        Running::of(self.command(args))
    }
}

/// A run in the background, which is killed when it is dropped.
pub struct Running(Option<Child>, String);

impl Running {
    /// Returns once the command has shown a first schedule.
    pub fn of(mut command: Command) -> Self {
        let mut child = command.spawn().unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map_while(Result::ok);
        let mut said = String::new();
        while !said.contains("lower bound") {
            said += &(lines.next().unwrap_or_else(|| panic!("{command:?}: {said}")) + "\n");
        }
        std::thread::spawn(move || lines.count());
        Self(Some(child), said)
    }

    /// The page's address, as it was printed.
    pub fn url(&self) -> &str {
        self.1.split_whitespace().find(|word| word.starts_with("http://")).unwrap()
    }

    pub fn id(&self) -> u32 {
        self.0.as_ref().unwrap().id()
    }

    pub fn result(mut self) -> Value {
        serde_json::from_str(&stdout(self.0.take().unwrap().wait_with_output().unwrap())).unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}

pub fn stdout(output: Output) -> String {
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !stderr.contains("panicked"), "{stderr}");
    String::from_utf8(output.stdout).unwrap()
}

pub fn int(value: &Value) -> i64 {
    value.as_i64().unwrap_or_else(|| panic!("{value} is not a whole number"))
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The flags of a study's row, but for one on processor time, which depends on the machine.
pub fn faults(row: &Value) -> Vec<&Value> {
    let flags = row["flags"].as_array().into_iter().flatten();
    flags.filter(|flag| !flag.to_string().contains("times the processor time")).collect()
}

/// A team in which every agent of a problem has its usual place.
pub fn team_of_everyone(folder: &Folder, problem: &str) -> String {
    let mut team = format!(
        "problem = '{problem}'\nmemory.complete.holds = 'complete'\nmemory.partial.holds = 'partial'\n"
    );
    for kind in list(&folder.json(&format!("agents --problem {problem}"))) {
        let (name, reads, writes) = (&kind["kind"], &kind["reads"][0], &kind["writes"][0]);
        // A kind may read nothing, and a bounder may write nothing.
        let [reads, writes] = [reads, writes]
            .map(|edge| if edge.is_null() { "[]".to_owned() } else { edge.to_string() });
        team +=
            &format!("agent.{name} = {{ kind = {name}, reads = {reads}, writes = {writes} }}\n");
    }
    team + "agent.first = { kind = 'random', fills = 'complete' }\n"
}

/// The whole lines of `trace.jsonl`.
pub fn events(folder: &Folder) -> Vec<Value> {
    let text = folder.read("trace.jsonl");
    let lines = text.split_inclusive('\n').filter(|line| line.ends_with('\n'));
    lines.map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub fn await_event(folder: &Folder, event: &str, key: &str, part: &str) {
    let fits = |line: &Value| line["event"] == event && line[key].as_str().unwrap().contains(part);
    eventually(&format!("{event} with {part}"), || events(folder).iter().any(fits));
}

/// Waits for something to hold. The limit only keeps a failure from hanging.
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(60), "no {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub fn free_port() -> u16 {
    std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}
