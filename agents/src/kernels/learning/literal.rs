//! Variables, and statements about their bounds.

use std::ops::{Neg, Not};

/// A whole number that a variable can take.
pub(crate) type Value = i64;

/// A variable or its negative. An upper bound is a lower bound on the negative, so the solver knows only
/// lower bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct View(pub(super) u32);

impl View {
    /// The variable that is always 0.
    pub const ZERO: Self = Self(0);

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    /// The position of its variable.
    #[inline]
    pub(super) fn variable(self) -> usize {
        self.index() / 2
    }

    #[inline]
    pub fn at_least(self, value: Value) -> Literal {
        Literal { view: self, value }
    }

    #[inline]
    pub fn at_most(self, value: Value) -> Literal {
        (-self).at_least(-value)
    }

    #[inline]
    pub fn plus(self, offset: Value) -> Term {
        Term { view: self, offset }
    }
}

impl Neg for View {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A view plus a constant, such as the end of an operation whose length is fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub view: View,
    pub offset: Value,
}

impl Term {
    #[inline]
    pub fn at_least(self, value: Value) -> Literal {
        self.view.at_least(value - self.offset)
    }

    #[inline]
    pub fn at_most(self, value: Value) -> Literal {
        self.view.at_most(value - self.offset)
    }

    pub fn plus(self, offset: Value) -> Self {
        self.view.plus(self.offset + offset)
    }
}

impl Neg for Term {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        (-self.view).plus(-self.offset)
    }
}

/// The statement that a view is at least a value. A truth value is a variable from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(Rust, packed(4))]
pub(crate) struct Literal {
    pub view: View,
    pub value: Value,
}

impl Literal {
    pub const TRUE: Self = Self { view: View::ZERO, value: 0 };
    pub const FALSE: Self = Self { view: View::ZERO, value: 1 };
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        (-self.view).at_least(1 - self.value)
    }
}
