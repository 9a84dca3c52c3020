//! What a plan says of its frozen past. A table has the same JSON in its cells.

use super::{Plan, Reference};
use crate::input::Result;
use crate::input::decode::json::Node;
use crate::input::hints::{FreezeTime, Instant};
use crate::record::decimal::Decimal;
use crate::record::history::Stage;

/// A [`Mark`](crate::record::history::Mark) in the plan's own names and numbers.
pub(super) struct Stored {
    pub machine: Reference,
    pub time: Instant,
    pub family: Option<String>,
    pub stage: Stage,
    pub setup: Decimal,
}

pub(super) fn read(node: Node<'_>, plan: &mut Plan) -> Result<()> {
    let time = |node: Node<'_>| match node.label()?.parse() {
        Ok(date) if node.is_text() => Ok(Instant::Date(date)),
        _ => node.number().map(Instant::Number),
    };
    let history = node.object()?;
    plan.frozen_until = Some(FreezeTime::At(time(history.require("until")?)?));
    for mark in history.require("marks")?.items()? {
        let fields = mark.object()?;
        let name = |key| fields.get(key).map(Node::label).transpose();
        let stage = serde_json::from_value(fields.require("stage")?.label()?.into());
        plan.marks.push(Stored {
            machine: Reference {
                index: Some(fields.require("machine")?.whole()?),
                name: name("machine_name")?,
            },
            time: time(fields.require("time")?)?,
            family: name("family")?,
            stage: stage.map_err(|fault| mark.error(format!("`stage` has an {fault}")))?,
            setup: fields.get("setup").map_or(Ok(Decimal::ZERO), Node::amount)?,
        });
    }
    Ok(())
}
