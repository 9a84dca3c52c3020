//! A set of jobs of an instance that is small enough for the relaxation.

/// Jobs by their indices. The index [`JobSet::CAPACITY`], and any above, is never a member.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct JobSet([u64; 8]);

impl JobSet {
    pub const CAPACITY: usize = 512;

    #[inline]
    pub fn has(&self, job: usize) -> bool {
        self.0.get(job / 64).is_some_and(|word| word >> (job % 64) & 1 == 1)
    }

    /// The set with this job added if it was out, and removed if it was in.
    #[must_use]
    pub fn flipped(mut self, job: usize) -> Self {
        self.0[job / 64] ^= 1 << (job % 64);
        self
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + use<> {
        self.0
            .into_iter()
            .enumerate()
            .flat_map(|(index, word)| bits(word).map(move |bit| 64 * index + bit))
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl FromIterator<usize> for JobSet {
    fn from_iter<I: IntoIterator<Item = usize>>(jobs: I) -> Self {
        jobs.into_iter()
            .fold(Self::default(), |set, job| if set.has(job) { set } else { set.flipped(job) })
    }
}

/// The positions of a word's ones.
#[inline]
pub(super) fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}
