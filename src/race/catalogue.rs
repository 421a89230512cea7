//! The solvers by name: the built-in ones, and those that an experiment file defines.

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::external::{Input, Program};
use super::names::NO_PRESOLVE;
use super::tools::Tool;
use crate::encode::FORMULATIONS;
use crate::encode::Formulation;
use crate::encode::LANGUAGES;
use crate::format::FORMATS;
use crate::solve::native;
use crate::system::program::{Wsp, executable};
use crate::words::choose;

/// What runs a solver.
#[derive(Clone, Debug)]
pub(super) enum Backend {
    Native,
    Reference,
    External(Program),
}

/// A researcher's own solver, as an experiment file gives it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CustomSolver {
    pub name: String,
    /// The program and its arguments, in which `{file}` and `{time_limit}` are replaced.
    pub command: Vec<String>,
    pub input: String,
    pub formulation: String,
    pub transitivity: bool,
    pub ready_marker: Option<String>,
    pub version: Option<String>,
    /// Whether it prints plans. If not, only other solvers can contradict its verdicts.
    pub plans: bool,
}

impl CustomSolver {
    /// What it reads, or a message about the word that is wrong.
    pub fn input(&self) -> Result<Input, String> {
        let formulation = choose("formulation", &self.formulation, &FORMULATIONS)?;
        let encoded = |language| Input::Encoding { language, formulation, transitivity: self.transitivity };
        let instances = FORMATS.map(|(name, format)| (name, Input::Instance(format)));
        let encodings = LANGUAGES.map(|(name, language)| (name, encoded(language)));
        match choose("input", &self.input, &[instances.as_slice(), &encodings].concat())? {
            Input::Encoding { language, .. } if !language.supports(formulation) => {
                Err(format!("{} cannot express the cs formulation: use udpb or pbpb", self.input))
            }
            input => Ok(input),
        }
    }

    fn find(&self) -> Result<(Backend, String)> {
        let command = self.command.first().context("its command is empty")?;
        executable(command).with_context(|| format!("`{command}` is not an executable file"))?;
        let program = Program {
            wsp: Wsp::find()?,
            command: self.command.clone(),
            environment: Vec::new(),
            input: self.input().map_err(anyhow::Error::msg)?,
            smt_logic: None,
            ready_marker: self.ready_marker.clone().filter(|marker| !marker.is_empty()),
            flushes_marker: false,
            gives_plans: self.plans,
        };
        let version = self.version.clone().unwrap_or_else(|| "unversioned".into());
        Ok((Backend::External(program), version))
    }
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
    fn find(self) -> Result<(Backend, String)> {
        let Self { tool, formulation, transitivity, presolve } = self;
        let mut found = tool.find()?;
        if !presolve {
            found.command.push("--no-presolve".into());
        }
        let smt_logic = tool.smt_logic(formulation);
        // The logic picks the engine inside the solver, so times under two logics must not pass for one version's.
        let version = match smt_logic {
            Some(logic) => format!("{}+{logic}", found.version),
            None => found.version,
        };
        let program = Program {
            wsp: Wsp::find()?,
            command: found.command,
            environment: found.environment,
            input: Input::Encoding { language: tool.language(), formulation, transitivity },
            smt_logic,
            ready_marker: Some(tool.ready_marker().into()),
            flushes_marker: true,
            gives_plans: true,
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
            if formulation == Formulation::Pbpb {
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

/// The backend and the version of the solver with this canonical name.
pub(super) fn find(name: &str, custom: &[CustomSolver]) -> Result<(Backend, String)> {
    if let Some(solver) = custom.iter().find(|solver| solver.name == name) {
        return solver.find();
    }
    let (_, built_in) = built_in_solvers().into_iter().find(|(each, _)| each == name).context("it is unknown")?;
    match built_in {
        BuiltIn::Native => Ok((Backend::Native, native::VERSION.into())),
        BuiltIn::Reference => Ok((Backend::Reference, "1".into())),
        BuiltIn::General(solver) => solver.find(),
    }
}
