//! `wsp binding`: what the Python package asks of the program beyond the commands that people use.

use std::path::PathBuf;

use anyhow::Result;
use clap::Subcommand;

use super::Out;
use crate::format::MAX_FILE_BYTES;
use crate::system::files;

#[derive(Subcommand)]
pub(super) enum Binding {
    /// Print a file's content, decompressed if need be
    Unpack { file: PathBuf },
}

impl Binding {
    pub fn run(self, out: Out) -> Result<()> {
        match self {
            Self::Unpack { file } => Ok(out.write_all(&files::read(&file, MAX_FILE_BYTES)?)?),
        }
    }
}
