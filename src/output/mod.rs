//! Results in the user's names and unit: as text, JSON, CSV, xlsx, SVG and the page.

pub(crate) mod diagram;
pub(crate) mod file;
mod findings;
pub(crate) mod gantt;
pub(crate) mod json;
pub(crate) mod outline;
pub(crate) mod page;
pub(crate) mod sheet;
pub(crate) mod text;
pub(crate) mod timetable;
pub(crate) mod xlsx;
