//! The jobs' prices, and the subgradient steps that move them.

/// On the benchmarks, twice as many rounds add a tenth of a per cent to the bound.
pub(super) const ROUNDS: usize = 20;

/// The first round's step and the last's, as parts of the mean price.
const STEPS: [f64; 2] = [0.03, 0.0015];

pub(super) struct Prices {
    /// What the paths of this pass collect. Any whole numbers from 0 to the limit give a valid bound.
    pub whole: Vec<i64>,
    /// How often the paths of this pass hold each job.
    pub uses: Vec<u32>,
    /// The rounds that are started.
    pub round: usize,
    current: Vec<f64>,
    /// The sums of this round's prices.
    sums: Vec<f64>,
    /// A running mean of the subgradients, which zigzags less than they do.
    direction: Vec<f64>,
    limit: f64,
    steps_left: usize,
}

impl Prices {
    pub fn new(first: &[f64], limit: f64) -> Self {
        let current: Vec<f64> = first.iter().map(|price| price.min(limit)).collect();
        Self {
            whole: current.iter().map(|&price| price as i64).collect(),
            uses: vec![0; first.len()],
            round: 0,
            current,
            sums: vec![0.0; first.len()],
            direction: vec![0.0; first.len()],
            limit,
            steps_left: 0,
        }
    }

    /// Whether the round's steps are taken. Then `whole` is their mean, which is better than the last.
    pub fn are_ready(&self) -> bool {
        self.steps_left == 0
    }

    pub fn start_round(&mut self) {
        self.round += 1;
        self.steps_left = self.steps_in_round();
    }

    /// Early rounds are short, because their core lacks arcs and soon misleads.
    fn steps_in_round(&self) -> usize {
        4 + 2 * self.round
    }

    /// Raises the price of a job that no path held, and lowers that of one held several times.
    pub fn step(&mut self) {
        let mean = self.current.iter().sum::<f64>() / self.current.len() as f64;
        let step = mean * STEPS[0] * (STEPS[1] / STEPS[0]).powf(self.round as f64 / ROUNDS as f64);
        let steps = self.steps_in_round() as f64;
        self.steps_left -= 1;
        for (job, price) in self.current.iter_mut().enumerate() {
            let lack = 1.0 - f64::from(std::mem::take(&mut self.uses[job]));
            self.direction[job] = self.direction[job].midpoint(lack);
            *price = (*price + step * self.direction[job]).clamp(0.0, self.limit);
            self.sums[job] += *price;
            self.whole[job] = match self.steps_left {
                0 => std::mem::take(&mut self.sums[job]) / steps,
                _ => *price,
            } as i64;
        }
    }
}
