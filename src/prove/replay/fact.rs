//! The literals that a replay reasons about, in a form that names their steps.

use std::ops::Not;

use crate::prove::formula::Formula;
use crate::prove::literal::{Literal, narrow};

/// A variable other than an x[s,u].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variable {
    /// M[s,t], with the steps in either order.
    Pair(u32, u32),
    /// One of the constraints' own variables, such as a selector. They are numbered from 0 here.
    Auxiliary(u32),
}

/// A variable has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fact {
    pub variable: Variable,
    pub value: bool,
}

impl Fact {
    /// Two steps share a user, or do not.
    #[inline]
    pub fn pair(first: usize, second: usize, value: bool) -> Self {
        Self { variable: Variable::Pair(narrow(first), narrow(second)), value }
    }

    #[inline]
    pub fn literal(self, formula: &Formula) -> Literal {
        let variable = match self.variable {
            Variable::Pair(first, second) => formula.numbering.same(first as usize, second as usize),
            Variable::Auxiliary(index) => formula.numbering.first_auxiliary + index as usize,
        };
        Literal::with_value(variable, self.value)
    }
}

impl Not for Fact {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { value: !self.value, ..self }
    }
}
