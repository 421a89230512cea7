//! New variables that a proof defines, and the sums that the counting arguments have in common.

use std::collections::HashMap;

use super::formula::Formula;
use super::log::{Log, RowId, Sum};
use crate::solve::cdcl::Lit;

/// A new variable that is true exactly when two literals are.
#[derive(Clone, Copy)]
pub(super) struct Both {
    pub literal: Lit,
    pub gives_first: RowId,
    pub gives_second: RowId,
    pub follows: RowId,
}

/// A variable that is true exactly when one of some literals is.
#[derive(Clone)]
pub(super) struct Any {
    pub literal: Lit,
    /// The row "it gives one of them".
    pub gives_one: RowId,
    /// For each of the literals, the row "that gives it".
    pub follows: Vec<RowId>,
}

/// A proof has only one of these, since it numbers the new variables.
pub(super) struct Definitions {
    last_variable: usize,
    conjunctions: HashMap<(Lit, Lit), Both>,
}

impl Definitions {
    pub fn new(formula: &Formula) -> Self {
        Self { last_variable: formula.variables, conjunctions: HashMap::new() }
    }

    pub fn both(&mut self, first: Lit, second: Lit, log: &mut Log) -> Both {
        *self.conjunctions.entry((first, second)).or_insert_with(|| {
            self.last_variable += 1;
            let literal = Lit::positive(self.last_variable);
            Both {
                literal,
                gives_first: log.definition(&[!literal, first]),
                gives_second: log.definition(&[!literal, second]),
                follows: log.definition(&[literal, !first, !second]),
            }
        })
    }

    pub fn any(&mut self, literals: &[Lit], log: &mut Log) -> Any {
        self.last_variable += 1;
        let literal = Lit::positive(self.last_variable);
        let gives_one = log.definition(&[&[!literal], literals].concat());
        Any { literal, gives_one, follows: literals.iter().map(|&each| log.definition(&[literal, !each])).collect() }
    }
}

/// Puts "at most one of these is true" on the stack. `exclusion` does that for two of them, and there are at least two.
pub(super) fn push_at_most_one<T: Copy>(sum: &mut Sum, members: &[T], mut exclusion: impl FnMut(&mut Sum, T, T)) {
    exclusion(sum, members[0], members[1]);
    for (known, &next) in members.iter().enumerate().skip(2) {
        // Every member then has the weight `known`, and the division rounds the degree up.
        sum.multiply(known - 1);
        for &earlier in &members[..known] {
            exclusion(sum, earlier, next);
            sum.add_topmost();
        }
        sum.divide(known);
    }
}

/// The same, added to the topmost row. Of fewer than two members there is nothing to say.
pub(super) fn add_at_most_one<T: Copy>(sum: &mut Sum, members: &[T], exclusion: impl FnMut(&mut Sum, T, T)) {
    if members.len() > 1 {
        push_at_most_one(sum, members, exclusion);
        sum.add_topmost();
    }
}

/// Puts the resolvent of some clauses on the stack.
pub(super) fn push_resolvent(sum: &mut Sum, clauses: &[RowId]) {
    sum.push(clauses[0]);
    clauses[1..].iter().for_each(|&clause| sum.add(clause));
    sum.saturate();
}
