//! Reading the files that commands name, and showing their warnings.

use std::path::Path;

use anyhow::Result;

use super::progress::warn;
use crate::experiment::{Experiment, read_instance_file};
use crate::format::Document;
use crate::system::files;

pub(super) fn load_instance(path: &Path) -> Result<Document> {
    let document = read_instance_file(path)?;
    for warning in &document.warnings {
        warn(format!("{}, {warning}", files::shown(path)));
    }
    Ok(document)
}

pub(super) fn load_experiment(source: &Path) -> Result<Experiment> {
    let experiment = Experiment::load(source)?;
    experiment.warnings().iter().for_each(warn);
    Ok(experiment)
}
