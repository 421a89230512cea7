//! Variables and literals. A literal's number is twice its variable's, plus one if it is negated.

use std::ops::Not;

/// Shortens an index for storage. Tables of 32-bit indices keep twice as much of the search in the cache.
#[inline]
pub(super) fn compact(index: usize) -> u32 {
    u32::try_from(index).expect("the size limits of an instance keep every index within 32 bits")
}

/// A statement about a plan. [`Meaning`](super::vocabulary::Meaning) says which.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Var(u32);

impl Var {
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(compact(index))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal which says that the variable has this value.
    #[inline]
    pub fn is(self, value: bool) -> Lit {
        Lit(2 * self.0 + u32::from(!value))
    }
}

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Lit(pub u32);

impl Lit {
    /// Variable 0 is true from the start, so that what always holds needs no case of its own.
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 / 2)
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
