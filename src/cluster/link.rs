//! The connection to the servers. A refusal comes apart from its request, and is matched to it here.

use std::cell::Cell;
use std::sync::Arc;
use std::time::Duration;

use async_nats::connection::State;
use async_nats::{Client, Event, Request, RequestErrorKind};
use parking_lot::Mutex;
use tokio::sync::broadcast;

use super::fault::{Fault, Kind, Result};
use super::{ClusterError, Settings, credentials};

const TIMEOUT: Duration = Duration::from_secs(3);
const LOST: &str = "the connection is lost";

/// Messages that wait beyond these are lost, which costs only some solutions.
const INBOX: usize = 128;

/// What befalls a connection, outside any answer.
#[derive(Clone)]
pub(super) enum Notice {
    Lost,
    Refused(Fault),
}

pub(super) struct Link {
    pub client: Client,
    /// The JetStream domain that the user has named.
    pub domain: Option<String>,
    notices: broadcast::Sender<Notice>,
    /// The last refusal that lasts as long as the connection, or its absence.
    complaint: Arc<Mutex<Option<Fault>>>,
    answers: Cell<u64>,
}

impl Link {
    pub async fn connect(settings: &Settings) -> std::result::Result<Self, ClusterError> {
        let address = &settings.address;
        let (notices, complaint) = (broadcast::Sender::new(1024), Arc::default());
        let heard = (notices.clone(), Arc::clone(&complaint));
        // Permissions can grant the default alone, and those for all of `_INBOX` cover it too.
        let inbox_prefix = settings
            .inbox_prefix
            .clone()
            .unwrap_or_else(|| format!("_INBOX.ateam-{}", address.name));
        let client = credentials::options(address.secret.clone())?
            .name(&settings.node)
            .custom_inbox_prefix(inbox_prefix)
            .no_echo()
            .subscription_capacity(INBOX)
            .connection_timeout(TIMEOUT)
            .request_timeout(Some(TIMEOUT))
            .ping_interval(Duration::from_secs(2))
            .reconnect_delay_callback(|attempt| {
                Duration::from_millis(100 * attempt.saturating_sub(1).min(10) as u64)
            })
            .event_callback(move |event| {
                hear(event, &heard.0, &heard.1);
                std::future::ready(())
            })
            .connect(&address.servers)
            .await
            .map_err(|cause| {
                let task = format!("reach the NATS server at {}", address.servers.join(" or "));
                ClusterError::Failed(Fault::of_connecting(&cause).about(&task))
            })?;
        let domain = settings.domain.clone();
        Ok(Self { client, domain, notices, complaint, answers: Cell::new(0) })
    }

    /// The named domain, unless it is that of the node's own server. A server takes its own domain
    /// out of a subject before it checks the permissions, so a refusal would name another subject.
    pub fn remote_domain(&self) -> Option<&str> {
        self.domain.as_deref().filter(|&domain| {
            let server = self.client.server_info();
            !server.jetstream || server.domain.as_deref() != Some(domain)
        })
    }

    /// The subject by which one of JetStream's reaches the cluster's domain. Those of object stores
    /// have no such form, and cross a leaf's link as they are.
    fn routed(&self, subject: &str) -> String {
        match (self.remote_domain(), subject.strip_prefix("$JS.API.")) {
            (Some(domain), Some(call)) => format!("$JS.{domain}.API.{call}"),
            (Some(domain), None) if subject.starts_with("$KV.") => {
                format!("$JS.{domain}.API.{subject}")
            }
            _ => subject.to_owned(),
        }
    }

    pub fn notices(&self) -> broadcast::Receiver<Notice> {
        self.notices.subscribe()
    }

    pub fn complaint(&self) -> Option<Fault> {
        self.complaint.lock().clone()
    }

    /// How many requests have been answered. The server takes a connection's messages in order,
    /// so an answer shows that it has dealt with all that was sent before.
    pub fn answers(&self) -> u64 {
        self.answers.get()
    }

    /// The most bytes in a message. Headers count towards the server's limit too.
    pub fn room(&self) -> usize {
        self.client.max_payload().saturating_sub(256).max(1)
    }

    /// Fails if no request can be answered. The client would keep one, and send it much later.
    pub fn check(&self) -> Result<()> {
        match (self.client.connection_state(), self.complaint()) {
            (State::Connected, Some(fault)) if fault.bars_answers() => Err(fault),
            (State::Connected, _) => Ok(()),
            (_, Some(fault)) => Err(Fault { kind: Kind::Outage, ..fault }),
            (_, None) => Err(Fault::outage(LOST)),
        }
    }

    pub async fn request(&self, subject: &str, request: Request) -> Result<async_nats::Message> {
        self.check()?;
        let subject = &self.routed(subject);
        let (mut notices, quoted) = (self.notices(), format!("\"{subject}\""));
        let failure = async {
            loop {
                match notices.recv().await {
                    Ok(Notice::Lost) => return Fault::outage(LOST),
                    // The request itself may have been carried out.
                    Ok(Notice::Refused(fault)) if fault.bars_answers() => {
                        return Fault { kind: Kind::Outage, ..fault };
                    }
                    Ok(Notice::Refused(fault)) if fault.reason.contains(&quoted) => return fault,
                    _ => {}
                }
            }
        };
        let answer = tokio::select! {
            biased;
            answer = self.client.send_request(subject.to_owned(), request) => answer,
            fault = failure => return Err(fault),
        };
        self.answers.set(self.answers() + u64::from(answer.is_ok()));
        answer.map_err(|cause| match cause.kind() {
            RequestErrorKind::NoResponders => Fault::no_responder(subject),
            RequestErrorKind::TimedOut => {
                Fault::outage(format!("{subject} had no answer in {} s", TIMEOUT.as_secs()))
            }
            RequestErrorKind::MaxPayloadExceeded => {
                Fault::new(Kind::Refusal, cause, "raise the server's max_payload")
            }
            _ => Fault::outage(cause),
        })
    }
}

fn hear(event: Event, notices: &broadcast::Sender<Notice>, complaint: &Mutex<Option<Fault>>) {
    let notice = match event {
        Event::Connected => return *complaint.lock() = None,
        Event::Disconnected => Notice::Lost,
        Event::ServerError(error) => Notice::Refused(Fault::of_notice(&error.to_string())),
        Event::ClientError(error) => match Fault::of_notice(&error.to_string()) {
            // A failed attempt to connect again is news only if it was turned away.
            fault if fault.kind == Kind::Refusal || fault.reason.contains("TLS") => {
                Notice::Refused(fault)
            }
            _ => return,
        },
        _ => return,
    };
    match &notice {
        Notice::Refused(fault) if !fault.reason.contains("for Publish") => {
            *complaint.lock() = Some(fault.clone())
        }
        // The subscriptions are made anew with the next connection.
        Notice::Lost => _ = complaint.lock().take_if(|fault| fault.reason.contains("Subscription")),
        Notice::Refused(_) => {}
    }
    // It fails only when nobody waits for an answer.
    let _ = notices.send(notice);
}
