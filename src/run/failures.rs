//! The evidence of failed runs, in a results folder's `failures/`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::kept_output::run_word;
use super::{Event, Observer};
use crate::format::{Format, write_instance};
use crate::model::Instance;
use crate::store::Store;
use crate::store::rows::RunRow;
use crate::system::files;

pub(crate) fn folder(root: &Path) -> PathBuf {
    root.join("failures")
}

/// Where the instance of a failed run is saved.
pub(crate) fn saved_instance(root: &Path, row: &RunRow) -> PathBuf {
    folder(root).join(row.file_stem() + ".txt")
}

/// The same, unless release 0.1.0 has saved it under its plain slug.
pub(crate) fn find_saved_instance(root: &Path, row: &RunRow) -> PathBuf {
    let todays = saved_instance(root, row);
    let earlier = folder(root).join(files::slug(&row.instance_name()) + ".txt");
    if !todays.exists() && earlier.exists() { earlier } else { todays }
}

/// Saves a failed run's instance, and beside it the cause and the end of the solver's output.
pub(super) fn save(root: &Path, row: &RunRow, instance: &Instance, output: &str) -> Result<()> {
    files::create_folder(&folder(root))?;
    let path = saved_instance(root, row);
    let mut text = Vec::new();
    write_instance(instance, Format::Matrix, &mut text)?;
    files::replace(&path, &text)?;
    let log = format!("{}\n{output}", row.detail);
    files::replace(&path.with_extension(run_word(row) + ".log"), log.as_bytes())
}

/// Where the refused proof of a run's `unsat` is saved.
pub(crate) fn saved_proof(root: &Path, row: &RunRow) -> PathBuf {
    folder(root).join(row.file_stem() + ".pbp")
}

/// Saves as much of a proof as was written.
pub(super) fn save_proof(root: &Path, row: &RunRow, proof: &Path) -> Result<()> {
    let saved = saved_proof(root, row);
    let moved = fs::rename(proof, &saved).or_else(|_| fs::copy(proof, &saved).map(drop));
    moved.with_context(|| format!("cannot write {}", saved.display()))
}

/// Saves the instances on which opening the store has found solvers to disagree.
pub(super) fn save_contradicted(store: &Store, observer: Observer) -> Result<()> {
    let is_unsaved = |row: &&RunRow| row.is_contradicted() && !saved_instance(&store.root, row).exists();
    // Merging a folder must not run a program that its manifest names.
    for row in store.tables.all_runs().filter(is_unsaved).filter(|row| row.instance_hash.is_empty()) {
        match store.manifest.instance_of(row) {
            Ok(instance) => save(&store.root, row, &instance, "")?,
            Err(error) => observer(Event::Warning(&format!("{} is not saved: {error:#}", row.instance_name()))),
        }
    }
    Ok(())
}
