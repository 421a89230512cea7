//! The key `labels`.

use std::collections::BTreeMap;

use crate::experiment::Experiment;
use crate::format::yaml::{Fault, Node};
use crate::race::built_in_names;
use crate::words::choose;

/// Each label by the proper spelling of what it names.
pub(super) fn read(node: &Node, experiment: &Experiment) -> Result<BTreeMap<String, String>, Fault> {
    let mut names: Vec<String> = ["k", "n", "count", "family"].map(String::from).into();
    names.extend(experiment.parameter_names().iter().chain(&experiment.statistic_names()).map(ToString::to_string));
    let families = experiment.families.iter().chain(experiment.file_families.values());
    names.extend(families.chain(experiment.sweep.iter().map(|sweep| &sweep.family)).map(ToString::to_string));
    names.extend(experiment.custom_solvers.iter().map(|solver| solver.entry_name().into()));
    names.extend(experiment.solvers.iter().cloned());
    let choices: Vec<(&str, &String)> = names.iter().map(|name| (name.as_str(), name)).collect();

    let mut labels = BTreeMap::new();
    for (key, value) in node.entries("{w: Window width}")? {
        let typed = key.text()?;
        // `--solvers` may bring in a built-in solver that the file does not list.
        let is_built_in = built_in_names().iter().any(|name| name == typed);
        let name =
            if is_built_in { typed } else { choose("name", typed, &choices).map_err(|cause| key.fault(cause))? };
        labels.insert(name.to_owned(), value.text()?.trim().replace(char::is_control, " "));
    }
    Ok(labels)
}
