//! Addresses, credentials and TLS.

use std::process::Command;

use super::*;

#[test]
#[ignore = "needs nats-server and openssl"]
fn credentials_and_tls_work_and_stay_secret() {
    let folder = Folder::new();
    let request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    assert!(
        Command::new("openssl")
            .args(request.split(' '))
            .current_dir(folder.path(""))
            .output()
            .unwrap()
            .status
            .success()
    );
    let [certificate, key] = ["cert.pem", "key.pem"].map(|name| folder.path(name));
    let server = Server::new(&format!(
        "authorization {{ user: ann, password: \"s3cret@1\" }}\ntls {{ cert_file: {certificate:?}, key_file: {key:?} }}"
    ));
    let run = |secret: &str, variables: &[(&str, &str)]| {
        let mut command = folder.command(&format!("solve ta01.txt --steps 5 --json --trace trace.jsonl --cluster tls://{secret}127.0.0.1:{}/shop", server.port));
        let output = command
            .env("RUST_LOG", "trace,async_nats=trace")
            .envs(variables.iter().copied())
            .output()
            .unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
            + &std::fs::read_to_string(folder.path("trace.jsonl")).unwrap_or_default();
        assert!(!said.contains("s3cret"), "{said}");
        (output.status.code().unwrap(), said)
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
