//! Reading the files that commands name, and showing their warnings.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use super::caller;
use super::progress::{say, warn};
use crate::experiment::{Experiment, ExperimentError, read_instance_file};
use crate::format::Document;
use crate::generate::RightsFile;
use crate::store::manifest::Manifest;
use crate::system::files;

pub(super) fn load_instance(path: &Path) -> Result<Document> {
    let document = read_instance_file(path)?;
    for warning in &document.warnings {
        warn(format!("{}, {warning}", files::shown(path)));
    }
    Ok(document)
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
