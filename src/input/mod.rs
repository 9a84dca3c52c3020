//! Files to instances, in four stages: decode, find, read and narrow. No reader decides the problem,
//! so nothing can be dropped by choosing one.

mod decode;
mod description;
mod find;
pub(crate) mod hints;
mod instance;
mod limits;
mod names;
mod narrow;
pub(crate) mod native;
pub(crate) mod objective;
mod place;
mod plan;
pub(crate) mod problems;
mod read;
pub(crate) mod role;
mod solver;
#[cfg(test)]
mod tests;

use ateam_agents::Problem;
use ateam_agents::shop::Shop;

pub(crate) use decode::dates::DateOrder;
pub use hints::Hints;
pub use instance::Instance;
pub(crate) use instance::{Freeze, Source};
pub(crate) use limits::MAX_INSTANCE_BYTES;
pub(crate) use plan::Plan;
pub use solver::Solver;

use crate::record::Legend;
use crate::record::clock::TimeUnit;
use decode::json::{Document, is_json};
use decode::{Content, File};
use description::Description;
use find::Found;
use narrow::{Model, Narrowed, Wish};

type Result<T> = std::result::Result<T, crate::InputError>;

/// A date in a workbook is exact to a millisecond, which is this many decimals of a minute.
const MAX_DATED_PLACES: u8 = 4;

struct Outcome {
    narrowed: Narrowed,
    /// In words.
    layout: &'static str,
    /// The instance's, if it is one of several in the file.
    name: Option<String>,
    reading: Vec<String>,
}

/// The stages after the first.
fn stages(
    origin: &str,
    files: Vec<File>,
    hints: &Hints,
    freeze: Option<Freeze<'_>>,
) -> Result<Outcome> {
    let content = find::gather(files, hints)?;
    let document = match &content {
        Content::Text(text) if is_json(text) => Some(Document::new(origin, text)?),
        _ => None,
    };
    let Found { layout, name, reading, notes } =
        find::find(origin, &content, document.as_ref(), hints)?;
    let words = layout.name();
    let mut plant = read::read(layout)?;
    plant.notes.splice(..0, notes);
    put_on_clock(&mut plant, hints)?;
    let wish = Wish {
        problem: hints.problem,
        team: hints.team,
        objective: hints.objective.clone(),
        as_shop: hints.problem == Some(Shop::NAME) || hints.objective.is_some() || freeze.is_some(),
        freeze,
    };
    let mut narrowed = narrow::narrow(plant, &wish, words)?;
    if let (Some((plan, until)), Model::Shop(shop)) = (freeze, &mut narrowed.model) {
        *shop = plan::freeze::freeze(
            shop.plant().clone(),
            plan,
            until,
            &mut narrowed.legend,
            &mut narrowed.notes,
        )?;
    }
    Ok(Outcome { narrowed, layout: words, name, reading })
}

/// Gives the user's start and unit to a file that has only numbers.
fn put_on_clock(plant: &mut Description<'_>, hints: &Hints) -> Result<()> {
    let Legend { start, time_unit, .. } = &mut plant.legend;
    (*start, *time_unit) = (start.or(hints.plan_start), time_unit.or(hints.time_unit));
    if start.is_some() && time_unit.is_none() {
        *time_unit = Some(TimeUnit::Minute);
        plant
            .notes
            .push("times are taken as minutes; if they are not, give --time-unit".to_owned());
    }
    if start.is_some() && plant.times.places > MAX_DATED_PLACES {
        return Err(plant.error(format!("dates cannot show times of more than {MAX_DATED_PLACES} decimals: round them, or leave out --plan-start")));
    }
    Ok(())
}

fn from_bytes(origin: &str, bytes: Vec<u8>, hints: &Hints) -> Result<Outcome> {
    stages(
        origin,
        vec![decode::bytes(origin, bytes, hints.encoding, Default::default(), &mut Vec::new())?],
        hints,
        None,
    )
}

/// Gives bytes to every reader, for the fuzzer and the property tests. True if they are an instance.
#[doc(hidden)]
pub fn probe(bytes: &[u8]) -> bool {
    drop(crate::store::checkpoint::parse("", bytes, ""));
    drop(
        Plan::parse("", bytes.to_vec(), &Hints::default())
            .and_then(|plan| plan.rows(&Legend::default())),
    );
    let guided = Hints { machines: Some(2), pick: Some("1".to_owned()), ..Hints::default() };
    let dated = Hints {
        plan_start: Some(jiff::civil::date(2027, 1, 7).at(6, 0, 0, 0)),
        ..Hints::default()
    };
    let wide = Hints { problem: Some("unrelated"), ..Hints::default() };
    [Hints::default(), guided, dated, wide]
        .iter()
        .any(|hints| from_bytes("", bytes.to_vec(), hints).is_ok())
}
