//! Instances as input for general-purpose solvers.
//!
//! A [`Formulation`] states the instance to a solver-neutral sink, and each [`Language`] is a sink that prints what
//! it is told. Nothing is held in between, so memory does not grow with the output.

mod classes;
mod cnf;
mod cpsat;
mod dimacs;
mod families;
mod flatzinc;
mod formula;
pub(crate) mod linear;
mod lp;
pub(crate) mod numbering;
mod opb;
mod patterns;
mod smt2;
mod variables;

use std::io::{self, BufWriter, Write};

use formula::Sink;
pub(crate) use formula::{Annotation, Literal};
use variables::Variables;

use crate::model::{Instance, Plan, Step, User};

/// A choice of variables and of how constraints are stated over them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// User-dependent pseudo-Boolean: a variable for each step and authorised user.
    Udpb,
    /// Pattern-based pseudo-Boolean: also a variable for each pair of steps, true when they share a user.
    Pbpb,
    /// Constraint satisfaction: an integer variable for each step.
    Cs,
}

/// A solver's input language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// DIMACS CNF.
    Dimacs,
    /// The pseudo-Boolean competitions' OPB.
    Opb,
    /// SMT-LIB 2.
    Smt2,
    /// An OR-Tools `CpModelProto` in text format.
    CpSat,
    /// FlatZinc, which constraint solvers read.
    FlatZinc,
    /// The CPLEX LP format, which integer programming solvers read.
    Lp,
}

/// The words that users type for formulations.
pub(crate) const FORMULATIONS: [(&str, Formulation); 3] =
    [("udpb", Formulation::Udpb), ("pbpb", Formulation::Pbpb), ("cs", Formulation::Cs)];
/// The same for languages.
pub(crate) const LANGUAGES: [(&str, Language); 6] = [
    ("dimacs", Language::Dimacs),
    ("opb", Language::Opb),
    ("smt2", Language::Smt2),
    ("cpsat", Language::CpSat),
    ("flatzinc", Language::FlatZinc),
    ("lp", Language::Lp),
];

impl Language {
    /// Whether the language can express a formulation: the Boolean ones cannot hold CS.
    #[must_use]
    pub fn supports(self, formulation: Formulation) -> bool {
        formulation != Formulation::Cs || matches!(self, Self::Smt2 | Self::CpSat | Self::FlatZinc)
    }
}

/// An instance under a formulation.
///
/// Variables are numbered from 1. Variable i is `i` in DIMACS, has index i − 1 in CP-SAT, and is `xi` in the other
/// languages. Those that spell the plan come first.
#[derive(Clone, Debug)]
pub struct Encoding<'a> {
    instance: &'a Instance,
    formulation: Formulation,
    transitivity: bool,
    /// Whether PBPB ties M to x. Only a reader that knows those rows by their [`numbering`] leaves them out.
    links: bool,
    /// A line for an SMT solver to print once it has read the formula.
    pub(crate) announcement: Option<&'static str>,
    /// A logic that suits one SMT solver better than the standard one.
    pub(crate) smt_logic: Option<&'static str>,
    /// Whether OPB gets the header that the competitions had before 2024.
    pub(crate) has_short_header: bool,
}

impl<'a> Encoding<'a> {
    /// The instance under a formulation.
    #[must_use]
    pub fn new(instance: &'a Instance, formulation: Formulation) -> Self {
        Self {
            instance,
            formulation,
            transitivity: true,
            links: true,
            announcement: None,
            smt_logic: None,
            has_short_header: false,
        }
    }

    /// Whether PBPB states that sharing a user is transitive. That is redundant, and on by default since it helps.
    #[must_use]
    pub fn transitivity(self, transitivity: bool) -> Self {
        Self { transitivity, ..self }
    }

    /// Writes the formula.
    ///
    /// # Errors
    /// If writing fails, or the language cannot express the formulation.
    pub fn write(&self, language: Language, out: &mut dyn Write) -> io::Result<()> {
        if !language.supports(self.formulation) {
            let message =
                "the CS formulation has integer variables, so it can only be written as flatzinc, smt2 or cpsat";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
        }
        let mut out = BufWriter::with_capacity(1 << 16, out);
        match language {
            Language::Dimacs => dimacs::write(self, &mut out),
            Language::Opb => opb::write(self, &mut out),
            Language::Smt2 => smt2::write(self, &mut out),
            Language::CpSat => cpsat::write(self, &mut out),
            Language::FlatZinc => flatzinc::write(self, &mut out),
            Language::Lp => lp::write(self, &mut out),
        }?;
        out.flush()
    }

    /// States the whole formula to a sink.
    fn state(&self, sink: &mut dyn Sink) -> io::Result<()> {
        Variables::declare(self, sink)?.state_constraints()
    }

    /// What the first variables mean, in order. With a user, the variable is true when that user does the step.
    /// Without one, its value is the number of the step's user, counted from 1.
    pub fn plan_variables(&self) -> impl Iterator<Item = (Step, Option<User>)> + '_ {
        self.instance.steps().flat_map(|step| -> Box<dyn Iterator<Item = (Step, Option<User>)>> {
            match self.formulation {
                Formulation::Cs => Box::new(std::iter::once((step, None))),
                _ => Box::new(self.instance.authorised(step).iter().map(move |user| (step, Some(user)))),
            }
        })
    }

    /// The plan that a solver's model spells, given the value of each variable (1 for true).
    /// There is none if the model gives some step no user or several.
    pub fn decode(&self, value_of: impl Fn(usize) -> i64) -> Option<Plan> {
        let mut users = vec![None; self.instance.step_count()];
        for (variable, (step, user)) in (1..).zip(self.plan_variables()) {
            let user = match (user, value_of(variable)) {
                (Some(_), 0) => continue,
                (Some(user), _) => user,
                (None, number) => User::new(usize::try_from(number).ok()?.checked_sub(1)?),
            };
            if users[step.index()].replace(user).is_some() {
                return None;
            }
        }
        users.into_iter().collect()
    }
}
