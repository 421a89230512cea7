//! The key `solvers`.

use std::collections::BTreeMap;
use std::path::Path;

use super::solver_options::{self, doubts_about_placeholders};
use super::{switch, without_repeats};
use crate::encode::FORMULATIONS;
use crate::experiment::{FOLDER_PLACEHOLDER, SolverHome, location_of};
use crate::format::yaml::{Fault, Fields, Node, Value};
use crate::race::{
    CustomSolver, canonical_name, canonical_names, check_built_in_options, options_in_name, reserved_names,
};
use crate::words::{choose, folded};

const KEYS: [&str; 13] = [
    "name",
    "command",
    "solver",
    "function",
    "input",
    "formulation",
    "transitivity",
    "plans",
    "ready_marker",
    "version",
    "options",
    "statistics",
    "keep_output",
];
const KEYS_OF_A_COMMAND: [&str; 6] = ["command", "input", "formulation", "transitivity", "plans", "ready_marker"];

#[derive(Default)]
pub(super) struct ListedSolvers {
    /// Of all of them, in order.
    pub names: Vec<String>,
    pub custom: Vec<CustomSolver>,
    pub homes: BTreeMap<String, SolverHome>,
    pub warnings: Vec<String>,
}

impl ListedSolvers {
    pub fn native() -> Self {
        Self { names: vec!["native".into()], ..Self::default() }
    }

    /// `has_repeats` says whether the experiment gives `repeats`.
    pub fn read(node: &Node, folder: &Path, has_repeats: bool) -> Result<Self, Fault> {
        let mut solvers = Self::default();
        for item in node.items()? {
            if matches!(item.value, Value::Map(_)) {
                solvers.add_custom(item, folder, has_repeats)?;
            } else {
                let names = item.words(|word| canonical_names(word, &solvers.custom))?;
                solvers.names.extend(names.into_iter().flatten());
            }
        }
        solvers.names = without_repeats(solvers.names);
        Ok(solvers)
    }

    fn add_custom(&mut self, node: &Node, folder: &Path, has_repeats: bool) -> Result<(), Fault> {
        let fields = node.fields(&KEYS)?;
        let mut entry = custom_solver(&fields)?;
        let grid = solver_options::grid(&fields, &entry)?;
        let is_alike = |name: &str| folded(name) == folded(&entry.name);
        // With options, a built-in solver's name is free to use.
        let is_reserved = grid[0].is_empty() && reserved_names().any(|name| is_alike(&name));
        if is_reserved || self.custom.iter().any(|other| is_alike(other.entry_name())) {
            return Err(node.fault(format!("there is already a solver with a name like `{}`", entry.name)));
        }
        self.warnings.extend(doubts_about_placeholders(&entry, &grid[0], has_repeats));
        let mut home = None;
        if let Some(spelling) = node.folder_for(&entry.command, folder)? {
            let typed_command = entry.command;
            entry.command = typed_command.iter().map(|word| word.replace(FOLDER_PLACEHOLDER, spelling)).collect();
            home = Some(SolverHome {
                typed_command,
                folder: location_of(spelling.as_ref()).unwrap_or_else(|| spelling.into()),
            });
        }
        for options in grid {
            let name = entry.name.clone() + &options_in_name(&options);
            if self.custom.iter().any(|other| other.name == name) {
                return Err(node.fault(format!("there is already a solver named `{name}`")));
            }
            self.homes.extend(home.clone().map(|home| (name.clone(), home)));
            self.names.push(name.clone());
            self.custom.push(CustomSolver { name, options, ..entry.clone() });
        }
        Ok(())
    }
}

fn custom_solver(fields: &Fields) -> Result<CustomSolver, Fault> {
    let as_typed = |key| fields.get(key).map(|node| node.text().map(str::to_owned)).transpose();
    let name = fields.required("name")?.text()?.trim().replace(char::is_control, " ");
    let common = CustomSolver {
        version: as_typed("version")?,
        statistics: fields.get("statistics").map(solver_options::statistics).transpose()?.unwrap_or_default(),
        keep_output: fields.optional("keep_output", switch)?.unwrap_or(false),
        ..CustomSolver::new(name, Vec::new())
    };
    if let Some(node) = fields.get("solver") {
        fields.refuse(
            &[&KEYS_OF_A_COMMAND[..], &["function", "version"]].concat(),
            "cannot go with a built-in `solver`",
        )?;
        let built_in = node.parsed(|word| canonical_name(word, &[]))?;
        if let Some(options) = fields.get("options") {
            check_built_in_options(&built_in).map_err(|cause| options.fault(cause))?;
        }
        return Ok(CustomSolver { built_in: Some(built_in), ..common });
    } else if let Some(node) = fields.get("function") {
        fields.refuse(&KEYS_OF_A_COMMAND, "cannot go with a `function`")?;
        return Ok(CustomSolver { function: Some(node.python_function()?), ..common });
    }
    let formulation = |word: &str| choose("formulation", word, &FORMULATIONS).map(|_| folded(word));
    let solver = CustomSolver {
        command: command(fields.required("command")?)?,
        input: as_typed("input")?.map_or("matrix".into(), |input| folded(&input)),
        formulation: fields.optional("formulation", formulation)?.unwrap_or_else(|| "pbpb".into()),
        transitivity: fields.optional("transitivity", switch)?.unwrap_or(true),
        plans: fields.optional("plans", switch)?.unwrap_or(true),
        ready_marker: as_typed("ready_marker")?,
        ..common
    };
    solver.input().map_err(|cause| fields.get("input").unwrap_or(fields.owner).fault(cause))?;
    Ok(solver)
}

/// A command that does not say where its input file goes gets it as its last argument.
fn command(node: &Node) -> Result<Vec<String>, Fault> {
    let mut words = node.command("[kissat, \"{file}\"]")?;
    if !words.iter().any(|word| word.contains("{file}")) {
        words.push("{file}".into());
    }
    Ok(words)
}
