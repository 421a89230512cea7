//! The decision heuristic: variable move-to-front (VMTF) with phase saving. It picks the variable that was in a
//! conflict most recently, and gives it the value that it last had.

use super::database::RowReason;
use crate::prove::formula::Formula;
use crate::solve::cdcl::{Lit, Trail};

/// Variables count from 1, so this one ends the list on both sides.
const NONE: usize = 0;

#[derive(Clone, Copy)]
struct Link {
    ahead: usize,
    behind: usize,
    /// Rises towards the front.
    stamp: usize,
    value: bool,
}

pub(super) struct Vmtf {
    /// By variable.
    entries: Vec<Link>,
    front: usize,
    /// All variables ahead of this one have a value.
    cursor: usize,
}

impl Vmtf {
    /// At first, selectors come before the M[s,t] and those before the x[s,u]. Only the x[s,u] start in phase true.
    pub fn new(formula: &Formula) -> Self {
        let front = formula.variables;
        let entry = |variable: usize| Link {
            ahead: if variable == front { NONE } else { variable + 1 },
            behind: variable.saturating_sub(1),
            stamp: variable,
            value: variable < formula.numbering.first_pair_variable(),
        };
        Self { entries: (0..=front).map(entry).collect(), front, cursor: front }
    }

    /// The literal to decide, unless every variable has a value.
    pub fn next(&mut self, trail: &Trail<RowReason>) -> Option<Lit> {
        while self.cursor != NONE {
            let literal = Lit::new(self.cursor, self.entries[self.cursor].value);
            if trail.is_open(literal) {
                return Some(literal);
            }
            self.cursor = self.entries[self.cursor].behind;
        }
        None
    }

    /// Saves the phase of a literal that is being unassigned, and lets its variable be decided again.
    #[inline]
    pub fn release(&mut self, literal: Lit) {
        let variable = literal.var();
        self.entries[variable].value = literal.is_positive();
        if self.entries[variable].stamp > self.entries[self.cursor].stamp {
            self.cursor = variable;
        }
    }

    /// Bumps the variables of some assigned literals, which keep their order among themselves.
    pub fn move_to_front(&mut self, literals: &mut [Lit]) {
        literals.sort_unstable_by_key(|literal| self.entries[literal.var()].stamp);
        for variable in literals.iter().map(|literal| literal.var()) {
            let front = self.front;
            if variable == front {
                continue;
            }
            let Link { ahead, behind, value, .. } = self.entries[variable];
            self.entries[ahead].behind = behind;
            self.entries[behind].ahead = ahead;
            self.entries[variable] = Link { ahead: NONE, behind: front, stamp: self.entries[front].stamp + 1, value };
            self.entries[front].ahead = variable;
            self.front = variable;
        }
    }
}
