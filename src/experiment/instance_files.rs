//! Users' instance files: finding them, reading them, and noticing when one has changed.

use std::hash::Hasher;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};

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

/// A file itself, or a folder's `.txt` and `.wsp` files other than solutions such as `3-solution.txt`.
pub(crate) fn find(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        ensure!(path == "-" || path.exists(), "cannot read {}: there is no such file", path.display());
        return Ok(vec![path.into()]);
    }
    let is_instance = |path: &PathBuf| {
        let is_text = path
            .extension()
            .is_some_and(|ending| ending.eq_ignore_ascii_case("txt") || ending.eq_ignore_ascii_case("wsp"));
        is_text && !path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase().ends_with("solution")
    };
    let found: Vec<PathBuf> = files::below(path)?.into_iter().filter(is_instance).collect();
    ensure!(!found.is_empty(), "{} has no instance files ending in .txt or .wsp", path.display());
    Ok(found)
}
