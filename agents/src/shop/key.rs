//! A rule that is one number of a job or an operation, as files give it.

/// What a [`Key`]'s number is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// A point in time, from 0 on.
    Instant,
    /// A point in time that may lie before 0.
    Date,
    /// A length of time.
    Length,
    /// A factor in a measure.
    Weight,
    /// A whole number from 1 on.
    Count,
    /// 1 for yes, and 0 for no.
    Flag,
}

/// A field of a `T` by its name in files. Readers and writers go through these, and so need no code for each.
#[derive(Debug)]
pub struct Key<T> {
    /// Its name in a file.
    pub name: &'static str,
    /// What its number is.
    pub quantity: Quantity,
    /// Its number, unless it has its default.
    pub get: fn(&T) -> Option<i64>,
    /// Gives it a number.
    pub set: fn(&mut T, i64),
}

impl<T> PartialEq for Key<T> {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl<T> Key<T> {
    pub(super) const fn new(
        name: &'static str,
        quantity: Quantity,
        get: fn(&T) -> Option<i64>,
        set: fn(&mut T, i64),
    ) -> Self {
        Self { name, quantity, get, set }
    }
}
