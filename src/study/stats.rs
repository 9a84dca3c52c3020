//! Means with confidence intervals.

use serde::{Deserialize, Serialize};

/// Student's t for a two-sided 95% interval, from 1 degree of freedom.
const T_95: [f64; 10] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Estimate {
    pub mean: f64,
    /// Half the width of the 95% confidence interval. One value has none.
    pub ci95: Option<f64>,
}

impl Estimate {
    /// `None` for no values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let values: Vec<f64> = values.into_iter().collect();
        let (freedom, count) = (values.len().checked_sub(1)?, values.len() as f64);
        let mean = values.iter().sum::<f64>() / count;
        let ci95 =
            variance(&values).map(|variance| student_95(freedom) * (variance / count).sqrt());
        Some(Self { mean, ci95 })
    }

    pub fn low(self) -> f64 {
        self.mean - self.ci95.unwrap_or(0.0)
    }

    pub fn high(self) -> f64 {
        self.mean + self.ci95.unwrap_or(0.0)
    }
}

/// The sample variance. `None` for fewer than two values.
pub(super) fn variance(values: &[f64]) -> Option<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (values.len() > 1).then(|| squares / (values.len() - 1) as f64)
}

/// Student's t for a two-sided 95% interval. Past the table, Fisher's expansion is right to three decimals.
pub(super) fn student_95(freedom: usize) -> f64 {
    let degrees = freedom as f64;
    T_95.get(freedom - 1).copied().unwrap_or(1.96 + 2.372 / degrees + 3.05 / degrees.powi(2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_match_students_table() {
        let five = Estimate::of([1.0, 2.0, 3.0, 4.0, 5.0]).unwrap();
        assert!(five.mean == 3.0 && (five.ci95.unwrap() - 1.963).abs() < 0.001);
        // Twenty values of ±1 have a standard error of 1 / √19, and t is 2.093.
        let twenty = Estimate::of([-1.0, 1.0].repeat(10)).unwrap();
        assert!((twenty.ci95.unwrap() * 19f64.sqrt() - 2.093).abs() < 0.001);
        assert_eq!(Estimate::of([7.0]), Some(Estimate { mean: 7.0, ci95: None }));
        assert_eq!(Estimate::of([]), None);
    }
}
