//! Reading the files that commands name, and showing their warnings.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use super::caller;
use super::progress::{say, warn};
use crate::experiment::{Experiment, ExperimentError, read_instance_file};
use crate::format::{Diagnostic, Document, MAX_FILE_BYTES, Names};
use crate::generate::RightsFile;
use crate::model::Instance;
use crate::store::manifest::Manifest;
use crate::system::files;

pub(super) fn load_instance(path: &Path) -> Result<Document> {
    let document = read_instance_file(path)?;
    document.notes.iter().for_each(say);
    for warning in &document.warnings {
        warn(format!("{}, {warning}", files::shown(path)));
    }
    Ok(document)
}

/// Reads an instance, and with `read` a file that holds a plan for it.
pub(super) fn load_with_plan<T>(
    path: &Path,
    plan_path: &Path,
    read: impl Fn(&[u8], &Instance, &Names) -> Result<T, Diagnostic>,
) -> Result<(Document, T)> {
    ensure!(path != "-" || plan_path != "-", "only one of the two files can be standard input");
    let document = load_instance(path)?;
    let plan = read(&files::read(plan_path, MAX_FILE_BYTES)?, &document.instance, &document.names);
    Ok((document, plan.map_err(|error| anyhow!("{}, {error}", files::shown(plan_path)))?))
}

/// `results` gives the folder that the experiment of some name continues, if any.
pub(super) fn load_experiment(source: &Path, results: impl Fn(&str) -> Option<PathBuf>) -> Result<Experiment> {
    let stored = |name: &str| results(name).map(|folder| Manifest::families_in(&folder)).unwrap_or_default();
    let experiment = Experiment::load_continuing(source, &stored).map_err(|error| for_caller(error, source))?;
    experiment.warnings().iter().for_each(warn);
    Ok(experiment)
}

/// A dict reaches us from Python as JSON, whose lines the user never saw.
pub(super) fn for_caller(error: ExperimentError, source: &Path) -> anyhow::Error {
    match error {
        ExperimentError::Invalid { diagnostic, .. } if source == "-" && caller::is_listening() => {
            anyhow!("in the experiment: {}", diagnostic.without_line())
        }
        other => other.into(),
    }
}

/// Says what was read from a rights file, and what was guessed.
pub(super) fn account_for(file: &RightsFile) -> Result<()> {
    say(file.summary()?);
    file.warnings().iter().for_each(warn);
    Ok(())
}
