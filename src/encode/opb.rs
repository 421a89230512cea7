//! OPB, in the linear form that every pseudo-Boolean solver reads: no negated variables, only `>=` and `=`.
//! The formula is stated twice, first to count it for the header.

use std::io::{self, Write};

use super::Encoding;
use super::formula::{Guard, Literal, Printer, Sink};

struct Opb<'a, W> {
    printer: Printer<'a, W>,
}

pub(super) fn write<W: Write>(encoding: &Encoding, out: &mut W) -> io::Result<()> {
    let mut totals = Opb::<W> { printer: Printer::counting() };
    encoding.state(&mut totals)?;
    writeln!(out, "* #variable= {} #constraint= {}", totals.printer.variables, totals.printer.statements)?;
    encoding.state(&mut Opb { printer: Printer::to(out) })
}

impl<W: Write> Opb<'_, W> {
    /// A negated literal is 1 − x, so its weight moves to the bound.
    fn row(&mut self, terms: impl Iterator<Item = (i64, Literal)>, relation: &str, mut bound: i64) -> io::Result<()> {
        self.printer.statements += 1;
        for (weight, literal) in terms {
            if literal.is_negated() {
                bound -= weight;
            }
            self.printer.number(if literal.is_negated() { "-" } else { "+" }, weight, " x")?;
            self.printer.number("", literal.variable(), " ")?;
        }
        self.printer.number(relation, bound, " ;\n")
    }
}

impl<W: Write> Sink for Opb<'_, W> {
    fn boolean(&mut self) -> io::Result<Literal> {
        Ok(Literal(self.printer.next_variable()))
    }

    fn clause(&mut self, literals: &[Literal]) -> io::Result<()> {
        if literals.is_empty() {
            // A row needs a term.
            let contradiction = self.boolean()?;
            self.clause(&[contradiction])?;
            return self.clause(&[!contradiction]);
        }
        self.row(literals.iter().map(|&literal| (1, literal)), ">= ", 1)
    }

    fn exactly_one(&mut self, literals: &[Literal]) -> io::Result<()> {
        self.row(literals.iter().map(|&literal| (1, literal)), "= ", 1)
    }

    fn count(&mut self, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
        let must_be_false = i64::try_from(literals.len() - bound).map_err(io::Error::other)?;
        // A false guard meets the bound alone.
        let guard_term = guard.map(|guard| (must_be_false, !guard));
        let terms = literals.iter().map(|&literal| (1, !literal)).chain(guard_term);
        self.row(terms, ">= ", must_be_false)
    }
}
