//! Means with confidence intervals, and the tests that compare them. The distributions are those of `statrs`.

use serde::{Deserialize, Serialize};
use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, DiscreteCDF, StudentsT};

/// A difference counts as more than chance below this p-value.
pub(crate) const ALPHA: f64 = 0.05;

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

fn student(freedom: usize) -> StudentsT {
    // Far beyond this `statrs` loses digits, and the distribution changes only in the fourth decimal.
    let freedom = freedom.min(10_000) as f64;
    StudentsT::new(0.0, 1.0, freedom).expect("callers have a degree of freedom")
}

/// Student's t for a two-sided 95% interval.
pub(super) fn student_95(freedom: usize) -> f64 {
    student(freedom).inverse_cdf(1.0 - ALPHA / 2.0)
}

/// Student's paired t-test, two-sided.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PairedT {
    /// The first of each pair less the second.
    pub difference: Estimate,
    /// The standard deviation of the differences.
    pub deviation: f64,
    pub p: f64,
}

impl PairedT {
    /// `None` for fewer than two pairs.
    pub fn of(pairs: &[[f64; 2]]) -> Option<Self> {
        let differences: Vec<f64> = pairs.iter().map(|[first, second]| first - second).collect();
        let (paired, count) = (variance(&differences)?, pairs.len());
        let mean = differences.iter().sum::<f64>() / count as f64;
        let apart = |side: usize| variance(&Vec::from_iter(pairs.iter().map(|pair| pair[side])));
        // A few whole numbers can differ by the same amount by chance, which is no certainty. The
        // test then takes the two sides as independent.
        let is_constant = paired.sqrt() < 1e-9 * mean.abs();
        let deviation = if is_constant { apart(0)? + apart(1)? } else { paired }.sqrt();
        let error = deviation / (count as f64).sqrt();
        let p = match mean.abs() / error {
            t if t.is_finite() => 2.0 * student(count - 1).sf(t),
            _ => f64::from(mean == 0.0),
        };
        let difference = Estimate { mean, ci95: Some(student_95(count - 1) * error) };
        Some(Self { difference, deviation, p })
    }
}

/// Holm's (1979) adjustment of a family of p-values, in their own order. To reject those that stay
/// below a level keeps the chance of any false rejection below that level.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut floor) = (p_values.to_vec(), 0.0);
    for (place, &index) in order.iter().enumerate() {
        floor = (p_values[index] * (order.len() - place) as f64).clamp(floor, 1.0);
        adjusted[index] = floor;
    }
    adjusted
}

/// Friedman's (1937) test of whether some treatments rank better than others, corrected for ties.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Friedman {
    /// By treatment. The least value of a block has rank 1, and equal values share their ranks.
    pub mean_ranks: Vec<f64>,
    /// It is about χ², with one degree of freedom fewer than there are treatments.
    pub statistic: f64,
    pub p: f64,
    /// Two mean ranks differ at [`ALPHA`] if they are further apart than this, by Conover's (1999) test
    /// as F-race uses it (Birattari and others, 2002). It holds only if `p` is below [`ALPHA`].
    pub critical_difference: f64,
}

impl Friedman {
    /// Each block, such as an instance, has a value for every treatment. A failure can be infinity.
    /// `None` for fewer than two blocks or treatments.
    pub fn of(blocks: &[Vec<f64>]) -> Option<Self> {
        let treatments = blocks.first()?.len();
        if blocks.len() < 2 || treatments < 2 {
            return None;
        }
        let ranks: Vec<Vec<f64>> = blocks.iter().map(|block| ranks(block)).collect();
        let (count, middle) = (blocks.len() as f64, (treatments + 1) as f64 / 2.0);
        let mean_rank = |treatment| ranks.iter().map(|block| block[treatment]).sum::<f64>() / count;
        let mean_ranks: Vec<f64> = (0..treatments).map(mean_rank).collect();
        let squares = |ranks: &[f64]| ranks.iter().map(|rank| (rank - middle).powi(2)).sum::<f64>();
        let (total, between) = (squares(&ranks.concat()), count * squares(&mean_ranks));

        let (freedom, rest) = ((treatments - 1) as f64, (blocks.len() - 1) * (treatments - 1));
        let statistic = if total > 0.0 { freedom * count * between / total } else { 0.0 };
        let error = (2.0 * (total - between).max(0.0) / (count * rest as f64)).sqrt();
        Some(Self {
            mean_ranks,
            statistic,
            p: ChiSquared::new(freedom).ok()?.sf(statistic),
            critical_difference: student_95(rest) * error,
        })
    }
}

/// What the exact p of Friedman's test is at least, where χ² can give less. For two treatments it is the
/// exact p, that of the sign test. For more it is the chance that all blocks agree.
pub(super) fn least_exact_p(blocks: &[Vec<f64>]) -> f64 {
    let untied: Vec<_> =
        blocks.iter().filter(|block| block.iter().any(|value| *value != block[0])).collect();
    let (count, Some(first)) = (untied.len() as u64, untied.first()) else { return 1.0 };
    if first.len() > 2 {
        let orders: f64 = (1..=first.len()).map(|factor| factor as f64).product();
        return orders.powf(1.0 - count as f64);
    }
    let wins = untied.iter().filter(|block| block[0] < block[1]).count() as u64;
    let tosses = Binomial::new(0.5, count).expect("a half is a probability");
    (2.0 * tosses.cdf(wins.min(count - wins))).min(1.0)
}

