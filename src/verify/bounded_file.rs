//! A temporary file that can neither grow without end nor outlast a cancellation.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use crate::solve::Limits;

const MAX_GIGABYTES: u64 = 20;

pub(crate) struct BoundedFile<'a> {
    file: File,
    bytes_left: u64,
    limits: &'a Limits,
}

impl<'a> BoundedFile<'a> {
    pub fn create(path: &Path, limits: &'a Limits) -> io::Result<Self> {
        Ok(Self { file: File::create(path)?, bytes_left: MAX_GIGABYTES * 1_000_000_000, limits })
    }
}

impl Write for BoundedFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.limits.is_cancelled() {
            return Err(io::Error::other("cancelled"));
        }
        if bytes.len() as u64 > self.bytes_left {
            let cause = format!("the file is past the size limit of {MAX_GIGABYTES} GB");
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, cause));
        }
        let written = self.file.write(bytes)?;
        self.bytes_left -= written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
