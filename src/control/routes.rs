//! What the HTTP API answers.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use serde_json::json;

use super::guard::Guard;
use crate::report::Legend;
use crate::{Change, Handle};

const MAX_BODY: usize = 64 << 10;

/// The run behind a server.
#[derive(Clone)]
pub(crate) struct Served {
    pub handle: Handle,
    pub legend: Arc<Legend>,
}

pub(super) fn router(run: Served, guard: Guard) -> Router {
    Router::new()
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
    match guard.admit(request.headers()) {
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

fn best(run: &Served) -> Response {
    run.handle.best().map_or_else(
        |error| refusal(StatusCode::CONFLICT, error),
        |report| as_json(run.legend.json(&report)),
    )
}

fn stop(run: &Served) -> Response {
    let status = status(run);
    run.handle.stop();
    status
}

async fn changes(run: State<Served>, body: Result<Bytes, BytesRejection>) -> Response {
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
            answer(run, move |run| match run.handle.apply(&changes) {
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
