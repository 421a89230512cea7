//! A researcher's own solver, as an experiment file gives it.

use std::collections::BTreeMap;
use std::hash::Hasher;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::answer::READY_MARKER;
use super::catalogue::{self, Backend};
use super::external::{Input, Program, ProgramOptions};
use super::patterns::Patterns;
use crate::encode::{FORMULATIONS, LANGUAGES};
use crate::format::{FORMATS, Format};
use crate::system::program::{Wsp, executable};
use crate::system::python::{PythonFunction, REPEATABLE_HASHES};
use crate::words::choose;

/// Another file that a command names may be a log, which changes with every run.
const SCRIPT_ENDINGS: [&str; 12] = ["bash", "jar", "jl", "js", "lua", "mzn", "php", "pl", "py", "r", "rb", "sh"];

/// One solver. An entry with a grid of options gives several.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct CustomSolver {
    pub name: String,
    /// The program and its arguments, with placeholders. It is empty if `built_in` or `function` is given.
    pub command: Vec<String>,
    pub input: String,
    pub formulation: String,
    pub transitivity: bool,
    pub ready_marker: Option<String>,
    pub version: Option<String>,
    /// Whether it prints plans. If not, only other solvers can contradict its verdicts.
    pub plans: bool,
    /// The built-in solver that it runs with other options.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub built_in: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub function: Option<PythonFunction>,
    /// A value for each, in the order in which they were written.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub options: Vec<(String, String)>,
    /// The regular expression of each.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub statistics: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub keep_output: bool,
}

impl CustomSolver {
    /// A command that reads the matrix format and prints plans.
    pub fn new(name: String, command: Vec<String>) -> Self {
        let (input, formulation) = ("matrix".into(), "pbpb".into());
        Self { name, command, input, formulation, transitivity: true, plans: true, ..Self::default() }
    }

    /// Its name without its options, which the solvers of one grid share.
    pub fn entry_name(&self) -> &str {
        self.name.strip_suffix(&options_in_name(&self.options)).unwrap_or(&self.name)
    }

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

    /// One hash of all the scripts and programs that its command names, or of its function's source.
    pub fn code_hash(&self) -> Option<String> {
        let mut hasher = fnv::FnvHasher::default();
        let Some((program, arguments)) = self.command.split_first() else {
            hasher.write(self.function.as_ref()?.source.as_ref()?.as_bytes());
            return Some(format!("{:016x}", hasher.finish()));
        };
        let is_script = |path: &PathBuf| {
            path.is_file()
                && path.extension().is_some_and(|it| SCRIPT_ENDINGS.iter().any(|known| it.eq_ignore_ascii_case(known)))
        };
        let code = |word: &String| {
            Some(PathBuf::from(word)).filter(is_script).or_else(|| executable(word).filter(|_| word.contains('/')))
        };
        for path in executable(program).into_iter().chain(arguments.iter().filter_map(code)) {
            hasher.write(&std::fs::read(path).ok()?);
        }
        Some(format!("{:016x}", hasher.finish()))
    }

    /// Whether release 0.2.0 would take it for another solver.
    pub fn is_past_format_2(&self) -> bool {
        self.command.is_empty() || !self.options.is_empty() || !self.statistics.is_empty()
    }

    pub(super) fn find(&self) -> Result<(Backend, String)> {
        let (mut backend, version) = match &self.built_in {
            Some(name) => catalogue::find_built_in(name, &self.options)?,
            None => (Backend::External(self.program()?), self.version.clone().unwrap_or_else(|| "unversioned".into())),
        };
        if let Backend::External(program) = &mut backend {
            program.patterns = Patterns::new(&self.statistics).map_err(anyhow::Error::msg)?;
        }
        Ok((backend, version))
    }

    fn program(&self) -> Result<Program> {
        if let Some(function) = &self.function {
            let command = [&function.python, "-m", "wsp_lab._solver", "{attachment}", "{file}"].map(String::from);
            let attachment = serde_json::json!({"pickle": function.pickle, "options": self.options}).to_string();
            let program = Program::new(Wsp::find()?, command.into(), Input::Instance(Format::Matrix));
            return Ok(Program {
                attachment: Some(attachment),
                environment: vec![(REPEATABLE_HASHES.0.into(), REPEATABLE_HASHES.1.into())],
                ready_marker: Some(READY_MARKER.into()),
                flushes_marker: true,
                ..program
            });
        }
        let command = self.command.first().context("its command is empty")?;
        executable(command).with_context(|| format!("`{command}` is not an executable file"))?;
        Ok(Program {
            ready_marker: self.ready_marker.clone().filter(|marker| !marker.is_empty()),
            gives_plans: self.plans,
            options: ProgramOptions::Placeholders(self.options.clone()),
            ..Program::new(Wsp::find()?, self.command.clone(), self.input().map_err(anyhow::Error::msg)?)
        })
    }
}

/// `[depth=2][order=lex]`
pub(crate) fn options_in_name(options: &[(String, String)]) -> String {
    options
        .iter()
        .flat_map(|(name, value)| ["[", name, "=", value, "]"])
        .collect::<String>()
        .replace(char::is_control, " ")
}
