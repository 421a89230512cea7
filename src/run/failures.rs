//! The evidence of failed runs, in a results folder's `failures/`.

use std::path::{Path, PathBuf};

use anyhow::Result;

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

/// Saves a failed run's instance, and beside it the cause and the end of the solver's output.
pub(super) fn save(root: &Path, row: &RunRow, instance: &Instance, output: &str) -> Result<()> {
    files::create_folder(&folder(root))?;
    let path = saved_instance(root, row);
    let mut text = Vec::new();
    write_instance(instance, Format::Matrix, &mut text)?;
    files::replace(&path, &text)?;
    let log = format!("{}\n{output}", row.detail);
    files::replace(&path.with_extension(files::slug(&row.solver) + ".log"), log.as_bytes())
}

/// Saves the instances on which opening the store has found solvers to disagree.
pub(super) fn save_contradicted(store: &Store, observer: Observer) -> Result<()> {
    let is_unsaved = |row: &&RunRow| row.is_contradicted() && !saved_instance(&store.root, row).exists();
    for row in store.tables.all_runs().filter(is_unsaved) {
        match store.manifest.instance_of(row) {
            Ok(instance) => save(&store.root, row, &instance, "")?,
            Err(error) => observer(Event::Warning(&format!("{} is not saved: {error:#}", row.instance_name()))),
        }
    }
    Ok(())
}
