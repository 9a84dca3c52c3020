//! Why something failed, in the server's own words where it gave any, and how to mend it.

use async_nats::{ConnectError, ConnectErrorKind};

pub(super) type Result<T> = std::result::Result<T, Fault>;

const CREDENTIALS: &str = "give credentials in the URL, or in NATS_USER and NATS_PASSWORD, NATS_TOKEN, NATS_NKEY or NATS_CREDS";
const CHECK_SERVERS: &str = "check that the servers are running and within reach";
const STORAGE: &str = "free some of the account's JetStream storage, or raise its limit";
const INBOX: &str =
    "allow that subject in the user's permissions, or give an --inbox-prefix that they allow";
const ONE_COPY: &str = "a server that is in no cluster keeps only one copy";
const SEE_LOG: &str = "see the server's log";
const NO_JETSTREAM: &str = "start the server with `nats-server -js`, and enable JetStream for the account; on a leaf, name the hub's domain with --cluster-domain";
const NO_DOMAIN: &str = "check that --cluster-domain is the `domain` of a server's JetStream, and that the leaf is connected to its hub";

#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub kind: Kind,
    pub reason: String,
    pub mend: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// There was no clear answer, so a write may have been made. It may pass by itself.
    Outage,
    /// The bucket is not there, or nobody serves it.
    Absent,
    /// The answer was no, and nothing was written.
    Refusal,
    /// The cluster's name is in use for other work, or in another JetStream.
    Foreign,
}

impl Fault {
    pub fn new(kind: Kind, reason: impl ToString, mend: &'static str) -> Self {
        Self { kind, reason: reason.to_string(), mend }
    }

    pub fn outage(reason: impl ToString) -> Self {
        Self::new(Kind::Outage, reason, CHECK_SERVERS)
    }

    pub fn no_responder(subject: &str) -> Self {
        let mend = match subject.split('.').collect::<Vec<_>>()[..] {
            ["$JS", "API", "STREAM", ..] => NO_JETSTREAM,
            ["$JS", _, "API", "STREAM", ..] => NO_DOMAIN,
            _ => CHECK_SERVERS,
        };
        Self::new(Kind::Absent, format!("nothing on the server answers to {subject}"), mend)
    }

    /// Buckets of the cluster's name are in all of these places.
    pub fn split(places: &str) -> Self {
        Self::new(
            Kind::Refusal,
            format!("there are separate clusters of this name, in {places}"),
            "give all nodes the same --cluster-domain, and either a new name or delete the buckets outside that domain",
        )
    }

    /// Whether the node's server, or the domain that it names, has no JetStream for it.
    pub fn is_lack_of_jetstream(&self) -> bool {
        [NO_JETSTREAM, NO_DOMAIN].contains(&self.mend)
    }

    /// Whether it refuses a subscription that brings answers, which is any but that to solutions.
    pub fn bars_answers(&self) -> bool {
        let reason = self.reason.to_lowercase();
        self.mend == INBOX || reason.contains("maximum subscriptions")
    }

    pub fn is_lone_server(&self) -> bool {
        self.mend == ONE_COPY
    }

    pub fn is_lack_of_storage(&self) -> bool {
        self.mend == STORAGE
    }

    /// Whether waiting may help, as it does while servers elect a leader for a new bucket.
    pub fn may_pass(&self) -> bool {
        matches!(self.kind, Kind::Outage | Kind::Absent) && !self.is_lack_of_jetstream()
    }

    /// The fault as a sentence about what could not be done.
    pub fn about(&self, task: &str) -> String {
        match self.kind {
            Kind::Foreign => format!("{}: {}", self.reason, self.mend),
            _ => format!("cannot {task} ({}): {}", self.reason, self.mend),
        }
    }

    /// An error of JetStream's API, by the server's code for it.
    pub fn of_jetstream(code: u32, description: &str) -> Self {
        const BUCKET: &str = "raise that limit of the bucket";
        let (kind, mend) = match code {
            10002 | 10028 | 10047 => (Kind::Refusal, STORAGE),
            10005 | 10023 => {
                (Kind::Refusal, "give JetStream more storage, or start its other servers")
            }
            10027 => (
                Kind::Refusal,
                "a cluster needs four streams, so delete others or raise the account's max_streams",
            ),
            10113 | 10122 => (
                Kind::Refusal,
                "make the cluster's four buckets yourself, each with a size that the account allows",
            ),
            10054 => (Kind::Refusal, BUCKET),
            10077 if description.contains("maximum") => (Kind::Refusal, BUCKET),
            10039 | 10076 => (Kind::Refusal, NO_JETSTREAM),
            10065 => (Kind::Refusal, "choose another name for the cluster"),
            10043 | 10057 | 10110 => (Kind::Refusal, "allow deleting and purging in the bucket"),
            10003 | 10037 | 10052 => (Kind::Refusal, SEE_LOG),
            10074 => (Kind::Refusal, ONE_COPY),
            10059 => (Kind::Absent, "the node makes the bucket again if it may"),
            10008 | 10118 => (Kind::Outage, "check that most of the JetStream servers are running"),
            _ => (Kind::Outage, SEE_LOG),
        };
        Self::new(kind, description, mend)
    }

    /// What the server says outside any answer, or the client of its attempts to connect again.
    pub fn of_notice(notice: &str) -> Self {
        let notice = notice.trim_start_matches("nats: ");
        let has = |part| notice.to_lowercase().contains(part);
        let mend = match () {
            () if has("violation for subscription") && !has(".solutions\"") => INBOX,
            () if has("permissions violation") => "allow that subject in the user's permissions",
            () if has("authorization") || has("authentication") => CREDENTIALS,
            () if has("maximum") => "raise that limit of the server or the account",
            () => return Self::outage(notice),
        };
        Self::new(Kind::Refusal, notice, mend)
    }

    pub fn of_connecting(cause: &ConnectError) -> Self {
        let text = cause.to_string();
        // What follows is advice for the client's programmer.
        let reason = text.split("; tls_server_name()").next().unwrap_or_default();
        let has = |part| reason.to_lowercase().contains(part);
        let mend = match cause.kind() {
            ConnectErrorKind::Authentication | ConnectErrorKind::AuthorizationViolation => {
                CREDENTIALS
            }
            ConnectErrorKind::Dns => "correct the host's name in --cluster",
            ConnectErrorKind::TimedOut => CHECK_SERVERS,
            _ if has("alert") && (has("certificate") || has("unknownca")) => {
                "the server wants a certificate that it trusts, so name yours in NATS_CERT and its key in NATS_KEY"
            }
            _ if has("is not valid for") => "name the server in --cluster as its certificate does",
            _ if has("peer certificate") => "name the authority's certificate in NATS_CA",
            _ if has("does not offer") => {
                "turn on TLS in the server, or use nats:// without NATS_CA and NATS_CERT"
            }
            ConnectErrorKind::Tls => "check the files in NATS_CA, NATS_CERT and NATS_KEY",
            _ if has("maximum") => "raise that limit of the server or the account",
            _ if has("refused") => "start it with `nats-server -js`, or correct --cluster",
            _ => {
                "check that it is a NATS server, whether it uses TLS, and whether it wants your certificate in NATS_CERT and NATS_KEY"
            }
        };
        Self::new(Kind::Outage, reason, mend)
    }
}
