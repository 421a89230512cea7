//! A formula as linear rows over literals, which is how OPB prints it and how a proof refers to it.

use std::io;

use super::formula::{Annotation, Guard, Literal, Sink};
use super::{Encoding, Formulation};
use crate::model::Instance;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    AtLeast,
    Equal,
}

/// Receives a formula, row by row.
pub(crate) trait RowSink {
    /// The weights of the true literals add up to the bound, or to at least the bound. All weights are positive.
    fn row(&mut self, terms: impl Iterator<Item = (i64, Literal)>, relation: Relation, bound: i64) -> io::Result<()>;

    fn note(&mut self, _note: Annotation) {}
}

/// Hands over a row's terms for a format without negated literals, each as whether it is subtracted, its weight and
/// its variable. A negated literal is 1 − x, so its weight moves to the bound, which is returned.
pub(super) fn without_negation(
    terms: impl Iterator<Item = (i64, Literal)>,
    mut bound: i64,
    mut term: impl FnMut(bool, i64, i64) -> io::Result<()>,
) -> io::Result<i64> {
    for (weight, literal) in terms {
        if literal.is_negated() {
            bound -= weight;
        }
        term(literal.is_negated(), weight, literal.variable())?;
    }
    Ok(bound)
}

/// States a Boolean formulation, and gives the number of its variables.
pub(super) fn state(encoding: &Encoding, rows: &mut impl RowSink) -> io::Result<i64> {
    let mut linear = Linear { rows, variables: 0 };
    encoding.state(&mut linear)?;
    Ok(linear.variables)
}

/// States PBPB, and gives the number of its variables.
pub(crate) fn state_pbpb(instance: &Instance, rows: &mut impl RowSink) -> io::Result<i64> {
    state(&Encoding::new(instance, Formulation::Pbpb), rows)
}

/// The same without links and transitivity, which are nearly all of its rows.
pub(crate) fn state_pbpb_without_links(instance: &Instance, rows: &mut impl RowSink) -> io::Result<i64> {
    state(&Encoding { links: false, transitivity: false, ..Encoding::new(instance, Formulation::Pbpb) }, rows)
}

struct Linear<'a, R> {
    rows: &'a mut R,
    variables: i64,
}

impl<R: RowSink> Sink for Linear<'_, R> {
    fn boolean(&mut self) -> io::Result<Literal> {
        self.variables += 1;
        Ok(Literal(self.variables))
    }

    fn clause(&mut self, literals: &[Literal]) -> io::Result<()> {
        if literals.is_empty() {
            // A row needs a term.
            let contradiction = self.boolean()?;
            self.clause(&[contradiction])?;
            return self.clause(&[!contradiction]);
        }
        self.rows.row(literals.iter().map(|&literal| (1, literal)), Relation::AtLeast, 1)
    }

    fn note(&mut self, note: Annotation) {
        self.rows.note(note);
    }

    fn exactly_one(&mut self, literals: &[Literal]) -> io::Result<()> {
        self.rows.row(literals.iter().map(|&literal| (1, literal)), Relation::Equal, 1)
    }

    fn count(&mut self, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
        let must_be_false = i64::try_from(literals.len() - bound).map_err(io::Error::other)?;
        // A false guard meets the bound alone.
        let guard_term = guard.map(|guard| (must_be_false, !guard));
        let terms = literals.iter().map(|&literal| (1, !literal)).chain(guard_term);
        self.rows.row(terms, Relation::AtLeast, must_be_false)
    }
}
