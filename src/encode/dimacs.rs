//! DIMACS CNF. The formula is stated twice, first to count it for the header.

use std::io::{self, Write};

use super::formula::{Guard, Literal, Printer, Sink};
use super::{Encoding, cnf};

struct Dimacs<'a, W>(Printer<'a, W>);

pub(super) fn write<W: Write>(encoding: &Encoding, out: &mut W) -> io::Result<()> {
    let mut totals = Dimacs::<W>(Printer::new(None));
    encoding.state(&mut totals)?;
    writeln!(out, "p cnf {} {}", totals.0.variables, totals.0.statements)?;
    encoding.state(&mut Dimacs(Printer::new(Some(out))))
}

impl<W: Write> Sink for Dimacs<'_, W> {
    fn boolean(&mut self) -> io::Result<Literal> {
        Ok(Literal(self.0.next_variable()))
    }

    fn clause(&mut self, literals: &[Literal]) -> io::Result<()> {
        self.0.statements += 1;
        literals.iter().try_for_each(|literal| self.0.number("", literal.0, " "))?;
        self.0.text("0\n")
    }

    fn count(&mut self, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
        cnf::count(self, guard, literals, bound)
    }
}
