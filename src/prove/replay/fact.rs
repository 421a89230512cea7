//! The literals that a replay reasons about, in a form that names their steps.

use std::ops::Not;

use crate::prove::formula::Formula;
use crate::solve::cdcl::{Lit, compact};

/// A variable other than an x[s,u].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FactVariable {
    /// M[s,t], with the steps in either order.
    Pair(u32, u32),
    /// One of the constraints' own variables, such as a selector. They are numbered from 0 here.
    Auxiliary(u32),
}

/// The statement that a variable has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fact {
    pub variable: FactVariable,
    pub value: bool,
}

impl Fact {
    /// Two steps share a user, or do not.
    #[inline]
    pub fn pair(first: usize, second: usize, value: bool) -> Self {
        Self { variable: FactVariable::Pair(compact(first), compact(second)), value }
    }

    #[inline]
    pub fn literal(self, formula: &Formula) -> Lit {
        let variable = match self.variable {
            FactVariable::Pair(first, second) => formula.numbering.same(first as usize, second as usize),
            FactVariable::Auxiliary(index) => formula.numbering.first_auxiliary + index as usize,
        };
        Lit::new(variable, self.value)
    }
}

impl Not for Fact {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { value: !self.value, ..self }
    }
}
