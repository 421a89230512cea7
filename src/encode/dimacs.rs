//! DIMACS CNF. The formula is stated twice, first to count it for the header.

use std::io::{self, Write};

use super::formula::{Guard, Literal, Printer, Sink};
use super::{Encoding, cnf};

struct Dimacs<'a, W> {
    printer: Printer<'a, W>,
}

pub(super) fn write<W: Write>(encoding: &Encoding, out: &mut W) -> io::Result<()> {
    let mut totals = Dimacs::<W> { printer: Printer::counting() };
    encoding.state(&mut totals)?;
    writeln!(out, "p cnf {} {}", totals.printer.variables, totals.printer.statements)?;
    encoding.state(&mut Dimacs { printer: Printer::to(out) })
}

impl<W: Write> Sink for Dimacs<'_, W> {
    fn boolean(&mut self) -> io::Result<Literal> {
        Ok(Literal(self.printer.next_variable()))
    }

    fn clause(&mut self, literals: &[Literal]) -> io::Result<()> {
        self.printer.statements += 1;
        literals.iter().try_for_each(|literal| self.printer.number("", literal.0, " "))?;
        self.printer.text("0\n")
    }

    fn count(&mut self, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
        cnf::count(self, guard, literals, bound)
    }
}
