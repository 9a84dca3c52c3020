//! A line of a trace, as the page reads it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;

/// What the page uses of a line of the trace.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Line<'a> {
    pub t: f64,
    #[serde(borrow)]
    pub event: Cow<'a, str>,
    #[serde(borrow)]
    pub agent: Cow<'a, str>,
    pub node: Option<String>,
    #[serde(borrow)]
    pub memory: Cow<'a, str>,
    #[serde(borrow)]
    pub reason: Cow<'a, str>,
    pub objective: Option<f64>,
    pub lower_bound: f64,
    pub size: usize,
    pub best: f64,
    pub mean: f64,
    pub worst: f64,
    pub diversity: f64,
    pub solution: Option<u64>,
    pub parents: Vec<u64>,
    pub parent_distances: Vec<f64>,
    pub nearest_distance: Option<f64>,
    pub via: Option<String>,
    pub carrier: Option<String>,
    pub rank: usize,
    pub policy: Option<String>,
    pub params: BTreeMap<String, f64>,
    pub share: f64,
    pub adaptive: bool,
    pub simulated: bool,
    pub replaced_by: Option<u64>,
    pub stop: Option<String>,
}

impl Line<'_> {
    /// The maker of the partial solution, who has no part in carrying the whole one to another memory.
    pub fn helper(&self) -> Option<&str> {
        self.via.as_deref().filter(|_| self.carrier.is_none())
    }
}
