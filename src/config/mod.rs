//! Team files: from TOML to a validated graph.

mod catalogue;
mod change;
mod edit;
mod file;
mod gate;
mod graph;
mod parse;
mod program;
mod table;
mod time;

pub use catalogue::Catalogue;
pub(crate) use catalogue::Vocabulary;
pub use change::Change;
pub(crate) use change::{Action, Section};
pub(crate) use file::BUILT_IN;
pub use file::TeamFile;
pub(crate) use gate::{Gate, Profile};
pub use graph::StopRules;
pub(crate) use graph::{AgentSpec, Copies, Graph, MemorySpec, Paused, PolicySpec, Shares};
pub(crate) use program::{EXTERNAL, Program};
pub(crate) use table::read_as_json;
pub(crate) use time::parse_duration;
