//! Makes folders, and replaces files so that no reader ever sees half of one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::system::interrupt;

pub(crate) fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).with_context(|| format!("cannot create the folder {}", path.display()))
}

/// Makes a folder, and finds out whether files can be made in it.
pub(crate) fn check_writable(folder: &Path) -> Result<()> {
    create_folder(folder)?;
    tempfile::tempfile_in(folder).with_context(|| format!("cannot write to {}", folder.display()))?;
    Ok(())
}

/// Writes a draft beside the file, and then renames it into place.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    let draft = draft_of(path);
    let _uninterrupted = interrupt::hold_off();
    let written = write_to_disk(&draft, contents).and_then(|()| fs::rename(&draft, path));
    if written.is_err() {
        // The first error is the one to report, and there may be no draft to remove.
        let _ = fs::remove_file(&draft);
    }
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// A fixed name, so that what a killed process left behind is reused and then renamed away.
fn draft_of(path: &Path) -> PathBuf {
    path.with_file_name(format!(".{}.draft", path.file_name().unwrap_or_default().display()))
}

fn write_to_disk(path: &Path, contents: &[u8]) -> io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(contents)?;
    file.sync_data()
}
