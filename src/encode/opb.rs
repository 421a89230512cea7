//! OPB, in the linear form that every pseudo-Boolean solver reads: no negated variables, only `>=` and `=`.
//! The formula is stated twice, first to count it for the header.

use std::io::{self, Write};

use super::Encoding;
use super::formula::{Guard, Literal, Printer, Sink};

struct Opb<'a, W>(Printer<'a, W>);

pub(super) fn write<W: Write>(encoding: &Encoding, out: &mut W) -> io::Result<()> {
    let mut totals = Opb::<W>(Printer::new(None));
    encoding.state(&mut totals)?;
    writeln!(out, "* #variable= {} #constraint= {}", totals.0.variables, totals.0.statements)?;
    encoding.state(&mut Opb(Printer::new(Some(out))))
}

impl<W: Write> Opb<'_, W> {
    fn row(&mut self, terms: impl Iterator<Item = (i64, Literal)>, relation: &str, mut bound: i64) -> io::Result<()> {
        self.0.statements += 1;
        for (weight, literal) in terms {
            if literal.is_negated() {
                bound -= weight;
            }
            self.0.number(if literal.is_negated() { "-" } else { "+" }, weight, " x")?;
            self.0.number("", literal.variable(), " ")?;
        }
        self.0.number(relation, bound, " ;\n")
    }
}

impl<W: Write> Sink for Opb<'_, W> {
    fn boolean(&mut self) -> io::Result<Literal> {
        Ok(Literal(self.0.next_variable()))
    }

    fn clause(&mut self, literals: &[Literal]) -> io::Result<()> {
        if literals.is_empty() {
            // A row needs a term.
            let contradiction = self.boolean()?;
            return [contradiction, !contradiction].iter().try_for_each(|&literal| self.clause(&[literal]));
        }
        self.row(literals.iter().map(|&literal| (1, literal)), ">= ", 1)
    }

    fn exactly_one(&mut self, literals: &[Literal]) -> io::Result<()> {
        self.row(literals.iter().map(|&literal| (1, literal)), "= ", 1)
    }

    fn count(&mut self, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
        let must_be_false = i64::try_from(literals.len() - bound).map_err(io::Error::other)?;
        let terms = literals.iter().map(|&literal| (1, !literal)).chain(guard.map(|guard| (must_be_false, !guard)));
        self.row(terms, ">= ", must_be_false)
    }
}
