//! Prices for machines' time, which show where work is scarce.

use crate::Time;

/// The prices, with a mean of about 1, at which the price-weighted mean load is greatest when each task
/// goes where it is cheapest. They are found by multiplicative subgradient steps.
///
/// `tasks` gives each task's (machine, time) pairs. A machine's load starts at its offset.
pub(crate) fn balance<Tasks, Task>(
    tasks: impl Fn() -> Tasks,
    offsets: &[f64],
    rounds: usize,
) -> Vec<f64>
where
    Tasks: Iterator<Item = Task>,
    Task: Iterator<Item = (usize, Time)>,
{
    let machines = offsets.len() as f64;
    let mut prices = vec![1.0; offsets.len()];
    let mut best = (f64::MIN, prices.clone());
    for round in 0..rounds {
        let mut loads = offsets.to_vec();
        for task in tasks() {
            let priced = task.map(|(machine, time)| (time as f64 * prices[machine], machine, time));
            let (_, machine, time) = priced
                .fold((f64::MAX, 0, 0), |least, next| if next.0 < least.0 { next } else { least });
            loads[machine] += time as f64;
        }
        let mean =
            loads.iter().zip(&prices).map(|(load, price)| load * price).sum::<f64>() / machines;
        if mean > best.0 {
            best = (mean, prices.clone());
        }
        let step = 0.5 * 1e-3f64.powf(round as f64 / rounds as f64);
        for (price, load) in prices.iter_mut().zip(&loads) {
            *price *= (step * ((load - mean) / mean.max(1.0)).clamp(-1.0, 2.0)).exp();
        }
        let scale = machines / prices.iter().sum::<f64>();
        prices.iter_mut().for_each(|price| *price = (*price * scale).max(1e-9));
    }
    best.1
}

/// The prices as positive whole numbers, with which a bound is exact.
pub(crate) fn whole(prices: &[f64]) -> Vec<i128> {
    prices.iter().map(|price| (price * 1e6) as i128 + 1).collect()
}
