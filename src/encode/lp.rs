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
    fn row(&mut self, terms: impl Iterator<Item = (i64, Literal)>, relation: Relation, bound: i64) -> io::Result<()> {
        self.printer.statements += 1;
        self.printer.number(" c", self.printer.statements, ":")?;
        let mut written = 0;
        let bound = linear::without_negation(terms, bound, |is_subtracted, weight, variable| {
            written += 1;
            self.printer.number(if is_subtracted { " - " } else { " + " }, weight, " x")?;
            self.printer.number("", variable, if written % TERMS_ON_A_LINE == 0 { "\n" } else { "" })
        })?;

        self.printer.number(if relation == Relation::Equal { " = " } else { " >= " }, bound, "\n")
    }
}
