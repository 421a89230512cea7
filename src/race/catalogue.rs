//! The solvers by name: the built-in ones, and those that an experiment file defines.

use super::CustomSolver;
use super::external::{Input, Program, ProgramOptions};
use super::names::NO_PRESOLVE;
use super::tools::Tool;
use crate::encode::{FORMULATIONS, Formulation};
use crate::solve::native;
use crate::system::program::Wsp;
use anyhow::{Context, Result};

use crate::words::{choose, folded};

/// What runs a solver.
#[derive(Clone, Debug)]
pub(super) enum Backend {
    Native,
    Reference,
    External(Program),
}

#[derive(Clone, Copy)]
enum BuiltIn {
    Native,
    Reference,
    General(GeneralSolver),
}

/// A general-purpose solver on one formulation.
#[derive(Clone, Copy)]
struct GeneralSolver {
    tool: Tool,
    formulation: Formulation,
    transitivity: bool,
    presolve: bool,
}

impl GeneralSolver {
    fn find(self, options: &[(String, String)]) -> Result<(Backend, String)> {
        let Self { tool, formulation, transitivity, presolve } = self;
        let found = tool.find()?;
        let without_presolve = (!presolve).then(|| ("cp_model_presolve".into(), "false".into()));
        let smt_logic = tool.smt_logic(formulation);
        // The logic picks the engine inside the solver, so times under two logics must not pass for one version's.
        let version = match smt_logic {
            Some(logic) => format!("{}+{logic}", found.version),
            None => found.version,
        };
        let input = Input::Encoding { language: tool.language(), formulation, transitivity };
        let program = Program {
            options: ProgramOptions::Settings(
                tool,
                without_presolve.into_iter().chain(options.iter().cloned()).collect(),
            ),
            environment: found.environment,
            smt_logic,
            ready_marker: tool.ready_marker().map(Into::into),
            flushes_marker: true,
            ..Program::new(Wsp::find()?, found.command, input)
        };

        Ok((Backend::External(program), version))
    }
}

fn built_in_solvers() -> Vec<(String, BuiltIn)> {
    let mut solvers = vec![("native".into(), BuiltIn::Native), ("reference".into(), BuiltIn::Reference)];
    for tool in Tool::ALL {
        for (formulation_name, formulation) in FORMULATIONS {
            if !tool.language().supports(formulation) {
                continue;
            }
            let mut add = |suffix: &str, solver| {
                solvers.push((format!("{}-{formulation_name}{suffix}", tool.name()), BuiltIn::General(solver)));
            };
            let standard = GeneralSolver { tool, formulation, transitivity: true, presolve: true };
            add("", standard);
            if formulation == Formulation::Pbpb && !matches!(tool, Tool::Gecode | Tool::Highs) {
                add("-notrans", GeneralSolver { transitivity: false, ..standard });
            }
            if tool == Tool::CpSat {
                add(NO_PRESOLVE, GeneralSolver { presolve: false, ..standard });
            }
        }
    }
    solvers
}

pub(crate) fn built_in_names() -> Vec<String> {
    built_in_solvers().into_iter().map(|(name, _)| name).collect()
}

/// The proper spelling of a solver's name, or a message that suggests one.
pub(crate) fn canonical_name(typed: &str, custom: &[CustomSolver]) -> Result<String, String> {
    let names: Vec<String> = custom.iter().map(|solver| solver.name.clone()).chain(built_in_names()).collect();
    let choices: Vec<(&str, String)> = names.iter().map(|name| (name.as_str(), name.clone())).collect();
    choose("solver", typed, &choices)
}

/// The same, but the name of an entry with a grid of options stands for all of its solvers.
pub(crate) fn canonical_names(typed: &str, custom: &[CustomSolver]) -> Result<Vec<String>, String> {
    let of_entry = custom.iter().filter(|solver| folded(solver.entry_name()) == folded(typed));
    let kin: Vec<String> = of_entry.map(|solver| solver.name.clone()).collect();
    let is_built_in = built_in_names().iter().any(|name| folded(name) == folded(typed));
    if kin.is_empty() || is_built_in { Ok(vec![canonical_name(typed, custom)?]) } else { Ok(kin) }
}

fn built_in_named(name: &str) -> Option<BuiltIn> {
    built_in_solvers().into_iter().find(|(each, _)| each == name).map(|(_, built_in)| built_in)
}

pub(crate) fn check_built_in_options(name: &str) -> Result<(), String> {
    match built_in_named(name) {
        Some(BuiltIn::General(solver)) if solver.tool.takes_options() => Ok(()),
        _ => Err(format!("{name} takes no options. Those on CP-SAT, Z3, Gecode and HiGHS do")),
    }
}

/// The backend and the version of the solver with this canonical name.
pub(super) fn find(name: &str, custom: &[CustomSolver]) -> Result<(Backend, String)> {
    custom.iter().find(|solver| solver.name == name).map_or_else(|| find_built_in(name, &[]), CustomSolver::find)
}

pub(super) fn find_built_in(name: &str, options: &[(String, String)]) -> Result<(Backend, String)> {
    match built_in_named(name).context("it is unknown")? {
        BuiltIn::Native => Ok((Backend::Native, native::VERSION.into())),
        BuiltIn::Reference => Ok((Backend::Reference, "1".into())),
        BuiltIn::General(solver) => solver.find(options),
    }
}
