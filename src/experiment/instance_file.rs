//! An instance file of an experiment: reading it, and noticing when it has changed.

use std::hash::Hasher;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use super::{Experiment, FamilyName, Point};
use crate::format::{Document, Format, MAX_FILE_BYTES, write_instance};
use crate::model::{Instance, RepairWeights, Weight};
use crate::system::files;
use crate::tabular::Text;
use crate::workflow::read_workflow;

/// An instance file that has been read once, to find faults before any work starts.
#[derive(Clone, Debug)]
pub(crate) struct InstanceFile {
    pub path: PathBuf,
    /// What rows call it: its path as the results folder first saw it.
    pub name: Text,
    /// See [`location_of`].
    pub location: String,
    pub point: Point,
    pub family: Option<FamilyName>,
    /// Of the instance, whatever its format, encoding and spacing.
    pub fingerprint: String,
}

impl InstanceFile {
    /// Adds what is doubtful in the file to the warnings.
    pub fn check(path: &Path, experiment: &Experiment, warnings: &mut Vec<String>) -> Result<Self> {
        let document = read_instance_file(path)?;
        warnings.extend(document.warnings.iter().map(|warning| format!("{}, {warning}", files::shown(path))));
        let instance = &document.instance;
        Ok(Self {
            path: path.into(),
            name: Text::new(&path.to_string_lossy()),
            location: location_of(path).unwrap_or_else(|| path.to_string_lossy().into()),
            point: Point { k: instance.step_count(), n: instance.user_count() },
            family: experiment.file_families.get(path).cloned(),
            fingerprint: fingerprint(instance, &document.weights)?,
        })
    }
}

/// Reads a file again. A row belongs to the content whose fingerprint is stored, so any other is refused.
pub(crate) fn read_unchanged(path: &Path, stored_fingerprint: &str) -> Result<Document> {
    let document = read_instance_file(path)?;
    ensure!(
        fingerprint(&document.instance, &document.weights)? == stored_fingerprint,
        "{} has changed since the experiment began. Put the original back to continue, or use another --out",
        path.display()
    );
    Ok(document)
}

/// The one path of a file or folder that has no links and no dots, if it exists.
pub(crate) fn location_of(path: &Path) -> Option<String> {
    Some(path.canonicalize().ok()?.to_string_lossy().into())
}

/// Reads an instance file or a workflow file.
pub(crate) fn read_instance_file(path: &Path) -> Result<Document> {
    let folder = path.parent().unwrap_or(Path::new(""));
    read_workflow(&files::read(path, MAX_FILE_BYTES)?, folder)
        .map_err(|error| anyhow!("{}, {error}", files::shown(path)))
}

/// Names are no part of it, since no row depends on them.
pub(super) fn fingerprint(instance: &Instance, weights: &RepairWeights) -> Result<String> {
    let mut hashing = HashingWriter(fnv::FnvHasher::default());
    write_instance(instance, Format::Matrix, &mut hashing)?;
    for position in (0..instance.constraints().len()).filter(|&position| weights.of_constraint(position) != Weight::ONE)
    {
        writeln!(hashing, "{position} weighs {}", weights.of_constraint(position))?;
    }
    Ok(format!("{:016x}", hashing.0.finish()))
}

struct HashingWriter(fnv::FnvHasher);

impl Write for HashingWriter {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
