//! What the HTTP API answers.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, FromRequest, Request, State};
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, X_FRAME_OPTIONS};
use axum::http::{StatusCode, Uri};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use parking_lot::Mutex;
use serde_json::{Value, json};

use super::ending::Ending;
use super::guard::Guard;
use crate::config::read_as_json;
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

/// The run behind a server.
#[derive(Clone)]
pub(crate) struct Served {
    pub handle: Handle,
    pub legend: Arc<Legend>,
    pub known: &'static Known,
    pub solver: Solver,
    pub history: Arc<Mutex<History>>,
    pub ending: Arc<Ending>,
}

pub(super) fn router(run: Served, guard: Guard) -> Router {
    Router::new()
        .route(
            "/",
            get(async || {
                ([(CACHE_CONTROL, "no-store"), (X_FRAME_OPTIONS, "DENY")], Html(page::live()))
            }),
        )
        .route("/api/view", get(|run| answer(run, view)))
        .route(END, get(end))
        .route("/api/leave", post(leave))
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

/// The status in the user's unit. That of a run that has ended stays as it was then.
fn present_status(run: &Served) -> Value {
    let status = run.ending.last().map_or_else(|| run.handle.status(), |last| last.status.clone());
    run.legend.unit.present(&status)
}

fn status(run: &Served) -> Response {
    as_json(format!("{:#}\n", present_status(run)))
}

/// All that the page shows, but for the schedule.
fn view(run: &Served) -> Response {
    let (status, team) = (present_status(run), run.handle.team());
    let view = json!({
        "objective_name": run.known.objective,
        "status": status,
        "history": *run.history.lock(),
        "settings": read_as_json(&team),
        "team": team,
    });
    Json(view).into_response()
}

/// The name by which a page asks the run to wait for it.
fn page_name(uri: &Uri) -> Option<&str> {
    uri.query()?.strip_prefix("page=")
}

async fn end(run: State<Served>, uri: Uri) -> Response {
    page_name(&uri).inspect(|name| run.ending.add_page(name));
    run.ending.announced().await;
    answer(run, view).await
}

async fn leave(run: State<Served>, uri: Uri) {
    page_name(&uri).inspect(|name| run.ending.remove_page(name));
}

fn kinds(run: &Served) -> Response {
    let vocabulary = run.solver.vocabulary(run.known);
    let policies: Vec<_> = (vocabulary.policies.iter())
        .map(
            |policy| json!({ "name": policy.name, "about": policy.about, "params": policy.params }),
        )
        .collect();
    let kinds: Vec<_> = vocabulary.ready_kinds().collect();
    Json(json!({ "kinds": kinds, "policies": policies })).into_response()
}

fn best(run: &Served) -> Response {
    let last = run.ending.last().and_then(|last| last.result.clone());
    last.map_or_else(|| run.handle.best(), Ok).map_or_else(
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
