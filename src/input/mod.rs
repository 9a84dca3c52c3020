//! Files to instances, in four stages: decode, find, read and narrow. No reader decides the problem,
//! so nothing can be dropped by choosing one.

mod decode;
mod description;
pub(crate) mod fields;
mod find;
pub(crate) mod hints;
mod inquiry;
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
mod solver;
#[cfg(test)]
mod tests;
mod vocabulary;

use ateam_agents::Problem;
use ateam_agents::shop::Shop;

pub use hints::Hints;
pub use instance::Instance;
pub(crate) use instance::{Earlier, Freeze, Source};
pub(crate) use limits::MAX_INSTANCE_BYTES;
pub(crate) use plan::Plan;
pub use solver::Solver;

use crate::record::Legend;
use crate::record::clock::TimeUnit;
use decode::json::{Document, is_json};
use decode::{Content, File};
use description::Description;
use find::Found;
use inquiry::Inquiry;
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
    /// With those of the file's own settings.
    hints: Hints,
}

/// Gives the files, in the encoding that the hints name, and adds its notes.
type Decode<'a> = &'a dyn Fn(&Hints, &mut Vec<String>) -> Result<Vec<File>>;

/// The files' content without its settings, and an inquiry whose hints have those too.
fn open(decode: Decode<'_>, given: &Hints) -> Result<(Content, Inquiry)> {
    let (mut notes, mut inquiry) = (Vec::new(), Inquiry::new(given.clone()));
    let mut content = find::gather(decode(given, &mut notes)?, given)?;
    notes.into_iter().for_each(|note| inquiry.note(note));
    if let Content::Sheets(sheets) = &mut content {
        inquiry.hints = find::settings::take(sheets, &inquiry);
    }
    match inquiry.hints.encoding {
        encoding if encoding == given.encoding => Ok((content, inquiry)),
        encoding => open(decode, &Hints { encoding, ..given.clone() }),
    }
}

/// All the stages.
fn stages(
    origin: &str,
    decode: Decode<'_>,
    given: &Hints,
    earlier: Option<Earlier<'_>>,
) -> Result<Outcome> {
    let (content, opening) = open(decode, given)?;
    let document = match &content {
        Content::Text(text) if is_json(text) => Some(Document::new(origin, text)?),
        _ => None,
    };
    opening.pursue(|inquiry| {
        pass(find::find(origin, &content, document.as_ref(), inquiry)?, inquiry, earlier)
    })
}

/// The last two stages.
fn pass(found: Found<'_>, inquiry: &Inquiry, earlier: Option<Earlier<'_>>) -> Result<Outcome> {
    let (Found { layout, name, reading }, hints) = (found, &inquiry.hints);
    let words = layout.name();
    let mut plant = read::read(&layout)?;
    plant.notes.splice(..0, inquiry.notes());
    put_on_clock(&mut plant, hints)?;
    let freeze = earlier.and_then(|(plan, until)| Some((plan, until?)));
    earlier.map(|earlier| plan::unit::refine(&mut plant, earlier)).transpose()?;
    let wish = Wish {
        problem: hints.problem,
        team: hints.team,
        objective: hints.objective.clone(),
        as_shop: hints.problem == Some(Shop::NAME) || hints.objective.is_some() || freeze.is_some(),
        freeze,
    };
    let mut narrowed = narrow::narrow(plant, &wish, words)?;
    if let (Some((plan, until)), Model::Shop(shop)) = (freeze, &mut narrowed.model) {
        let (legend, notes) = (&mut narrowed.legend, &mut narrowed.notes);
        *shop = plan::freeze::freeze(shop.plant().clone(), plan, until, legend, notes)?;
    }
    Ok(Outcome { narrowed, layout: words, name, reading, hints: hints.clone() })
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

fn from_bytes(origin: &str, bytes: &[u8], hints: &Hints) -> Result<Outcome> {
    let file = |hints: &Hints, notes: &mut _| {
        decode::bytes(origin, bytes, hints.encoding, Default::default(), notes)
    };
    stages(origin, &|hints, notes| Ok(vec![file(hints, notes)?]), hints, None)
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
    [Hints::default(), guided, dated, wide].iter().any(|hints| from_bytes("", bytes, hints).is_ok())
}
