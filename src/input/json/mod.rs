//! Instances in JSON: our own form, and those of other projects.

mod foreign;
mod node;
mod own;
mod shop;

pub(super) use node::{Document, Node};

use super::source::Source;
use super::{Found, Result};

/// JSON under a comment or a Markdown fence counts too, so that its error is the right one.
pub(super) fn recognise(text: &str) -> bool {
    let is_noise = |line: &&str| line.starts_with("//") || line.starts_with("```");
    let text =
        text[text.split_inclusive('\n').take_while(is_noise).map(str::len).sum()..].trim_start();
    text.strip_prefix('[').map_or(text, str::trim_start).starts_with('{')
}

pub(super) fn read_instance(source: Source<'_>) -> Result<Found> {
    let document = Document::new(source.origin, source.text)?;
    let top = document.top()?;
    if !top.is_list() {
        return read_one(top, source);
    }
    let all = top.items()?;
    let name = |(index, node): (usize, &Node<'_>)| {
        let named = node.object()?.any(&["name", "instance"]).map(|name| name.label());
        named.unwrap_or(Ok((index + 1).to_string()))
    };
    let names = all.iter().enumerate().map(name).collect::<Result<Vec<_>>>()?;
    let index = source.pick(&names)?;
    Ok(Found { name: Some(names[index].clone()), ..read_one(all[index], source)? })
}

fn read_one(node: Node<'_>, source: Source<'_>) -> Result<Found> {
    let top = node.object()?;
    if top.get("schedule").is_some() {
        return Err(
            node.error("this is a result, not an instance: give it to `check` or --start-from")
        );
    }
    foreign::read(&top).unwrap_or_else(|| own::read(&top, source))
}
