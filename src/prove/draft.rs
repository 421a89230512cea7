//! A proof's file while it is being written.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// Where a proof stands until it is whole.
pub(crate) fn draft_of(path: &Path) -> PathBuf {
    let mut draft = path.canonicalize().unwrap_or_else(|_| path.into()).into_os_string();
    draft.push(".part");
    draft.into()
}

/// Unless it is kept, no file is left.
pub(super) struct Draft {
    pub file: File,
    /// Where it is and where it is to go, unless it is a pipe or a device.
    paths: Option<(PathBuf, PathBuf)>,
}

impl Draft {
    /// Also removes what the file held, so that an older proof cannot pass for this instance's.
    pub fn create(path: &Path) -> io::Result<Self> {
        let file = File::create(path)?;
        if !file.metadata()?.is_file() {
            return Ok(Self { file, paths: None });
        }
        // A symbolic link stays one.
        let destination = path.canonicalize()?;
        let draft = draft_of(&destination);
        fs::rename(&destination, &draft)?;
        Ok(Self { file, paths: Some((draft, destination)) })
    }

    pub fn keep(mut self) -> io::Result<()> {
        if let Some((draft, destination)) = &self.paths {
            fs::rename(draft, destination)?;
        }
        self.paths = None;
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some((draft, _)) = &self.paths {
            // Whatever ended the proof is the thing to report.
            let _ = fs::remove_file(draft);
        }
    }
}