fn ranks(values: &[f64]) -> Vec<f64> {
    let rank = |value: &f64| {
        let less = values.iter().filter(|other| *other < value).count();
        let equal = values.iter().filter(|other| *other == value).count();
        less as f64 + (equal + 1) as f64 / 2.0
    };
    values.iter().map(rank).collect()
}

/// The figures are those of SciPy 1.17, unless a test names another source.
#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_close(found: f64, expected: f64) {
        assert!((found - expected).abs() < 1e-7, "{found} is not {expected}");
    }

    #[test]
    fn intervals_follow_students_distribution() {
        for (freedom, t) in
            [(1, 12.706204736), (2, 4.302652730), (19, 2.093024054), (9999, 1.960201264)]
        {
            assert_close(student_95(freedom), t);
        }
        assert!((student_95(1_000_000) - 1.959966357).abs() < 3e-4);
        let five = Estimate::of([1.0, 2.0, 3.0, 4.0, 5.0]).unwrap();
        assert_close(five.high(), 3.0 + 2.776445105 * 0.5f64.sqrt());
        assert_eq!(Estimate::of([7.0]), Some(Estimate { mean: 7.0, ci95: None }));
        assert_eq!(Estimate::of([]), None);
    }

    #[test]
    fn students_sleep_data_give_the_known_test() {
        let first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
        let second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
        let pairs: Vec<_> = first.into_iter().zip(second).map(<[f64; 2]>::from).collect();
        let test = PairedT::of(&pairs).unwrap();
        assert_close(test.p, 0.002832890);
        assert_close(test.difference.low(), -2.459885763);
        assert_eq!(PairedT::of(&pairs[..1]), None);
    }

    #[test]
    fn a_constant_difference_is_certain_only_between_constant_sides() {
        let p = |pairs: &[[f64; 2]]| PairedT::of(pairs).unwrap().p;
        assert_eq!((p(&[[5.0, 5.0], [7.0, 7.0]]), p(&[[9.0, 5.0], [9.0, 5.0]])), (1.0, 0.0));
        assert!(p(&[[0.5, 0.6], [2.5, 2.6]]) > 0.9);
    }

    /// Worked by hand: the sorted values are multiplied by 5, 4, 3, 2 and 1, and never fall.
    #[test]
    fn holm_steps_down_and_keeps_the_order() {
        let adjusted = holm(&[0.01, 0.04, 0.03, 0.005, 0.7]);
        adjusted.iter().zip([0.04, 0.09, 0.09, 0.025, 0.7]).for_each(|(&a, b)| assert_close(a, b));
        assert_eq!((holm(&[0.6, 0.7]), holm(&[])), (vec![1.0, 1.0], vec![]));
    }

    #[test]
    fn friedman_corrects_for_ties() {
        let blocks = [
            [4, 3, 2, 1],
            [4, 2, 3, 1],
            [3, 1, 1, 4],
            [3, 1, 2, 4],
            [4, 2, 1, 3],
            [2, 2, 2, 4],
            [1, 3, 2, 4],
            [2, 4, 1, 3],
            [3, 1, 2, 3],
            [4, 1, 3, 2],
            [4, 2, 3, 1],
            [3, 1, 2, 3],
        ];
        let test = Friedman::of(&blocks.map(|block| block.map(f64::from).to_vec())).unwrap();
        assert_eq!(test.mean_ranks, [38.0, 23.5, 24.5, 34.0].map(|sum| sum / 12.0));
        assert_close(test.statistic, 8.097345133);
        assert_close(test.p, 0.044042138);
        // Conover's formula for sums of ranks, t √(2 (b A − Σ R²) / ((b − 1) (k − 1))), with SciPy's t.
        assert_close(test.critical_difference * 12.0, 11.481677595);
    }

    /// Counted by hand: 2 (1 + 9) of the 2⁹ outcomes, and 6 of the 6³.
    #[test]
    fn the_least_exact_p_leaves_out_tied_blocks() {
        let pairs = [vec![vec![1.0, 2.0]; 8], vec![vec![2.0, 1.0], vec![1.0, 1.0]]].concat();
        assert_close(least_exact_p(&pairs), 20.0 / 512.0);
        assert_close(least_exact_p(&vec![vec![1.0, 2.0, 3.0]; 3]), 6.0 / 216.0);
    }

    #[test]
    fn friedman_finds_nothing_among_equals_and_ranks_a_failure_last() {
        let equals = Friedman::of(&[vec![1.0, 1.0], vec![f64::INFINITY; 2]]).unwrap();
        assert_eq!((equals.p, equals.mean_ranks), (1.0, vec![1.5, 1.5]));
        let failing = Friedman::of(&vec![vec![f64::INFINITY, 9.0]; 2]).unwrap();
        assert_eq!(failing.mean_ranks, [2.0, 1.0]);
        assert_eq!(Friedman::of(&[vec![1.0, 2.0]]), None);
    }
}
