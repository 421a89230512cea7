//! Counting by clauses alone, for languages that have no counting of their own.
//!
//! A sequential counter has a row of new variables for each literal, which counts the true literals so far. It can
//! count either the true or the false ones. The narrower way is used, so "at least 3 of 46,080" costs as little as
//! "at most 3".

use std::io;

use super::formula::{Guard, Literal, Sink, negated};

/// No more than `bound` of the literals are true.
pub(super) fn count(sink: &mut impl Sink, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
    let must_be_false = literals.len() - bound;
    if bound <= must_be_false {
        at_most(sink, guard, literals, bound)
    } else {
        at_least(sink, guard, &negated(literals), must_be_false)
    }
}

/// A row is one longer than the last, up to the counter's width.
fn next_row(sink: &mut impl Sink, previous: &[Literal], width: usize) -> io::Result<Vec<Literal>> {
    (0..width.min(previous.len() + 1)).map(|_| sink.boolean()).collect()
}

/// `row[j]` is forced true once more than j of the literals so far are.
fn at_most(sink: &mut impl Sink, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
    let mut previous: Vec<Literal> = Vec::new();
    for &literal in literals {
        if let Some(&full) = previous.get(bound - 1) {
            sink.guarded_clause(guard, &[!literal, !full])?;
        }
        let row = next_row(sink, &previous, bound)?;
        sink.clause(&[!literal, row[0]])?;
        for (j, &reached) in previous.iter().enumerate() {
            sink.clause(&[!reached, row[j]])?;
            if let Some(&one_more) = row.get(j + 1) {
                sink.clause(&[!reached, !literal, one_more])?;
            }
        }
        previous = row;
    }
    Ok(())
}

/// `row[j]` can be true only if more than j of the literals so far are.
fn at_least(sink: &mut impl Sink, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
    let mut previous: Vec<Literal> = Vec::new();
    for &literal in literals {
        let row = next_row(sink, &previous, bound)?;
        for (j, &reached) in row.iter().enumerate() {
            let unless_reached_before = previous.get(j).map(|&before| !before);
            sink.guarded_clause(unless_reached_before, &[!reached, literal])?;
            if j > 0 {
                sink.guarded_clause(unless_reached_before, &[!reached, previous[j - 1]])?;
            }
        }
        previous = row;
    }
    sink.guarded_clause(guard, &[previous[bound - 1]])
}
