//! The formula that a proof refutes: the rows of its constraints, and the numbers of all others.
//!
//! Proofs reason about these rows and not about constraints, so they cover whatever the encoder can state.

use std::io;

use super::literal::Literal;
use super::log::RowId;
use super::stop::{MAX_FORMULA_ROWS, ProveError};
use crate::encode::linear::{self, Relation, Rows};
use crate::encode::numbering::{FirstStepRows, Numbering};
use crate::encode::{self, Note};
use crate::model::Instance;

/// So many words hold a set of steps, since transitivity alone takes a formula with more steps past its size limit.
pub(super) const STEP_WORDS: usize = 8;

/// The weights of the true literals add up to at least the degree.
#[derive(Clone)]
pub(super) struct Row {
    pub id: RowId,
    pub terms: Vec<(i64, Literal)>,
    pub degree: i64,
}

impl Row {
    pub fn is_clause(&self) -> bool {
        self.degree == 1
    }

    pub fn literals(&self) -> impl Iterator<Item = Literal> + '_ {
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
    pub guard: Option<Literal>,
    pub scope: Vec<usize>,
    /// For each step of the scope, "it shares a user with no earlier one".
    pub firsts: Vec<Literal>,
    pub bound: usize,
    pub is_upper: bool,
}

impl BlockCount {
    pub fn definitions(&self) -> FirstStepRows {
        FirstStepRows::before(self.row, self.scope.len())
    }
}

/// What the encoder says about the constraints.
#[derive(Default)]
pub(super) struct Constraints {
    pub rows: Vec<Row>,
    /// The selector of each option, in the order of the constraints. A rule's only alternative has none.
    pub selectors: Vec<Option<Literal>>,
    pub block_counts: Vec<BlockCount>,
    next_row: RowId,
}

pub(super) struct Formula<'a> {
    pub instance: &'a Instance,
    pub numbering: Numbering<'a>,
    pub constraints: Constraints,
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
        let mut constraints = Constraints { next_row: numbering.first_constraint_row, ..Constraints::default() };
        let variables = linear::state_pbpb_without_links(instance, &mut constraints).or(Err(ProveError::TooLarge))?;
        let variables = usize::try_from(variables).or(Err(ProveError::TooLarge))?;
        Ok(Self { instance, numbering, variables, last_row: constraints.next_row - 1, constraints })
    }

    pub fn steps(&self) -> usize {
        self.instance.step_count()
    }

    /// M[s,t].
    #[inline]
    pub fn same(&self, first: usize, second: usize) -> Literal {
        Literal::of(self.numbering.same(first, second))
    }

    /// A step's users, each with x[s,u].
    pub fn assignments(&self, step: usize) -> impl Iterator<Item = (usize, Literal)> + '_ {
        self.numbering.assignments(step).map(|(user, variable)| (user, Literal::of(variable)))
    }

    /// x[s,u], if the user is authorised.
    pub fn assignment(&self, step: usize, user: usize) -> Option<Literal> {
        self.numbering.assignment(step, user).map(Literal::of)
    }
}

impl Rows for Constraints {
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
            self.rows.push(Row { id: self.next_row, terms, degree });
            self.next_row += 1;
        }
        Ok(())
    }

    fn note(&mut self, note: Note) {
        match note {
            Note::Option(selector) => self.selectors.push(selector.map(Into::into)),
            Note::BlockCount { guard, scope, blocks, bound, is_upper } => self.block_counts.push(BlockCount {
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
