//! How a node proves who it is. The variables are those of the `nats` command.

use async_nats::ConnectOptions;

use super::ClusterError;
use super::address::Secret;

/// The letters in an NKey's seed.
const SEED: usize = 58;

/// Options with the URL's secret, or else the environment's, and the environment's files.
pub(super) fn options(secret: Option<Secret>) -> Result<ConnectOptions, ClusterError> {
    let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    let unreadable = |name: &str, cause: std::io::Error| {
        ClusterError::Refused(format!("cannot use the file in {name}: {}", cause.kind()))
    };
    let read = |name, path| std::fs::read_to_string(path).map_err(|cause| unreadable(name, cause));
    let mut options = ConnectOptions::new();
    let of_user = || Some((variable("NATS_USER")?, variable("NATS_PASSWORD")));
    match secret.or_else(of_user).or_else(|| Some((variable("NATS_TOKEN")?, None))) {
        Some((user, Some(password))) => options = options.user_and_password(user, password),
        Some((token, None)) => options = options.token(token),
        None => {}
    }
    if let Some(path) = variable("NATS_CREDS") {
        options = options
            .credentials(&read("NATS_CREDS", path)?)
            .map_err(|cause| unreadable("NATS_CREDS", cause))?;
    }
    if let Some(path) = variable("NATS_NKEY") {
        let text = read("NATS_NKEY", path)?;
        let seed = seed(&text).ok_or_else(|| {
            ClusterError::Refused(format!(
                "the file in NATS_NKEY holds no user's seed, which is {SEED} letters and digits that begin with SU"
            ))
        })?;
        options = options.nkey(seed.to_owned());
    }
    if let Some(path) = variable("NATS_CA") {
        options = options.add_root_certificates(path.into()).require_tls(true);
    }
    match (variable("NATS_CERT"), variable("NATS_KEY")) {
        (Some(certificate), Some(key)) => {
            Ok(options.add_client_certificate(certificate.into(), key.into()).require_tls(true))
        }
        (None, None) => Ok(options),
        _ => Err(ClusterError::Refused(
            "only one of NATS_CERT and NATS_KEY is set: name your certificate in the first, and its key in the second".to_owned(),
        )),
    }
}

/// NATS's tools write a seed alone, beside its public key, or between lines of dashes.
fn seed(text: &str) -> Option<&str> {
    text.split(|c: char| !c.is_ascii_alphanumeric())
        .find(|word| word.len() == SEED && word.starts_with("SU"))
}
