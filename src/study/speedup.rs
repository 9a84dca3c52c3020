//! What more processors gain: how much sooner they reach the quality that the fewest reach.

use serde::{Deserialize, Serialize};

use super::course::median;
use super::row::Row;

/// The finest time that an event has, in seconds.
const TICK: f64 = 1e-6;

/// Both figures are `None` unless more than half of the form's runs reached the target.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Speedup {
    /// The first form's median time to the target, over this form's.
    pub factor: Option<f64>,
    /// That, over how many times the first form's processors it had.
    pub efficiency: Option<f64>,
}

impl Speedup {
    /// Gives the rows of one instance theirs, if the first has a median time.
    pub(super) fn measure(rows: &mut [Row]) {
        let time = |row: &Row| Some(row.target.as_ref()?.success.median_seconds?.max(TICK));
        let first = rows.first().and_then(|first| time(first).zip(first.processors()));
        let Some((slowest, fewest)) = first else { return };
        for row in rows {
            let factor = time(row).map(|time| slowest / time);
            let efficiency = factor.zip(row.processors()).map(|(by, count)| by * fewest / count);
            row.speedup = Some(Self { factor, efficiency });
        }
    }

    /// The medians over the `timed` instances, on which the first form has a median time. One on which
    /// this form missed the target, or did not run, counts as its worst.
    pub(super) fn pooled(rows: &[&Row], timed: usize) -> Option<Self> {
        let middle = |of: fn(&Self) -> Option<f64>| {
            let mut all: Vec<_> = rows.iter().flat_map(|row| &row.speedup).map(of).collect();
            all.resize(timed, None);
            median(&all, f64::NEG_INFINITY)
        };
        (timed > 0).then(|| Self {
            factor: middle(|one| one.factor),
            efficiency: middle(|one| one.efficiency),
        })
    }
}

/// The best objective that more than half of a row's runs reach.
pub(super) fn usual_objective(row: &Row) -> Option<f64> {
    let mut found: Vec<f64> = row.found().collect();
    found.sort_by(f64::total_cmp);
    found.get(row.seeds.len() / 2).copied()
}

impl Row {
    /// In a study of processors.
    fn processors(&self) -> Option<f64> {
        self.values.first()?.parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::pool::Pooled;

    #[test]
    fn an_instance_that_a_form_did_not_run_on_counts_as_its_worst() {
        let row = |(instance, variant, factor): (&str, &str, f64)| Row {
            instance: instance.to_owned(),
            variant: variant.to_owned(),
            speedup: Some(Speedup { factor: Some(factor), efficiency: None }),
            ..Row::default()
        };
        let rows = [("a", "1", 1.0), ("a", "16", 9.0), ("b", "1", 1.0), ("c", "1", 1.0)].map(row);
        let factors = Pooled::all(&rows).into_iter().map(|row| row.speedup.unwrap().factor);
        assert_eq!(Vec::from_iter(factors), [Some(1.0), None]);
    }
}
