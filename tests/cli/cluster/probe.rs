//! A plain client, to see and to change what a server holds for the cluster `shop`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE, Engine};
use serde_json::{Value, json};

use crate::support::*;

pub const TEAM: &str = "KV_ateam-team-shop";
pub const BEST: &str = "$KV.ateam-team-shop.best";
pub const SHELF: &str = "OBJ_ateam-best-shop";
pub const TRANSIT: &str = "OBJ_ateam-transit-shop";

/// A connection, and the subject of its answers.
pub struct Probe(BufReader<TcpStream>, &'static str);

impl Probe {
    pub fn connect(port: u16) -> Option<Self> {
        Self::log_in(port, "probe", "answer")
    }

    /// With the credentials of a node, and so with its permissions.
    pub fn as_node(port: u16, inbox: &'static str) -> Self {
        Self::log_in(port, "node", inbox).unwrap()
    }

    fn log_in(port: u16, user: &str, inbox: &'static str) -> Option<Self> {
        let mut stream = TcpStream::connect(("127.0.0.1", port)).ok()?;
        stream.set_read_timeout(Some(Duration::from_secs(30))).ok()?;
        stream.set_nodelay(true).ok()?;
        let hello = json!({ "verbose": false, "headers": true, "no_responders": true, "user": user, "pass": "p" });
        write!(stream, "CONNECT {hello}\r\nSUB {inbox} 1\r\n").ok()?;
        Some(Self(BufReader::new(stream), inbox))
    }

    /// How long it waits for an answer.
    pub fn within(self, time: Duration) -> Self {
        self.0.get_ref().set_read_timeout(Some(time)).unwrap();
        self
    }

    /// Returns once the server has the message.
    pub fn publish(&mut self, subject: &str, payload: &str) {
        write!(self.0.get_mut(), "PUB {subject} {}\r\n{payload}\r\nPING\r\n", payload.len())
            .unwrap();
        assert!(self.0.by_ref().lines().any(|line| line.unwrap() == "PONG"));
    }

    /// Sends a line of the protocol, and tells whether the user's permissions forbid it.
    pub fn is_denied(&mut self, line: &str) -> bool {
        write!(self.0.get_mut(), "{line}\r\nPING\r\n").unwrap();
        let said = self.0.by_ref().lines().map(Result::unwrap).take_while(|line| line != "PONG");
        said.filter(|line| line.contains("Permissions Violation")).count() > 0
    }

    /// Null if there is no answer.
    pub fn request(&mut self, subject: &str, payload: impl ToString) -> Value {
        let payload = payload.to_string();
        let mut exchange = || {
            let request = format!("PUB {subject} {} {}\r\n{payload}\r\n", self.1, payload.len());
            self.0.get_mut().write_all(request.as_bytes()).ok()?;
            loop {
                let line = self.0.by_ref().lines().next()?.ok()?;
                if line == "PING" {
                    self.0.get_mut().write_all(b"PONG\r\n").ok()?;
                } else if line.starts_with("MSG") || line.starts_with("HMSG") {
                    let mut answer = vec![0; line.rsplit(' ').next()?.parse().ok()?];
                    self.0.read_exact(&mut answer).ok()?;
                    return serde_json::from_slice(&answer).ok();
                }
            }
        };
        exchange().unwrap_or_default()
    }

    /// Puts a message in a stream, and returns its place.
    pub fn store(&mut self, subject: &str, payload: impl ToString) -> i64 {
        let answer = self.request(subject, payload);
        assert!(answer["error"].is_null(), "{answer}");
        int(&answer["seq"])
    }

    /// The place and the JSON of a subject's last message.
    pub fn last(&mut self, stream: &str, subject: &str) -> Option<(i64, Value)> {
        let request = json!({ "last_by_subj": subject });
        let answer = self.request(&format!("$JS.API.STREAM.MSG.GET.{stream}"), request);
        let bytes = BASE64_STANDARD.decode(answer["message"]["data"].as_str()?).ok()?;
        Some((int(&answer["message"]["seq"]), serde_json::from_slice(&bytes).ok()?))
    }

    /// Null if there is none.
    pub fn best(&mut self) -> Value {
        self.last(TEAM, BEST).unwrap_or_default().1
    }

    /// What the object store says of the best's object.
    pub fn description(&mut self, best: &Value) -> Option<Value> {
        let name = BASE64_URL_SAFE.encode(best["object"].as_str()?);
        Some(self.last(SHELF, &format!("$O.ateam-best-shop.M.{name}"))?.1)
    }

    pub fn state(&mut self, stream: &str) -> Value {
        self.request(&format!("$JS.API.STREAM.INFO.{stream}"), "")["state"].take()
    }

    /// Uses up the account's storage with the stream `other`.
    pub fn fill_account(&mut self) {
        self.request("$JS.API.STREAM.CREATE.other", json!({ "name": "other" }));
        for size in [10_000, 1000, 100, 0] {
            while self.request("other", " ".repeat(size))["seq"].as_i64() > Some(0) {}
        }
    }

    /// The bytes in the account's streams, and the bytes that it is charged for.
    pub fn storage(&mut self) -> (i64, i64) {
        let streams = self.request("$JS.API.STREAM.LIST", "")["streams"].take();
        let stored = list(&streams).iter().map(|stream| int(&stream["state"]["bytes"])).sum();
        (stored, int(&self.request("$JS.API.INFO", "")["storage"]))
    }
}
