//! Chooses decisions: the variable that was in a conflict most recently, with the value that it had last.

use super::assignment::Assignment;
use crate::prove::formula::Formula;
use crate::prove::literal::Literal;

/// Variables count from 1, so this one ends the list on both sides.
const NONE: usize = 0;

#[derive(Clone, Copy)]
struct Entry {
    ahead: usize,
    behind: usize,
    /// Rises towards the front.
    stamp: usize,
    value: bool,
}

pub(super) struct Queue {
    /// By variable.
    entries: Vec<Entry>,
    front: usize,
    /// All variables ahead of this one have a value.
    cursor: usize,
}

impl Queue {
    /// At first, selectors come before pairs and those before users. Steps are kept apart, and given users.
    pub fn new(formula: &Formula) -> Self {
        let front = formula.variables;
        let entry = |variable: usize| Entry {
            ahead: if variable == front { NONE } else { variable + 1 },
            behind: variable.saturating_sub(1),
            stamp: variable,
            value: variable < formula.numbering.first_pair_variable(),
        };
        Self { entries: (0..=front).map(entry).collect(), front, cursor: front }
    }

    /// There is none once every variable has a value.
    pub fn next(&mut self, assignment: &Assignment) -> Option<Literal> {
        while self.cursor != NONE {
            let literal = Literal::with_value(self.cursor, self.entries[self.cursor].value);
            if assignment.is_open(literal) {
                return Some(literal);
            }
            self.cursor = self.entries[self.cursor].behind;
        }
        None
    }

    /// A true literal has lost its value.
    #[inline]
    pub fn release(&mut self, literal: Literal) {
        let variable = literal.variable();
        self.entries[variable].value = literal.is_positive();
        if self.entries[variable].stamp > self.entries[self.cursor].stamp {
            self.cursor = variable;
        }
    }

    /// The variables have values, and keep their order among themselves.
    pub fn move_to_front(&mut self, mut variables: Vec<usize>) {
        variables.sort_unstable_by_key(|&variable| self.entries[variable].stamp);
        for variable in variables {
            let front = self.front;
            if variable == front {
                continue;
            }
            let Entry { ahead, behind, value, .. } = self.entries[variable];
            self.entries[ahead].behind = behind;
            self.entries[behind].ahead = ahead;
            self.entries[variable] = Entry { ahead: NONE, behind: front, stamp: self.entries[front].stamp + 1, value };
            self.entries[front].ahead = variable;
            self.front = variable;
        }
    }
}
