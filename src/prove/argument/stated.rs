//! Finds the rows that state what a counting argument rests on.

use std::collections::{BTreeMap, HashMap};

use crate::encode::numbering::Numbering;
use crate::model::{User, UserSet, distinct};
use crate::prove::formula::{BlockCount, Capacity, Formula};
use crate::prove::log::{Log, RowId, Sum};
use crate::solve::cdcl::Lit;
use crate::solve::counting::Bound;

pub(super) struct StatedRows<'a> {
    formula: &'a Formula<'a>,
    /// By their literals in ascending order.
    clauses: HashMap<Vec<Lit>, RowId>,
    /// By x[s,u]: the rows by which options bar the user, and those that make one of those options hold.
    barring: HashMap<Lit, Vec<RowId>>,
    /// By x[s,u]: the row that denies it, once that is derived.
    denials: HashMap<Lit, RowId>,
    /// By user.
    pub capacities: BTreeMap<usize, Capacity>,
}

impl<'a> StatedRows<'a> {
    pub fn new(formula: &'a Formula<'a>) -> Self {
        let mut clauses = HashMap::new();
        let mut barring: HashMap<Lit, Vec<RowId>> = HashMap::new();
        // A selector is first named by the clause that makes one of its disjunction's alternatives hold.
        let mut first_rows = HashMap::new();
        for row in formula.constraints.rows.iter().filter(|row| row.is_clause()) {
            let literals: Vec<Lit> = row.literals().collect();
            match literals[..] {
                [denied] | [_, denied] if formula.numbering.assignment_of(denied.var()).is_some() => {
                    let of_selector = first_rows.get(&!literals[0]).copied();
                    barring.entry(!denied).or_default().extend([row.id].into_iter().chain(of_selector));
                }
                _ => {
                    for &literal in &literals {
                        first_rows.entry(literal).or_insert(row.id);
                    }
                    clauses.insert(distinct(literals), row.id);
                }
            }
        }
        Self { formula, clauses, barring, denials: HashMap::new(), capacities: formula.capacities() }
    }

    /// The row "these two steps have different users".
    pub fn apart(&self, first: usize, second: usize) -> RowId {
        self.clauses[[!self.formula.same(first, second)].as_slice()]
    }

    /// The row "two of these steps share a user", which states a part of a small at-most constraint.
    pub fn some_two_share(&self, pairs: impl Iterator<Item = [usize; 2]>) -> RowId {
        self.clauses[&distinct(pairs.map(|[first, second]| self.formula.same(first, second)))]
    }

    /// The row that counts a bound's blocks. A small at-most constraint has none.
    pub fn block_count(&self, bound: Bound, is_upper: bool) -> Option<&'a BlockCount> {
        self.formula.constraints.block_counts.iter().find(|count| {
            (count.guard, count.is_upper, count.bound) == (None, is_upper, bound.limit)
                && count.scope.iter().copied().eq(bound.scope)
        })
    }

    /// Derives the denial of an x[s,u] whose user the facts have taken from the step.
    pub fn denial(&mut self, assignment: Lit, log: &mut Log) -> RowId {
        *self.denials.entry(assignment).or_insert_with(|| log.clause([!assignment], &self.barring[&assignment]))
    }

    /// Derives that a step goes to one of these users, which the facts leave it.
    pub fn some_user_among(&mut self, step: usize, users: &UserSet, log: &mut Log) -> RowId {
        let mut sum = Sum::of([Numbering::some_user_row(step)]);
        for (_, assignment) in self.formula.assignments(step).filter(|&(user, _)| !users.contains(User::new(user))) {
            sum.add(self.denial(assignment, log));
        }
        log.sum(&sum)
    }
}
