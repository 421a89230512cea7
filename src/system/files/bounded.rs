//! A temporary file that can neither grow without end nor outlast a cancellation.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

const MAX_GIGABYTES: usize = 20;

pub(crate) struct BoundedFile<F> {
    file: File,
    pub bytes_written: usize,
    is_cancelled: F,
}

impl<F: Fn() -> bool> BoundedFile<F> {
    pub fn create(path: &Path, is_cancelled: F) -> io::Result<Self> {
        Ok(Self { file: File::create(path)?, bytes_written: 0, is_cancelled })
    }
}

impl<F: Fn() -> bool> Write for BoundedFile<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if (self.is_cancelled)() {
            return Err(io::Error::other("cancelled"));
        }
        if self.bytes_written + bytes.len() > MAX_GIGABYTES * 1_000_000_000 {
            let cause = format!("the file is past the size limit of {MAX_GIGABYTES} GB");
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, cause));
        }
        let written = self.file.write(bytes)?;
        self.bytes_written += written;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
