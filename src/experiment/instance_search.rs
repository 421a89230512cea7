//! Finds the instance files that a path stands for, and names whatever might have been one but is left out.

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

const INSTANCE_ENDINGS: [&str; 2] = [".txt", ".wsp"];
/// These may follow an instance's ending.
const READABLE_COMPRESSION: [&str; 2] = [".gz", ".xz"];
/// A file with one of these endings may hold instances, so it is not passed over in silence.
const PACKED_ENDINGS: [&str; 21] = [
    ".gz", ".xz", ".bz2", ".zst", ".zstd", ".lz4", ".lz", ".lzma", ".lzo", ".z", ".br", ".sz", ".zip", ".7z", ".rar",
    ".tar", ".tgz", ".txz", ".tbz", ".tbz2", ".tzst",
];

#[derive(Default)]
pub(crate) struct FoundFiles {
    /// In natural order, in which `2.txt` comes before `10.txt`.
    pub files: Vec<PathBuf>,
    /// One sentence for each thing that was left out, which names it and says why.
    pub warnings: Vec<String>,
}

/// A file itself, or the instance files in a folder and below it, also through links.
///
/// Those end in `.txt` or `.wsp`, perhaps with `.gz` or `.xz` after it. Hidden files, and solutions such as
/// `3-solution.txt`, are no instances.
pub(crate) fn find(path: &Path) -> Result<FoundFiles> {
    if path == "-" || !path.is_dir() {
        if path != "-" && !path.exists() {
            let cause = if path.is_symlink() { "it is a link that leads nowhere" } else { "there is no such file" };
            bail!("cannot read {}: {cause}", path.display());
        }
        return Ok(FoundFiles { files: vec![path.into()], warnings: Vec::new() });
    }
    let mut found = FolderSearch::run(path)?;
    if found.files.is_empty() {
        let left_out = found.warnings.iter().flat_map(|warning| [". ", warning]).collect::<String>();
        bail!("{} has no instance files ending in .txt or .wsp{left_out}", path.display());
    }
    found.files.sort_by_cached_key(|path| (natural_key(&path.to_string_lossy()), path.clone()));
    Ok(found)
}

struct FolderSearch {
    /// The real path of the folder in which the search started.
    start: PathBuf,
    /// Each folder that was entered, by its real path, and the path that led to it.
    entered: BTreeMap<PathBuf, PathBuf>,
    /// Links to folders wait until the real folders are done, so that a file keeps the path without links.
    links: VecDeque<PathBuf>,
    found: FoundFiles,
}

impl FolderSearch {
    fn run(folder: &Path) -> Result<FoundFiles> {
        let mut search = Self {
            start: real_path(folder)?,
            entered: BTreeMap::new(),
            links: VecDeque::new(),
            found: FoundFiles::default(),
        };
        search.enter(folder)?;
        while let Some(link) = search.links.pop_front() {
            search.enter(&link)?;
        }
        Ok(search.found)
    }

    fn enter(&mut self, folder: &Path) -> Result<()> {
        let real = real_path(folder)?;
        if let Some(earlier) = self.entered.get(&real) {
            let reason = format!("it is the same folder as {}", earlier.display());
            self.leave_out(folder, &reason);
            return Ok(());
        }
        if self.start != real && self.start.starts_with(&real) {
            self.leave_out(folder, "it is a link to a folder above it");
            return Ok(());
        }
        self.entered.insert(real, folder.into());

        let entries = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = entries.with_context(|| cannot_read(folder))?;
        paths.sort();
        paths.iter().try_for_each(|path| self.consider(path))
    }

    fn consider(&mut self, path: &Path) -> Result<()> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if name.starts_with('.') {
            return Ok(());
        }
        match (fs::metadata(path), FileRole::of(&name)) {
            (Ok(target), _) if target.is_dir() && path.is_symlink() => self.links.push_back(path.into()),
            (Ok(target), _) if target.is_dir() => self.enter(path)?,
            (Err(error), _) if path.is_symlink() => {
                self.leave_out(path, &format!("it is a link that leads nowhere: {error}"));
            }
            (Err(error), _) => self.leave_out(path, &format!("it cannot be read: {error}")),
            (Ok(target), FileRole::Instance) if target.is_file() => self.found.files.push(path.into()),
            (Ok(_), FileRole::Instance) => self.leave_out(path, "it is not an ordinary file"),
            (Ok(_), FileRole::Packed) => {
                self.leave_out(path, "it is compressed or an archive. Unpack it, or make it a .txt.gz or a .txt.xz");
            }
            (Ok(_), FileRole::Other) => {}
        }
        Ok(())
    }

    fn leave_out(&mut self, path: &Path, reason: &str) {
        self.found.warnings.push(format!("{} is left out, since {reason}", path.display()));
    }
}

/// What a file is, going by its name.
enum FileRole {
    Instance,
    Packed,
    Other,
}

impl FileRole {
    fn of(lower_case_name: &str) -> Self {
        let unpacked = without_ending(lower_case_name, &PACKED_ENDINGS);
        let stem = without_ending(unpacked.unwrap_or(lower_case_name), &INSTANCE_ENDINGS);
        let is_readable = unpacked.is_none() || without_ending(lower_case_name, &READABLE_COMPRESSION).is_some();
        match stem {
            Some(stem) if stem.ends_with("solution") => Self::Other,
            Some(_) if is_readable => Self::Instance,
            _ if unpacked.is_some() => Self::Packed,
            _ => Self::Other,
        }
    }
}

fn without_ending<'a>(name: &'a str, endings: &[&str]) -> Option<&'a str> {
    endings.iter().find_map(|ending| name.strip_suffix(ending))
}

fn real_path(folder: &Path) -> Result<PathBuf> {
    folder.canonicalize().with_context(|| cannot_read(folder))
}

fn cannot_read(folder: &Path) -> String {
    format!("cannot read the folder {}", folder.display())
}

/// The name's runs of digits and of other characters. A shorter number comes before a longer one, and any number
/// before other text.
fn natural_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|first, second| first.is_ascii_digit() == second.is_ascii_digit());
    let rank = |run: &[u8]| if run[0].is_ascii_digit() { run.len() } else { usize::MAX };
    runs.map(|run| (rank(run), run.to_vec())).collect()
}
