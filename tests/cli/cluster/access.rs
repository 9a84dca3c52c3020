//! Addresses, credentials and TLS.

use std::process::Command;

use super::proxy::Proxy;
use super::*;

/// A key pair that was made for this test.
const SEED: &str = "SUAC7CF4AC5RGO5ULDN4KLYFJXCZQ6BIQTKMISLU5ZH2HWWWBDHTMD4AQI";
const PUBLIC_KEY: &str = "UCBZUCEFIN25TNC5Q4GEQNF4MIDHWSN5ZDM46Q6XEZLL6DJ7UEKJ3LDV";

/// Makes `cert.pem` and `key.pem`, and returns a server's settings for them.
fn tls(folder: &Folder, more: &str) -> String {
    let request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    let mut openssl = Command::new("openssl");
    stdout(openssl.args(request.split(' ')).current_dir(folder.path("")).output().unwrap());
    let [certificate, key] = ["cert.pem", "key.pem"].map(|name| folder.path(name));
    format!(
        "tls {{ cert_file: {certificate:?}, key_file: {key:?}, ca_file: {certificate:?}, {more} }}\n"
    )
}

/// The exit code of a short run, and all that it wrote.
fn attempt(folder: &Folder, cluster: &str, variables: &[(&str, &str)]) -> (i32, String) {
    let args = format!("solve ta01.txt --steps 5 --json --trace trace.jsonl --cluster {cluster}");
    let mut command = folder.command(&args);
    command.env("RUST_LOG", "trace,async_nats=trace").envs(variables.iter().copied());
    let output = command.output().unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
        + &std::fs::read_to_string(folder.path("trace.jsonl")).unwrap_or_default();
    assert!(!said.contains("s3cret") && !said.contains(&SEED[..40]), "{said}");
    (output.status.code().unwrap(), said)
}

#[test]
#[ignore = "needs nats-server and openssl"]
fn credentials_and_tls_work_and_stay_secret() {
    let folder = Folder::new();
    let server =
        Server::new(&(tls(&folder, "") + "authorization { user: ann, password: \"s3cret@1\" }"));
    let run = |secret: &str, variables: &[(&str, &str)]| {
        attempt(&folder, &format!("tls://{secret}127.0.0.1:{}/shop", server.port), variables)
    };
    let trusted = ("NATS_CA", "cert.pem");
    assert_eq!(run("ann:s3cret%401@", &[trusted]).0, 0);
    assert_eq!(run("", &[trusted, ("NATS_USER", "ann"), ("NATS_PASSWORD", "s3cret@1")]).0, 0);
    assert!(
        matches!(run("ann:s3cret@", &[trusted]), (1, said) if said.contains("give credentials"))
    );
    assert!(matches!(run("ann:s3cret%401@", &[]), (1, said) if said.contains("NATS_CA")));
}

#[test]
fn a_server_out_of_reach_or_a_bad_address_is_a_clear_error() {
    let (folder, port) = (Folder::new(), free_port());
    let error = folder
        .fails(1, &format!("solve ta01.txt --cluster nats://ann:s3cret@127.0.0.1:{port}/shop"));
    assert!(
        error.contains(&format!("cannot reach the NATS server at nats://127.0.0.1:{port}"))
            && !error.contains("s3cret")
    );
    let error =
        folder.fails(2, &format!("solve ta01.txt --cluster nats://ann:s3cret@127.0.0.1:{port}"));
    assert!(error.contains("nats://HOST:PORT/NAME") && !error.contains("s3cret"));
}

#[test]
#[ignore = "needs nats-server and openssl"]
fn a_missing_client_certificate_is_asked_for() {
    let folder = Folder::new();
    let server = Server::new(&tls(&folder, "verify: true"));
    let cluster = format!("tls://127.0.0.1:{}/shop", server.port);
    let all = [("NATS_CA", "cert.pem"), ("NATS_CERT", "cert.pem"), ("NATS_KEY", "key.pem")];
    let (code, said) = attempt(&folder, &cluster, &all[..1]);
    assert!(code == 1 && said.contains("NATS_CERT") && !said.contains("nats-server -js"), "{said}");
    let (code, said) = attempt(&folder, &cluster, &all[..2]);
    assert!(code == 2 && said.contains("only one of NATS_CERT and NATS_KEY"), "{said}");
    assert_eq!(attempt(&folder, &cluster, &all).0, 0);
}

#[test]
#[ignore = "needs nats-server"]
fn a_server_without_tls_is_refused_when_tls_is_asked_for() {
    let server = Server::new("");
    let (code, said) = attempt(&Folder::new(), &format!("tls://127.0.0.1:{}/a", server.port), &[]);
    assert!(code == 1 && said.contains("turn on TLS in the server"), "{said}");
}

#[test]
#[ignore = "needs nats-server"]
fn an_nkey_is_found_in_each_form_of_file() {
    let folder = Folder::new();
    let server = Server::new(&format!("authorization {{ users: [{{ nkey: {PUBLIC_KEY} }}] }}"));
    let cluster = format!("nats://127.0.0.1:{}/shop", server.port);
    for (file, code) in [
        (SEED.to_owned(), 0),
        (format!("{SEED}\n{PUBLIC_KEY}\n"), 0),
        (format!("{PUBLIC_KEY}\r\n{SEED}\r\n"), 0),
        (format!("-----BEGIN USER NKEY SEED-----\n{SEED}\n------END USER NKEY SEED------\n"), 0),
        (PUBLIC_KEY.to_owned(), 2),
        (SEED[..50].to_owned(), 2),
    ] {
        folder.write("key.nk", &file);
        assert_eq!(attempt(&folder, &cluster, &[("NATS_NKEY", "key.nk")]).0, code, "{file}");
    }
}

#[test]
#[ignore = "needs nats-server and openssl"]
fn a_node_fails_over_among_three_servers_with_tls() {
    let folder = with_builder();
    let mut servers = Server::trio(&tls(&folder, ""));
    // The node must begin with the first server, as the ways to the others are not open yet.
    let ports = [servers[0].port, free_port(), free_port()];
    let urls = ports.map(|port| format!("tls://127.0.0.1:{port}")).join(",");
    let node = |args: &str| {
        let mut command = folder.command(&format!("{args} --threads 1 --cluster {urls}/shop"));
        Background::new(command.env("NATS_CA", "cert.pem"))
    };
    folder.write("trace.jsonl", "");
    let _builder = node("run builder.toml ta01.txt --time 3m --listen --trace trace.jsonl");
    await_event(&folder, "cluster_joined", "cluster", "shop");
    let _ways = [1, 2].map(|index| Proxy::at(ports[index], servers[index].port, 0));
    servers[0].kill();
    let _searcher = node("run searcher.toml ta01.txt --time 3m");
    eventually("exchange", || objective(&folder) < 1400);
}
