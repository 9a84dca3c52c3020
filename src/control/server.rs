//! The HTTP API's server. It has a thread of its own, so that it answers while every core is busy.

use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::thread::JoinHandle;
use std::time::Duration;

use tokio::sync::watch;

use super::connections;
use super::ending::Last;
use super::guard::Guard;
use super::registry::{self, Card, Published};
use super::routes::{self, Served};
use crate::Report;

/// Reads `IP:PORT`, or a port on loopback: `localhost:PORT`, `:PORT` or `PORT`.
pub(crate) fn parse_address(text: &str) -> Result<SocketAddr, String> {
    let bare = text.trim_start_matches("http://").trim_end_matches('/');
    let port = bare.trim_start_matches("localhost:").trim_start_matches(':').parse::<u16>();
    port.map(|port| (Ipv4Addr::LOCALHOST, port).into())
        .or_else(|_| bare.parse())
        .map_err(|_| format!("`{text}` is not an address: write it like 7070 or 127.0.0.1:7070"))
}

/// A port that is bound and published, before the team starts.
pub(crate) struct Listener {
    pub address: SocketAddr,
    /// The page's address, with the token.
    pub url: String,
    socket: TcpListener,
    token: String,
    card: Published,
}

impl Listener {
    pub fn bind(address: SocketAddr, instance: &str) -> Result<Self, String> {
        let cannot_listen = |cause: io::Error| {
            format!("cannot listen on {address}: {cause}; choose another, or port 0")
        };
        let socket = TcpListener::bind(address).map_err(cannot_listen)?;
        let address = socket.local_addr().map_err(cannot_listen)?;
        socket.set_nonblocking(true).map_err(cannot_listen)?;

        // The thread's generator is a cryptographic one, seeded by the system.
        let token = format!("{:032x}", rand::random::<u128>());
        let mut reachable = address;
        if address.ip().is_unspecified() {
            reachable.set_ip(if address.is_ipv4() {
                Ipv4Addr::LOCALHOST.into()
            } else {
                std::net::Ipv6Addr::LOCALHOST.into()
            });
        }
        let card = Card {
            format: 1,
            address: reachable,
            token,
            pid: std::process::id(),
            instance: instance.to_owned(),
        };
        let published = registry::publish(&card).map_err(|cause| {
            format!("cannot save the control token: {cause}; set ATEAM_RUNTIME_DIR to a folder of your own")
        })?;
        let url = format!("http://{reachable}/?token={}", card.token);
        Ok(Self { address, url, socket, token: card.token, card: published })
    }

    /// Serves until the returned value is dropped.
    pub fn serve(self, run: Served) -> io::Result<Server> {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .max_blocking_threads(2)
            .build()?;
        let socket = runtime.block_on(async { tokio::net::TcpListener::from_std(self.socket) })?;
        let (alive, closed) = watch::channel(());
        let guard = Guard { token: self.token, ip: self.address.ip() };
        let router = routes::router(run.clone(), guard.clone());
        let thread = std::thread::Builder::new().name("ateam-control".into()).spawn(move || {
            runtime.block_on(connections::serve(socket, router, guard, closed));
            runtime.shutdown_background();
        })?;
        Ok(Server { run, running: Some((alive, thread)), card: Some(self.card) })
    }
}

pub(crate) struct Server {
    run: Served,
    running: Option<(watch::Sender<()>, JoinHandle<()>)>,
    card: Option<Published>,
}

impl Server {
    /// Answers those who wait for the end. From now on, `ctl` does not find the run.
    pub fn announce_end(&mut self, result: Option<Report>) {
        self.card = None;
        let mut status = self.run.handle.status();
        if let Some(result) = &result {
            (status.seconds, status.objective) = (result.seconds, Some(result.objective));
        }
        self.run.ending.announce(Last { status, result });
    }

    /// Whether every page has fetched the end, or been closed, within this time.
    pub fn await_pages(&self, time: Duration) -> bool {
        self.run.ending.await_pages(time)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.running.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}
