//! Lets a long algorithm be written straight through, as an `async fn`, and still run in steps.
//! No executor is involved: an agent polls it once in each step.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use crate::agent::STEP_WORK;

pub(crate) struct Coroutine<T>(Pin<Box<dyn Future<Output = T> + Send>>);

impl<T> Coroutine<T> {
    pub fn new(work: impl Future<Output = T> + Send + 'static) -> Self {
        Self(Box::pin(work))
    }

    /// Runs to the next pause. `Some` at the end, after which it must not be resumed.
    pub fn resume(&mut self) -> Option<T> {
        match self.0.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => Some(result),
            Poll::Pending => None,
        }
    }
}

/// Counts a coroutine's work, and pauses it after each step's worth.
#[derive(Default)]
pub(crate) struct Pace(usize);

impl Pace {
    pub async fn spend(&mut self, work: usize) {
        self.0 += work;
        if self.0 >= STEP_WORK {
            self.pause().await;
        }
    }

    pub async fn pause(&mut self) {
        self.0 = 0;
        let mut paused = false;
        poll_fn(
            |_| if std::mem::replace(&mut paused, true) { Poll::Ready(()) } else { Poll::Pending },
        )
        .await;
    }
}
