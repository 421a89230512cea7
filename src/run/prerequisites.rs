//! All that an experiment needs, found before any of it starts.

use anyhow::Result;

use super::{Event, Observer, Options, RunError};
use crate::experiment::{Experiment, InstanceFile};
use crate::race::Solver;
use crate::store::manifest::Manifest;
use crate::tabular::Text;

pub(crate) struct Prerequisites {
    pub solvers: Vec<Solver>,
    pub files: Vec<InstanceFile>,
    /// Of this work alone.
    pub manifest: Manifest,
}

impl Prerequisites {
    pub fn find(experiment: &Experiment, options: &Options, observer: Observer) -> Result<Self, RunError> {
        let is_timed = experiment.is_timed() && !options.only_calibrate;
        let solvers = if is_timed { find_solvers(experiment)? } else { Vec::new() };
        check_families(experiment).map_err(RunError::input)?;

        let mut warnings = Vec::new();
        let files = experiment.files.iter().map(|path| InstanceFile::check(path, &mut warnings));
        let files = files.collect::<Result<Vec<_>>>().map_err(RunError::input)?;
        for warning in crate::model::distinct(warnings) {
            observer(Event::Warning(&warning));
        }

        let mut manifest = Manifest::new(experiment, &files, options.self_contained);
        if is_timed {
            manifest.record_timing(&solvers);
        }
        Ok(Self { solvers, files, manifest })
    }
}

fn find_solvers(experiment: &Experiment) -> Result<Vec<Solver>, RunError> {
    let mut solvers = Vec::new();
    let mut missing = Vec::new();
    for name in &experiment.solvers {
        match Solver::find(name, &experiment.custom_solvers) {
            Ok(solver) => solvers.push(solver),
            Err(error) => missing.push(error.to_string()),
        }
    }
    if missing.is_empty() { Ok(solvers) } else { Err(RunError::SolversMissing(missing)) }
}

/// An experiment that comes from a submission has yet to read its rights files, which may have changed since.
fn check_families(experiment: &Experiment) -> Result<()> {
    for cell in experiment.points.iter().take(1).flat_map(|&point| experiment.cells_at(point)) {
        experiment.recipe(&cell, 0, 0)?.validate()?;
    }
    Ok(())
}

/// Gives each file the name under which a results folder knows it.
pub(crate) fn name_as_stored(files: &mut [InstanceFile], stored: &Manifest) {
    let names = stored.file_names();
    for file in files {
        if let Some(name) = names.get(file.location.as_str()) {
            file.name = Text::new(name);
        }
    }
}
