//! A result as the file that its extension asks for.

use std::borrow::Cow;
use std::path::Path;

use super::page::{self, History};
use super::{gantt, json, timetable, xlsx};
use crate::input::Instance;
use crate::store::{Claims, Output};
use crate::{InputError, Report};

/// Finds out whether a result of this instance can be written there, and touches nothing.
pub(crate) fn prepare(path: &Path, instance: &Instance) -> Result<Output, InputError> {
    let output = Output::prepare(path, &["json", "csv", "xlsx", "svg", "html"])?;
    let operations = instance.problem.size().operations;
    if output.extension == "xlsx" && operations > xlsx::MAX_ROWS {
        let message = format!("a sheet has no room for {operations} operations: write a .csv");
        return Err(InputError::new(&output.path.display().to_string(), None, message));
    }
    Ok(output)
}

/// `json` is the result as JSON, which is made only once for several files.
pub(crate) fn content<'a>(
    output: &Output,
    report: &Report,
    instance: &Instance,
    json: impl FnOnce() -> &'a str,
    history: &History,
) -> std::io::Result<Cow<'a, [u8]>> {
    let (legend, name) = (&instance.legend, instance.known.objective);
    Ok(Cow::Owned(match output.extension {
        "csv" => timetable::csv(&report.schedule, legend).into(),
        "xlsx" => xlsx::plan(report, legend, name).map_err(std::io::Error::other)?,
        "svg" => gantt::svg(report, legend, name).into(),
        "html" => page::kept(&report.instance, json(), name, history).into(),
        _ => return Ok(json().as_bytes().into()),
    }))
}

impl Instance {
    /// Writes a result of this instance in the file's own names and unit, as `--output` does: as .json,
    /// .csv, .xlsx, .svg or .html. It refuses the instance's own file.
    pub fn save(&self, report: &Report, path: impl AsRef<Path>) -> Result<(), InputError> {
        let (path, output) = (path.as_ref(), prepare(path.as_ref(), self)?);
        let mut claims = Claims::default();
        self.claim(&mut claims);
        claims.write(path, "the result")?;
        let error = |message| InputError::new(&path.display().to_string(), None, message);
        self.check(&report.schedule).map_err(|fault| {
            error(format!("the schedule is no plan of `{}`: {fault}", self.name))
        })?;
        let json = std::cell::LazyCell::new(|| json::result(report, &self.legend));
        content(&output, report, self, || &json, &History::default())
            .and_then(|content| output.write(content))
            .map_err(|cause| error(format!("cannot write it: {cause}")))
    }
}
