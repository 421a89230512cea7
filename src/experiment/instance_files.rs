//! Users' instance files: reading them, and noticing when one has changed.

use std::hash::Hasher;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use super::Point;
use crate::format::{Document, Format, MAX_FILE_BYTES, read_instance, write_instance};
use crate::run::progress::say;
use crate::system::files;

/// An instance file that has been read once, to find faults before any work starts.
pub(crate) struct InstanceFile {
    pub path: PathBuf,
    pub point: Point,
    pub fingerprint: String,
}

impl InstanceFile {
    pub fn check(path: &Path) -> Result<Self> {
        let instance = load(path)?.instance;
        let mut canonical = Fingerprint(fnv::FnvHasher::default());
        write_instance(&instance, Format::Matrix, &mut canonical)?;
        let point = Point { k: instance.step_count(), n: instance.user_count() };
        Ok(Self { path: path.into(), point, fingerprint: format!("{:016x}", canonical.0.finish()) })
    }
}

struct Fingerprint(fnv::FnvHasher);

impl std::io::Write for Fingerprint {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Reads an instance and shows its warnings.
pub(crate) fn load(path: &Path) -> Result<Document> {
    let document = read(path)?;
    for warning in &document.warnings {
        say(format!("warning: {}, {warning}", files::shown(path)));
    }
    Ok(document)
}

pub(crate) fn read(path: &Path) -> Result<Document> {
    read_instance(&files::read(path, MAX_FILE_BYTES)?).map_err(|error| anyhow!("{}, {error}", files::shown(path)))
}
