//! The key `solvers`.

use std::collections::BTreeMap;
use std::path::Path;

use super::{switch, without_repeats};
use crate::encode::FORMULATIONS;
use crate::experiment::yaml::{Fault, Fields, Node, Value};
use crate::experiment::{FOLDER_PLACEHOLDER, SolverHome, location_of};
use crate::race::{CustomSolver, canonical_name, reserved_names};
use crate::words::{choose, folded};

const KEYS: [&str; 8] = ["name", "command", "input", "formulation", "transitivity", "plans", "ready_marker", "version"];

#[derive(Default)]
pub(super) struct ListedSolvers {
    /// Of all of them, in order.
    pub names: Vec<String>,
    pub custom: Vec<CustomSolver>,
    pub homes: BTreeMap<String, SolverHome>,
}

impl ListedSolvers {
    pub fn native() -> Self {
        Self { names: vec!["native".into()], ..Self::default() }
    }

    pub fn read(node: &Node, folder: &Path) -> Result<Self, Fault> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        let mut solvers = Self::default();
        for item in node.items()? {
            if matches!(item.value, Value::Map(_)) {
                solvers.add_custom(item, folder)?;
            } else {
                let names = item.words(|word| canonical_name(word, &solvers.custom))?;
                solvers.names.extend(names);
            }
        }
        solvers.names = without_repeats(solvers.names);
        Ok(solvers)
    }

    fn add_custom(&mut self, node: &Node, folder: &Path) -> Result<(), Fault> {
        let mut solver = custom_solver(&node.fields(&KEYS)?)?;
        let is_alike = |name: &str| folded(name) == folded(&solver.name);
        if reserved_names().any(|name| is_alike(&name)) || self.custom.iter().any(|other| is_alike(&other.name)) {
            return Err(node.fault(format!("there is already a solver with a name like `{}`", solver.name)));
        }
        if solver.command.iter().any(|word| word.contains(FOLDER_PLACEHOLDER)) {
            let spelling = folder.to_str().ok_or_else(|| {
                node.fault(format!("`{{dir}}` cannot stand for {}, since that path is not UTF-8", folder.display()))
            })?;
            let typed_command = solver.command;
            solver.command = typed_command.iter().map(|word| word.replace(FOLDER_PLACEHOLDER, spelling)).collect();
            let folder = location_of(folder).unwrap_or_else(|| spelling.into());
            self.homes.insert(solver.name.clone(), SolverHome { typed_command, folder });
        }
        self.names.push(solver.name.clone());
        self.custom.push(solver);
        Ok(())
    }
}

fn custom_solver(fields: &Fields) -> Result<CustomSolver, Fault> {
    let as_typed = |key| fields.get(key).map(|node| node.text().map(str::to_owned)).transpose();
    let formulation = |word: &str| choose("formulation", word, &FORMULATIONS).map(|_| folded(word));
    let solver = CustomSolver {
        command: command(fields.required("command")?)?,
        name: fields.required("name")?.text()?.trim().replace(char::is_control, " "),
        input: as_typed("input")?.map_or("matrix".into(), |input| folded(&input)),
        formulation: fields.optional("formulation", formulation)?.unwrap_or_else(|| "pbpb".into()),
        transitivity: fields.optional("transitivity", switch)?.unwrap_or(true),
        plans: fields.optional("plans", switch)?.unwrap_or(true),
        ready_marker: as_typed("ready_marker")?,
        version: as_typed("version")?,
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
