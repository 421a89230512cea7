//! Why a results folder cannot be used.

use std::path::PathBuf;

/// Why a results folder cannot be read, or cannot take new rows.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    /// The folder has neither a manifest nor a table.
    #[error("{} holds no results: name the folder that has a runs.csv or a pt.csv", .0.display())]
    NoResults(PathBuf),
    /// Another process is writing to the folder.
    #[error(
        "another wsp process is working in {}. Wait for it, or use another --out{}",
        folder.display(),
        signature.as_ref().map_or(String::new(), |file| format!(". If it has ended, delete {}", file.display()))
    )]
    #[non_exhaustive]
    InUse {
        /// The folder.
        folder: PathBuf,
        /// On a file system without locks, the file by which that process holds it.
        signature: Option<PathBuf>,
    },
    /// The folder's rows and the new ones would not mean the same.
    #[error(
        "{}: old and new rows would not be comparable, because {}.\nUse another folder with --out, or move this one away.{}",
        folder.display(),
        differences.join(", and "),
        if *only_times { " To mix the times all the same, add --allow-mixed." } else { "" }
    )]
    #[non_exhaustive]
    Incomparable {
        /// The folder that has the old rows.
        folder: PathBuf,
        /// A phrase for each thing that has changed.
        differences: Vec<String>,
        /// Whether the changes touch times alone, and no instance.
        only_times: bool,
    },
    /// A later release wrote the folder.
    #[error("{} has format version {version}, which needs a newer wsp", manifest.display())]
    #[non_exhaustive]
    NewerFormat {
        /// The folder's manifest.
        manifest: PathBuf,
        /// The version that it states.
        version: u64,
    },
    /// A file is damaged, or cannot be read or written. The text names the file, the line and the cause.
    #[error("{0}")]
    File(String),
}

impl StoreError {
    pub(crate) fn classify(error: anyhow::Error) -> Self {
        error.downcast().unwrap_or_else(|other: anyhow::Error| Self::File(format!("{other:#}")))
    }
}
