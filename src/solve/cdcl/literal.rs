//! Literals. A variable is a number, and its literals are twice that number, plus one for the negation.

use std::ops::Not;

/// Shortens an index for storage. Tables of 32-bit indices keep twice as much of the search in the cache.
#[inline]
pub(crate) fn compact(index: usize) -> u32 {
    u32::try_from(index).expect("the size limits of instances and formulas keep every index within 32 bits")
}

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(pub u32);

impl Lit {
    /// Variable 0 is reserved for the constants, so that what always holds needs no case of its own.
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    /// The literal that is true when the variable has this value.
    #[inline]
    pub fn new(var: usize, value: bool) -> Self {
        Self(compact(2 * var + usize::from(!value)))
    }

    #[inline]
    pub fn positive(var: usize) -> Self {
        Self::new(var, true)
    }

    #[inline]
    pub fn var(self) -> usize {
        self.index() / 2
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Its place in a table that has two entries for each variable.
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
