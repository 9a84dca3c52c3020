//! A `nats-server` on loopback, which ends with its test.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use super::with_builder;
use crate::support::*;

pub struct Server {
    process: Option<Child>,
    pub port: u16,
    folder: Folder,
}

impl Server {
    pub fn new(settings: &str) -> Self {
        let mut server = Self { process: None, port: free_port(), folder: Folder::new() };
        server.folder.write("nats.conf", settings);
        server.start("store");
        server
    }

    pub fn start(&mut self, store: &str) {
        let args = format!("-js -a 127.0.0.1 -p {} -sd {store} -c nats.conf", self.port);
        let mut process = Command::new("nats-server")
            .args(args.split(' '))
            .current_dir(self.folder.path(""))
            .stderr(Stdio::piped())
            .spawn()
            .expect("nats-server");
        let mut lines =
            BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
        self.process = Some(process);
        assert!(lines.any(|line| line.contains("Server is ready")));
        std::thread::spawn(move || lines.count());
    }

    pub fn kill(&mut self) {
        if let Some(mut process) = self.process.take() {
            let _ = process.kill().and_then(|()| process.wait());
        }
    }

    pub fn options(&self, node: &str) -> String {
        format!("--threads 1 --node {node} --cluster nats://127.0.0.1:{}/shop", self.port)
    }

    /// A node that runs until it is stopped, with its trace.
    pub fn node(&self, name: &str, command: &str) -> (Folder, Running) {
        let folder = with_builder();
        let run = folder.start(&format!(
            "{command} --listen --json --trace trace.jsonl {}",
            self.options(name)
        ));
        (folder, run)
    }

    pub fn publish(&self, subject: &str, payloads: &[String]) {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        write!(stream, "CONNECT {{\"verbose\":false}}\r\n").unwrap();
        for payload in payloads {
            write!(stream, "PUB {subject} {}\r\n{payload}\r\n", payload.len()).unwrap();
        }
        write!(stream, "PING\r\n").unwrap();
        assert!(BufReader::new(stream).lines().any(|line| line.unwrap() == "PONG"));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.kill();
    }
}
