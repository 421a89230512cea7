//! The formula that a proof refutes: the rows of its constraints, and the numbers of all others.
//!
//! Proofs reason about these rows and not about constraints, so they cover whatever the encoder can state.

use std::collections::BTreeMap;
use std::io;

use super::definitions::{Both, push_resolvent};
use super::log::{RowId, Sum};
use super::stop::{MAX_FORMULA_ROWS, ProveError};
use crate::encode::linear::{self, Relation, RowSink};
use crate::encode::numbering::{FirstStepRows, Numbering};
use crate::encode::{self, Annotation};
use crate::model::Instance;
use crate::solve::cdcl::Lit;

/// So many words hold any set of steps: with more steps, transitivity alone takes a formula past its size limit.
pub(super) const STEP_WORDS: usize = 8;

impl From<encode::Literal> for Lit {
    fn from(literal: encode::Literal) -> Self {
        let variable = usize::try_from(literal.variable()).expect("variables are numbered from 1");
        Self::new(variable, !literal.is_negated())
    }
}

/// A pseudo-Boolean constraint: the weights of the true literals add up to at least the degree.
#[derive(Clone)]
pub(super) struct FormulaRow<L = Lit> {
    pub id: RowId,
    pub terms: Vec<(i64, L)>,
    pub degree: i64,
}

impl<L: Copy> FormulaRow<L> {
    pub fn is_clause(&self) -> bool {
        self.degree == 1
    }

    pub fn literals(&self) -> impl Iterator<Item = L> + '_ {
        self.terms.iter().map(|&(_, literal)| literal)
    }

    /// How much weight may be false.
    pub fn slack(&self) -> i64 {
        self.terms.iter().map(|(weight, _)| weight).sum::<i64>() - self.degree
    }

    pub fn heaviest_weight(&self) -> i64 {
        self.terms.iter().map(|&(weight, _)| weight).max().unwrap_or(0)
    }
}

/// A row that bounds the number of users on a scope, by counting the steps that are the first of their blocks.
pub(super) struct BlockCount {
    pub row: RowId,
    pub guard: Option<Lit>,
    pub scope: Vec<usize>,
    /// For each step of the scope, "it shares a user with no earlier one".
    pub firsts: Vec<Lit>,
    pub bound: usize,
    pub is_upper: bool,
}

impl BlockCount {
    pub fn definitions(&self) -> FirstStepRows {
        FirstStepRows::before(self.row, self.scope.len())
    }

    /// Puts "these are not both first steps of the user" on the stack. Each comes as its position in the scope, with
    /// the variable that says so.
    pub fn push_exclusion(
        &self,
        sum: &mut Sum,
        (earlier, of_earlier): (usize, Both),
        (later, of_later): (usize, Both),
        user: usize,
        formula: &Formula,
    ) {
        let sharing = formula.numbering.sharing_row(self.scope[earlier], self.scope[later], user);
        let differing = self.definitions().differing(earlier, later);
        push_resolvent(
            sum,
            &[of_earlier.gives_second, of_later.gives_second, sharing, differing, of_later.gives_first],
        );
    }
}

/// The row that bounds a user's steps.
#[derive(Clone, Copy)]
pub(super) struct Capacity {
    pub row: RowId,
    pub limit: usize,
}

/// What the encoder says about the constraints.
#[derive(Default)]
pub(super) struct ConstraintRows {
    pub rows: Vec<FormulaRow>,
    /// The selector of each option, in the order of the constraints. A disjunction's only alternative has none.
    pub selectors: Vec<Option<Lit>>,
    pub block_counts: Vec<BlockCount>,
    /// By constraint: where its rows start among `rows`.
    starts: Vec<usize>,
    next_row: RowId,
}

impl ConstraintRows {
    /// Those of the constraint at a position.
    pub fn rows_of(&self, position: usize) -> &[FormulaRow] {
        &self.rows[self.starts[position]..self.starts.get(position + 1).copied().unwrap_or(self.rows.len())]
    }
}

