//! The two moves of the local searches, with the paper's tests for them.

use super::Unrelated;
use crate::kernels::parallel::Machines;
use crate::kernels::parallel::draft::Draft;
use crate::{JobId, MachineId};

/// A heavier machine and a lighter one.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub heavy: MachineId,
    pub light: MachineId,
}

impl Pair {
    /// d, the difference of their loads.
    pub fn gap(self, draft: &Draft) -> i64 {
        draft.cost(self.heavy) - draft.cost(self.light)
    }

    /// (5): moving the job leaves both machines below the heavier one's load.
    pub fn gains_by_moving(self, shop: &Unrelated, draft: &Draft, job: JobId) -> bool {
        shop.time(self.heavy, job) > 0 && shop.time(self.light, job) < self.gap(draft)
    }

    /// (6) and (7): so does swapping the heavier machine's `a` with the lighter one's `b`.
    pub fn gains_by_swapping(self, shop: &Unrelated, draft: &Draft, a: JobId, b: JobId) -> bool {
        shop.time(self.heavy, a) > shop.time(self.heavy, b)
            && shop.time(self.light, a) - shop.time(self.light, b) < self.gap(draft)
    }

    pub fn reversed(self) -> Self {
        Self { heavy: self.light, light: self.heavy }
    }

    /// Moves a job from the heavier machine to the lighter.
    pub fn transfer(self, shop: &Unrelated, draft: &mut Draft, job: JobId) {
        let position = draft
            .on(self.heavy)
            .iter()
            .position(|&other| other == job)
            .expect("the job is on that machine");
        draft.remove(shop, self.heavy, position);
        draft.insert_best(shop, self.light, job);
    }

    pub fn swap(self, shop: &Unrelated, draft: &mut Draft, a: JobId, b: JobId) {
        self.transfer(shop, draft, a);
        self.reversed().transfer(shop, draft, b);
    }
}

/// Walks over pairs of machines as the paper's searches do: the heaviest with the lightest, then with
/// the next lightest, and so on; then, if `all`, the same for the next heaviest.
#[derive(Default)]
pub(super) struct Pairs {
    by_load: Vec<MachineId>,
    all: bool,
    light: usize,
}

impl Pairs {
    pub fn of_heaviest(draft: &Draft) -> Self {
        Self { by_load: draft.by_cost(), all: false, light: 0 }
    }

    pub fn all(draft: &Draft) -> Self {
        Self { all: true, ..Self::of_heaviest(draft) }
    }
}

impl Iterator for Pairs {
    type Item = Pair;

    fn next(&mut self) -> Option<Pair> {
        if self.all && self.light + 1 == self.by_load.len() {
            self.by_load.pop();
            self.light = 0;
        }
        let (&heavy, lighter) = self.by_load.split_last()?;
        let light = *lighter.get(self.light)?;
        self.light += 1;
        Some(Pair { heavy, light })
    }
}
