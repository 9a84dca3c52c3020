//! Instances in JSON: our own form, and those of other projects.

pub(super) mod foreign;
pub(super) mod own;
pub(super) mod shop;

use crate::input::Result;
use crate::input::decode::json::Node;
use crate::input::names::Names;

/// The keys that our own form has for every problem.
const COMMON: [&str; 6] = ["format", "problem", "name", "note", "machines", "jobs"];

fn distinct<'a>(nodes: impl Iterator<Item = Result<Node<'a>>>) -> Result<Names> {
    let mut names = Names::default();
    for (index, node) in nodes.enumerate() {
        let (node, name) = node.and_then(|node| Ok((node, node.label()?)))?;
        if names.enter(&name) != index {
            return Err(node.error(format!("the name `{name}` comes twice: change one")));
        }
    }
    Ok(names)
}
