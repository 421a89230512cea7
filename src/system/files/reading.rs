//! Reads a file or standard input whole, within a size limit, and decompresses it if its content says so.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};

use super::compressed::{self, Compression, Packing};
use super::shown;

const UNPACK_IT: &str = "unpack it first. Only a single file compressed with gzip or xz is read as it is";

/// Reads a file, or standard input for `-`. The limit holds both before and after decompression.
pub(crate) fn read(path: &Path, most_bytes: usize) -> Result<Vec<u8>> {
    let name = shown(path);
    let stored = read_as_stored(path, most_bytes).with_context(|| format!("cannot read {name}"))?;
    let Some(stored) = stored else { bail!("{name} is past the size limit of {} MiB", most_bytes >> 20) };
    match compressed::recognise(&stored, path) {
        None => Ok(stored),
        Some(Packing::Readable(compression)) => decompress(&name, compression, &stored, most_bytes),
        Some(other) => bail!("{name} is {other}: {UNPACK_IT}"),
    }
}

/// The bytes, or nothing if there are too many.
fn read_as_stored(path: &Path, most_bytes: usize) -> io::Result<Option<Vec<u8>>> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        let file = File::open(path)?;
        if file.metadata()?.len() > most_bytes as u64 {
            return Ok(None);
        }
        Box::new(file)
    };
    // A pipe has no length, so one byte more than the limit shows that it was passed.
    let mut bytes = Vec::new();
    source.take(most_bytes as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= most_bytes).then_some(bytes))
}

fn decompress(name: &str, compression: Compression, stored: &[u8], most_bytes: usize) -> Result<Vec<u8>> {
    let bytes = compression.decompress(stored, most_bytes).map_err(|error| match error.kind() {
        io::ErrorKind::OutOfMemory => anyhow!("there is not enough memory to decompress {name}"),
        _ => anyhow!("{name} is compressed with {compression}, but is cut short or damaged: {error}"),
    })?;
    let Some(bytes) = bytes else {
        bail!("{name} is past the size limit of {} MiB once decompressed", most_bytes >> 20)
    };
    if let Some(inner) = compressed::recognise(&bytes, Path::new("")) {
        bail!("{name} is compressed with {compression}, and what it holds is {inner}: {UNPACK_IT}");
    }
    Ok(bytes)
}
