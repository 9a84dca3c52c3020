//! The end of a run, and the pages that have yet to fetch it.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::{Condvar, Mutex};
use tokio::sync::watch;

use crate::{Report, Status};

/// Further pages are served, but not waited for.
const MAX_PAGES: usize = 64;

/// A run as it ended. Its handle would go on counting the time.
pub(super) struct Last {
    pub status: Status,
    /// `None` if the run has found no schedule.
    pub result: Option<Report>,
}

#[derive(Default)]
pub(crate) struct Ending {
    last: watch::Sender<Option<Arc<Last>>>,
    /// The pages that have asked for the end and have not left, by the names that they drew.
    pages: Mutex<BTreeSet<String>>,
    page_left: Condvar,
}

impl Ending {
    pub(super) fn announce(&self, last: Last) {
        self.last.send_replace(Some(Arc::new(last)));
    }

    /// `None` while the run goes on.
    pub(super) fn last(&self) -> Option<Arc<Last>> {
        self.last.borrow().clone()
    }

    pub(super) async fn announced(&self) {
        // The sender is this value's own, so the channel cannot close.
        let _ = self.last.subscribe().wait_for(Option::is_some).await;
    }

    pub(super) fn add_page(&self, name: &str) {
        let mut pages = self.pages.lock();
        if pages.len() < MAX_PAGES {
            pages.insert(name.to_owned());
        }
    }

    pub(super) fn remove_page(&self, name: &str) {
        self.pages.lock().remove(name);
        self.page_left.notify_all();
    }

    /// Whether every page has left within this time.
    pub(super) fn await_pages(&self, time: Duration) -> bool {
        let mut pages = self.pages.lock();
        self.page_left.wait_while_for(&mut pages, |pages| !pages.is_empty(), time);
        pages.is_empty()
    }
}
