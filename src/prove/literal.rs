//! A variable of the formula, or its negation.

use std::ops::Not;

use crate::encode;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Literal(u32);

impl Literal {
    /// The literal that is true when the variable is.
    #[inline]
    pub fn of(variable: usize) -> Self {
        Self(narrow(2 * variable))
    }

    /// The literal that is true when the variable has this value.
    #[inline]
    pub fn with_value(variable: usize, value: bool) -> Self {
        Self(narrow(2 * variable + usize::from(!value)))
    }

    #[inline]
    pub fn variable(self) -> usize {
        self.index() / 2
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// Its place in a table that has two entries for each variable.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl From<encode::Literal> for Literal {
    fn from(literal: encode::Literal) -> Self {
        let variable = usize::try_from(literal.variable()).expect("variables are numbered from 1");
        Self::with_value(variable, !literal.is_negated())
    }
}

/// Halves the memory of a number that counts variables, rows or terms of the formula.
#[inline]
pub(super) fn narrow(number: usize) -> u32 {
    u32::try_from(number).expect("the size limit of a formula keeps its numbers within 32 bits")
}
