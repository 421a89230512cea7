//! The CPLEX LP format of integer programming solvers: the same rows as OPB has, over binary variables.

use std::io::{self, Write};

use super::Encoding;
use super::formula::{Literal, Printer};
use super::linear::{self, Relation, RowSink};

/// CPLEX reads lines of up to 560 characters, and other readers fewer.
const TERMS_ON_A_LINE: usize = 10;

struct Lp<'a, W> {
    printer: Printer<'a, W>,
}

pub(super) fn write<W: Write>(encoding: &Encoding, out: &mut W) -> io::Result<()> {
    // Any solution is optimal, so a solver stops at the first.
    writeln!(out, "Minimize\n obj: 0 x1\nSubject To")?;
    let variables = linear::state(encoding, &mut Lp { printer: Printer::to(out) })?;
    writeln!(out, "Binaries")?;
    let mut printer = Printer::to(out);
    (1..=variables).try_for_each(|variable| printer.number(" x", variable, "\n"))?;
    writeln!(out, "End")
}

impl<W: Write> RowSink for Lp<'_, W> {
    /// A negated literal is 1 − x, so its weight moves to the bound.
    fn row(
        &mut self,
        terms: impl Iterator<Item = (i64, Literal)>,
        relation: Relation,
        mut bound: i64,
    ) -> io::Result<()> {
        self.printer.statements += 1;
        self.printer.number(" c", self.printer.statements, ":")?;
        for (position, (weight, literal)) in (1..).zip(terms) {
            if literal.is_negated() {
                bound -= weight;
            }
            self.printer.number(if literal.is_negated() { " - " } else { " + " }, weight, " x")?;
            self.printer.number("", literal.variable(), if position % TERMS_ON_A_LINE == 0 { "\n" } else { "" })?;
        }
        self.printer.number(if relation == Relation::Equal { " = " } else { " >= " }, bound, "\n")
    }
}
