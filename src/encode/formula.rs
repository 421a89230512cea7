//! The solver-neutral formula: what a formulation may say, and so what every language must be able to print.

use std::io::{self, Write};
use std::ops::Not;

use crate::model::{Step, UserSet};

/// A Boolean variable's number, negative for its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Literal(pub i64);

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

impl Literal {
    pub fn is_negated(self) -> bool {
        self.0 < 0
    }

    pub fn variable(self) -> i64 {
        self.0.abs()
    }
}

/// The number of a variable whose value is a user's number.
#[derive(Clone, Copy, Debug)]
pub(super) struct Integer(pub i64);

/// A statement with a guard holds only where the guard is true.
pub(super) type Guard = Option<Literal>;

/// What the next statements mean, for a reader that reasons about the formula.
#[derive(Clone, Copy)]
pub(crate) enum Annotation<'a> {
    /// They state the next constraint.
    Constraint,
    /// They state a disjunction's next option, which this selector forces.
    Option(Guard),
    /// The next one bounds how many of `blocks` are true, which is the number of users on the scope.
    BlockCount { guard: Guard, scope: &'a [Step], blocks: &'a [Literal], bound: usize, is_upper: bool },
}

/// Receives a formula, statement by statement.
pub(super) trait Sink {
    /// A new Boolean variable.
    fn boolean(&mut self) -> io::Result<Literal>;

    /// At least one of the literals is true.
    fn clause(&mut self, literals: &[Literal]) -> io::Result<()>;

    fn note(&mut self, _note: Annotation) {}

    fn exactly_one(&mut self, literals: &[Literal]) -> io::Result<()> {
        self.clause(literals)?;
        self.at_most(None, literals, 1)
    }

    /// The general case of [`Self::at_most`], where `0 < bound < literals.len() - 1`.
    fn count(&mut self, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()>;

    fn none_of(&mut self, guard: Guard, literals: &[Literal]) -> io::Result<()> {
        literals.iter().try_for_each(|&literal| self.guarded_clause(guard, &[!literal]))
    }

    /// A new integer variable that takes the number of one of these users. There is at least one.
    fn integer(&mut self, _users: &UserSet) -> io::Result<Integer> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// A new Boolean variable that is true exactly when two integers are equal.
    fn equality(&mut self, _first: Integer, _second: Integer) -> io::Result<Literal> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// The integer is the number of none of these users.
    fn avoid(&mut self, _guard: Guard, _integer: Integer, _users: &UserSet) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn guarded_clause(&mut self, guard: Guard, literals: &[Literal]) -> io::Result<()> {
        match (guard, literals) {
            (None, _) => self.clause(literals),
            (Some(guard), &[only]) => self.clause(&[!guard, only]),
            (Some(guard), _) => self.clause(&[&[!guard], literals].concat()),
        }
    }

    /// No more than `bound` of the literals are true.
    fn at_most(&mut self, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
        let must_be_false = literals.len().saturating_sub(bound);
        match must_be_false {
            0 => Ok(()),
            _ if bound == 0 => self.none_of(guard, literals),
            1 => self.guarded_clause(guard, &negated(literals)),
            _ => self.count(guard, literals, bound),
        }
    }

    /// No fewer than `bound` of the literals are true.
    fn at_least(&mut self, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
        match literals.len().checked_sub(bound) {
            Some(may_be_false) => self.at_most(guard, &negated(literals), may_be_false),
            None => self.guarded_clause(guard, &[]),
        }
    }
}

pub(super) fn negated(literals: &[Literal]) -> Vec<Literal> {
    literals.iter().map(|&literal| !literal).collect()
}

/// Where a sink prints, and how much it has printed. Without a writer it only counts, for headers that need totals.
pub(super) struct Printer<'a, W> {
    out: Option<&'a mut W>,
    pub variables: i64,
    pub statements: u64,
}

impl<'a, W: Write> Printer<'a, W> {
    pub fn to(out: &'a mut W) -> Self {
        Self { out: Some(out), variables: 0, statements: 0 }
    }

    pub fn counting() -> Self {
        Self { out: None, variables: 0, statements: 0 }
    }

    pub fn next_variable(&mut self) -> i64 {
        self.variables += 1;
        self.variables
    }

    pub fn text(&mut self, text: &str) -> io::Result<()> {
        let Some(out) = &mut self.out else { return Ok(()) };
        out.write_all(text.as_bytes())
    }

    /// A number between two texts. `write!` would take most of the encoding time.
    pub fn number(&mut self, before: &str, number: impl itoa::Integer, after: &str) -> io::Result<()> {
        let Some(out) = &mut self.out else { return Ok(()) };
        out.write_all(before.as_bytes())?;
        out.write_all(itoa::Buffer::new().format(number).as_bytes())?;
        out.write_all(after.as_bytes())
    }
}
