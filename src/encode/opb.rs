//! OPB, in the linear form that every pseudo-Boolean solver reads: no negated variables, only `>=` and `=`.
//! The formula is stated twice, first to count it for the header.

use std::io::{self, Write};

use super::Encoding;
use super::formula::{Literal, Printer};
use super::linear::{self, Relation, Rows};

struct Opb<'a, W> {
    printer: Printer<'a, W>,
}

pub(super) fn write<W: Write>(encoding: &Encoding, out: &mut W) -> io::Result<()> {
    let mut totals = Opb::<W> { printer: Printer::counting() };
    let variables = linear::state(encoding, &mut totals)?;
    writeln!(out, "* #variable= {variables} #constraint= {}", totals.printer.statements)?;
    linear::state(encoding, &mut Opb { printer: Printer::to(out) })?;
    Ok(())
}

impl<W: Write> Rows for Opb<'_, W> {
    /// A negated literal is 1 − x, so its weight moves to the bound.
    fn row(
        &mut self,
        terms: impl Iterator<Item = (i64, Literal)>,
        relation: Relation,
        mut bound: i64,
    ) -> io::Result<()> {
        self.printer.statements += 1;
        for (weight, literal) in terms {
            if literal.is_negated() {
                bound -= weight;
            }
            self.printer.number(if literal.is_negated() { "-" } else { "+" }, weight, " x")?;
            self.printer.number("", literal.variable(), " ")?;
        }
        self.printer.number(if relation == Relation::Equal { "= " } else { ">= " }, bound, " ;\n")
    }
}
