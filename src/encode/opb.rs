//! OPB, in the linear form that every pseudo-Boolean solver reads: no negated variables, only `>=` and `=`.
//! The formula is stated twice, first to count it for the header.

use std::io::{self, Write};

use super::Encoding;
use super::formula::{Literal, Printer};
use super::linear::{self, Relation, RowSink};

struct Opb<'a, W> {
    printer: Printer<'a, W>,
    equalities: usize,
    /// The most that the absolute values of one row's weights and bound add up to.
    largest_sum: u64,
}

/// The header is that of the competitions since 2024. A solver that logs proofs needs `#equal=` to number the rows.
pub(super) fn write<W: Write>(encoding: &Encoding, out: &mut W) -> io::Result<()> {
    let mut totals = Opb::<W>::new(Printer::counting());
    let variables = linear::state(encoding, &mut totals)?;
    let Opb { printer, equalities, largest_sum } = totals;
    let bits = largest_sum.max(1).ilog2() + 1;
    let since_2024 =
        if encoding.has_short_header { String::new() } else { format!(" #equal= {equalities} intsize= {bits}") };
    writeln!(out, "* #variable= {variables} #constraint= {}{since_2024}", printer.statements)?;
    linear::state(encoding, &mut Opb::new(Printer::to(out)))?;
    Ok(())
}

impl<'a, W> Opb<'a, W> {
    fn new(printer: Printer<'a, W>) -> Self {
        Self { printer, equalities: 0, largest_sum: 0 }
    }
}

impl<W: Write> RowSink for Opb<'_, W> {
    fn row(&mut self, terms: impl Iterator<Item = (i64, Literal)>, relation: Relation, bound: i64) -> io::Result<()> {
        self.printer.statements += 1;
        self.equalities += usize::from(relation == Relation::Equal);
        let mut weights = 0;
        let bound = linear::without_negation(terms, bound, |is_subtracted, weight, variable| {
            weights += weight.unsigned_abs();
            self.printer.number(if is_subtracted { "-" } else { "+" }, weight, " x")?;
            self.printer.number("", variable, " ")
        })?;

        self.largest_sum = self.largest_sum.max(weights + bound.unsigned_abs());
        self.printer.number(if relation == Relation::Equal { "= " } else { ">= " }, bound, " ;\n")
    }
}
