//! The changes between two manifests that would make their rows incomparable.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use super::identity::is_same_command;
use super::{Manifest, listed, with_numbers};
use crate::experiment::{Experiment, Purpose};
use crate::race::CustomSolver;

/// One way in which two manifests do not go together.
pub(super) struct Difference {
    pub description: String,
    /// Whether it touches only times, so that the user may choose to accept it.
    pub only_times: bool,
}

pub(super) fn between(old: &Manifest, new: &Manifest) -> Vec<Difference> {
    let in_instances =
        of_instances(old, new).into_iter().map(|description| Difference { description, only_times: false });
    let in_times = of_times(old, new).into_iter().map(|description| Difference { description, only_times: true });
    in_instances.chain(in_times).collect()
}

fn changed<T: Display + PartialEq>(what: &str, old: &T, new: &T) -> Option<String> {
    (old != new).then(|| format!("{what} was {old} and is now {new}"))
}

/// What changes which instances the rows are about.
fn of_instances(old: &Manifest, new: &Manifest) -> Vec<String> {
    let was = &old.experiment;
    let now = &new.experiment;
    let shapes = |experiment: &Experiment| format!("{{{}}}", experiment.shapes);
    let parameters = |experiment: &Experiment| {
        let names: Vec<String> = experiment.parameter_names().iter().map(ToString::to_string).collect();
        format!("[{}]", names.join(", "))
    };
    let mut found = vec![
        changed("the kind", &was.kind, &now.kind),
        changed("the seed", &was.seed, &now.seed),
        changed("the generator rule", &was.rule, &now.rule),
        changed("shapes", &shapes(was), &shapes(now)),
        changed("the list of parameters", &parameters(was), &parameters(now)),
    ];
    if now.kind != Purpose::Calibration {
        found.push(changed("calibration_instances", &was.calibration_instances, &now.calibration_instances));
    }
    for (_, old, new) in in_both(&old.custom_families, &new.custom_families) {
        found.push(new.difference(old));
    }
    for (file, old, new) in in_both(&old.instance_files, &new.instance_files) {
        found.push(changed(&format!("the fingerprint of {file}"), old, new));
    }
    found.into_iter().flatten().collect()
}

/// What changes how long the same runs take.
fn of_times(old: &Manifest, new: &Manifest) -> Vec<String> {
    let mut found = Vec::new();
    for (name, was, now) in in_both(&old.custom_solvers, &new.custom_solvers) {
        let is_respelt = |home| is_same_command(&was.command, old.solver_homes.get(name), home);
        let command = if new.solver_homes.get(name).is_some_and(is_respelt) { &now.command } else { &was.command };
        found.push(changed(&format!("the solver {name}"), &definition(command, was), &definition(&now.command, now)));
    }
    for (name, was, now) in in_both(&old.solver_versions, &new.solver_versions) {
        found.push(unseen(&format!("the version of {name}"), was, now));
    }
    found.push(unseen("the CPU", &with_numbers(&old.cpus, &new.cpus), &with_numbers(&new.cpus, &old.cpus)));
    found.into_iter().flatten().collect()
}

fn definition(command: &[String], solver: &CustomSolver) -> String {
    if command.is_empty() {
        let function = solver.function.as_ref().map(|function| format!("the function {}", function.name));
        return solver.built_in.clone().or(function).unwrap_or_default();
    }
    format!("{:?}", (command, &solver.input, &solver.formulation, solver.transitivity))
}

/// A difference if the new set has a member that the old one lacks.
fn unseen(what: &str, old: &BTreeSet<String>, new: &BTreeSet<String>) -> Option<String> {
    changed(what, &listed(old), &listed(new)).filter(|_| !old.is_empty() && !new.is_subset(old))
}

fn in_both<'a, T>(
    old: &'a BTreeMap<String, T>,
    new: &'a BTreeMap<String, T>,
) -> impl Iterator<Item = (&'a String, &'a T, &'a T)> {
    old.iter().filter_map(|(name, old)| Some((name, old, new.get(name)?)))
}
