//! An instance file of an experiment: reading it, and noticing when it has changed.

use std::hash::Hasher;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

use super::{Experiment, FamilyName, Point};
use crate::format::{Document, Format, MAX_FILE_BYTES, read_instance, write_instance};
use crate::model::Instance;
use crate::system::files;
use crate::tabular::Text;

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
            fingerprint: fingerprint(instance)?,
        })
    }
}

/// Reads a file again. A row belongs to the content whose fingerprint is stored, so any other is refused.
pub(crate) fn read_unchanged(path: &Path, stored_fingerprint: &str) -> Result<Instance> {
    let instance = read_instance_file(path)?.instance;
    ensure!(
        fingerprint(&instance)? == stored_fingerprint,
        "{} has changed since the experiment began. Put the original back to continue, or use another --out",
        path.display()
    );
    Ok(instance)
}

/// The one path of a file or folder that has no links and no dots, if it exists.
pub(crate) fn location_of(path: &Path) -> Option<String> {
    Some(path.canonicalize().ok()?.to_string_lossy().into())
}

pub(crate) fn read_instance_file(path: &Path) -> Result<Document> {
    read_instance(&files::read(path, MAX_FILE_BYTES)?).map_err(|error| anyhow!("{}, {error}", files::shown(path)))
}

pub(super) fn fingerprint(instance: &Instance) -> Result<String> {
    let mut hashing = HashingWriter(fnv::FnvHasher::default());
    write_instance(instance, Format::Matrix, &mut hashing)?;
    Ok(format!("{:016x}", hashing.0.finish()))
}

struct HashingWriter(fnv::FnvHasher);

impl std::io::Write for HashingWriter {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
