//! The HTTP API and its connections. Every request goes to a run that the test started.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use serde_json::json;

use crate::steering::{RUN, card, names};
use crate::support::*;

#[test]
fn the_api_refuses_strangers_and_oversized_bodies() {
    let folder = Folder::new();
    let _run = folder.start(RUN);
    let (address, token) = card(&folder);
    assert!(address.starts_with("127.0.0.1:"));
    let post = |headers: &str, body: &str| {
        let mut stream = TcpStream::connect(&address).unwrap();
        let request = format!(
            "POST /api/changes HTTP/1.1\r\n{headers}Connection: close\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        );
        stream.write_all(request.as_bytes()).unwrap();
        let mut start = [0; 12];
        stream.read_exact(&mut start).unwrap();
        String::from_utf8_lossy(&start[9..]).into_owned()
    };
    let (host, bearer) =
        (format!("Host: {address}\r\n"), format!("Authorization: Bearer {token}\r\n"));
    let (good, removal) = (format!("{host}{bearer}"), r#"{ "action": "remove", "agent": "si" }"#);

    assert_eq!(post(&host, removal), "401");
    assert_eq!(
        post(&format!("{host}Authorization: Bearer {}\r\n", "0".repeat(32)), removal),
        "401"
    );
    assert_eq!(post(&format!("Host: other.example\r\n{bearer}"), removal), "403");
    assert_eq!(post(&format!("{good}Origin: http://other.example\r\n"), removal), "403");
    assert_eq!(post(&format!("{good}Origin: null\r\n"), removal), "403");
    assert_eq!(post(&good, &format!("{removal}{}", " ".repeat(66_000))), "413");
    assert_eq!(post(&good, r#"{ "action": "explode" }"#), "400");
    assert!(names(&folder.json("ctl status")).contains(&"si"));

    assert_eq!(post(&format!("{good}Origin: http://{address}\r\n"), removal), "200");
    assert_eq!(post(&good, removal), "422");

    let typed = |key: &str, text: &str| {
        post(&good, &json!({ "action": "set", "agent": "ite", "typed": { key: text } }).to_string())
    };
    assert_eq!(typed("if_below", "{ jobs = 50 }"), "200");
    assert_eq!(typed("command", "['true']"), "422");
}

/// A connection that has sent this much.
fn connect(address: &str, sent: &str) -> TcpStream {
    let mut stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    stream.write_all(sent.as_bytes()).unwrap();
    stream
}

/// All that comes until the server closes the connection.
fn rest(mut stream: TcpStream) -> String {
    let mut text = String::new();
    if let Err(cause) = stream.read_to_string(&mut text) {
        assert_eq!(cause.kind(), std::io::ErrorKind::ConnectionReset);
    }
    text
}

#[cfg(unix)]
#[test]
fn more_connections_than_descriptors_stop_neither_ctl_nor_the_page_nor_the_result() {
    let folder = Folder::new();
    let run =
        Running::of(folder.shell(&format!("ulimit -n 64; exec \"$ATEAM\" {RUN} -o best.json")));
    let (address, token) = card(&folder);
    let head = format!("HTTP/1.1\r\nHost: {address}\r\nAuthorization: Bearer {token}\r\n\r\n");
    let _answered: Vec<_> =
        (0..100).map(|_| connect(&address, &format!("GET /api/team {head}"))).collect();
    folder.ok("ctl status");
    let page = connect(&address, &format!("GET /api/end {head}"));
    folder.ok("ctl status");

    let _idle: Vec<_> = (0..200).map(|_| connect(&address, "")).collect();
    folder.ok("ctl stop");
    assert!(rest(page).starts_with("HTTP/1.1 200"));
    assert_eq!(run.result()["stop"], "stopped");
    folder.ok("check ta01.txt best.json");
}

#[test]
fn idle_and_slow_connections_are_closed_but_not_the_one_that_awaits_the_end() {
    let folder = Folder::new();
    let run = folder.start(RUN);
    let (address, token) = card(&folder);
    let paused = names(&folder.json("ctl status")).join(" ");
    folder.ok(&format!("ctl pause {paused}"));
    let head = format!("HTTP/1.1\r\nHost: {address}\r\nAuthorization: Bearer {token}\r\n");
    let [page, silent, halfway, answered, bodiless] = [
        format!("GET /api/end {head}\r\n"),
        String::new(),
        "GET /api/status HTTP/1.1\r\nHo".to_owned(),
        format!("GET /api/team {head}\r\n"),
        format!("POST /api/changes {head}Content-Length: 9\r\n\r\n["),
    ]
    .map(|sent| connect(&address, &sent));
    assert_eq!(rest(silent) + &rest(halfway), "");
    assert!(rest(answered).starts_with("HTTP/1.1 200"));
    assert!(rest(bodiless).starts_with("HTTP/1.1 408"));
    folder.ok("ctl stop");
    assert!(rest(page).starts_with("HTTP/1.1 200"));
    assert_eq!(run.result()["stop"], "stopped");
}

#[test]
fn an_ended_run_keeps_its_result_for_a_page_that_has_not_left() {
    let folder = Folder::new();
    let run = folder.start(&format!("{RUN} -o best.json"));
    let (address, token) = card(&folder);
    let ask = |request: &str| {
        let head = format!("Host: {address}\r\nAuthorization: Bearer {token}\r\nConnection: close");
        connect(&address, &format!("{request} HTTP/1.1\r\n{head}\r\n\r\n"))
    };
    let page = ask("GET /api/end?page=1");
    folder.ok("ctl stop");
    assert!(rest(page).contains(r#""stop":"stopped""#));
    assert!(folder.fails(1, "ctl status").contains("no run of yours is listening"));
    assert!(rest(ask("GET /api/best")).ends_with(&folder.read("best.json")));
    assert!(rest(ask("POST /api/leave?page=1")).starts_with("HTTP/1.1 200"));
    assert_eq!(run.result()["stop"], "stopped");
}
