//! Standard SMT-LIB 2, without any one solver's extensions. It ends by asking for the plan's variables.

use std::io::{self, Write};

use super::formula::{Guard, Integer, Literal, Printer, Sink};
use super::{Encoding, Formulation, cnf};
use crate::model::UserSet;

struct Smt2<'a, W> {
    printer: Printer<'a, W>,
}

pub(super) fn write<W: Write>(encoding: &Encoding, out: &mut W) -> io::Result<()> {
    let standard_logic = if encoding.formulation == Formulation::Cs { "QF_LIA" } else { "QF_UF" };
    let logic = encoding.smt_logic.unwrap_or(standard_logic);
    writeln!(out, "(set-option :produce-models true)\n(set-logic {logic})")?;
    encoding.state(&mut Smt2 { printer: Printer::to(out) })?;
    if let Some(announcement) = encoding.announcement {
        writeln!(out, "(echo \"{announcement}\")")?;
    }
    writeln!(out, "(check-sat)")?;
    let plan_variables = encoding.plan_variables().count();
    if plan_variables > 0 {
        write!(out, "(get-value (x1")?;
        (2..=plan_variables).try_for_each(|variable| write!(out, " x{variable}"))?;
        writeln!(out, "))")?;
    }
    Ok(())
}

impl<W: Write> Smt2<'_, W> {
    fn literal(&mut self, literal: Literal) -> io::Result<()> {
        if literal.is_negated() {
            self.printer.number(" (not x", literal.variable(), ")")
        } else {
            self.printer.number(" x", literal.variable(), "")
        }
    }

    fn equals(&mut self, integer: Integer, number: usize) -> io::Result<()> {
        self.printer.number(" (= x", integer.0, " ")?;
        self.printer.number("", number, ")")
    }

    /// Equalities and not ranges, as in the paper: the formulation uses no order on users.
    fn is_one_of(&mut self, integer: Integer, users: &UserSet) -> io::Result<()> {
        self.printer.text(" (or false")?;
        users.iter().try_for_each(|user| self.equals(integer, user.index() + 1))?;
        self.printer.text(")")
    }
}

impl<W: Write> Sink for Smt2<'_, W> {
    fn boolean(&mut self) -> io::Result<Literal> {
        let variable = self.printer.next_variable();
        self.printer.number("(declare-const x", variable, " Bool)\n")?;
        Ok(Literal(variable))
    }

    fn clause(&mut self, literals: &[Literal]) -> io::Result<()> {
        let (open, close) = match literals {
            [] => ("(assert false", ")\n"),
            [_] => ("(assert", ")\n"),
            _ => ("(assert (or", "))\n"),
        };
        self.printer.text(open)?;
        literals.iter().try_for_each(|&literal| self.literal(literal))?;
        self.printer.text(close)
    }

    fn count(&mut self, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
        cnf::count(self, guard, literals, bound)
    }

    fn integer(&mut self, users: &UserSet) -> io::Result<Integer> {
        let integer = Integer(self.printer.next_variable());
        self.printer.number("(declare-const x", integer.0, " Int)\n(assert")?;
        self.is_one_of(integer, users)?;
        self.printer.text(")\n")?;
        Ok(integer)
    }

    fn equality(&mut self, first: Integer, second: Integer) -> io::Result<Literal> {
        let variable = self.printer.next_variable();
        self.printer.number("(define-fun x", variable, " () Bool")?;
        self.printer.number(" (= x", first.0, "")?;
        self.printer.number(" x", second.0, "))\n")?;
        Ok(Literal(variable))
    }

    fn avoid(&mut self, guard: Guard, integer: Integer, users: &UserSet) -> io::Result<()> {
        self.printer.text("(assert (=>")?;
        match guard {
            Some(guard) => self.literal(guard),
            None => self.printer.text(" true"),
        }?;
        self.printer.text(" (not")?;
        self.is_one_of(integer, users)?;
        self.printer.text(")))\n")
    }
}
