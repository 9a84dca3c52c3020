//! The program of an `external` agent, as a team file describes it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use ateam_agents::{Context, Idle, Kind, KindInfo, PARTIAL, Problem, Role};
use serde_json::{Value, json};

use super::table::{Field, Table};
use crate::InputError;

/// The `kind` of an agent that is a program.
pub(crate) const EXTERNAL: &str = "external";

/// The keys that only such an agent has.
pub(super) const KEYS: [&str; 3] = ["command", "params", "timeout"];

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Debug, PartialEq)]
pub(crate) struct Program {
    /// The program and its arguments. It is never empty.
    pub command: Vec<String>,
    pub folder: PathBuf,
    pub params: Value,
    /// The longest that it may run without a request.
    pub timeout: Duration,
}

impl Program {
    pub(super) fn read(table: &Table<'_>, folder: &Path) -> Result<Self, InputError> {
        const EXAMPLE: &str = "[\"python3\", \"mine.py\"]";
        let field = table.require("command", &format!("add `command = {EXAMPLE}`"))?;
        let is_sound = |words: &Vec<String>| {
            words.first().is_some_and(|first| !first.is_empty())
                && words.iter().all(|word| !word.contains('\0'))
        };
        let words = field.get().filter(is_sound);
        let words = words.ok_or_else(|| {
            field.must_be(&format!(
                "a list of a program and its arguments, as no shell splits it: {EXAMPLE}"
            ))
        })?;
        let params = |field: &Field<'_>| field.table().and_then(|_| field.json());
        Ok(Self {
            command: words,
            folder: folder.to_owned(),
            params: table.read("params", params)?.unwrap_or(json!({})),
            timeout: table.read("timeout", Field::duration)?.unwrap_or(DEFAULT_TIMEOUT),
        })
    }
}

/// What such an agent may be connected to. The runtime builds it, so this kind itself does nothing.
pub(super) fn kind_info<P: Problem>() -> KindInfo {
    let about =
        "Runs `command`, a program in any language, with `params`; it needs --allow-commands";
    let kind = Kind::stateless(EXTERNAL, Role::Improver, about, |_: &mut Context<'_, P>| {
        Err(Idle::Finished)
    });
    kind.also_reads(PARTIAL).also_writes(PARTIAL).info().clone()
}
