//! Where a cluster is, and the credentials for it. No text made here holds those.

use std::time::Duration;

use async_nats::{Client, ConnectErrorKind, ServerAddr};
use percent_encoding::percent_decode_str;

use super::ClusterError;

const FORM: &str = "write the cluster as nats://HOST:PORT/NAME or tls://HOST:PORT/NAME";
const MAX_NAME: usize = 64;

/// Messages that wait beyond these are lost, which costs only some solutions.
const INBOX: usize = 128;

/// A cluster's or a node's name, which must fit in a subject and a key.
pub(crate) fn parse_name(name: &str) -> Result<String, String> {
    let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    match is_plain && (1..=MAX_NAME).contains(&name.len()) {
        true => Ok(name.to_owned()),
        false => Err(format!("a name has 1 to {MAX_NAME} letters, digits, `-` or `_`")),
    }
}

/// A user and a password, or a token.
pub(super) type Secret = (String, Option<String>);

pub(crate) struct Address {
    /// The URL without credentials or name.
    pub server: String,
    pub name: String,
    secret: Option<Secret>,
}

impl Address {
    pub fn parse(url: &str) -> Result<Self, String> {
        let (scheme, rest) = url
            .split_once("://")
            .filter(|(scheme, _)| ["nats", "tls"].contains(scheme))
            .ok_or(FORM)?;
        let (secret, rest) =
            rest.rsplit_once('@').map_or((None, rest), |(secret, rest)| (Some(secret), rest));
        let (host, name) = rest.split_once('/').ok_or(FORM)?;
        let server = format!("{scheme}://{host}");
        server.parse::<ServerAddr>().map_err(|_| FORM)?;
        let decode = |part| percent_decode_str(part).decode_utf8_lossy().into_owned();
        let secret = secret.map(|secret| {
            secret.split_once(':').map_or((decode(secret), None), |(user, password)| {
                (decode(user), Some(decode(password)))
            })
        });
        Ok(Self {
            server,
            name: parse_name(name).map_err(|rule| format!("{FORM}; {rule}"))?,
            secret,
        })
    }

    pub(super) async fn connect(&self, node: &str) -> Result<Client, ClusterError> {
        let options = super::credentials::options(self.secret.clone())?
            .name(node)
            .no_echo()
            .subscription_capacity(INBOX)
            .connection_timeout(Duration::from_secs(3))
            .ping_interval(Duration::from_secs(5))
            .reconnect_delay_callback(|attempt| {
                Duration::from_millis(100 * attempt.saturating_sub(1).min(10) as u64)
            });
        options.connect(&self.server).await.map_err(|cause| {
            let mend = match cause.kind() {
                ConnectErrorKind::Authentication | ConnectErrorKind::AuthorizationViolation => "give credentials in the URL, or in NATS_USER and NATS_PASSWORD, NATS_TOKEN, NATS_NKEY or NATS_CREDS",
                _ if cause.kind() == ConnectErrorKind::Tls || cause.to_string().contains("certificate") => "name the authority's certificate in NATS_CA, and your own in NATS_CERT and NATS_KEY",
                _ => "start it with `nats-server -js`, or correct --cluster",
            };
            ClusterError::Failed(format!("cannot reach the NATS server at {} ({cause}): {mend}", self.server))
        })
    }
}
