//! All that an experiment needs, found before any of it starts.

use std::collections::BTreeMap;

use anyhow::Result;

use super::missing::Missing;
use super::plan::Planner;
use super::{Event, Observer, Options, RunError};
use crate::experiment::family::CustomFamily;
use crate::experiment::{Basis, Experiment, InstanceFile, units};
use crate::generate::RightsFile;
use crate::race::Solver;
use crate::solve::native;
use crate::store::manifest::Manifest;
use crate::store::rows::RunRow;
use crate::store::{Results, Tables};
use crate::tabular::Text;
use crate::verify::Checker;

pub(crate) struct Prerequisites {
    /// None are looked for if nothing is to be timed.
    pub solvers: Vec<Solver>,
    /// If rows are to be certified.
    pub checker: Option<Checker>,
    pub files: Vec<InstanceFile>,
    /// Of this work alone. Its experiment reads rights files as the folder does, so that is the one to run.
    pub manifest: Manifest,
}

impl Prerequisites {
    pub fn find(experiment: &Experiment, options: &Options, observer: Observer) -> Result<Self, RunError> {
        let experiment = &experiment.continuing(&Manifest::families_in(&options.folder));
        let mut warnings = Vec::new();
        let files = experiment.files.iter().map(|path| InstanceFile::check(path, experiment, &mut warnings));
        let files = files.collect::<Result<Vec<_>>>().map_err(RunError::input)?;
        let mut manifest = Manifest::new(experiment, &files, options.self_contained);

        let makes_rows = experiment.is_timed() && !options.only_calibrate;

        let mut solvers = Vec::new();
        if makes_rows && !is_finished(&manifest, options, &files) {
            solvers = find_solvers(experiment)?;
            manifest.record_timing(&solvers);
        }
        let checker = (makes_rows && !experiment.certify.is_none()).then(|| find_checker(experiment)).transpose()?;
        manifest.checker_versions.extend(checker.iter().map(|checker| checker.version().into()));
        check_families(experiment).map_err(RunError::input)?;

        let rights_files = || experiment.custom_families.iter().filter_map(CustomFamily::rights_file);
        for summary in crate::model::distinct(rights_files().filter_map(|file| file.summary().ok())) {
            observer(Event::Note(&summary));
        }
        warnings.extend(rights_files().flat_map(RightsFile::warnings));
        for warning in crate::model::distinct(warnings) {
            observer(Event::Warning(&warning));
        }
        Ok(Self { solvers, checker, files, manifest })
    }
}

/// A finished folder can be certified or measured on another machine, and drawn again by a release with a newer native
/// solver, since neither times anything. Finding out takes reading the rows, so it is done only in those two cases.
fn is_finished(work: &Manifest, options: &Options, files: &[InstanceFile]) -> bool {
    let Ok(Some(stored)) = Manifest::read(&options.folder) else { return false };
    let native_versions = stored.solver_versions.get("native");
    let is_earlier = |version: &String| native::EARLIER_VERSIONS.contains(&version.as_str());
    let is_of_earlier_release = native_versions.is_some_and(|versions| versions.iter().all(is_earlier));
    if work.experiment.certify.is_none() && work.experiment.measures.is_empty() && !is_of_earlier_release {
        return false;
    }
    // Whatever keeps the folder from being read is reported when it is opened.
    let Ok(results) = Results::read_for(&options.folder, Some(work.clone()), options.allow_mixed) else { return false };
    let files = named_as_stored(files, results.manifest.as_ref().unwrap_or(&stored));
    Missing::of_rows(&Planner::with_options(&work.experiment, options), &results.tables, &files, 1).is_empty()
}

fn find_checker(experiment: &Experiment) -> Result<Checker, RunError> {
    let checker = Checker::find().map_err(|missing| RunError::CheckerMissing(missing.to_string()))?;
    Ok(match experiment.memory_limit_mb {
        Some(megabytes) => checker.memory_limit(units::bytes(megabytes)),
        None => checker,
    })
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
        if experiment.transitions_in(&cell.family).is_empty() {
            experiment.recipe(&cell, &Basis::default(), 0)?.validate()?;
        }
    }
    Ok(())
}

/// A file that changed its family would be run again, and counted twice.
pub(super) fn check_families_of(files: &[InstanceFile], tables: &Tables) -> Result<(), RunError> {
    let family_of: BTreeMap<&Text, _> = files.iter().map(|file| (&file.name, &file.family)).collect();
    let has_moved = |row: &&RunRow| family_of.get(&row.file).is_some_and(|&family| *family != row.family);
    let Some(row) = tables.runs.with_inherited().find(has_moved) else { return Ok(()) };
    let family = row.family.as_ref().map_or("no family".into(), |family| format!("the family {family}"));
    Err(RunError::Input(format!("{} has rows in {family} already: keep that, or use another --out", row.file)))
}

/// The files, each with the name under which a results folder knows it.
pub(crate) fn named_as_stored(files: &[InstanceFile], stored: &Manifest) -> Vec<InstanceFile> {
    let names = stored.file_names();
    let as_stored = |file: &InstanceFile| {
        let name = names.get(file.location.as_str()).map_or_else(|| file.name.clone(), |name| Text::new(name));
        InstanceFile { name, ..file.clone() }
    };
    files.iter().map(as_stored).collect()
}
