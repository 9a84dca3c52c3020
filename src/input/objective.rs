//! A shop's objective as the user writes it.

use ateam_agents::shop::Measure;

use crate::record::decimal::{Decimal, Notation};
use crate::record::error::suggest;

/// Measures with their factors.
pub(crate) type Terms = Vec<(Measure, Decimal)>;

/// Reads `MEASURE=FACTOR`, or `MEASURE` for a factor of 1.
pub(crate) fn parse_term(text: &str) -> Result<(Measure, Decimal), String> {
    let (name, factor) = text.split_once('=').unwrap_or((text, "1"));
    Ok((measure(name.trim())?, Decimal::parse(factor.trim(), Notation::default())?))
}

pub(super) fn measure(name: &str) -> Result<Measure, String> {
    Measure::named(name).ok_or_else(|| {
        let known = Measure::ALL.iter().map(|measure| measure.name());
        format!("unknown measure `{name}`; {}", suggest(name, known))
    })
}
