//! What the HTTP API answers.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, FromRequest, Request, State};
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, X_FRAME_OPTIONS};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use parking_lot::Mutex;
use serde_json::{Value, json};
use tokio::sync::watch;

use super::guard::Guard;
use crate::input::problems::Known;
use crate::output::json;
use crate::output::page::{self, History};
use crate::record::Legend;
use crate::{Change, Handle, Solver};

const MAX_BODY: usize = 64 << 10;

/// How long a client has for a request's head, and again for its body.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);

/// The route that answers only when the run ends.
pub(super) const END: &str = "/api/end";

/// A larger schedule would not be sent before the process ends.
const MAX_LAST_ROWS: usize = 5000;

/// The run behind a server.
#[derive(Clone)]
pub(crate) struct Served {
    pub handle: Handle,
    pub legend: Arc<Legend>,
    pub known: &'static Known,
    pub solver: Solver,
    pub history: Arc<Mutex<History>>,
}

/// `alive` closes when the run has ended.
pub(super) fn router(run: Served, guard: Guard, alive: watch::Receiver<()>) -> Router {
    let end = async move |run| {
        let _ = alive.clone().changed().await;
        answer(run, last_view).await
    };
    Router::new()
        .route(
            "/",
            get(async || {
                ([(CACHE_CONTROL, "no-store"), (X_FRAME_OPTIONS, "DENY")], Html(page::live()))
            }),
        )
        .route("/api/view", get(|run| answer(run, |run| Json(view(run)).into_response())))
        .route(END, get(end))
        .route("/api/kinds", get(|run| answer(run, kinds)))
        .route("/api/status", get(|run| answer(run, status)))
        .route("/api/team", get(|run| answer(run, |run| run.handle.team().into_response())))
        .route("/api/best", get(|run| answer(run, best)))
        .route("/api/changes", post(changes))
        .route("/api/stop", post(|run| answer(run, stop)))
        .fallback(async || refusal(StatusCode::NOT_FOUND, "there is no such route"))
        .layer(DefaultBodyLimit::max(MAX_BODY))
        .layer(middleware::from_fn_with_state(guard, admit))
        .with_state(run)
}

async fn admit(State(guard): State<Guard>, request: Request, next: Next) -> Response {
    match guard.admit(request.uri(), request.headers()) {
        Ok(()) => next.run(request).await,
        Err((status, reason)) => refusal(status, reason),
    }
}

/// A handle takes locks and checks schedules, so it is used off the server's thread.
async fn answer(
    State(run): State<Served>,
    work: impl FnOnce(&Served) -> Response + Send + 'static,
) -> Response {
    let answer = tokio::task::spawn_blocking(move || work(&run)).await;
    answer.unwrap_or_else(|cause| refusal(StatusCode::INTERNAL_SERVER_ERROR, cause))
}

fn as_json(text: String) -> Response {
    ([(CONTENT_TYPE, "application/json")], text).into_response()
}

fn status(run: &Served) -> Response {
    as_json(format!("{:#}\n", run.legend.unit.present(&run.handle.status())))
}

/// All that the page shows, but for the schedule.
fn view(run: &Served) -> Value {
    let status = run.legend.unit.present(&run.handle.status());
    json!({ "objective_name": run.known.objective, "status": status, "history": *run.history.lock() })
}

fn last_view(run: &Served) -> Response {
    let mut view = view(run);
    if let Some(report) =
        run.handle.best().ok().filter(|report| report.schedule.len() <= MAX_LAST_ROWS)
    {
        view["result"] =
            serde_json::from_str(&json::result(&report, &run.legend)).unwrap_or_default();
    }
    Json(view).into_response()
}

fn kinds(run: &Served) -> Response {
    let vocabulary = run.solver.vocabulary(run.known);
    let policies: Vec<_> = vocabulary.policies.iter().map(|policy| policy.name).collect();
    let kinds: Vec<_> = vocabulary.ready_kinds().collect();
    Json(json!({ "kinds": kinds, "policies": policies })).into_response()
}

fn best(run: &Served) -> Response {
    run.handle.best().map_or_else(
        |error| refusal(StatusCode::CONFLICT, error),
        |report| as_json(json::result(&report, &run.legend)),
    )
}

fn stop(run: &Served) -> Response {
    let status = status(run);
    run.handle.stop();
    status
}

async fn changes(run: State<Served>, request: Request) -> Response {
    let Ok(body) = tokio::time::timeout(PATIENCE, Bytes::from_request(request, &())).await else {
        return refusal(
            StatusCode::REQUEST_TIMEOUT,
            format!("the body must come within {PATIENCE:?}"),
        );
    };
    let changes = match body {
        Err(rejection) => {
            return refusal(
                rejection.status(),
                format!("the body must be whole, and at most {MAX_BODY} bytes"),
            );
        }
        Ok(body) if body.trim_ascii_start().starts_with(b"[") => serde_json::from_slice(&body),
        Ok(body) => serde_json::from_slice::<Change>(&body).map(|change| vec![change]),
    };
    match changes {
        Err(cause) => refusal(
            StatusCode::BAD_REQUEST,
            format!("this is not a change or a list of them: {cause}"),
        ),
        Ok(changes) => {
            answer(run, move |run| match run.handle.apply_request(&changes) {
                Ok(()) => status(run),
                Err(error) => refusal(StatusCode::UNPROCESSABLE_ENTITY, error.message),
            })
            .await
        }
    }
}

fn refusal(status: StatusCode, reason: impl ToString) -> Response {
    (status, Json(json!({ "error": reason.to_string() }))).into_response()
}
