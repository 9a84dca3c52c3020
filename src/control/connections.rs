//! The server's connections. Each takes a file descriptor, of which the run needs some for its result,
//! so they are few and do not last.

use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Router;
use hyper::Request;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use parking_lot::Mutex;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::task::JoinHandle;

use super::guard::Guard;
use super::routes::{END, PATIENCE};

const MAX_CONNECTIONS: usize = 64;

/// How long a holder of the token has to take an answer, which can be a large schedule.
const ANSWER: Duration = Duration::from_secs(120);

/// How long the end of a run waits for answers under way, such as the one to `stop`.
const FAREWELL: Duration = Duration::from_millis(60);

/// How often overdue connections are looked for.
const SWEEP: Duration = Duration::from_millis(250);

struct Connection {
    task: JoinHandle<()>,
    standing: Arc<Mutex<Standing>>,
}

struct Standing {
    has_token: bool,
    /// `None` while it waits for the end of the run.
    deadline: Option<Instant>,
}

/// Serves until `alive` closes.
pub(super) async fn serve(
    socket: TcpListener,
    router: Router,
    guard: Guard,
    mut alive: watch::Receiver<()>,
) {
    let (most, mut sweep) = (most(), tokio::time::interval(SWEEP));
    // The oldest first.
    let mut open = Vec::<Connection>::new();
    loop {
        tokio::select! {
            _ = alive.changed() => break,
            _ = sweep.tick() => open.iter().filter(|one| one.is_overdue()).for_each(|one| one.task.abort()),
            accepted = socket.accept() => {
                let Ok((stream, _)) = accepted else {
                    tokio::time::sleep(SWEEP).await;
                    continue;
                };
                make_room(&mut open, most);
                open.push(Connection::start(stream, &router, &guard, alive.clone()));
                // So that it can show its token, and a closed one frees its descriptor.
                tokio::task::yield_now().await;
            }
        }
    }
    let answered = async {
        for connection in open {
            let _ = connection.task.await;
        }
    };
    let _ = tokio::time::timeout(FAREWELL, answered).await;
}

/// At most a quarter of the descriptors that the process may have.
fn most() -> usize {
    #[cfg(unix)]
    if let Some(limit) = rustix::process::getrlimit(rustix::process::Resource::Nofile).current {
        return (limit / 4).clamp(2, MAX_CONNECTIONS as u64) as usize;
    }
    MAX_CONNECTIONS
}

/// A newcomer is never turned away, as it may be `ctl`. Strangers have half of the places, and push
/// out each other.
fn make_room(open: &mut Vec<Connection>, most: usize) {
    open.retain(|connection| !connection.task.is_finished());
    for has_token in [false, true] {
        let is_one = |connection: &Connection| connection.standing.lock().has_token == has_token;
        while open.iter().filter(|connection| is_one(connection)).count() >= most / 2
            && let Some(oldest) = open.iter().position(is_one)
        {
            open.remove(oldest).task.abort();
        }
    }
}

impl Connection {
    fn start(
        stream: TcpStream,
        router: &Router,
        guard: &Guard,
        mut alive: watch::Receiver<()>,
    ) -> Self {
        let standing = Standing { has_token: false, deadline: Some(Instant::now() + PATIENCE) };
        let standing = Arc::new(Mutex::new(standing));
        let (shared, guard) = (Arc::clone(&standing), guard.clone());
        let router = TowerToHyperService::new(router.clone());
        let service = service_fn(move |request: Request<Incoming>| {
            if guard.admit(request.uri(), request.headers()).is_ok() {
                let deadline = (request.uri().path() != END).then(|| Instant::now() + ANSWER);
                *shared.lock() = Standing { has_token: true, deadline };
            }
            router.call(request)
        });
        let task = tokio::spawn(async move {
            let mut http = http1::Builder::new();
            http.timer(TokioTimer::new()).header_read_timeout(PATIENCE);
            let mut connection = pin!(http.serve_connection(TokioIo::new(stream), service));
            tokio::select! {
                _ = connection.as_mut() => return,
                _ = alive.changed() => connection.as_mut().graceful_shutdown(),
            }
            let _ = connection.await;
        });
        Self { task, standing }
    }

    fn is_overdue(&self) -> bool {
        self.standing.lock().deadline.is_some_and(|deadline| deadline < Instant::now())
    }
}
