//! The compiled part of the Python module `ateam`. Whatever takes time is done without the GIL, and no
//! thread of a run ever needs it.

mod job;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use ateam::cli::embedded::{self, Failure, Given, GivenTeam};
use pyo3::create_exception;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

create_exception!(ateam, InputError, PyValueError, "A fault in a file, a table or an option.");
create_exception!(ateam, RunError, PyRuntimeError, "A run gave no schedule, or could not keep it.");

fn raise(failure: Failure) -> PyErr {
    match failure {
        Failure::Other(message) => RunError::new_err(message),
        bad_input => Python::attach(|py| {
            let error = InputError::new_err(bad_input.to_string());
            let questions =
                py.import("json")?.call_method1("loads", (embedded::questions(&bad_input),))?;
            error.value(py).setattr("questions", questions).and(Ok(error))
        })
        .unwrap_or_else(|error| error),
    }
}

fn outcome(found: Option<Result<embedded::Outcome, Failure>>) -> PyResult<Option<Outcome>> {
    Ok(found.transpose().map_err(raise)?.map(Outcome))
}

#[pyclass(frozen, module = "ateam._native")]
struct Team(GivenTeam);

#[pymethods]
impl Team {
    #[staticmethod]
    #[pyo3(signature = (path, name=None))]
    fn of_path(path: PathBuf, name: Option<String>) -> Self {
        Self(match name {
            Some(name) => GivenTeam::Named { name, path },
            None => GivenTeam::Path(path),
        })
    }

    #[staticmethod]
    fn of_text(name: String, text: String) -> Self {
        Self(GivenTeam::Text { name, text, is_made: false })
    }

    #[staticmethod]
    fn of_json(name: String, json: &str) -> PyResult<Self> {
        GivenTeam::of_json(name, json).map(Self).map_err(raise)
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| self.0.json()).map_err(raise)
    }
}

#[pyclass(frozen, module = "ateam._native")]
struct Session(embedded::Session);

#[pymethods]
impl Session {
    #[new]
    #[pyo3(signature = (team, options, steered, *, path=None, json=None, frames=None))]
    fn new(
        py: Python<'_>,
        team: Option<&Team>,
        options: Vec<OsString>,
        steered: bool,
        path: Option<PathBuf>,
        json: Option<String>,
        frames: Option<String>,
    ) -> PyResult<Self> {
        let team = team.map(|team| team.0.clone());
        let given = path.map(Given::Path).or(json.map(Given::Json)).or(frames.map(Given::Frames));
        py.detach(|| embedded::Session::start(team, given, options, steered))
            .map(Self)
            .map_err(raise)
    }

    fn wait(&self, py: Python<'_>, milliseconds: u64) -> PyResult<Option<Outcome>> {
        outcome(py.detach(|| self.0.wait(Duration::from_millis(milliseconds))))
    }

    fn best(&self, py: Python<'_>) -> PyResult<Option<Outcome>> {
        outcome(py.detach(|| self.0.best()))
    }

    fn stop(&self, is_interrupt: bool) {
        self.0.stop(is_interrupt);
    }

    fn status(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.status())
    }

    fn history(&self, py: Python<'_>, skipped: usize) -> String {
        py.detach(|| self.0.history(skipped))
    }

    fn team(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.team())
    }

    fn change(
        &self,
        py: Python<'_>,
        action: &str,
        names: Vec<String>,
        settings: &str,
    ) -> PyResult<()> {
        py.detach(|| self.0.change(action, &names, settings)).map_err(raise)
    }
}

#[pyclass(frozen, module = "ateam._native")]
struct Outcome(embedded::Outcome);

#[pymethods]
impl Outcome {
    fn json(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.json())
    }

    fn summary(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.summary())
    }

    fn history(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.history())
    }

    fn svg(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.svg())
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(&path)).map_err(raise)
    }
}

#[pyfunction]
fn take_log() -> String {
    embedded::take_log()
}

#[pyfunction]
fn command(py: Python<'_>, line: Vec<OsString>) -> u8 {
    py.detach(|| ateam::cli::run(&ateam::Solver::default(), line))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::job::{Job, Study, Tuned};
    #[pymodule_export]
    use super::{InputError, Outcome, RunError, Session, Team, command, take_log};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
