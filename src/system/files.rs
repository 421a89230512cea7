//! Reading users' files within a size limit, and replacing files so that no reader ever sees half of one.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::interrupt;

/// The name of a file in messages.
pub(crate) fn shown(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// Reads a file, or standard input for `-`.
pub(crate) fn read(path: &Path, most_bytes: usize) -> Result<Vec<u8>> {
    let cannot_read = || format!("cannot read {}", shown(path));
    let too_large = || format!("{} is past the size limit of {} MiB", shown(path), most_bytes >> 20);
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        let file = File::open(path).with_context(cannot_read)?;
        ensure!(file.metadata().with_context(cannot_read)?.len() <= most_bytes as u64, too_large());
        Box::new(file)
    };
    let mut bytes = Vec::new();
    source.take(most_bytes as u64 + 1).read_to_end(&mut bytes).with_context(cannot_read)?;
    ensure!(bytes.len() <= most_bytes, too_large());
    Ok(bytes)
}

pub(crate) fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).with_context(|| format!("cannot create the folder {}", path.display()))
}

/// Makes a folder, and finds out whether files can be made in it.
pub(crate) fn check_writable(folder: &Path) -> Result<()> {
    create_folder(folder)?;
    tempfile::tempfile_in(folder).map(drop).with_context(|| format!("cannot write to {}", folder.display()))
}

/// A fixed name, so that what a killed process left behind is reused and then renamed away.
fn draft_of(path: &Path) -> PathBuf {
    path.with_file_name(format!(".{}.draft", path.file_name().unwrap_or_default().display()))
}

/// Writes a file beside its destination and then renames it into place.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    let draft = draft_of(path);
    let _uninterrupted = interrupt::hold_off();
    let written = File::create(&draft).and_then(|mut file| {
        file.write_all(contents)?;
        file.sync_data()?;
        fs::rename(&draft, path)
    });
    if written.is_err() {
        let _ = fs::remove_file(&draft);
    }
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// The files in a folder and below it, without hidden ones, in natural order (`2.txt` before `10.txt`).
pub(crate) fn below(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot read the folder {}", folder.display()))? {
        let entry = entry?;
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.file_type()?.is_dir() {
            found.extend(below(&entry.path())?);
        } else if entry.path().is_file() {
            found.push(entry.path());
        }
    }
    found.sort_by_cached_key(|path| (natural_key(&path.to_string_lossy()), path.clone()));
    Ok(found)
}

fn natural_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
}

/// A name made safe to use as a file's name.
pub(crate) fn slug(name: &str) -> String {
    let safe = |c: char| if c.is_alphanumeric() || "-_+".contains(c) { c } else { '_' };
    name.chars().take(100).map(safe).collect()
}

/// A word as a POSIX shell needs it to be written.
pub(crate) fn shell_word(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./=,:+".contains(c)) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
