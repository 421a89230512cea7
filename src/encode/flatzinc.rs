//! FlatZinc, with only the builtins that MiniZinc's handbook asks of every solver.
//!
//! All variables must be declared before the first constraint, so the formula is stated twice, once for each part.

use std::io::{self, Write};

use super::formula::{Guard, Integer, Literal, Printer, Sink};
use super::{Encoding, Formulation};
use crate::model::UserSet;

struct FlatZinc<'a, W> {
    declarations: Printer<'a, W>,
    constraints: Printer<'a, W>,
    /// The solver is to print the values of so many of the first variables.
    plan_variables: i64,
}

pub(super) fn write<W: Write>(encoding: &Encoding, out: &mut W) -> io::Result<()> {
    let plan_variables = i64::try_from(encoding.plan_variables().count()).map_err(io::Error::other)?;
    let mut first = FlatZinc { declarations: Printer::to(out), constraints: Printer::counting(), plan_variables };
    encoding.state(&mut first)?;
    let variables = first.declarations.variables;
    encoding.state(&mut FlatZinc {
        declarations: Printer::counting(),
        constraints: Printer::to(out),
        plan_variables,
    })?;
    if encoding.formulation != Formulation::Pbpb || variables == plan_variables {
        return writeln!(out, "solve satisfy;");
    }
    // Left to itself, Gecode starts with the variables that it is to print, and so would choose users before a pattern.
    write!(out, "solve :: bool_search([")?;
    list(&mut Printer::to(out), "x", plan_variables + 1..=variables)?;
    writeln!(out, "],dom_w_deg,indomain_min,complete) satisfy;")
}

/// Numbers between commas, each after a prefix.
fn list<W: Write>(
    printer: &mut Printer<W>,
    prefix: &str,
    numbers: impl Iterator<Item = impl itoa::Integer>,
) -> io::Result<()> {
    for (position, number) in numbers.enumerate() {
        printer.text(if position == 0 { "" } else { "," })?;
        printer.number(prefix, number, "")?;
    }
    Ok(())
}

fn numbers_of(users: &UserSet) -> impl Iterator<Item = usize> {
    users.iter().map(|user| user.index() + 1)
}

impl<W: Write> FlatZinc<'_, W> {
    /// Ends a declaration whose type has been printed.
    fn name_variable(&mut self) -> io::Result<i64> {
        let variable = self.declarations.next_variable();
        let ending = if variable <= self.plan_variables { " :: output_var;\n" } else { ";\n" };
        self.declarations.number(": x", variable, ending)?;
        Ok(variable)
    }

    /// Compares the weights of the true literals with a bound. A negated literal is 1 − x.
    fn linear(&mut self, builtin: &str, terms: &[(i64, Literal)], bound: i64) -> io::Result<()> {
        let printer = &mut self.constraints;
        printer.text("constraint ")?;
        printer.text(builtin)?;
        printer.text("([")?;
        list(printer, "", terms.iter().map(|(weight, literal)| weight * literal.0.signum()))?;
        printer.text("],[")?;
        list(printer, "x", terms.iter().map(|(_, literal)| literal.variable()))?;
        let of_negated: i64 = terms.iter().filter(|(_, literal)| literal.is_negated()).map(|(weight, _)| weight).sum();
        printer.number("],", bound - of_negated, ");\n")
    }
}

impl<W: Write> Sink for FlatZinc<'_, W> {
    fn boolean(&mut self) -> io::Result<Literal> {
        self.declarations.text("var bool")?;
        self.name_variable().map(Literal)
    }

    fn clause(&mut self, literals: &[Literal]) -> io::Result<()> {
        let printer = &mut self.constraints;
        if literals.is_empty() {
            return printer.text("constraint bool_eq(true,false);\n");
        }
        let with_sign =
            |is_negated| literals.iter().filter(move |it| it.is_negated() == is_negated).map(|it| it.variable());
        printer.text("constraint bool_clause([")?;
        list(printer, "x", with_sign(false))?;
        printer.text("],[")?;
        list(printer, "x", with_sign(true))?;
        printer.text("]);\n")
    }

    fn exactly_one(&mut self, literals: &[Literal]) -> io::Result<()> {
        self.linear("bool_lin_eq", &literals.iter().map(|&literal| (1, literal)).collect::<Vec<_>>(), 1)
    }

    fn count(&mut self, guard: Guard, literals: &[Literal], bound: usize) -> io::Result<()> {
        let [bound, surplus] = [bound, literals.len() - bound].map(|number| i64::try_from(number).unwrap_or(i64::MAX));
        // A false guard leaves room for all of them.
        let terms: Vec<_> =
            literals.iter().map(|&literal| (1, literal)).chain(guard.map(|guard| (surplus, guard))).collect();
        self.linear("bool_lin_le", &terms, bound + guard.map_or(0, |_| surplus))
    }

    fn integer(&mut self, users: &UserSet) -> io::Result<Integer> {
        self.declarations.text("var {")?;
        list(&mut self.declarations, "", numbers_of(users))?;
        self.declarations.text("}")?;
        self.name_variable().map(Integer)
    }

    fn equality(&mut self, first: Integer, second: Integer) -> io::Result<Literal> {
        let equal = self.boolean()?;
        self.constraints.text("constraint int_eq_reif(")?;
        list(&mut self.constraints, "x", [first.0, second.0, equal.0].into_iter())?;
        self.constraints.text(");\n")?;
        Ok(equal)
    }

    fn avoid(&mut self, guard: Guard, integer: Integer, users: &UserSet) -> io::Result<()> {
        let is_among = self.boolean()?;
        self.constraints.number("constraint set_in_reif(x", integer.0, ",{")?;
        list(&mut self.constraints, "", numbers_of(users))?;
        self.constraints.number("},x", is_among.0, ");\n")?;
        self.guarded_clause(guard, &[!is_among])
    }
}
