//! An OR-Tools `CpModelProto` in text format, whose repeated fields may be interleaved.

use std::io::{self, Write};

use super::Encoding;
use super::formula::{Guard, Integer, Literal, Printer, Sink};
use crate::model::{MAX_USERS, UserSet};

struct CpSat<'a, W> {
    printer: Printer<'a, W>,
}

pub(super) fn write<W: Write>(encoding: &Encoding, out: &mut W) -> io::Result<()> {
    encoding.state(&mut CpSat { printer: Printer::to(out) })
}

/// CP-SAT counts variables from 0, and writes the negation of i as −i − 1.
fn reference(literal: Literal) -> i64 {
    if literal.is_negated() { literal.0 } else { literal.0 - 1 }
}

impl<W: Write> CpSat<'_, W> {
    fn list(&mut self, field: &str, numbers: impl IntoIterator<Item = impl itoa::Integer>) -> io::Result<()> {
        self.printer.text(field)?;
        self.printer.text(":[")?;
        for (position, number) in numbers.into_iter().enumerate() {
            self.printer.number(if position == 0 { "" } else { "," }, number, "")?;
        }
        self.printer.text("]")
    }

    fn open_constraint(&mut self, guard: Guard, kind: &str) -> io::Result<()> {
        self.printer.text("constraints{")?;
        if let Some(guard) = guard {
            self.printer.number("enforcement_literal:", reference(guard), " ")?;
        }
        self.printer.text(kind)?;
        self.printer.text("{")
    }

    fn boolean_constraint(
        &mut self,
        guard: Guard,
        kind: &str,
        literals: impl Iterator<Item = Literal>,
    ) -> io::Result<()> {
        self.open_constraint(guard, kind)?;
        self.list("literals", literals.map(reference))?;
        self.printer.text("}}\n")
    }

    /// The weighted sum of some variables lies in one of the intervals that `domain` lists by their ends.
    fn linear(&mut self, guard: Guard, terms: &[(i64, i64)], domain: &[impl itoa::Integer]) -> io::Result<()> {
        self.open_constraint(guard, "linear")?;
        self.list("vars", terms.iter().map(|(_, variable)| variable - 1))?;
        self.list(" coeffs", terms.iter().map(|&(weight, _)| weight))?;
        self.list(" domain", domain.iter().copied())?;
        self.printer.text("}}\n")
    }
}

impl<W: Write> Sink for CpSat<'_, W> {
    fn boolean(&mut self) -> io::Result<Literal> {
        self.printer.text("variables{domain:[0,1]}\n")?;
        Ok(Literal(self.printer.next_variable()))
    }

    fn clause(&mut self, literals: &[Literal]) -> io::Result<()> {
        self.boolean_constraint(None, "bool_or", literals.iter().copied())
    }

    fn exactly_one(&mut self, literals: &[Literal]) -> io::Result<()> {
        self.boolean_constraint(None, "exactly_one", literals.iter().copied())
    }

    fn none_of(&mut self, guard: Guard, literals: &[Literal]) -> io::Result<()> {
        self.boolean_constraint(guard, "bool_and", literals.iter().map(|&literal| !literal))
    }

    fn count(&mut self, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
        // A negated literal is 1 − x. Its 1 is left out of the sum, and so moves both ends of the domain down.
        let terms: Vec<_> = literals.iter().map(|literal| (literal.0.signum(), literal.variable())).collect();
        let least: i64 = terms.iter().map(|(weight, _)| weight.min(&0)).sum();
        let most = least + i64::try_from(bound).map_err(io::Error::other)?;
        self.linear(guard, &terms, &[least, most])
    }

    fn integer(&mut self, users: &UserSet) -> io::Result<Integer> {
        self.list("variables{domain", runs(users).into_iter().flat_map(|(first, last)| [first, last]))?;
        self.printer.text("}\n")?;
        Ok(Integer(self.printer.next_variable()))
    }

    fn equality(&mut self, first: Integer, second: Integer) -> io::Result<Literal> {
        let equal = self.boolean()?;
        let difference = [(1, first.0), (-1, second.0)];
        self.linear(Some(equal), &difference, &[0, 0])?;
        self.linear(Some(!equal), &difference, &[i64::MIN, -1, 1, i64::MAX])?;
        Ok(equal)
    }

    fn avoid(&mut self, guard: Guard, integer: Integer, users: &UserSet) -> io::Result<()> {
        // The domain is what lies before, between and after the runs.
        let gaps = runs(users).into_iter().flat_map(|(first, last)| [first - 1, last + 1]);
        let domain: Vec<usize> = [0].into_iter().chain(gaps).chain([MAX_USERS + 1]).collect();
        self.linear(guard, &[(1, integer.0)], &domain)
    }
}

/// The users' numbers, counted from 1, as runs from first to last.
fn runs(users: &UserSet) -> Vec<(usize, usize)> {
    let mut runs: Vec<(usize, usize)> = Vec::new();
    for number in users.iter().map(|user| user.index() + 1) {
        match runs.last_mut() {
            Some(run) if run.1 + 1 == number => run.1 = number,
            _ => runs.push((number, number)),
        }
    }
    runs
}
