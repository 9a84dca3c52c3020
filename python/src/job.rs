//! Studies and tunings, and what they make.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ateam::cli::embedded::{self, Ending, Product};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::{RunError, Team, raise};

#[pyclass(frozen, module = "ateam._native")]
pub struct Job(embedded::Job);

#[pymethods]
impl Job {
    #[new]
    fn new(
        py: Python<'_>,
        line: Vec<OsString>,
        teams: Vec<PyRef<'_, Team>>,
        has_status: bool,
    ) -> PyResult<Self> {
        let teams = teams.iter().map(|team| team.0.clone()).collect();
        py.detach(|| embedded::Job::start(line, teams, has_status)).map(Self).map_err(raise)
    }

    fn wait(&self, py: Python<'_>, milliseconds: u64) -> bool {
        py.detach(|| self.0.wait(Duration::from_millis(milliseconds)))
    }

    /// What it has made and the exception to raise, each of which may be `None`.
    fn take_ending(&self, py: Python<'_>) -> PyResult<(Py<PyAny>, Option<PyErr>)> {
        let Ending { product, failure } = self.0.take_ending();
        let product = match product {
            Some(Product::Study(study)) => Study(study).into_py_any(py)?,
            Some(Product::Tuned(tuned)) => Tuned(tuned).into_py_any(py)?,
            Some(Product::Keys(text)) => text.into_py_any(py)?,
            None => py.None(),
        };
        Ok((product, failure.map(raise)))
    }

    fn status(&self) -> String {
        self.0.status()
    }

    fn interrupt(&self) {
        self.0.interrupt();
    }
}

#[pyclass(frozen, module = "ateam._native")]
pub struct Study(Box<ateam::Study>);

#[pymethods]
impl Study {
    fn table(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.table())
    }

    fn content(&self, py: Python<'_>, extension: &str) -> PyResult<String> {
        py.detach(|| self.0.content(extension))
            .map_err(|cause| RunError::new_err(cause.to_string()))
    }

    fn runs_csv(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.runs_csv())
    }

    fn pooled_csv(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.pooled_csv())
    }

    fn curves_csv(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.curves_csv())
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(&path)).map_err(|error| raise(error.into()))
    }
}

#[pyclass(frozen, module = "ateam._native")]
pub struct Tuned(Box<ateam::Tuned>);

#[pymethods]
impl Tuned {
    fn table(&self) -> String {
        self.0.table()
    }

    fn json(&self) -> String {
        serde_json::to_string(&self.0).expect("results have only text keys")
    }

    /// With paths that start from the working folder, as those of a team's text do.
    fn team(&self) -> String {
        self.0.text_at(Path::new("tuned.toml"))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(&path)).map_err(|error| raise(error.into()))
    }
}