pub(super) struct Formula<'a> {
    pub instance: &'a Instance,
    /// The instance of which that is a part, if the proof is to hold for its formula too. Or else the same one.
    pub whole: &'a Instance,
    pub numbering: Numbering<'a>,
    pub constraints: ConstraintRows,
    /// The highest variable.
    pub variables: usize,
    pub last_row: RowId,
}

impl<'a> Formula<'a> {
    /// Every step must have a user.
    pub fn new(instance: &'a Instance) -> Result<Self, ProveError> {
        if Numbering::least_rows(instance) > MAX_FORMULA_ROWS {
            return Err(ProveError::TooLarge);
        }
        let numbering = Numbering::new(instance);
        let mut constraints = ConstraintRows { next_row: numbering.first_constraint_row, ..ConstraintRows::default() };
        let variables = linear::state_pbpb_without_links(instance, &mut constraints).or(Err(ProveError::TooLarge))?;
        let variables = usize::try_from(variables).or(Err(ProveError::TooLarge))?;
        Ok(Self { instance, whole: instance, numbering, variables, last_row: constraints.next_row - 1, constraints })
    }

    pub fn steps(&self) -> usize {
        self.instance.step_count()
    }

    /// M[s,t].
    #[inline]
    pub fn same(&self, first: usize, second: usize) -> Lit {
        Lit::positive(self.numbering.same(first, second))
    }

    /// A step's users, each with x[s,u].
    pub fn assignments(&self, step: usize) -> impl Iterator<Item = (usize, Lit)> + '_ {
        self.numbering.assignments(step).map(|(user, variable)| (user, Lit::positive(variable)))
    }

    /// x[s,u], if the user is authorised.
    pub fn assignment(&self, step: usize, user: usize) -> Option<Lit> {
        self.numbering.assignment(step, user).map(Lit::positive)
    }

    /// By user: the lowest capacity.
    pub fn capacities(&self) -> BTreeMap<usize, Capacity> {
        let mut capacities: BTreeMap<usize, Capacity> = BTreeMap::new();
        for (user, capacity) in self.constraints.rows.iter().filter_map(|row| self.capacity_in(row)) {
            if capacities.get(&user).is_none_or(|known| capacity.limit < known.limit) {
                capacities.insert(user, capacity);
            }
        }
        capacities
    }

    /// A row of the constraints over several x[s,u] and nothing else is a capacity.
    fn capacity_in(&self, row: &FormulaRow) -> Option<(usize, Capacity)> {
        let users = row.literals().map(|literal| Some(self.numbering.assignment_of(literal.var())?.1));
        let [user, _, ..] = users.collect::<Option<Vec<_>>>()?[..] else { return None };
        Some((user, Capacity { row: row.id, limit: usize::try_from(row.slack()).ok()? }))
    }
}

impl RowSink for ConstraintRows {
    fn row(
        &mut self,
        terms: impl Iterator<Item = (i64, encode::Literal)>,
        relation: Relation,
        degree: i64,
    ) -> io::Result<()> {
        if self.next_row as u64 > MAX_FORMULA_ROWS {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        // The only equations are the steps' own, which the numbering has.
        if relation == Relation::AtLeast {
            let terms = terms.map(|(weight, literal)| (weight, literal.into())).collect();
            self.rows.push(FormulaRow { id: self.next_row, terms, degree });
            self.next_row += 1;
        }
        Ok(())
    }

    fn note(&mut self, note: Annotation) {
        match note {
            Annotation::Constraint => self.starts.push(self.rows.len()),
            Annotation::Option(selector) => self.selectors.push(selector.map(Into::into)),
            Annotation::BlockCount { guard, scope, blocks, bound, is_upper } => self.block_counts.push(BlockCount {
                row: self.next_row,
                guard: guard.map(Into::into),
                scope: scope.iter().map(|step| step.index()).collect(),
                firsts: blocks.iter().map(|&literal| literal.into()).collect(),
                bound,
                is_upper,
            }),
        }
    }
}
